//! What both stages of a steady run share: its equations, its state and its controller.

use super::monitors::monitors;
use super::stepper::Stepper;
use crate::base::checkpoint::{self, CheckpointError, CheckpointWriter, Transfer};
use crate::base::comm::Comm;
use crate::boundary::{BoundaryFace, MassRule};
use crate::control::{Controller, Event, Observation};
use crate::gas::{Primitive, transfer_states};
use crate::gks::{Discretisation, Order};
use crate::log::{Log, invalid_cell};
use crate::mesh::CellId;
use crate::problem::{Problem, Scheme};
use crate::scales::Scales;
use crate::solution::{Observer, Stage, Status};
use crate::stopwatch::{Phase, Stopwatch};
use std::ops::ControlFlow;

pub struct State<'a> {
    pub problem: &'a Problem,
    pub discr: Discretisation<'a>,
    pub scales: Scales,
    pub stepper: Stepper,
    pub controller: Controller,
    pub log: Log<'a>,
}

/// Saves or loads what one stage adds to the [`State`].
pub type StageTransfer<'t> =
    dyn FnMut(&mut Transfer, &mut State) -> Result<(), CheckpointError> + 't;

/// Nothing but the mass in the mesh sets the place of a standing shock, so a longer pseudo-time step than
/// this would turn the linear solver's error into a jump of the shock.
const STANDING_SHOCK_CFL: f64 = 300.0;

/// The controller of a run that has not begun.
fn controller(problem: &Problem, discr: &Discretisation) -> Controller {
    let mut controller = Controller::new(problem.initial.len(), problem.gas.viscosity.reference);
    let is_fixed = |face: &BoundaryFace| matches!(face.incoming.mass, MassRule::NetFlux(_));
    if discr.boundaries.faces().iter().any(is_fixed) {
        controller.controls.greatest_cfl = STANDING_SHOCK_CFL;
    }
    controller
}

/// The end of a run whose `states` have run away, which names the cell of the highest total enthalpy.
fn runaway(states: &[Primitive]) -> Status {
    let enthalpy = |cell: &u32| states[*cell as usize].total_enthalpy();
    let cell = (0..states.len() as u32).max_by(|a, b| enthalpy(a).total_cmp(&enthalpy(b)));
    Status::Diverged {
        cell: CellId(cell.unwrap_or_default()),
    }
}

impl<'a> State<'a> {
    /// The problem's own initial state. No stage has begun yet.
    pub fn new(problem: &'a Problem, comm: &Comm, observer: &'a mut dyn Observer) -> Self {
        let stopwatch = Stopwatch::start();
        let mut discr = problem.discretise(comm.with_threads_counted());
        if problem.scheme != Scheme::FreeMolecular {
            discr.boundaries.hold_standing_shock(&problem.gas);
        }
        let stepper = Stepper::new(problem, &discr);
        Self {
            problem,
            scales: Scales::new(problem, &discr.boundaries),
            log: Log::new(observer, &problem.mesh, stepper.states.clone(), stopwatch),
            controller: controller(problem, &discr),
            stepper,
            discr,
        }
    }

    /// Goes back to the problem's own initial state, and goes on counting the iterations.
    pub fn restart(&mut self) {
        self.stepper = Stepper::new(self.problem, &self.discr);
        let history = std::mem::take(&mut self.controller.history);
        self.controller = controller(self.problem, &self.discr);
        self.controller.history = history;
        self.controller.reset();
    }

    /// Saves or loads what both stages keep between two iterations.
    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        self.controller.transfer(transfer)?;
        self.log.transfer(transfer)?;
        self.discr.boundaries.transfer(transfer)?;
        let stepper = &mut self.stepper;
        transfer_states(transfer, "cells.next", &mut stepper.states)?;
        transfer.cells("aid.remainders", &mut stepper.remainders)?;
        stepper
            .outflows
            .resize(stepper.states.len(), Default::default());
        transfer.cells("aid.outflows", &mut stepper.outflows)?;
        transfer.value("aid.shortened", &mut stepper.shortened)
    }

    /// Offers `writer` a checkpoint of this state and of its `stage`, unless the last step has made a
    /// cell invalid.
    pub fn offer(
        &mut self,
        writer: &mut dyn CheckpointWriter,
        is_last: bool,
        stage: &mut StageTransfer,
    ) -> ControlFlow<()> {
        if !self.stepper.states.iter().all(Primitive::is_valid) {
            return ControlFlow::Continue(());
        }
        let verdict = checkpoint::offer(writer, is_last, |transfer| {
            self.transfer(transfer)?;
            stage(transfer, self)
        });
        self.log.stopwatch.lap(Phase::Reporting);
        verdict
    }

    /// Sets every flux to the GKS flux of the present state, at the controller's order and viscosity.
    pub fn evaluate(&mut self) {
        self.discr.gas.viscosity.reference = self.controller.controls.viscosity;
        self.scales.follow(&self.stepper.states);
        // Gas that starts at rest has no speed of its own yet.
        self.discr.least_speed = match self.controller.controls.order {
            Order::First => self.scales.expected_velocity,
            Order::Second => 0.0,
        }
        .max(self.discr.domain.faces[0].stream);
        let pressures = self.stepper.states.iter().map(Primitive::pressure);
        self.discr.datum = pressures.fold(f64::INFINITY, f64::min);
        self.stepper
            .evaluate(&self.discr, self.controller.controls.order);
        self.log.stopwatch.lap(Phase::Continuum);
    }

    /// Finds the residual of the present fluxes, and tells the controller and the observer. Returns a
    /// status if the run has diverged or has been interrupted.
    ///
    /// The residual is the larger of the imbalance and the last change. The imbalance alone is tiny for
    /// an error that only diffuses away, and the change alone for a short step.
    pub fn record(&mut self, stage: Stage, kinetic_cells: usize) -> Option<Status> {
        let Stepper {
            states,
            fluxes,
            gains,
            outflows,
            ..
        } = &mut self.stepper;
        self.discr.domain.outflows(fluxes, gains, outflows);
        invalid_cell(states, outflows).or_else(|| {
            let (imbalance, history) = (
                self.scales.imbalance(&self.discr, states, outflows),
                &mut self.controller.history,
            );
            history.record(stage, imbalance.max(history.change.unwrap_or(0.0)));
            let monitors = monitors(
                self.problem,
                &self.discr,
                &self.scales,
                states,
                (fluxes, gains),
            );
            let events = self.controller.observe(Observation::Residual(&monitors));
            let end = self.log.record(
                &self.controller.history,
                stage,
                kinetic_cells,
                states,
                (fluxes, self.discr.datum),
            );
            events
                .contains(&Event::Runaway)
                .then(|| runaway(states))
                .or(end)
        })
    }

    /// Ends an iteration whose step has been taken. It updates the boundaries, and tells the controller
    /// how far they and the gas have moved.
    pub fn end_iteration(&mut self) -> Vec<Event> {
        let of_boundaries = self
            .discr
            .boundaries
            .update(&self.log.boundary_fluxes.gauge)
            / self.scales.disturbance;
        let of_gas = self.scales.change(&self.log.states, &self.stepper.states);
        // `max` would hide a NaN.
        self.controller.history.change = Some(if of_boundaries > of_gas {
            of_boundaries
        } else {
            of_gas
        });
        self.log.stopwatch.lap(Phase::Newton);
        self.controller.observe(Observation::Change)
    }
}
