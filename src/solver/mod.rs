//! The steady pipeline, adaptation and loads.

mod problem;
mod solution;

pub use problem::{Adaptation, Problem, Scheme, Steady};
pub use solution::{CellField, Observer, Progress, Solution, Stage, Status};

/// Solves `problem` on the current rayon pool, telling `observer` of every iteration.
pub fn solve(problem: &Problem, observer: &mut dyn Observer) -> Solution {
    let _ = (problem, observer);
    unimplemented!()
}
