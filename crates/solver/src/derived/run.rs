//! Starts a steady run on a derived mesh, and lets the user's observer and writer follow it.

use super::checkpoint::{DerivedSource, DerivedWriter, unlike};
use super::problem::DerivedProblem;
use super::results;
use crate::base::checkpoint::{CheckpointError, CheckpointWriter, Saved};
use crate::base::comm::Comm;
use crate::problem::{Problem, Steady};
use crate::solution::{Observer, Progress, Solution};
use crate::start::{Seed, Start};
use crate::steady;
use std::ops::ControlFlow;

/// Tells an observer of the fluxes through the user's faces.
struct DerivedObserver<'a> {
    derived: &'a DerivedProblem,
    user: &'a Problem,
    observer: &'a mut dyn Observer,
}

impl Observer for DerivedObserver<'_> {
    fn iteration(&mut self, progress: &Progress) -> ControlFlow<()> {
        let (derived, fluxes) = (self.derived, progress.boundary_fluxes);
        let pressure = |cell: usize| progress.states[cell].pressure() - fluxes.datum;
        let share = derived.cells.len() as f64 / progress.states.len() as f64;
        self.observer.iteration(&Progress {
            boundary_fluxes: &results::boundary_fluxes(derived, &self.user.mesh, fluxes, &pressure),
            states: &results::states(derived, progress.states),
            kinetic_cells: (share * progress.kinetic_cells as f64).round() as usize,
            ..*progress
        })
    }
}

/// Solves the `user`'s problem on a derived mesh if it has one, and otherwise on its own. A checkpoint goes on
/// with the kind of mesh that it was written on.
pub fn solve(
    user: &Problem,
    limits: Steady,
    comm: &Comm,
    start: Start,
    observer: &mut dyn Observer,
    writer: &mut dyn CheckpointWriter,
) -> Result<Solution, CheckpointError> {
    let source = start.saved().map(|saved| DerivedSource(saved.source));
    let derived = match &source {
        None => DerivedProblem::of(user),
        Some(source) if source.is_present() => Some(DerivedProblem::of(user).ok_or_else(unlike)?),
        Some(_) => None,
    };
    let Some(derived) = &derived else {
        return steady::solve(user, limits, comm, start, observer, writer);
    };
    let (seed, matches);
    let start = match (start, &source) {
        (Start::Seeded(given), _) => {
            seed = Seed {
                states: derived.gather(user, &given.states),
                ..*given
            };
            Start::Seeded(&seed)
        }
        (_, Some(source)) => {
            matches = source.matches(&derived.problem.mesh)?;
            let saved = Saved {
                source,
                cells: &matches[0],
                faces: &matches[1],
            };
            if let Start::Forked(_) = start {
                Start::Forked(saved)
            } else {
                Start::Resumed(saved)
            }
        }
        (_, None) => Start::Afresh,
    };
    let observer = &mut DerivedObserver {
        derived,
        user,
        observer,
    };
    let writer = &mut DerivedWriter { derived, writer };
    let solution = steady::solve(&derived.problem, limits, comm, start, observer, writer)?;
    Ok(results::solution(derived, user, solution))
}
