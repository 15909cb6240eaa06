//! The steps of one implicit kinetic iteration.

mod saved;

use super::adaptation::{Map, criterion};
use super::anderson::Anderson;
use super::boltzmann::{self, Boltzmann};
use super::distributions::{Distributions, sound};
use super::jacobian::Damping;
use super::march::towards;
use super::precision::Choice;
use super::restless::{Plateau, Restless};
use super::run::Run;
use super::stopwatch::Phase;
use super::{Status, demand, memory};
use crate::base::threads;
use crate::gas::{Deviation, Primitive};
use crate::mesh::CellId;
use crate::scheme::{Gks, Order, Task, gradient};
use crate::velocity::Cpu;
use rayon::prelude::*;

/// Cells are dropped only while the residual is above this: later, it would cost more iterations
/// than it saved.
const LATE: f64 = 1e-3;

/// Below this residual, steps add up as if the equations were linear.
const LINEAR: f64 = 3e-3;

/// Where the prediction is trusted less than this on average, it cannot carry an extrapolation.
const LEAST_TRUST: f64 = 0.25;

/// The kinetic cells and their distributions.
pub struct Kinetic<const D: usize, const M: usize> {
    pub distributions: Distributions<D, M>,
    boltzmann: Option<Boltzmann>,
    map: Map,
    anderson: Anderson,
    restless: Restless,
    plateau: Plateau,
    precision: Choice,
}

impl<const D: usize, const M: usize> Kinetic<D, M> {
    /// Chooses the velocity set for the state that `run` has reached. No cell is kinetic yet.
    pub fn new(cpu: Cpu, run: &Run) -> Self {
        let problem = run.problem;
        let demand = demand::of(problem, &run.domain, &run.march.states, &run.scales);
        let (set, boltzmann) = boltzmann::velocities(problem, &demand, run.scales.disturbance);
        Self {
            distributions: Distributions::new(
                cpu,
                &run.domain,
                set,
                memory::packs(problem, &run.scales),
            ),
            boltzmann,
            anderson: Anderson::default(),
            restless: Restless::default(),
            plateau: Plateau::default(),
            precision: Choice::steady(problem, &run.domain, &run.scales),
            map: Map::new(problem, &run.domain, &run.scales),
        }
    }

    pub fn cells(&self) -> usize {
        self.distributions.region.cells.len()
    }

    /// Redraws the map of kinetic cells, and says whether it changed.
    pub fn adapt(&mut self, run: &mut Run) -> Result<bool, Status> {
        let may_drop = run.log.residual > LATE;
        if self.map.is_final() || (!may_drop && self.cells() == run.march.states.len()) {
            return Ok(false);
        }
        let (domain, profiles) = (&run.domain, &run.march.gks.profiles);
        let mut urgency = criterion(domain, profiles);
        let slots: Vec<usize> = (0..self.cells()).collect();
        let departures = self.distributions.departures(domain, profiles, &slots);
        for (cell, departure) in self.distributions.region.cells.iter().zip(departures) {
            let cell = cell.index();
            urgency[cell] = urgency[cell].max(departure / run.march.states[cell].density);
        }
        let changed = self.map.adapt(domain, profiles, urgency, may_drop);
        if changed {
            if let Some(need) = self.distributions.excess(run.problem, &self.map.kinetic) {
                return Err(Status::OutOfMemory(need));
            }
            self.distributions
                .remap(domain, profiles, &self.map.kinetic);
            run.march.pace.restart(f64::INFINITY);
            self.restless = Restless::default();
            self.anderson = Anderson::default();
            self.precision.restart();
        }
        run.log.stopwatch.lap(Phase::Adaptation);
        Ok(changed)
    }

    /// Sweeps the distributions towards the present macroscopic state, and replaces the GKS fluxes
    /// of their faces with the UGKS ones.
    pub fn relax(&mut self, run: &mut Run) {
        let profiles = &run.march.gks.profiles;
        self.distributions.precision = self.precision.next(run.log.residual, &run.march.states);
        self.distributions.prepare(&run.domain, profiles, profiles);
        run.log.stopwatch.lap(Phase::Equilibria);
        self.distributions.transport(Task::Relax);
        self.distributions
            .write_fluxes(&run.domain, &mut run.march.fluxes);
        if run.domain.gas.rotation.is_some() {
            // The exchange, like the fluxes, must be that of the swept distribution.
            for (slot, &cell) in self.distributions.region.cells.iter().enumerate() {
                let (state, profile) = (&run.march.states[cell.index()], &profiles[cell.index()]);
                let (conserved, _) = self.distributions.moments(slot, state);
                run.march.exchanges[cell.index()] = run.domain.mesh[cell].volume
                    * run
                        .domain
                        .gas
                        .exchange(&towards(state, conserved), profile.viscosity);
            }
        }
        run.log.stopwatch.lap(Phase::Transport);
        if let Some(boltzmann) = &mut self.boltzmann {
            boltzmann.update(&mut self.distributions, &run.domain, profiles);
            run.log.stopwatch.lap(Phase::Boltzmann);
        }
    }

