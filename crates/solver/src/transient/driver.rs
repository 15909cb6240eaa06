//! Starts a transient run, and takes its time steps.

use super::clock::{self, Clock, MOST_SHORTENING};
use super::explicit::Explicit;
use super::fitting::{HORIZON, Trial, outgrows};
use super::kinetic::TransientKinetic;
use crate::base::checkpoint::{self, CheckpointError, CheckpointWriter, Transfer};
use crate::base::comm::Comm;
use crate::control::History;
use crate::coverage;
use crate::diagnostics::{describe_kinetic_cells, report_distributions, review};
use crate::gas::transfer_states;
use crate::gks::Discretisation;
use crate::log::{Log, invalid_cell};
use crate::problem::{Problem, Scheme, Transient};
use crate::scales::Scales;
use crate::solution::{Observer, Solution, Stage, Status, Warning};
use crate::start::Start;
use crate::stopwatch::{Phase, Stopwatch};
use std::ops::ControlFlow;

/// The checkpoint section that holds the initial state of a run that was seeded from another.
const SEED: &str = "cells.seed";

/// `problem` with the initial state that `start` gives it, if that is not its own.
pub fn reseeded(problem: &Problem, start: Start) -> Result<Option<Problem>, CheckpointError> {
    let initial = match start {
        Start::Seeded(seed) => seed.states.clone(),
        Start::Resumed(saved) if saved.source.has(SEED) => {
            let mut states = problem.initial.clone();
            transfer_states(&mut Transfer::Load(saved), SEED, &mut states)?;
            states
        }
        _ => return Ok(None),
    };
    Ok(Some(Problem {
        initial,
        ..problem.clone()
    }))
}

/// Solves `problem`, which has been [`reseeded`].
pub fn solve(
    problem: &Problem,
    transient: Transient,
    comm: &Comm,
    start: Start,
    observer: &mut dyn Observer,
    writer: &mut dyn CheckpointWriter,
) -> Result<Solution, CheckpointError> {
    let saved = start
        .saved()
        .filter(|saved| !outgrows(problem, saved.source));
    let stopwatch = Stopwatch::start();
    let mut discr = problem.discretise(comm.with_threads_counted());
    discr.step = Some(0.0);
    let scales = Scales::new(problem, &discr.boundaries);
    // A checkpoint brings its own set.
    let Trial { states, horizon } = match saved.is_none() {
        true => Trial::run(problem, &mut discr, transient),
        false => Trial::NONE,
    };
    let kinetic = (problem.scheme != Scheme::Gks).then(|| {
        let coverage = coverage::of(problem, &discr.boundaries, &{ states }, &scales);
        TransientKinetic::new(problem, &discr, &coverage, &scales, transient.cfl)
    });
    let (kinetic, refusal) = match kinetic.transpose() {
        Ok(kinetic) => (kinetic, None),
        Err(Status::OutOfMemory(need)) if saved.is_some() => {
            return Err(CheckpointError::TooLarge(need.excess(problem)));
        }
        Err(status) => (None, Some(status)),
    };
    let mut run = Run {
        problem,
        log: Log::new(observer, &problem.mesh, problem.initial.clone(), stopwatch),
        history: History::default(),
        gas: Explicit::new(problem.initial.clone()),
        clock: Clock::new(transient, 0.0),
        thinned: false,
        horizon,
        is_seeded: matches!(start, Start::Seeded(_))
            || start.saved().is_some_and(|saved| saved.source.has(SEED)),
        discr,
        scales,
        kinetic,
    };
    let mut end = match saved {
        Some(saved) => {
            run.transfer(&mut Transfer::Load(saved))?;
            run.clock = Clock::new(transient, run.history.time);
            None
        }
        None => run.snapshot().or(refusal),
    };
    let status = loop {
        match end {
            Some(status) => break status,
            None if run.clock.is_finished() => break Status::Finished,
            None if run.offer(writer, false).is_break() => break Status::Interrupted,
            None => end = run.step(),
        }
    };
    if refusal.is_none() && !matches!(status, Status::Diverged { .. }) {
        let _ = run.offer(writer, true);
    }
    Ok(run.solution(status))
}

struct Run<'a> {
    problem: &'a Problem,
    discr: Discretisation<'a>,
    scales: Scales,
    clock: Clock,
    gas: Explicit,
    kinetic: Option<TransientKinetic>,
    history: History,
    log: Log<'a>,
    /// Whether `Gks` has had to lower the viscosity.
    thinned: bool,
    /// Whether the problem's initial state is from another run.
    is_seeded: bool,
    /// [`Trial::horizon`].
    horizon: (f64, usize),
}

