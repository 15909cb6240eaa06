//! The kinetic stage of a steady run: sweeps of the distributions, with a synthetic acceleration by GKS.

use super::gks_stage::SEED_CFL;
use super::state::State;
use super::stepper::Stepper;
use crate::adaptation::breakdown_indicator;
use crate::base::checkpoint::{CheckpointError, CheckpointWriter, Transfer};
use crate::base::threads;
use crate::boundary::MassRule;
use crate::control::{Motion, Observation, PrecisionRule, Verdict};
use crate::distributions::Distributions;
use crate::gas::{Conserved, Primitive, StressAndHeatFlux, Variables};
use crate::gks::{Discretisation, Gks, Interface, gradient};
use crate::implicit::{Anderson, PressureDamping};
use crate::mesh::CellId;
use crate::plume::Plume;
use crate::problem::Steady;
use crate::rarefied::Chamber;
use crate::solution::{Stage, Status};
use crate::stopwatch::Phase;
use crate::ugks::{KineticSolver, Task, blend_fluxes, plausible, write_gains};
use crate::update::towards;
use crate::{closed, coverage, memory, precision};

/// Cells become continuum ones again only while the residual is above this. Later in the run, the change
/// would cost more iterations than it saved.
const LATE: f64 = 1e-3;
/// Below this residual the kinetic mask is settled, so the path from there has no effect on the answer.
const SETTLED: f64 = 1e-5;

/// A wall's gas may need the acceleration of a [`Chamber`] if its mean free path is over this share of the flow's
/// size.
const LONG_FLIGHT: f64 = 0.1;
/// Over more bounces than this, the round-off of single precision would add up to a leak.
const MANY_BOUNCES: f64 = 3e3;

pub struct KineticStage {
    pub distributions: Distributions,
    anderson: Anderson,
    /// The moments that the last sweep has given each kinetic cell, by slot.
    swept: Vec<(Primitive, StressAndHeatFlux)>,
    /// Whether the last sweep has yet to be followed by its [acceleration](Self::accelerate).
    is_acceleration_due: bool,
    chamber: Option<Chamber>,
    /// The residual down to which single precision serves, if it does at all.
    single_until: Option<f64>,
}

/// Whether a cell is thinner than its mean free path.
fn is_rarefied(discr: &Discretisation, cell: usize, state: &Primitive) -> bool {
    discr.gas.mean_free_path(state) > discr.domain.size(cell)
}

/// The state, the stress and the heat flux that a sweep has given the cell in `slot`. `excess` is what its
/// distribution loses beyond what its balance does, which collisions make good.
fn swept(
    solver: &dyn KineticSolver,
    discr: &Discretisation,
    stepper: &Stepper,
    slot: usize,
    excess: Conserved,
) -> (Primitive, StressAndHeatFlux) {
    let cell = solver.cells().list[slot];
    let (state, inside) = (
        &stepper.states[cell.index()],
        &stepper.gks.reconstructions[cell.index()],
    );
    let (mut conserved, mut stress_heat) = solver.moments(slot, state);
    let share = inside.slowness.share;
    if share == 1.0 {
        return (*state, Gks::stress_heat(&discr.gas, inside));
    } else if share > 0.0 {
        conserved += excess * (inside.viscosity / (state.pressure() * discr.mesh[cell].volume));
        conserved += (state.conserved() - conserved) * share;
        stress_heat += (Gks::stress_heat(&discr.gas, inside) - stress_heat) * share;
    }
    let gas = towards(state, conserved);
    (gas, plausible(stress_heat, &gas))
}

