//! The macroscopic state of a transient run, and its explicit step.
//!
//! GKS takes the state to the middle of the step. The fluxes from there make the whole step, which
//! is second order in time for the viscous terms as well.

use crate::gas::{Conserved, Primitive, Reconstruction, Variables};
use crate::gks::{Discretisation, Gks, Order};
use crate::update::towards;

/// A step that would leave less than this share of a cell's density or temperature is taken at
/// first order round that cell.
const LEAST: f64 = 0.1;
/// How many times the fall-back to first order is tried. Each try may make the neighbouring cells unsafe.
const ATTEMPTS: usize = 4;

pub struct Explicit {
    pub states: Vec<Primitive>,
    /// The conserved form of `states`, which the fluxes change.
    pub conserved: Vec<Conserved>,
    /// The fluxes at the start of the step, and in its middle. The fluxes of `middle` make the step.
    pub start: Gks,
    pub middle: Gks,
    /// What the fluxes take out of each cell in unit time.
    pub outflows: Vec<Conserved>,
    /// How many times a cell's change has been clipped to keep it valid. Clipping does not conserve.
    pub shortened: usize,
}

impl Explicit {
    pub fn new(states: Vec<Primitive>) -> Self {
        Self {
            conserved: states.iter().map(Primitive::conserved).collect(),
            states,
            start: Gks::default(),
            middle: Gks::default(),
            outflows: Vec::new(),
            shortened: 0,
        }
    }

    /// Finds the reconstructions at the start of a step.
    pub fn reconstruct(&mut self, discr: &Discretisation) {
        let values: Vec<Variables> = self.states.iter().map(Primitive::variables).collect();
        self.start.reconstruct(discr, &values, Order::Second);
    }

    /// A cell's conserved state after `time` at the present outflows.
    ///
    /// The stiff source terms act at the rates that `during` has.
    fn after(&self, discr: &Discretisation, cell: usize, time: f64, during: &Gks) -> Conserved {
        let mut next =
            self.conserved[cell] - self.outflows[cell] * (time / discr.mesh.cells[cell].volume);
        if discr.sources.is_stiff() {
            let during = discr.cell_state(cell, &during.reconstructions[cell]);
            discr
                .sources
                .integrate(&during, &self.states[cell], &mut next, time);
        }
        next
    }

    /// Finds the GKS fluxes of a step.
    pub fn predict(&mut self, discr: &Discretisation, step: f64) {
        self.start.find_fluxes(discr);
        discr
            .domain
            .outflows(&self.start.fluxes, &self.start.gains, &mut self.outflows);
        let halfway = |(cell, state)| {
            towards(state, self.after(discr, cell, 0.5 * step, &self.start)).variables()
        };
        let values: Vec<Variables> = self.states.iter().enumerate().map(halfway).collect();
        self.middle.evaluate(discr, &values, Order::Second);

        for _ in 0..ATTEMPTS {
            discr
                .domain
                .outflows(&self.middle.fluxes, &self.middle.gains, &mut self.outflows);
            let mut safe = true;
            for (cell, state) in self.states.iter().enumerate() {
                let next = self.after(discr, cell, step, &self.middle).primitive();
                if next.density > LEAST * state.density
                    && next.temperature > LEAST * state.temperature
                    && next.scalars.are_at_least(LEAST, &state.scalars)
                {
                    continue;
                }
                safe = false;
                let id = crate::mesh::CellId(cell as u32);
                for near in discr.mesh.neighbours(id).chain([id]) {
                    let Reconstruction {
                        value, viscosity, ..
                    } = self.start.reconstructions[near.index()];
                    self.middle.reconstructions[near.index()] =
                        Reconstruction::flat(value, viscosity);
                }
            }
            if safe {
                return;
            }
            self.middle.find_fluxes(discr);
        }
    }

    /// Takes the step.
    pub fn advance(&mut self, discr: &Discretisation, step: f64) {
        discr
            .domain
            .outflows(&self.middle.fluxes, &self.middle.gains, &mut self.outflows);
        for cell in 0..self.states.len() {
            self.conserved[cell] = self.after(discr, cell, step, &self.middle);
            let next = self.conserved[cell].primitive();
            // A NaN passes this test, so that the driver reports it as a divergence.
            if next.density <= 0.0 || next.temperature <= 0.0 || next.scalars.any_is_negative() {
                self.states[cell] = towards(&self.states[cell], self.conserved[cell]);
                self.conserved[cell] = self.states[cell].conserved();
                self.shortened += 1;
            } else {
                self.states[cell] = next;
            }
        }
    }
}
