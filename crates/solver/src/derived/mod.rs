//! Solves a steady problem on a [derived mesh](crate::mesh::derived), and gives the answer on the user's.

mod checkpoint;
mod problem;
mod results;
mod run;

pub use run::solve;
