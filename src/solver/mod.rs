//! The steady pipeline, the transient loop, adaptation and loads.

mod adaptation;
mod anderson;
#[cfg(feature = "bench")]
pub mod bench;
mod boltzmann;
mod clock;
mod continuum;
mod demand;
mod distributions;
mod explicit;
mod jacobian;
mod kinetic;
mod linear;
mod loads;
mod log;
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
mod tracking;
mod transient;

pub use loads::{Coefficients, PatchLoad, face_loads};
pub use problem::{Adaptation, Collision, Goal, Problem, Scheme, Steady, Transient};
pub use solution::{CellField, Observer, Progress, Solution, Stage, Status};

/// Solves `problem` on the current rayon pool, telling `observer` of every iteration.
pub fn solve(problem: &Problem, observer: &mut dyn Observer) -> Solution {
    if problem.collision == Collision::Boltzmann && problem.scheme != Scheme::Gks {
        solve_with::<3, 1>(problem, observer)
    } else if problem.mesh.dimension == 1
        && problem.velocities.axes() < 2
        && !problem.moves_along(1)
    {
        solve_with::<1, 2>(problem, observer)
    } else {
        solve_with::<2, 2>(problem, observer)
    }
}

/// Solves with `D` velocity directions and `M` reduced distributions.
fn solve_with<const D: usize, const M: usize>(
    problem: &Problem,
    observer: &mut dyn Observer,
) -> Solution {
    match problem.goal {
        Goal::Steady(limits) => steady::solve::<D, M, 4>(problem, limits, observer),
        Goal::Transient(transient) => transient::solve::<D, M>(problem, transient, observer),
    }
}
