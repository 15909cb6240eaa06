//! The entry point of `benches/residual.rs`.

use super::case::Case;
use crate::solver;
use std::path::Path;

pub use solver::bench::{Job, Mode};

/// Loads `case` with every cell kinetic, and hands its kernels to `measure`.
pub fn with_kernels(
    case: &Path,
    measure: impl FnOnce(usize, &mut (dyn FnMut(Job, Mode) -> usize + Send)),
) -> Result<(), String> {
    let case = Case::load_with(case, &["scheme=Ugks"]).map_err(|error| error.to_string())?;
    solver::bench::with_kernels(&case.0.problem, measure)
}
