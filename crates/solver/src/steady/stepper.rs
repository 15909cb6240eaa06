//! The pseudo-time stepper: the macroscopic state of a steady run, and its implicit steps.

use super::dead_ends::{DeadEnd, dead_ends};
use super::level::{Level, levels};
use crate::base::threads;
use crate::closed::{self, Closed};
use crate::control::{Controller, Event, Observation, Step};
use crate::gas::{Conserved, Primitive, Variables};
use crate::gks::{Discretisation, Gks, Order};
use crate::implicit::{Newton, PressureDamping, System, newton, signal_speeds};
use crate::problem::Problem;
use crate::scales::Scales;
use crate::update::{capped, is_whole, remainder, stepped};

/// In slow gas, a change in velocity of this many times the speed of a signal counts as too large.
const LARGEST_KICK: f64 = 1.5;

/// A nearly empty cell's state can be noise. Its energy is kept below this many times the greatest total
/// enthalpy that is given, so that it cannot end a run that is converging everywhere else.
const WILDEST: f64 = 1e4;

/// With more than this share of kinetic cells, the derivatives of the limiters are not worth finding: the fluxes that are
/// being balanced have other limiters. The second share holds once convergence has proved slow.
const MANY_KINETIC: [f64; 2] = [1.0 / 3.0, 0.9];

/// The state of every cell, with the fluxes last found for it.
pub struct Stepper {
    pub states: Vec<Primitive>,
    /// The [remainder](Variables::remainder) of each cell's pressure.
    pub remainders: Vec<f64>,
    pub gks: Gks,
    /// The fluxes of `gks`, with those of the distributions in their place at the faces of kinetic cells.
    pub fluxes: Vec<Conserved>,
    /// The gains of `gks` from source terms, with those of the distributions in the kinetic cells.
    pub gains: Vec<Conserved>,
    /// What each cell loses in unit time, by those fluxes and gains.
    pub outflows: Vec<Conserved>,
    /// The number of cells whose last change had to be cut short.
    pub shortened: usize,
    /// The Newton solver, which is made when a step first needs it.
    newton: Option<Box<dyn Newton>>,
    pub closed: Vec<Closed>,
    levels: Vec<Level>,
    dead_ends: Vec<DeadEnd>,
    /// The most energy that a unit of mass may have in its motion, its heat or a mode.
    greatest_energy: f64,
}

impl Stepper {
    /// Starts from the problem's initial state, or from its [filling](Problem::filling) wherever gas can enter.
    pub fn new(problem: &Problem, discr: &Discretisation) -> Self {
        let mut stepper = Self {
            closed: closed::parts(discr, &problem.initial),
            states: problem.initial.clone(),
            remainders: vec![0.0; problem.initial.len()],
            levels: levels(discr),
            dead_ends: dead_ends(discr),
            greatest_energy: WILDEST * problem.greatest_enthalpy(),
            gks: Gks::default(),
            fluxes: Vec::new(),
            gains: Vec::new(),
            outflows: Vec::new(),
            shortened: 0,
            newton: None,
        };
        if problem.filling() != problem.flow {
            stepper.states.fill(problem.filling());
            stepper.restore_closed_parts(discr);
        }
        stepper
    }

    fn restore_closed_parts(&mut self, discr: &Discretisation) {
        for part in &self.closed {
            part.restore(discr, &mut self.states, &mut self.remainders);
        }
    }

    /// Frees the matrices, so that their memory is available for the results.
    pub fn release(&mut self) {
        self.newton = None;
    }

    pub fn values(&self) -> Vec<Variables> {
        threads::each(self.states.len(), |cell| Variables {
            remainder: self.remainders[cell],
            ..self.states[cell].variables()
        })
    }

    /// Sets every flux and gain to that of GKS for the present state.
    pub fn evaluate(&mut self, discr: &Discretisation, order: Order) {
        self.gks.evaluate(discr, &self.values(), order);
        threads::fill(
            &mut self.fluxes,
            0..self.gks.fluxes.len(),
            threads::BATCH,
            |face| self.gks.fluxes[face],
        );
        self.gains.clone_from(&self.gks.gains);
    }