impl KineticStage {
    /// Chooses the velocity set for the flow that `state` has reached. No cell is kinetic yet.
    pub fn new(state: &mut State, limits: Steady) -> Self {
        let State {
            problem,
            discr,
            scales,
            ..
        } = state;
        let mut coverage = coverage::of(problem, &discr.boundaries, &state.stepper.states, scales);
        if let Some(plume) = Plume::find(problem, discr, scales, &state.stepper.states) {
            discr.gas.freezing = plume.freezing;
            plume.add_to(&mut coverage);
        }
        let mut distributions = Distributions::new(problem, discr, scales, &coverage);
        let closed = closed::places(&state.stepper.closed, problem.mesh.cells.len());
        let has_long_flights = |(face, _): (&Interface, _)| {
            discr
                .gas
                .mean_free_path(&state.stepper.states[face.owner.index()])
                > LONG_FLIGHT * scales.length
        };
        let chamber = discr
            .walls()
            .any(has_long_flights)
            .then(|| Chamber::new(discr, &problem.flow, &|cell| closed[cell.index()].is_some()))
            .flatten();
        let is_tight = chamber
            .as_ref()
            .is_some_and(|chamber| chamber.bounces > MANY_BOUNCES);
        if memory::packs(problem, scales) && !is_tight {
            distributions.pack();
        }
        let single_until =
            precision::steady_single_until(problem, &discr.domain, scales).filter(|_| !is_tight);
        state
            .controller
            .begin_kinetic_stage(limits, PrecisionRule::new(single_until));
        Self {
            distributions,
            anderson: Anderson::default(),
            swept: Vec::new(),
            is_acceleration_due: false,
            chamber,
            single_until,
        }
    }

    /// Begins from these `states` of the cells, with no GKS stage before.
    pub fn from_states(state: &mut State, limits: Steady, states: Vec<Primitive>) -> Self {
        let initial = std::mem::replace(&mut state.stepper.states, states);
        state.controller.controls.cfl_ceiling = SEED_CFL;
        let stage = Self::new(state, limits);
        // No Maxwellian is like a mixture of a fast stream and slow molecules, and the stream's own is the nearest.
        if state.problem.gas.mach(&state.problem.flow) > 1.0 && stage.chamber.is_none() {
            state.stepper.states = initial;
        }
        state.log.states.clone_from(&state.stepper.states);
        stage
    }

    /// Goes on with new `limits`, and the viscosity multiplied by `factor`.
    pub fn start_again(&mut self, state: &mut State, limits: Steady, factor: f64) {
        if std::mem::take(&mut self.is_acceleration_due) {
            self.accelerate(state);
        }
        let controller = &mut state.controller;
        controller.begin_kinetic_stage(limits, PrecisionRule::new(self.single_until));
        controller.controls.viscosity *= factor;
        controller.history.residuals.clear();
        controller.reset();
    }

    /// Saves or loads the stage. `state` must have been transferred already. After a load, Anderson
    /// acceleration starts anew.
    pub fn transfer(
        &mut self,
        transfer: &mut Transfer,
        state: &mut State,
    ) -> Result<(), CheckpointError> {
        if transfer.is_loading() {
            state.discr.gas.freezing = 0.0;
        }
        transfer.value("aid.freezing", &mut state.discr.gas.freezing)?;
        self.distributions
            .transfer(transfer, state.problem, &state.discr, &state.log.states)?;
        state.controller.transfer_stage(transfer)
    }

    /// Iterates to the stage's end. The status of a run that is cut short comes as an `Err`. The stage
    /// may end before the last iteration's acceleration, which the results do not include.
    pub fn converge(
        &mut self,
        state: &mut State,
        writer: &mut dyn CheckpointWriter,
    ) -> Result<Status, Status> {
        loop {
            match state.controller.verdict() {
                Verdict::Converged => return Ok(Status::Converged),
                Verdict::OutOfIterations => return Ok(Status::NotConverged),
                Verdict::Continue => {}
            }
            if self.is_acceleration_due && self.offer(state, writer, false).is_break() {
                return Err(Status::Interrupted);
            }
            state.evaluate();
            if state
                .controller
                .history
                .kinetic_iterations
                .is_multiple_of(state.problem.adaptation.every)
            {
                self.adapt(state)?;
            }
            self.sweep(state);
            let end = state.record(Stage::Kinetic, self.distributions.count());
            if let Some(end @ Status::Diverged { .. }) = end {
                return Err(end);
            }
            // The run has converged only if the mask is still the right one.
            self.is_acceleration_due = if std::mem::take(&mut state.controller.has_converged) {
                state.controller.history.change = None;
                state.controller.has_converged = !self.adapt(state)?;
                state.controller.has_converged && state.controller.history.residual > SETTLED
            } else {
                true
            };
            if let Some(end) = end {
                return Err(end);
            }
        }
    }