    /// Takes each kinetic cell's state from the moments of its distribution, and adds the change
    /// that GKS predicts would balance the fluxes over the whole mesh.
    ///
    /// Sweeps carry news a mean free path at a time. The prediction carries it across the mesh, and
    /// so makes the number of iterations independent of the Knudsen number.
    pub fn correct(&mut self, run: &mut Run) {
        let residual = run.log.residual;
        self.plateau.watch(residual);
        self.distributions.rest();
        let Run {
            domain,
            scales,
            march,
            ..
        } = run;
        let (gas, distributions) = (&domain.gas, &mut self.distributions);
        let damping = Damping::at_faces(domain, &march.gks.profiles, |cell| {
            distributions
                .region
                .slot(cell)
                .map(|_| scales.channels.gap(cell))
        });
        // Where molecules cross the whole flow in one flight, the sweeps need no help.
        let trust = |cell: usize, state: &Primitive| {
            let confined = scales.channels.gap(CellId(cell as u32)) / scales.channels.reach;
            1.0 / (1.0
                + (gas.mean_free_path(state) / scales.length)
                    .min(confined)
                    .powi(2))
        };
        let cells = march.states.len();
        let is_trusted = threads::sum(cells, |cell| trust(cell, &march.states[cell]))
            > LEAST_TRUST * cells as f64;
        if residual > LINEAR || !march.pace.is_unbounded() || !is_trusted {
            self.anderson = Anderson::default();
        }
        march.pace.precise = self.anderson.active;
        let mut changes = march.predict(domain, Order::Second, &damping);

        let share = |cell: usize, state: &Primitive| {
            trust(cell, state) * self.plateau.share(domain, cell, state)
        };
        let mut deviations = std::mem::take(&mut distributions.deviations);
        let each = (march
            .states
            .par_iter_mut()
            .zip(&mut changes)
            .zip(&mut deviations))
        .enumerate();
        each.with_min_len(threads::BATCH)
            .for_each(|(cell, ((state, change), own))| {
                if let Some(slot) = distributions.region.slot(CellId(cell as u32)) {
                    *change = *change * share(cell, state);
                    let (conserved, deviation) = distributions.moments(slot, state);
                    *state = towards(state, conserved);
                    *own = sound(deviation, state);
                }
            });
        let before = march.values();
        let extra = self.anderson.extra(threads::each(cells, |cell| {
            march.gks.profiles[cell]
                .value
                .relative_change(&before[cell])
                + changes[cell]
        }));
        if self.anderson.active {
            threads::update(&mut changes, |cell, change| {
                *change += extra[cell] * share(cell, &march.states[cell])
            });
        }
        march.advance(domain, &changes);
        let after = march.values();

        // What the walls emit, the distributions, and their stress and heat flux, follow the prediction.
        for ((face, boundary), emission) in domain.boundaries().zip(&mut distributions.emission) {
            if boundary.is_wall() {
                let ratio =
                    Gks::arriving(domain, &after, face) / Gks::arriving(domain, &before, face);
                *emission *= if ratio.is_finite() {
                    ratio.clamp(0.1, 10.0)
                } else {
                    1.0
                };
            }
        }
        let increments = threads::each(cells, |cell| after[cell] - before[cell]);
        let each = distributions
            .growth
            .par_iter_mut()
            .zip(&mut deviations)
            .enumerate();
        each.with_min_len(threads::BATCH)
            .for_each(|(cell, (growth, deviation))| {
                let id = CellId(cell as u32);
                if distributions.region.slot(id).is_some() {
                    *growth = after[cell].primitive().density / before[cell].primitive().density;
                    let viscosity = march.gks.profiles[cell].viscosity
                        / (1.0 + (gas.mean_free_path(&march.states[cell]) / scales.length).powi(2));
                    *deviation += Deviation::navier_stokes(
                        gas,
                        viscosity,
                        &gradient(domain, &increments, id),
                    );
                }
            });
        distributions.deviations = deviations;
        let restraint = &mut self.distributions.restraint;
        if self.restless.watch(run, restraint, &mut self.plateau) {
            // Its history is that of another iteration.
            self.anderson = Anderson::default();
        }
    }
}