impl Run<'_> {
    fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        self.history.transfer(transfer)?;
        self.log.transfer(transfer)?;
        self.discr.boundaries.transfer(transfer)?;
        if transfer.is_loading() {
            self.gas = Explicit::new(self.log.states.clone());
        } else if self.is_seeded {
            transfer_states(transfer, SEED, &mut self.problem.initial.clone())?;
        }
        let step = self.discr.step.get_or_insert_default();
        transfer.value("step", step)?;
        transfer.validate(|| *step >= 0.0, "step")?;
        transfer.value("shortened", &mut self.gas.shortened)?;
        transfer.value("thinned", &mut self.thinned)?;
        transfer.value(HORIZON, &mut self.horizon)?;
        transfer.cells("aid.conserved", &mut self.gas.conserved)?;
        match &mut self.kinetic {
            Some(kinetic) => {
                kinetic.transfer(transfer, self.problem, &self.discr, &self.log.states)
            }
            None => Ok(()),
        }
    }

    fn offer(&mut self, writer: &mut dyn CheckpointWriter, is_last: bool) -> ControlFlow<()> {
        let verdict = checkpoint::offer(writer, is_last, |transfer| self.transfer(transfer));
        self.log.stopwatch.lap(Phase::Reporting);
        verdict
    }

    /// Takes one time step. Returns a status if the run must end early.
    fn step(&mut self) -> Option<Status> {
        self.gas.reconstruct(&self.discr);
        let limit = self.limit();
        let step = self.clock.step(limit);
        self.discr.step = Some(step);
        let Self {
            discr,
            gas,
            kinetic,
            log,
            history,
            ..
        } = self;

        gas.predict(discr, step);
        log.stopwatch.lap(Phase::Continuum);
        if let Some(kinetic) = kinetic {
            if let Err(end) = kinetic.adapt(
                self.problem,
                discr,
                &gas.start.reconstructions,
                history.kinetic_iterations + 1,
            ) {
                return Some(end);
            }
            log.stopwatch.lap(Phase::Adaptation);
            kinetic.transport(discr, gas, step, &mut log.stopwatch);
        }
        gas.advance(discr, step);
        if let Some(end) = invalid_cell(&gas.states, &gas.outflows) {
            return Some(end);
        }
        let (stage, kinetic_cells) = kinetic.as_mut().map_or((Stage::Continuum, 0), |kinetic| {
            kinetic.distributions.solver.end_step(
                discr,
                step,
                &gas.start.reconstructions,
                &gas.states,
            );
            (Stage::Kinetic, kinetic.distributions.count())
        });

        log.stopwatch.lap(Phase::Continuum);
        let output = self.clock.pass(step);
        history.time = self.clock.time;
        history.record(
            stage,
            self.scales.imbalance(discr, &gas.states, &gas.outflows),
        );
        let end = log.record(
            history,
            stage,
            kinetic_cells,
            &gas.states,
            (&gas.middle.fluxes, discr.datum),
        );
        discr.boundaries.update(&log.boundary_fluxes.gauge);
        if output { self.snapshot().or(end) } else { end }
    }

    /// The step at a CFL number of 1.
    fn limit(&mut self) -> f64 {
        let sound = clock::sound_limit(&self.discr, &self.gas.states);
        match &self.kinetic {
            Some(kinetic) => kinetic.flight_limit.min(1.5 * sound),
            None => {
                let diffusion =
                    clock::diffusion_limit(&self.discr, &self.gas.start.reconstructions);
                self.thinned |= diffusion * MOST_SHORTENING < sound;
                diffusion.clamp(sound / MOST_SHORTENING, sound)
            }
        }
    }

    fn snapshot(&mut self) -> Option<Status> {
        let mut cells = self.log.cells(&self.discr);
        if self.history.time == 0.0 {
            // The gas starts in equilibrium, whatever its gradients.
            for cell in &mut cells {
                (cell.stress, cell.heat_flux) = Default::default();
            }
        }
        if let Some(kinetic) = &self.kinetic {
            describe_kinetic_cells(kinetic.distributions.solver.cells(), &mut cells);
        }
        self.log
            .observer
            .snapshot(self.history.time, &cells)
            .is_break()
            .then_some(Status::Interrupted)
    }

    fn solution(&self, status: Status) -> Solution {
        let problem = self.problem;
        let mut solution = self
            .log
            .solution(&self.discr, &self.scales, &self.history, status);
        review(problem, &self.discr, &self.scales, &mut solution);
        if let Some(kinetic) = &self.kinetic {
            report_distributions(
                problem,
                &self.discr.comm,
                &*kinetic.distributions.solver,
                &mut solution,
            );
        }
        if self.thinned {
            solution.warnings.push(Warning::new(
                "Some of the gas is far too rarefied for `Gks`, which lowered its viscosity there to go on. \
                 Use `scheme: Augks`.",
));
        }
        if self.gas.shortened > 0 {
            solution.warnings.push(Warning::new(format!(
                "A cell's step was cut short {} times to keep its density and temperature positive, so mass \
                 and energy are not exactly conserved. Lower `cfl`, or refine the velocity set.",
                self.gas.shortened
            )));
        }
        solution
    }
}
