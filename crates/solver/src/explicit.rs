//! The macroscopic state of a transient run, and its explicit step.
//!
//! GKS takes the state to the middle of the step. The fluxes from there make the whole step, which
//! is second order in time for the viscous terms as well.

use super::march::towards;
use crate::gas::{Conserved, Primitive, Variables};
use crate::scheme::{Domain, Gks, Order, Profile, explicit_share};

/// A step that would leave less than this share of a cell's density or temperature is taken at
/// first order round that cell.
const LEAST: f64 = 0.1;
/// How many times that is tried, as it may unsettle the cells next to those.
const ATTEMPTS: usize = 4;

pub struct Explicit {
    pub states: Vec<Primitive>,
    /// The same, as the fluxes change them.
    pub conserved: Vec<Conserved>,
    /// At the start of the step, and in its middle. The fluxes of `middle` make the step.
    pub start: Gks,
    pub middle: Gks,
    /// What those take out of each cell.
    pub outflows: Vec<Conserved>,
    /// How often a cell has had to be cut short, which does not conserve.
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

    /// Finds the profiles at the start of a step.
    pub fn reconstruct(&mut self, domain: &Domain) {
        let values: Vec<Variables> = self.states.iter().map(Primitive::variables).collect();
        self.start.reconstruct(domain, &values, Order::Second);
    }

    /// A cell's conserved state after `time` at the present outflows.
    ///
    /// Rotation exchanges energy at the rate that `during` has. That is implicit in the share which
    /// makes its decay exact.
    fn after(&self, domain: &Domain, cell: usize, time: f64, during: &Gks) -> Conserved {
        let mut next =
            self.conserved[cell] - self.outflows[cell] * (time / domain.mesh.cells[cell].volume);
        if domain.gas.rotation.is_some() {
            let (gas, state, profile) = (&domain.gas, &self.states[cell], &during.profiles[cell]);
            let exchanges =
                time * gas.exchange_frequency(profile.value.pressure, profile.viscosity);
            let explicit = exchanges * explicit_share(exchanges);
            let implicit = exchanges - explicit;
            let [before, moved] =
                [state, &next.primitive()].map(|state| state.density * gas.deficit(state));
            next.rotation += (explicit * before + implicit * moved) / (1.0 + implicit);
        }
        next
    }

    /// Finds the GKS fluxes of a step.
    pub fn predict(&mut self, domain: &Domain, step: f64) {
        self.start.find_fluxes(domain);
        domain.outflows(&self.start.fluxes, &mut self.outflows);
        let halfway = |(cell, state)| {
            towards(state, self.after(domain, cell, 0.5 * step, &self.start)).variables()
        };
        let values: Vec<Variables> = self.states.iter().enumerate().map(halfway).collect();
        self.middle.evaluate(domain, &values, Order::Second);

        for _ in 0..ATTEMPTS {
            domain.outflows(&self.middle.fluxes, &mut self.outflows);
            let mut safe = true;
            for (cell, state) in self.states.iter().enumerate() {
                let next = self.after(domain, cell, step, &self.middle).primitive();
                if next.density > LEAST * state.density
                    && next.temperature > LEAST * state.temperature
                    && next.rotation >= LEAST * state.rotation
                {
                    continue;
                }
                safe = false;
                let id = crate::mesh::CellId(cell as u32);
                for near in domain.mesh.neighbours(id).chain([id]) {
                    let Profile {
                        value, viscosity, ..
                    } = self.start.profiles[near.index()];
                    self.middle.profiles[near.index()] = Profile::flat(value, viscosity);
                }
            }
            if safe {
                return;
            }
            self.middle.find_fluxes(domain);
        }
    }

    /// Takes the step.
    pub fn advance(&mut self, domain: &Domain, step: f64) {
        domain.outflows(&self.middle.fluxes, &mut self.outflows);
        for cell in 0..self.states.len() {
            self.conserved[cell] = self.after(domain, cell, step, &self.middle);
            let next = self.conserved[cell].primitive();
            // A NaN passes, to be reported.
            if next.density <= 0.0 || next.temperature <= 0.0 || next.rotation < 0.0 {
                self.states[cell] = towards(&self.states[cell], self.conserved[cell]);
                self.conserved[cell] = self.states[cell].conserved();
                self.shortened += 1;
            } else {
                self.states[cell] = next;
            }
        }
    }
}