    /// The relative change in each cell that would balance the outflows.
    pub fn find_step(
        &mut self,
        discr: &Discretisation,
        scales: &Scales,
        controller: &mut Controller,
        damping: &[PressureDamping],
        kinetic_cells: usize,
    ) -> Vec<Variables> {
        let is_mostly_continuum = (kinetic_cells as f64)
            < MANY_KINETIC[usize::from(controller.controls.anderson)] * self.states.len() as f64;
        // In slow gas a change in velocity is large if it is large beside the flow's own speeds.
        let signals = threads::each(self.states.len(), |cell| {
            signal_speeds(discr, &scales.linear, cell, &self.gks.reconstructions[cell])[1]
        });
        let mut step = loop {
            let controls = &mut controller.controls;
            let system = System {
                refresh: std::mem::take(&mut controls.renew_jacobian) || self.newton.is_none(),
                gks: &self.gks,
                order: controls.order,
                outflows: &self.outflows,
                cfl: &controls.cfl,
                damping,
                linear: scales.linear,
                exact: controls.exact_jacobian && is_mostly_continuum,
                tolerance: controls.linear_tolerance(),
            };
            let (changes, unsolved) = self
                .newton
                .get_or_insert_with(|| newton(discr))
                .step(discr, &system);
            let paced = |cell: usize| Variables {
                velocity: changes[cell].velocity / signals[cell],
                ..changes[cell]
            };
            let is_cut = |cell: usize| {
                usize::from(
                    !is_whole(&self.states[cell], &changes[cell])
                        || (signals[cell] < 1.0 && paced(cell).velocity.norm() > LARGEST_KICK),
                )
            };
            let squares = (0..changes.len()).map(|cell| paced(cell).dot(&paced(cell)).min(1.0));
            let step = Step {
                mean_change: (squares.sum::<f64>() / changes.len() as f64).sqrt(),
                cut_share: threads::sum(changes.len(), is_cut) as f64 / changes.len() as f64,
                changes,
                unsolved,
            };
            if !controller
                .observe(Observation::ProposedStep(&step))
                .contains(&Event::StepRejected)
            {
                break step;
            }
        };
        controller.observe(Observation::AcceptedStep(&step));
        if !controller.controls.anderson {
            // In slow gas, neighbours that took different shares of a step would be far out of balance.
            for (cell, change) in step.changes.iter_mut().enumerate() {
                if self.gks.reconstructions[cell].slowness.share == 0.0 {
                    *change = *change * controller.controls.relaxation[cell];
                }
            }
        }
        for level in &self.levels {
            level.correct(discr, &self.gks, &self.fluxes, &mut step.changes);
        }
        step.changes
    }

    /// Applies relative changes, and restores what each closed part holds.
    pub fn advance(
        &mut self,
        discr: &Discretisation,
        controller: &mut Controller,
        changes: &[Variables],
    ) {
        let (before, mut is_whole) = (std::mem::take(&mut self.states), Vec::new());
        let step = |cell: usize| {
            let (state, is_whole) = stepped(&before[cell], &changes[cell]);
            (capped(&state, self.greatest_energy), is_whole)
        };
        threads::fill_two(
            &mut self.states,
            &mut is_whole,
            0..before.len(),
            threads::BATCH,
            step,
        );
        for dead_end in &self.dead_ends {
            dead_end.rescue(&mut self.states);
        }
        threads::update(&mut self.remainders, |cell, own| {
            *own = remainder(
                &before[cell],
                *own,
                changes[cell].pressure,
                &self.states[cell],
            )
        });
        self.shortened = is_whole.iter().filter(|&&is_whole| !is_whole).count();
        controller.observe(Observation::Update {
            domain: &discr.domain,
            is_whole: &is_whole,
        });
        self.restore_closed_parts(discr);
    }
}