    /// Finishes the last iteration, and offers `writer` a checkpoint, which must lie between two iterations.
    pub fn offer(
        &mut self,
        state: &mut State,
        writer: &mut dyn CheckpointWriter,
        is_last: bool,
    ) -> std::ops::ControlFlow<()> {
        if std::mem::take(&mut self.is_acceleration_due) {
            self.accelerate(state);
        }
        state.offer(writer, is_last, &mut |transfer, state| {
            self.transfer(transfer, state)
        })
    }

    /// Redraws the kinetic mask, and says whether it changed.
    pub fn adapt(&mut self, state: &mut State) -> Result<bool, Status> {
        let (distributions, may_drop) = (
            &mut self.distributions,
            state.controller.history.residual > LATE,
        );
        let (discr, stepper) = (&state.discr, &state.stepper);
        if distributions.mask.is_final()
            || (!may_drop && distributions.count() == stepper.states.len())
        {
            return Ok(false);
        }
        let reconstructions = &stepper.gks.reconstructions;
        let mut indicator = breakdown_indicator(discr, reconstructions);
        // No departure would add to an indicator of 1.
        let list = &distributions.solver.cells().list;
        let slots: Vec<usize> = (0..list.len())
            .filter(|&slot| indicator[list[slot].index()] < 1.0)
            .collect();
        let departures = distributions
            .solver
            .departures(discr, reconstructions, &slots);
        for (slot, departure) in slots.into_iter().zip(departures) {
            let cell = list[slot].index();
            indicator[cell] = indicator[cell].max(departure / stepper.states[cell].density);
        }
        let has_changed = distributions
            .mask
            .adapt(discr, reconstructions, indicator, may_drop);
        if has_changed {
            distributions.remap(state.problem, discr, reconstructions)?;
            state.controller.reset();
        }
        state.log.stopwatch.lap(Phase::Adaptation);
        Ok(has_changed)
    }

    /// Sweeps the distributions towards the present macroscopic state, and replaces the GKS fluxes and
    /// gains of their cells with their own.
    pub fn sweep(&mut self, state: &mut State) {
        let State {
            discr,
            stepper,
            controller,
            log,
            ..
        } = state;
        let (solver, reconstructions) = (
            &mut *self.distributions.solver,
            &stepper.gks.reconstructions,
        );
        controller.observe(Observation::Sweep {
            fits_single: precision::states_fit(&stepper.states),
        });
        solver.prepare(
            discr,
            &stepper.gks,
            &stepper.gks,
            &controller.controls.sweeps,
        );
        log.stopwatch.lap(Phase::Equilibria);
        solver.transport(Task::Relax);
        solver.write_fluxes(discr, &mut stepper.fluxes);
        let excesses = blend_fluxes(solver, discr, &stepper.gks, &mut stepper.fluxes);
        self.swept = threads::each(excesses.len(), |slot| {
            swept(solver, discr, stepper, slot, excesses[slot])
        });
        let swept = |slot: usize, _| self.swept[slot].0;
        write_gains(solver, discr, reconstructions, &swept, &mut stepper.gains);
        log.stopwatch.lap(Phase::Transport);
        if solver.update_source(discr, reconstructions) {
            log.stopwatch.lap(Phase::Boltzmann);
        }
    }

