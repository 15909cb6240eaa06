//! A case after it has been read and checked.

use crate::base::{Units, Vec3};
use crate::solver::Problem;

/// A checked case, ready to solve.
#[derive(Clone, Debug)]
pub struct Case {
    /// The case file's name without its extension.
    pub(crate) name: String,
    pub(crate) inputs: CaseText,
    pub(crate) problem: Problem,
    pub(crate) units: Units,
    pub(crate) reference: Reference,
    pub(crate) probes: Vec<Probe>,
    /// The warnings for the user, as whole sentences.
    pub(crate) warnings: Vec<String>,
}

/// The text of a case with every `--set` applied, and without its comments.
#[derive(Clone, Default)]
pub struct CaseText(pub String);

/// Hides the text, so that two spellings of one case have the same debug output.
impl std::fmt::Debug for CaseText {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("..")
    }
}

/// The reference quantities of the load coefficients, in the solver's units.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    /// The area that a force is divided by in its coefficient.
    pub area: f64,
    pub moment_center: Vec3,
}

/// A line along which the flow is sampled, in the solver's units.
#[derive(Clone, Debug)]
pub struct Probe {
    /// The probe's name, which is safe to use as a file name.
    pub name: String,
    pub from: Vec3,
    pub to: Vec3,
    /// The number of equally spaced points, including both ends. It is at least 2.
    pub points: usize,
}
