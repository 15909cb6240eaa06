//! The paper's steady pipeline: converge GKS, create the distributions, then iterate and adapt.

use super::continuum::{self, Aim};
use super::kinetic::Kinetic;
use super::run::Run;
use super::stopwatch::Phase;
use super::{Observer, Problem, Scheme, Solution, Stage, Status, Steady};
use crate::kinetic::Cpu;
use crate::scheme::Order;

/// Solves with `D` velocity directions and `M` reduced distributions.
pub fn solve<const D: usize, const M: usize>(
    problem: &Problem,
    limits: Steady,
    observer: &mut dyn Observer,
) -> Solution {
    let mut run = Run::new(problem, observer);
    let aim = if problem.scheme == Scheme::Gks {
        Aim::Answer(limits)
    } else {
        Aim::Guess
    };
    let status = continuum::converge(&mut run, aim);
    if aim != Aim::Guess || status == Status::Interrupted {
        return run.solution(status);
    }

    let mut kinetic = Kinetic::<D, M>::new(Cpu::best(), &run);
    run.log.stopwatch.lap(Phase::Setup);
    let (Ok(status) | Err(status)) = iterate(&mut run, &mut kinetic, limits);
    let mut solution = run.solution(status);
    kinetic.distributions.report(problem, &mut solution);
    solution
}

/// The kinetic stage. What cuts it short is an error.
fn iterate<const D: usize, const M: usize>(
    run: &mut Run,
    kinetic: &mut Kinetic<D, M>,
    steady: Steady,
) -> Result<Status, Status> {
    let adaptation = run.problem.adaptation;
    // How far the last correction moved the state, if there has been one on the present map.
    let mut change = None;
    for iteration in 0..steady.max_iterations {
        run.evaluate(Order::Second);
        if iteration % adaptation.every == 0 && kinetic.adapt(run)? {
            change = None;
        }
        kinetic.relax(run);
        if let Some(end) = run.record(Stage::Kinetic, kinetic.cells(), change) {
            return Err(end);
        }
        if run.log.residual <= steady.tolerance && change.is_some() {
            if !kinetic.adapt(run)? {
                return Ok(Status::Converged);
            }
            change = None;
        } else if iteration + 1 < steady.max_iterations {
            kinetic.correct(run);
            run.log.stopwatch.lap(Phase::Prediction);
            change = Some(run.change());
        }
    }
    Ok(Status::NotConverged)
}