    /// The synthetic acceleration. It takes each kinetic cell's state from the moments of its
    /// distribution, and adds the change that GKS predicts would balance the fluxes over the whole mesh.
    ///
    /// Sweeps carry information only a mean free path at a time. The acceleration carries it across the
    /// mesh, and so makes the number of iterations independent of the Knudsen number.
    pub fn accelerate(&mut self, state: &mut State) {
        self.distributions.solver.release();
        let State {
            discr,
            scales,
            stepper,
            controller,
            ..
        } = state;
        let (solver, cells) = (&mut *self.distributions.solver, stepper.states.len());
        // Where molecules cross the whole flow in one flight, the sweeps need no help.
        let continuum_weight = |cell: usize, gas: &Primitive| {
            let confined = scales.channels.gap(CellId(cell as u32)) / scales.channels.reach;
            1.0 / (1.0
                + (discr.gas.mean_free_path(gas) / scales.length)
                    .min(confined)
                    .powi(2))
        };
        let mean_weight = threads::sum(cells, |cell| continuum_weight(cell, &stepper.states[cell]))
            / cells as f64;
        controller.observe(Observation::Acceleration { mean_weight });
        self.anderson.keep(controller.controls.anderson_steps);
        let rarefied_weight = controller.controls.rarefied_weight;
        let weight = |cell: usize, gas: &Primitive| match rarefied_weight < 1.0
            && is_rarefied(discr, cell, gas)
        {
            true => continuum_weight(cell, gas) * rarefied_weight,
            false => continuum_weight(cell, gas),
        };

        let kinetic = solver.cells();
        let gap = |cell| kinetic.slot(cell).map(|_| scales.channels.gap(cell));
        let damping = PressureDamping::at_faces(discr, &stepper.gks.reconstructions, &gap);
        let mut changes =
            stepper.find_step(discr, scales, controller, &damping, kinetic.list.len());
        let swept = std::mem::take(&mut self.swept);
        let kinetic = solver.cells_mut();
        let gains = self
            .chamber
            .as_ref()
            .map(|chamber| chamber.gains(discr, &stepper.outflows));
        for (cell, (gas, stress_heat)) in kinetic.list.iter().map(|cell| cell.index()).zip(swept) {
            changes[cell] = changes[cell] * weight(cell, &stepper.states[cell]);
            if let Some(gains) = &gains {
                changes[cell].pressure += (1.0 - continuum_weight(cell, &stepper.states[cell]))
                    * gains[cell]
                    / gas.density;
            }
            (stepper.states[cell], kinetic.stress_heat[cell]) = (gas, stress_heat);
        }

        let before = stepper.values();
        let asked = threads::each(cells, |cell| {
            stepper.gks.reconstructions[cell]
                .value
                .relative_change(&before[cell])
                + changes[cell]
        });
        let squared_size = threads::sum(cells, |cell| asked[cell].dot(&asked[cell]));
        controller.observe(Observation::Request { squared_size });
        if let Some(extra) = self.anderson.extra(asked, controller.controls.anderson) {
            threads::update(&mut changes, |cell, change| {
                *change += extra[cell] * weight(cell, &stepper.states[cell])
            });
        }
        stepper.advance(discr, controller, &changes);
        self.follow_acceleration(state, &before);

        let (discr, after) = (&state.discr, &state.stepper.states);
        state.controller.observe(Observation::Motion(&Motion {
            before: &state.log.states,
            after,
            weight: &|cell| state.scales.weight(&after[cell]),
            is_rarefied: &|cell| is_rarefied(discr, cell, &after[cell]),
        }));
        state.end_iteration();
    }

    /// Changes what the walls emit, the distributions, and their stress and heat flux, as the
    /// acceleration has changed the macroscopic state from `before`.
    fn follow_acceleration(&mut self, state: &State, before: &[Variables]) {
        let (discr, stepper, cells) = (
            &state.discr,
            &state.stepper,
            self.distributions.solver.cells_mut(),
        );
        let (after, length) = (stepper.values(), state.scales.length);
        let (faces, emissions): (Vec<_>, Vec<_>) = discr
            .boundary_faces()
            .zip(&mut cells.emission)
            .filter(|((_, boundary), _)| matches!(boundary.incoming.mass, MassRule::Returned(_)))
            .map(|((face, _), emission)| (face, emission))
            .unzip();
        let [now, earlier] =
            [&after, before].map(|values| Gks::arriving_masses(discr, values, &faces));
        for ((emission, now), earlier) in emissions.into_iter().zip(now).zip(earlier) {
            let ratio = now / earlier;
            *emission *= if ratio.is_finite() {
                ratio.clamp(0.1, 10.0)
            } else {
                1.0
            };
        }
        let increments = threads::each(after.len(), |cell| after[cell] - before[cell]);
        let gained = threads::each(cells.list.len(), |slot| {
            let id = cells.list[slot];
            let knudsen = discr.gas.mean_free_path(&stepper.states[id.index()]) / length;
            let viscosity =
                stepper.gks.reconstructions[id.index()].viscosity / (1.0 + knudsen.powi(2));
            StressAndHeatFlux::navier_stokes(
                &discr.gas,
                viscosity,
                &gradient(&discr.domain, &increments, id),
            )
        });
        for (cell, gained) in cells.list.iter().map(|cell| cell.index()).zip(gained) {
            cells.growth[cell] = after[cell].primitive().density / before[cell].primitive().density;
            cells.stress_heat[cell] += gained;
        }
    }
}
