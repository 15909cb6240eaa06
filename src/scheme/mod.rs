//! Reconstruction, fluxes and boundaries.

mod boundary;

pub use boundary::Boundary;
