//! The steady pipeline, adaptation and loads.

mod adaptation;
mod anderson;
#[cfg(feature = "bench")]
pub mod bench;
mod continuum;
mod demand;
mod distributions;
mod jacobian;
mod kinetic;
mod linear;
mod loads;
mod march;
mod newton;
mod pace;
mod problem;
mod run;
mod scales;
mod solution;
mod steady;
#[cfg(test)]
mod tests;

pub use loads::{Coefficients, PatchLoad, face_loads};
pub use problem::{Adaptation, Collision, Goal, Problem, Scheme, Steady, Transient};
pub use solution::{CellField, Observer, Progress, Solution, Stage, Status};

/// Solves `problem` on the current rayon pool, telling `observer` of every iteration.
pub fn solve(problem: &Problem, observer: &mut dyn Observer) -> Solution {
    let Goal::Steady(limits) = problem.goal else {
        unreachable!("refused with the case")
    };
    steady::solve::<2, 4>(problem, limits, observer)
}
