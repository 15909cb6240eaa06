//! The kinetic cells of a transient run, which follow its waves.

use super::adaptation::{Map, criterion};
use super::boltzmann::{self, Boltzmann};
use super::distributions::{Distributions, continuum_deviation};
use super::explicit::Explicit;
use super::log::Log;
use super::precision::Choice;
use super::scales::Scales;
use super::stopwatch::{Phase, Stopwatch};
use super::{Problem, Status, clock};
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::mesh::CellId;
use crate::scheme::{Domain, Profile, Task};
use crate::velocity::{Cpu, Demand, VelocitySet};

/// About the departure from the Chapman–Enskog form that a unit of σ/p or q/(p√T) stands for.
const PER_DEVIATION: f64 = 0.5;

pub struct Tracking<const D: usize, const M: usize> {
    pub distributions: Distributions<D, M>,
    /// The time in which the set's fastest molecules cross a cell.
    pub flight_limit: f64,
    boltzmann: Option<Boltzmann>,
    map: Map,
    precision: Choice,
    /// The steps between chances to drop cells, and the steps so far.
    every: usize,
    steps: usize,
}

fn flight_limit<const D: usize>(domain: &Domain, set: &VelocitySet<D>) -> f64 {
    let outermost = set.outermost(domain.mesh.dimension);
    clock::flight_limit(domain, &outermost, set.fastest_turn())
}

impl<const D: usize, const M: usize> Tracking<D, M> {
    /// The cells that the initial state makes kinetic start in equilibrium.
    pub fn new(
        cpu: Cpu,
        problem: &Problem,
        domain: &Domain,
        demand: &Demand,
        scales: &Scales,
    ) -> Result<Self, Status> {
        let (set, boltzmann) = boltzmann::velocities(problem, demand, scales.disturbance);
        let flight_limit = flight_limit(domain, &set);
        let precision = Choice::transient(problem, domain, scales, flight_limit);
        let mut tracking = Self {
            flight_limit,
            distributions: Distributions::new(cpu, domain, set, precision.is_single()),
            precision,
            map: Map::new(problem, domain, scales),
            every: problem.adaptation.every,
            steps: 0,
            boltzmann,
        };
        let mut gas = Explicit::new(problem.initial.clone());
        gas.reconstruct(domain);
        let profiles = &gas.start.profiles;
        tracking
            .map
            .follow(domain, profiles, criterion(domain, profiles), |_| {
                Vec::new()
            });
        let flat: Vec<Profile> = profiles
            .iter()
            .map(|profile| Profile::flat(profile.value, profile.viscosity))
            .collect();
        tracking.remap(problem, domain, &flat)?;
        Ok(tracking)
    }

    /// `log` has been transferred already.
    pub fn transfer(
        &mut self,
        transfer: &mut Transfer,
        problem: &Problem,
        domain: &Domain,
        log: &Log,
    ) -> Result<(), CheckpointError> {
        let distributions = &mut self.distributions;
        let columns = distributions.transfer(transfer, problem, domain, log)?;
        if let Some(boltzmann) = &mut self.boltzmann {
            boltzmann.transfer(transfer, domain, distributions, &columns)?;
        }
        if transfer.is_loading() {
            self.flight_limit = flight_limit(domain, &distributions.set);
            self.steps = log.kinetic_iterations;
        }
        self.map.transfer(transfer, distributions.kinetic())
    }

    fn remap(
        &mut self,
        problem: &Problem,
        domain: &Domain,
        profiles: &[Profile],
    ) -> Result<(), Status> {
        if let Some(need) = self.distributions.excess(problem, &self.map.kinetic) {
            return Err(Status::OutOfMemory(need));
        }
        self.distributions
            .remap(domain, profiles, &self.map.kinetic);
        Ok(())
    }

    /// Creates and frees distributions, for the step that starts from `profiles`.
    pub fn adapt(
        &mut self,
        problem: &Problem,
        domain: &Domain,
        profiles: &[Profile],
    ) -> Result<(), Status> {
        self.steps += 1;
        if self.map.is_final() {
            return Ok(());
        }
        let distributions = &self.distributions;
        let mut urgency = criterion(domain, profiles);
        // Comparing whole distributions costs half a step, so that is kept for the cells that are
        // about to be dropped. The stress and heat flux stand in for it.
        for &cell in &distributions.region.cells {
            let profile = &profiles[cell.index()];
            let excess =
                distributions.deviations[cell.index()] - continuum_deviation(domain, profile, cell);
            let departure = PER_DEVIATION * excess.size(&profile.value.primitive());
            urgency[cell.index()] = urgency[cell.index()].max(departure);
        }
        let may_drop = self.steps.is_multiple_of(self.every);
        let close = |mut cells: Vec<(CellId, f64)>| {
            cells.retain(|_| may_drop);
            let slot = |&(cell, _): &(CellId, f64)| distributions.region.slot(cell);
            let slots: Vec<usize> = cells.iter().filter_map(slot).collect();
            let departures = distributions.departures(domain, profiles, &slots);
            let is_close = |((cell, most), departure): (&(CellId, f64), f64)| {
                let density = profiles[cell.index()].value.primitive().density;
                (departure < most * density).then_some(*cell)
            };
            let kinetic = cells.iter().filter(|cell| slot(cell).is_some());
            kinetic.zip(departures).filter_map(is_close).collect()
        };
        if self.map.follow(domain, profiles, urgency, close) {
            self.remap(problem, domain, profiles)?;
        }
        Ok(())
    }

    /// Takes the distributions through a step, and replaces the GKS fluxes of their faces with the UGKS ones.
    pub fn transport(
        &mut self,
        domain: &Domain,
        gas: &mut Explicit,
        step: f64,
        stopwatch: &mut Stopwatch,
    ) {
        if self.distributions.region.cells.is_empty() {
            return;
        }
        self.distributions.precision = self.precision.at(&gas.states);
        self.distributions
            .prepare(domain, &gas.start.profiles, &gas.middle.profiles);
        stopwatch.lap(Phase::Equilibria);
        if let Some(boltzmann) = &mut self.boltzmann {
            boltzmann.update(&mut self.distributions, domain, &gas.start.profiles);
            stopwatch.lap(Phase::Boltzmann);
        }
        self.distributions.transport(Task::Step(step));
        self.distributions
            .write_fluxes(domain, &mut gas.middle.fluxes);
        stopwatch.lap(Phase::Transport);
    }
}
