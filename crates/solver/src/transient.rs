//! The paper's time-accurate loop: adapt, find the fluxes, update the state, then the distributions.

use super::clock::{self, Clock};
use super::explicit::Explicit;
use super::log::{Log, unsound};
use super::review::review;
use super::scales::Scales;
use super::stopwatch::{Phase, Stopwatch};
use super::tracking::Tracking;
use super::{
    Collision, Observer, Problem, Scheme, Solution, Stage, Status, Transient, Warning, demand,
};
use crate::Start;
use crate::base::checkpoint::{self, CheckpointError, CheckpointWriter, Transfer};
use crate::base::team::Team;
use crate::gas::Primitive;
use crate::scheme::Domain;
use crate::velocity::Cpu;
use std::ops::ControlFlow;

/// `Gks` shortens its step by at most this much to keep the viscous terms stable. Gas that needs
/// more is so rarefied that Navier–Stokes means nothing there, and gets a lower viscosity.
const MOST_SHORTENING: f64 = 200.0;

/// The rehearsal stops after about this many steps times cells, and keeps this many states of each cell.
const REHEARSAL_WORK: usize = 10_000_000;
const REHEARSAL_STEPS: std::ops::RangeInclusive<usize> = 50..=4000;
const REHEARSAL_SAMPLES: usize = 20;

/// The section that holds the first state of a run that had it from another.
const SEED: &str = "cells.seed";

/// `problem` with the initial state that `start` gives it, if that is not its own.
pub fn reseeded(problem: &Problem, start: Start) -> Result<Option<Problem>, CheckpointError> {
    let initial = match start {
        Start::Seeded(seed) => seed.states.clone(),
        Start::Resumed(saved) if saved.source.has(SEED) => {
            let mut states = problem.initial.clone();
            crate::gas::transfer_states(&mut Transfer::Load(saved), SEED, &mut states)?;
            states
        }
        _ => return Ok(None),
    };
    Ok(Some(Problem {
        initial,
        ..problem.clone()
    }))
}

