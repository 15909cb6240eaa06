//! The paper's steady pipeline: converge GKS, create the distributions, then iterate and adapt.

use super::continuum::{Aim, Course};
use super::kinetic::Kinetic;
use super::run::Run;
use super::stopwatch::Phase;
use super::{Observer, Problem, Scheme, Solution, Stage, Status, Steady};
use crate::Start;
use crate::base::checkpoint::{CheckpointError, CheckpointWriter, Transfer};
use crate::scheme::Order;
use crate::velocity::Cpu;

/// Below this residual the kinetic cells are settled, so the path from there has no effect on the answer.
const SETTLED: f64 = 1e-5;

/// Solves with `D` velocity directions and `M` reduced distributions.
pub fn solve<const D: usize, const M: usize>(
    problem: &Problem,
    limits: Steady,
    start: Start,
    observer: &mut dyn Observer,
    writer: &mut dyn CheckpointWriter,
) -> Result<Solution, CheckpointError> {
    let mut run = Run::new(problem, observer);
    let aim = if problem.scheme == Scheme::Gks {
        Aim::Answer(limits)
    } else {
        Aim::Guess
    };
    let in_kinetic_stage = start.saved().filter(|saved| saved.source.has("f.0"));
    if let Some(saved) = start.saved() {
        run.transfer(&mut Transfer::Load(saved))?;
        if aim != Aim::Guess || in_kinetic_stage.is_some() {
            run.has_converged &= run.log.residual <= limits.tolerance;
        }
    }
    if let Start::Forked(_) = start {
        (run.log.continuum_iterations, run.log.kinetic_iterations) = (0, 0);
        run.log.residuals.clear();
        run.has_converged = false;
    }
    if in_kinetic_stage.is_none() || aim != Aim::Guess {
        let status = Course::begin(&mut run, aim, start)?.converge(&mut run, writer);
        if aim != Aim::Guess || status == Status::Interrupted {
            return Ok(run.solution(status));
        }
        (run.moved, run.has_converged) = (None, false);
    }

    let mut kinetic = Kinetic::<D, M>::new(Cpu::best(), &run);
    if let Some(saved) = in_kinetic_stage {
        kinetic.transfer(&mut Transfer::Load(saved), &run)?;
    }
    run.log.stopwatch.lap(Phase::Setup);
    let mut is_uncorrected = false;
    let (Ok(status) | Err(status)) =
        iterate(&mut run, &mut kinetic, limits, writer, &mut is_uncorrected);
    run.march.rest();
    let mut solution = run.solution(status);
    kinetic.distributions.report(problem, &mut solution);

    // A checkpoint lies between two iterations, so the last one is finished for it.
    if writer.wants(true) && !matches!(status, Status::Diverged { .. }) {
        if is_uncorrected {
            correct(&mut run, &mut kinetic);
        }
        let _ = run.offer(writer, true, |transfer, run| {
            kinetic.transfer(transfer, run)
        });
        solution.timings = run.log.stopwatch.phases();
    }
    Ok(solution)
}

/// The kinetic stage. What cuts it short is an error. It may end before the last iteration's
/// correction, which the results do not include.
fn iterate<const D: usize, const M: usize>(
    run: &mut Run,
    kinetic: &mut Kinetic<D, M>,
    steady: Steady,
    writer: &mut dyn CheckpointWriter,
    is_uncorrected: &mut bool,
) -> Result<Status, Status> {
    let adaptation = run.problem.adaptation;
    while !run.has_converged {
        let iteration = run.log.kinetic_iterations;
        if iteration >= steady.max_iterations {
            return Ok(Status::NotConverged);
        }
        if std::mem::take(is_uncorrected) {
            correct(run, kinetic);
            let verdict = run.offer(writer, false, |transfer, run| {
                kinetic.transfer(transfer, run)
            });
            if verdict.is_break() {
                return Err(Status::Interrupted);
            }
        }

        run.evaluate(Order::Second);
        if iteration.is_multiple_of(adaptation.every) && kinetic.adapt(run)? {
            run.moved = None;
        }
        kinetic.relax(run);
        let end = run.record(Stage::Kinetic, kinetic.cells(), run.moved);
        if let Some(end @ Status::Diverged { .. }) = end {
            return Err(end);
        }
        if run.log.residual <= steady.tolerance && run.moved.take().is_some() {
            run.has_converged = !kinetic.adapt(run)?;
            *is_uncorrected = run.has_converged && run.log.residual > SETTLED;
        } else {
            *is_uncorrected = true;
        }
        if let Some(end) = end {
            return Err(end);
        }
    }
    Ok(Status::Converged)
}

fn correct<const D: usize, const M: usize>(run: &mut Run, kinetic: &mut Kinetic<D, M>) {
    kinetic.correct(run);
    run.log.stopwatch.lap(Phase::Prediction);
    run.moved = Some(run.change());
}
