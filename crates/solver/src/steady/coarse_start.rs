//! The first guess of a supersonic flow, found on coarser copies of its mesh.
//!
//! A shock moves by about one cell in an iteration. On a coarse mesh it gets into place in fewer and cheaper ones.

use super::gks_stage::{GksStage, is_rarefied};
use super::state::State;
use crate::base::comm::Comm;
use crate::control::Aim;
use crate::gas::Primitive;
use crate::gks::reconstruct_all;
use crate::mesh::{Coarse, Mesh};
use crate::problem::Problem;
use crate::solution::Status;
use crate::source::Physics;
use crate::source_terms::select_sources;
use crate::start::Seed;

/// A mesh with fewer cells than this is solved as it is. Its coarser copy would not resolve the flow.
const FEW: usize = 1500;

/// A seed for the run that `state` begins, if it is worth having and can be found.
pub fn coarse_seed(state: &State, aim: Aim) -> Option<Seed> {
    let problem = state.problem;
    let is_supersonic = problem
        .boundary_states()
        .any(|gas| problem.gas.mach(&gas) > 1.0);
    let has_walls = state.discr.walls().next().is_some();
    if !(is_supersonic && has_walls) || problem.mesh.cells.len() < FEW {
        return None;
    }
    Some(Seed {
        states: guess(problem, Coarse::of(&problem.mesh)?, &state.discr.comm)?,
        // The guess of a rarefied flow is that of a denser one.
        is_alike: aim == Aim::Guess || !is_rarefied(state),
    })
}

/// The state in each cell of the `fine` problem, from a GKS stage on its `coarse` mesh.
fn guess(fine: &Problem, coarse: Coarse, comm: &Comm) -> Option<Vec<Primitive>> {
    let coarser = (coarse.mesh.cells.len() >= FEW).then(|| coarse.again());
    let (parents, mut initial) = (coarse.parents, vec![fine.flow; coarse.mesh.cells.len()]);
    for (parent, state) in parents.iter().zip(&fine.initial) {
        initial[parent.index()] = *state;
    }
    let problem = &on_mesh(fine, coarse.mesh, initial);
    let seed = coarser.and_then(|coarser| guess(problem, coarser, comm));
    let mut silent = ();
    let state = &mut State::new(problem, comm, &mut silent);
    let stage = match seed {
        Some(states) => GksStage::seeded(
            state,
            Aim::Guess,
            &Seed {
                states,
                is_alike: true,
            },
        ),
        None => GksStage::fresh(state, Aim::Guess),
    };
    if stage.converge(state, &mut ()) != Status::Converged {
        return None;
    }
    let reconstructions = reconstruct_all(&state.discr, &state.stepper.values());
    let cells = fine.mesh.cells.iter().zip(parents);
    let interpolated = cells.map(|(cell, parent)| {
        reconstructions[parent.index()].at(&(cell.center - problem.mesh[parent].center), 0.0)
    });
    Some(interpolated.collect())
}

fn on_mesh(problem: &Problem, mesh: Mesh, initial: Vec<Primitive>) -> Problem {
    let physics = Physics {
        mesh: &mesh,
        gas: &problem.gas,
        collision: problem.collision,
    };
    Problem {
        sources: select_sources(&physics),
        gas: problem.gas.clone(),
        boundaries: problem.boundaries.clone(),
        velocities: problem.velocities.clone(),
        geometry: Default::default(),
        mesh,
        initial,
        ..*problem
    }
}
