//! The free-molecular stage of a steady run. Its flow is the answer, or the start of the kinetic stage.

use super::state::State;
use crate::base::checkpoint::{CheckpointError, CheckpointWriter, Transfer};
use crate::log::invalid_cell;
use crate::problem::Scheme;
use crate::rarefied::{
    Collisionless, Correction, Method, NEGLIGIBLE, collision_effect, rarity, rays_represent,
};
use crate::solution::{Solution, Stage, Status, Warning};
use crate::start::Start;
use crate::stopwatch::Phase;

/// `FreeMolecular` warns if collisions may change the loads by more than this share.
const NOTICEABLE: f64 = 0.05;

/// The section that marks the checkpoint of a free-molecular answer.
pub const MARK: &str = "aid.free_molecular";

/// What the rays have found for a run.
pub enum FreeStage {
    /// The gas is too dense for them to be of use.
    Skipped,
    /// Their flow is the answer. Collisions would have this effect on it.
    Answer(Box<Collisionless>, f64),
    /// Their flow starts the kinetic stage, and corrects its answer.
    Start(Box<Correction>),
}

impl FreeStage {
    /// Traces the rays if the run can use them. Their flow is never the answer of a run that `is_under_way`.
    pub fn new(state: &mut State, is_under_way: bool) -> Self {
        let State { problem, discr, .. } = state;
        let (rarity, method) = (rarity(problem, &state.scales), Method::of(problem));
        let is_useful = match problem.scheme {
            Scheme::FreeMolecular => true,
            Scheme::Gks => false,
            Scheme::Augks | Scheme::Ugks => {
                rarity > method.rarities()[0] && rays_represent(problem, &discr.boundaries)
            }
        };
        if !is_useful {
            return Self::Skipped;
        }
        let free = Collisionless::new(problem, discr, &state.stepper.closed);
        let effect = collision_effect(problem, discr, &free);
        state.log.stopwatch.lap(Phase::Rays);
        let is_final = effect < NEGLIGIBLE && !is_under_way;
        match problem.scheme {
            Scheme::FreeMolecular => Self::Answer(Box::new(free), effect),
            _ if !free.warnings.is_empty() || !free.is_sound(discr, &state.scales) => Self::Skipped,
            Scheme::Augks if is_final => Self::Answer(Box::new(free), effect),
            _ => Correction::new(free, method, rarity, effect)
                .map_or(Self::Skipped, |start| Self::Start(Box::new(start))),
        }
    }
}

/// Records the `free` flow as the run's one iteration. Returns a status if a cell's state has no meaning.
fn record(
    state: &mut State,
    free: &Collisionless,
    writer: &mut dyn CheckpointWriter,
) -> Option<Status> {
    let states = free.states();
    if let end @ Some(_) = invalid_cell(&states, &vec![Default::default(); states.len()]) {
        return end;
    }
    let (history, fluxes) = (&mut state.controller.history, free.fluxes(&state.discr));
    history.record(Stage::Kinetic, free.flow.residual);
    // The work is done, so it is too late for the observer to stop it.
    let _ = state.log.record(
        history,
        Stage::Kinetic,
        states.len(),
        &states,
        (&fluxes, 0.0),
    );
    state.stepper.states = states;
    let _ = state.offer(writer, true, &mut |transfer, _| {
        transfer.value(MARK, &mut true)
    });
    None
}

/// The solution of a run whose answer is the `free` flow, on which collisions would have this `effect`.
pub fn answer(
    state: &mut State,
    (free, effect): (Collisionless, f64),
    start: Start,
    writer: &mut dyn CheckpointWriter,
) -> Result<Solution, CheckpointError> {
    if let Start::Resumed(saved) = start {
        state.transfer(&mut Transfer::Load(saved))?;
    }
    let end = match start {
        Start::Resumed(saved) if saved.source.has(MARK) => None,
        _ => record(state, &free, writer),
    };
    let status = end.unwrap_or(match free.is_sound(&state.discr, &state.scales) {
        true => Status::Converged,
        false => Status::NotConverged,
    });
    let mut solution = state.log.solution(
        &state.discr,
        &state.scales,
        &state.controller.history,
        status,
    );
    if end.is_none() {
        describe(state, free, effect, &mut solution);
    }
    solution.has_stalled = status == Status::NotConverged;
    Ok(solution)
}

/// Adds what the `free` flow knows to its `solution`, and says what leaving out collisions has cost.
fn describe(state: &State, free: Collisionless, effect: f64, solution: &mut Solution) {
    free.describe(&mut solution.cells);
    solution.incident = free.flow.incident;
    solution.warnings.extend(free.warnings);
    solution.is_free_molecular = true;
    if state.problem.scheme != Scheme::FreeMolecular {
        solution.notes.push(
            "Collisions would change the loads by less than 0.1%, so the flow was solved as free-molecular, by rays \
             between the surfaces. `scheme: Ugks` would keep the collisions."
                .into(),
        );
    } else if effect > NOTICEABLE {
        let size = match effect < 0.5 {
            true => format!("by up to about {:.0}%", 100.0 * effect),
            false => "greatly".into(),
        };
        solution.warnings.push(Warning::new(format!(
            "`FreeMolecular` leaves out collisions, but in this gas they may change the loads {size}. Use \
             `scheme: Augks`."
        )));
    }
}
