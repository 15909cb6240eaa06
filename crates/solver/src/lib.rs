//! The drivers of augks: the steady pipeline, the transient loop, adaptation and loads. They touch no file.
//!
//! This crate is a private part of `augks`. Only that crate has a stable interface.

#![deny(unsafe_code)]

mod adaptation;
mod balance;
#[cfg(feature = "bench")]
pub mod bench;
mod channels;
mod closed;
mod control;
mod coverage;
mod derived;
mod diagnostics;
mod distributions;
mod implicit;
mod loads;
mod log;
mod memory;
mod plume;
mod precision;
mod problem;
mod rarefied;
mod scales;
mod solution;
mod solve;
mod source_terms;
mod start;
mod steady;
mod stopwatch;
#[cfg(test)]
mod tests;
mod transient;
mod update;

use augks_core::{boundary, gas, gks, source, ugks, velocity};
use augks_mesh::{base, mesh};
use augks_rays as rays;

#[cfg(feature = "bench")]
pub use augks_boltzmann::bench as boltzmann_bench;
pub use augks_rays::GeometryCache;
pub use balance::Balance;
pub use loads::{BoundaryFluxes, Coefficients, PatchLoad, face_loads};
pub use memory::Need;
pub use problem::{Adaptation, Goal, Problem, Scheme, Steady, Transient};
pub use solution::{CellField, Observer, Progress, Solution, Stage, Status, Warning};
pub use solve::{solve, solve_from};
pub use source_terms::select_sources;
pub use start::{Seed, Start};
pub use transient::{expected_steps, outgrows};
