//! Sparse linear systems with an N × N block for each pair of neighbouring cells.

mod gmres;
mod matrix;
mod multigrid;

pub use gmres::Gmres;
pub use matrix::{Block, Matrix, Vector};
pub use multigrid::Multigrid;
