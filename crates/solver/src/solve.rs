//! The entry points of the solver.

use crate::base::checkpoint::{CheckpointError, CheckpointWriter};
use crate::base::comm::Comm;
use crate::problem::{Goal, Problem};
use crate::solution::{Observer, Solution};
use crate::start::Start;
use crate::{derived, transient};

/// Solves `problem` on the ranks of `comm` and the current rayon pool, telling `observer` of every iteration.
pub fn solve(problem: &Problem, comm: &Comm, observer: &mut dyn Observer) -> Solution {
    solve_from(problem, comm, Start::Afresh, observer, &mut ()).expect("no checkpoint was read")
}

/// As [`solve`], from any `start`, offering `writer` checkpoints on the way and at the end.
pub fn solve_from(
    problem: &Problem,
    comm: &Comm,
    start: Start,
    observer: &mut dyn Observer,
    writer: &mut dyn CheckpointWriter,
) -> Result<Solution, CheckpointError> {
    match problem.goal {
        Goal::Steady(limits) => derived::solve(problem, limits, comm, start, observer, writer),
        Goal::Transient(span) => {
            let reseeded = transient::reseeded(problem, start)?;
            transient::solve(
                reseeded.as_ref().unwrap_or(problem),
                span,
                comm,
                start,
                observer,
                writer,
            )
        }
    }
}
