//! From a RON case file in SI units to a checked, dimensionless problem.

mod axisymmetry;
mod boundaries;
mod boundary_table;
mod controls;
mod definition;
pub mod describe;
mod glossary;
mod initial;
mod load;
mod memory;
pub mod mesh_file;
mod overrides;
mod periodic;
mod probes;
pub mod starter;

#[cfg(test)]
mod tests;
mod velocities;

pub use crate::input::error::CaseError;
pub use definition::{Case, Probe, Reference};
pub use load::{from_bytes, load};
