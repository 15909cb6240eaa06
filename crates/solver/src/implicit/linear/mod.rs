//! Sparse linear systems with an N × N block for each pair of neighbouring cells.

mod gmres;
mod matrix;
mod multigrid;
mod schedule;

pub use gmres::gmres;
pub use matrix::{Block, Compact, Matrix, Vector};
pub use multigrid::Multigrid;
