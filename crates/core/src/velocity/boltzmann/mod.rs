//! The Boltzmann collision operator, by the fast spectral method of Mouhot and Pareschi (Math.
//! Comp. 75, 2006).

#[cfg(feature = "bench")]
pub mod bench;
mod choice;
mod gain;
mod kernel;
mod lattice;
mod operator;
#[cfg(test)]
mod tests;
mod transform;

pub use lattice::{Axis, Lattice, Projection};
pub use operator::{Operator, Speeds, Workspace};
