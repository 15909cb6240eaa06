//! Starts a steady run, takes it through its stages, and gathers its solution.

use super::coarse_start::coarse_seed;
use super::correction_stage::correct;
use super::free_stage::{self, FreeStage};
use super::gks_stage::GksStage;
use super::kinetic_stage::KineticStage;
use super::state::State;
use crate::base::checkpoint::{CheckpointError, CheckpointWriter, Saved, Transfer};
use crate::base::comm::Comm;
use crate::control::Aim;
use crate::diagnostics::{explain_stall, report_distributions, review};
use crate::gas::Collision;
use crate::problem::{Problem, Scheme, Steady};
use crate::solution::{Observer, Solution, Status};
use crate::start::Start;
use crate::stopwatch::Phase;

/// The stage that a run is in.
enum Stage {
    Gks(GksStage),
    Kinetic(Box<KineticStage>),
}

pub fn solve(
    problem: &Problem,
    limits: Steady,
    comm: &Comm,
    start: Start,
    observer: &mut dyn Observer,
    writer: &mut dyn CheckpointWriter,
) -> Result<Solution, CheckpointError> {
    let state = &mut State::new(problem, comm, observer);
    let aim = match problem.scheme {
        Scheme::Gks => Aim::Answer(limits),
        Scheme::Augks | Scheme::Ugks | Scheme::FreeMolecular => Aim::Guess,
    };
    let is_under_way = start
        .saved()
        .is_some_and(|saved| saved.source.has("distribution"));
    let correction = match FreeStage::new(state, is_under_way) {
        FreeStage::Skipped => None,
        FreeStage::Start(correction) => Some(correction),
        FreeStage::Answer(free, effect) => {
            return free_stage::answer(state, (*free, effect), start, writer);
        }
    };
    let stage = match start {
        Start::Afresh | Start::Seeded(_) if correction.is_some() => {
            let states = correction.iter().flat_map(|start| start.free.states());
            Stage::Kinetic(Box::new(KineticStage::from_states(
                state,
                limits,
                states.collect(),
            )))
        }
        Start::Afresh => {
            let seed = coarse_seed(state, aim);
            Stage::Gks(match seed {
                Some(seed) => {
                    state.log.stopwatch.lap(Phase::CoarseStart);
                    GksStage::seeded(state, aim, &seed)
                }
                None => GksStage::fresh(state, aim),
            })
        }
        Start::Seeded(seed) => Stage::Gks(GksStage::seeded(state, aim, seed)),
        Start::Resumed(saved) => restore(state, aim, limits, saved)?,
        Start::Forked(saved) => {
            let stage = restore(state, aim, limits, saved)?;
            let history = &mut state.controller.history;
            (history.continuum_iterations, history.kinetic_iterations) = (0, 0);
            history.residuals.clear();
            state.controller.has_converged = false;
            stage
        }
    };
    let mut kinetic = match stage {
        Stage::Kinetic(stage) => *stage,
        Stage::Gks(stage) => {
            let status = stage.converge(state, writer);
            if aim != Aim::Guess || status == Status::Interrupted {
                return Ok(solution(state, &limits, status));
            }
            (
                state.controller.history.change,
                state.controller.has_converged,
            ) = (None, false);
            KineticStage::new(state, limits)
        }
    };
    state.log.stopwatch.lap(Phase::Setup);
    let (Ok(status) | Err(status)) = kinetic.converge(state, writer);
    state.stepper.release();
    let mut solution = solution(state, &limits, status);
    let solver = &*kinetic.distributions.solver;
    report_distributions(problem, &state.discr.comm, solver, &mut solution);
    if writer.wants(true) && !matches!(status, Status::Diverged { .. }) {
        let _ = kinetic.offer(state, writer, true);
        solution.timings = state.log.stopwatch.phases();
    }
    let corrects = problem.scheme == Scheme::Augks && problem.collision == Collision::Relaxation;
    if let Some(correction) =
        correction.filter(|own| own.weight > 0.0 && corrects && status == Status::Converged)
    {
        correct(state, kinetic, limits, &correction, &mut solution);
    }
    Ok(solution)
}

/// Loads `state` from a checkpoint, and returns the stage that it was written in.
fn restore(
    state: &mut State,
    aim: Aim,
    limits: Steady,
    saved: Saved,
) -> Result<Stage, CheckpointError> {
    state.transfer(&mut Transfer::Load(saved))?;
    let is_kinetic = aim == Aim::Guess && saved.source.has("distribution");
    if is_kinetic || aim != Aim::Guess {
        // The case may now have a tighter tolerance.
        state.controller.has_converged &=
            limits.may_end_early || state.controller.history.residual <= limits.tolerance;
    }
    if !is_kinetic {
        if saved.source.has(free_stage::MARK) {
            return Ok(Stage::Gks(GksStage::fresh(state, aim)));
        }
        return GksStage::restored(state, aim, saved).map(Stage::Gks);
    }
    let mut stage = KineticStage::new(state, limits);
    stage.transfer(&mut Transfer::Load(saved), state)?;
    Ok(Stage::Kinetic(Box::new(stage)))
}

/// The last valid state with its warnings, and with every cell described as a continuum one.
fn solution(state: &State, limits: &Steady, status: Status) -> Solution {
    let mut solution = state.log.solution(
        &state.discr,
        &state.scales,
        &state.controller.history,
        status,
    );
    if status == Status::NotConverged {
        let (warning, has_stalled) = explain_stall(state, limits, &solution.balance);
        solution.warnings.push(warning);
        solution.has_stalled = has_stalled;
    }
    review(state.problem, &state.discr, &state.scales, &mut solution);
    solution
}
