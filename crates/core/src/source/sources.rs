//! The source terms of one problem, acting together.

use super::kinetic::{KineticSource, SourceSetup};
use super::term::{CellState, Collisions, SourceTerm};
use crate::gas::{Conserved, GasModel, Primitive, Scalars};
use std::sync::Arc;

/// The source terms of one problem. Each method combines the [`SourceTerm`] method of the same name over
/// all the terms.
#[derive(Clone, Debug, Default)]
pub struct Sources(pub Vec<Arc<dyn SourceTerm>>);

impl Sources {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether any term is stiff.
    pub fn is_stiff(&self) -> bool {
        self.stiff().next().is_some()
    }

    fn stiff(&self) -> impl Iterator<Item = &Arc<dyn SourceTerm>> {
        self.0.iter().filter(|term| term.is_stiff())
    }

    /// The sum of the rates. A transient leaves out the stiff terms, and `kinetic` holds the moments
    /// of a kinetic cell's distribution.
    pub fn rate(
        &self,
        cell: &CellState,
        is_transient: bool,
        kinetic: Option<&Primitive>,
    ) -> Conserved {
        let terms = self
            .0
            .iter()
            .filter(|term| !(is_transient && term.is_stiff()));
        terms.fold(Conserved::default(), |sum, term| {
            sum + match kinetic {
                Some(state) => term.kinetic_rate(cell, state),
                None => term.rate(cell),
            }
        })
    }

    /// The equilibrium that molecules in gas of this `state` relax towards.
    #[inline]
    pub fn target(&self, collisions: &Collisions, mut state: Primitive) -> Primitive {
        for term in &self.0 {
            term.shift_target(collisions, &mut state);
        }
        state
    }

    pub fn frequencies(&self, gas: &GasModel, pressure: f64, viscosity: f64) -> Scalars {
        self.stiff().fold(Scalars::default(), |sum, term| {
            sum + term.frequencies(gas, pressure, viscosity)
        })
    }

    pub fn integrate(&self, cell: &CellState, start: &Primitive, next: &mut Conserved, time: f64) {
        self.stiff()
            .for_each(|term| term.integrate(cell, start, next, time));
    }

    /// The first source that acts on each velocity. It picks the velocity set, so a run has at most one.
    pub fn kinetic_source(&self, setup: &SourceSetup) -> Option<Box<dyn KineticSource>> {
        self.0.iter().find_map(|term| term.kinetic_source(setup))
    }
}
