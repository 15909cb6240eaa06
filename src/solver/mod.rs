//! The steady pipeline, adaptation and loads.

mod loads;
mod problem;
mod solution;

pub use loads::{Coefficients, PatchLoad, face_loads};
pub use problem::{Adaptation, Problem, Scheme, Steady};
pub use solution::{CellField, Observer, Progress, Solution, Stage, Status};

/// Solves `problem` on the current rayon pool, telling `observer` of every iteration.
pub fn solve(problem: &Problem, observer: &mut dyn Observer) -> Solution {
    let _ = (problem, observer);
    unimplemented!()
}