/// Solves with `D` velocity directions and `M` reduced distributions. `problem` has been [`reseeded`].
pub fn solve<const D: usize, const M: usize>(
    problem: &Problem,
    transient: Transient,
    start: Start,
    observer: &mut dyn Observer,
    writer: &mut dyn CheckpointWriter,
) -> Result<Solution, CheckpointError> {
    let saved = start.saved();
    let stopwatch = Stopwatch::start();
    let mut domain = Domain::new(&problem.mesh, problem.gas, &problem.boundaries);
    (domain.team, domain.step) = (Team::world().mustered(), Some(0.0));
    let scales = Scales::new(problem, &domain);
    let kinetic = (problem.scheme != Scheme::Gks).then(|| {
        let is_fitted = problem.velocities.axes() < D
            || problem.collision == Collision::Boltzmann
            || problem.mesh.axisymmetric;
        // A checkpoint brings its own set.
        let states = match is_fitted && saved.is_none() {
            true => rehearse(problem, &mut domain, transient.end_time),
            false => Vec::new(),
        };
        let demand = demand::of(problem, &domain, &states, &scales);
        Tracking::<D, M>::new(Cpu::best(), problem, &domain, &demand, &scales)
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
        log: Log::new(observer, &domain, problem.initial.clone(), stopwatch),
        gas: Explicit::new(problem.initial.clone()),
        clock: Clock::new(transient, 0.0),
        thinned: false,
        is_seeded: matches!(start, Start::Seeded(_))
            || saved.is_some_and(|saved| saved.source.has(SEED)),
        domain,
        scales,
        kinetic,
    };
    let mut end = match saved {
        Some(saved) => {
            run.transfer(&mut Transfer::Load(saved))?;
            run.clock = Clock::new(transient, run.log.time);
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

/// The states that the gas passes through in a quick GKS run, which the velocity set must hold.
fn rehearse(problem: &Problem, domain: &mut Domain, end_time: f64) -> Vec<Primitive> {
    let most = (REHEARSAL_WORK / problem.initial.len())
        .clamp(*REHEARSAL_STEPS.start(), *REHEARSAL_STEPS.end());
    let mut gas = Explicit::new(problem.initial.clone());
    let (mut time, mut states, mut samples) = (0.0, Vec::new(), 0);
    for steps in 1..=most {
        let step = (Transient::DEFAULT_CFL * clock::sound_limit(domain, &gas.states)).min(end_time);
        domain.step = Some(step);
        gas.reconstruct(domain);
        gas.predict(domain, step);
        gas.advance(domain, step);
        time += step;
        if unsound(&gas.states, &gas.outflows).is_some() {
            break;
        }
        let done = (time / end_time).max(steps as f64 / most as f64);
        if done * REHEARSAL_SAMPLES as f64 >= f64::from(samples + 1) {
            samples += 1;
            states.extend(&gas.states);
        }
        if done >= 1.0 {
            break;
        }
    }
    states
}

struct Run<'a, const D: usize, const M: usize> {
    problem: &'a Problem,
    domain: Domain<'a>,
    scales: Scales,
    clock: Clock,
    gas: Explicit,
    kinetic: Option<Tracking<D, M>>,
    log: Log<'a>,
    /// Whether `Gks` has had to lower the viscosity.
    thinned: bool,
    /// Whether the problem's initial state is from another run.
    is_seeded: bool,
}

impl<const D: usize, const M: usize> Run<'_, D, M> {
    fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        self.log.transfer(transfer)?;
        if transfer.is_loading() {
            self.gas = Explicit::new(self.log.states.clone());
        } else if self.is_seeded {
            crate::gas::transfer_states(transfer, SEED, &mut self.problem.initial.clone())?;
        }
        let step = self.domain.step.get_or_insert_default();
        transfer.value("step", step)?;
        transfer.insist(|| *step >= 0.0, "step")?;
        transfer.value("shortened", &mut self.gas.shortened)?;
        transfer.value("thinned", &mut self.thinned)?;
        transfer.cells("aid.conserved", &mut self.gas.conserved)?;
        match &mut self.kinetic {
            Some(kinetic) => kinetic.transfer(transfer, self.problem, &self.domain, &self.log),
            None => Ok(()),
        }
    }

    fn offer(&mut self, writer: &mut dyn CheckpointWriter, is_last: bool) -> ControlFlow<()> {
        let verdict = checkpoint::offer(writer, is_last, |transfer| self.transfer(transfer));
        self.log.stopwatch.lap(Phase::Reporting);
        verdict
    }

    /// Takes one time step. Returns the run's end, if that cut it short.
    fn step(&mut self) -> Option<Status> {
        self.gas.reconstruct(&self.domain);
        let limit = self.limit();
        let step = self.clock.step(limit);
        self.domain.step = Some(step);
        let Self {
            domain,
            gas,
            kinetic,
            log,
            ..
        } = self;

        gas.predict(domain, step);
        log.stopwatch.lap(Phase::Continuum);
        if let Some(kinetic) = kinetic {
            if let Err(end) = kinetic.adapt(self.problem, domain, &gas.start.profiles) {
                return Some(end);
            }
            log.stopwatch.lap(Phase::Adaptation);
            kinetic.transport(domain, gas, step, &mut log.stopwatch);
        }
        gas.advance(domain, step);
        if let Some(end) = unsound(&gas.states, &gas.outflows) {
            return Some(end);
        }
        let (stage, kinetic_cells) = kinetic.as_mut().map_or((Stage::Continuum, 0), |kinetic| {
            kinetic
                .distributions
                .end_step(domain, step, &gas.start.profiles, &gas.states);
            (Stage::Kinetic, kinetic.distributions.region.cells.len())
        });

        log.stopwatch.lap(Phase::Continuum);
        let output = self.clock.pass(step);
        log.time = self.clock.time;
        log.residual = self.scales.imbalance(domain, &gas.states, &gas.outflows);
        let end = log.record(stage, kinetic_cells, &gas.states, &gas.middle.fluxes);
        if output { self.snapshot().or(end) } else { end }
    }

    /// The step at a CFL number of 1.
    fn limit(&mut self) -> f64 {
        let sound = clock::sound_limit(&self.domain, &self.gas.states);
        match &self.kinetic {
            Some(kinetic) => kinetic.flight_limit.min(1.5 * sound),
            None => {
                let diffusion = clock::diffusion_limit(&self.domain, &self.gas.start.profiles);
                self.thinned |= diffusion * MOST_SHORTENING < sound;
                diffusion.clamp(sound / MOST_SHORTENING, sound)
            }
        }
    }

    fn snapshot(&mut self) -> Option<Status> {
        let mut cells = self.log.cells(&self.domain);
        if self.log.time == 0.0 {
            // The gas starts in equilibrium, whatever its gradients.
            for cell in &mut cells {
                (cell.stress, cell.heat_flux) = Default::default();
            }
        }
        if let Some(kinetic) = &self.kinetic {
            kinetic.distributions.describe(&mut cells);
        }
        self.log
            .observer
            .snapshot(self.log.time, &cells)
            .is_break()
            .then_some(Status::Interrupted)
    }

    fn solution(&self, status: Status) -> Solution {
        let problem = self.problem;
        let mut solution = self.log.solution(&self.domain, status);
        review(problem, &self.domain, &self.scales, &mut solution);
        if let Some(kinetic) = &self.kinetic {
            kinetic.distributions.report(problem, &mut solution);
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
