//! From a RON case file in SI units to a checked, dimensionless problem.

mod axisymmetry;
mod boundaries;
mod controls;
pub mod describe;

mod initial;

mod load;
mod memory;
pub mod mesh_file;
mod overrides;
mod periodic;
mod probes;

mod boundary_table;
pub mod starter;
mod state;
mod substance;

#[cfg(test)]
mod tests;
mod velocities;

pub use crate::input::error::CaseError;

use crate::base::{Units, Vec3};
use crate::solver::Problem;

/// A checked case, ready to solve.
#[derive(Clone, Debug)]
pub struct Case {
    /// The file's name without its extension.
    pub(crate) name: String,
    pub(crate) inputs: Wording,
    pub(crate) problem: Problem,
    pub(crate) units: Units,
    pub(crate) reference: Reference,
    pub(crate) probes: Vec<Probe>,
    /// Whole sentences for the user.
    pub(crate) warnings: Vec<String>,
}

/// The text of a case with every `--set` applied, and without its comments.
#[derive(Clone, Default)]
pub struct Wording(pub String);

/// Two spellings of one case debug alike.
impl std::fmt::Debug for Wording {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("..")
    }
}

/// What loads are referred to, in the solver's units.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    /// Divides forces into coefficients.
    pub area: f64,
    pub moment_center: Vec3,
}

/// A line along which the flow is sampled, in the solver's units.
#[derive(Clone, Debug)]
pub struct Probe {
    /// Safe to use as a file name.
    pub name: String,
    pub from: Vec3,
    pub to: Vec3,
    /// Equally spaced, with both ends included. At least 2.
    pub points: usize,
}
