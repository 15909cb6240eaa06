//! The steady pipeline, the transient loop, adaptation and loads.
//!
//! This crate is a private part of `augks`. Only that crate has a stable interface.

#![deny(unsafe_code)]

mod adaptation;
mod anderson;
#[cfg(feature = "bench")]
pub mod bench;
mod boltzmann;
mod channels;
mod clock;
mod closed;
mod continuum;
mod demand;
mod distributions;
mod explicit;
mod fitness;
mod jacobian;
mod kinetic;
mod linear;
mod loads;
mod log;
mod march;
mod memory;
mod newton;
mod pace;
mod precision;
mod problem;
mod restless;
mod review;
mod run;
mod scales;
mod solution;
mod stall;
mod start;
mod steady;
mod stopwatch;
#[cfg(test)]
mod tests;
mod tracking;
mod transient;

pub use loads::{Coefficients, PatchLoad, face_loads};
pub use memory::Need;
pub use problem::{Adaptation, Collision, Goal, Problem, Scheme, Steady, Transient};
pub use solution::{CellField, Observer, Progress, Solution, Stage, Status, Warning};
pub use start::{Seed, Start};

use augks_core::{gas, scheme, velocity};
use augks_mesh::{base, mesh};
use base::checkpoint::{CheckpointError, CheckpointWriter};

/// Solves `problem` on the current rayon pool, telling `observer` of every iteration.
pub fn solve(problem: &Problem, observer: &mut dyn Observer) -> Solution {
    solve_from(problem, Start::Afresh, observer, &mut ()).expect("only a checkpoint can be flawed")
}

/// The same from any `start`, offering `writer` checkpoints on the way and at the end.
pub fn solve_from(
    problem: &Problem,
    start: Start,
    observer: &mut dyn Observer,
    writer: &mut dyn CheckpointWriter,
) -> Result<Solution, CheckpointError> {
    let reseeded = match problem.goal {
        Goal::Steady(_) => None,
        Goal::Transient(_) => transient::reseeded(problem, start)?,
    };
    let problem = reseeded.as_ref().unwrap_or(problem);
    let on_a_line =
        problem.mesh.dimension == 1 && problem.velocities.axes() < 2 && !problem.moves_along(1);
    let directions = match problem.collision {
        // Without distributions their form is of no account.
        _ if problem.scheme == Scheme::Gks => 2,
        Collision::Boltzmann => 3,
        Collision::Relaxation if on_a_line => 1,
        Collision::Relaxation => problem.mesh.space().max(2),
    };
    let solve = match (directions, problem.gas.rotation) {
        (1, None) => solve_with::<1, 2>,
        (2, None) => solve_with::<2, 2>,
        (_, None) => solve_with::<3, 1>,
        (1, Some(_)) => solve_with::<1, 3>,
        (2, Some(_)) => solve_with::<2, 3>,
        (_, Some(_)) => solve_with::<3, 2>,
    };
    solve(problem, start, observer, writer)
}

/// Solves with `D` velocity directions and `M` reduced distributions.
fn solve_with<const D: usize, const M: usize>(
    problem: &Problem,
    start: Start,
    observer: &mut dyn Observer,
    writer: &mut dyn CheckpointWriter,
) -> Result<Solution, CheckpointError> {
    // The unit tests solve only in some forms, and the others would take long to compile.
    if const { cfg!(test) && D != 2 && M != 1 } {
        unreachable!("solve such a case in tests/suite");
    }
    match problem.goal {
        Goal::Steady(limits) => steady::solve::<D, M>(problem, limits, start, observer, writer),
        Goal::Transient(span) => transient::solve::<D, M>(problem, span, start, observer, writer),
    }
}
