//! The contract that every source term keeps.

use super::kinetic::{KineticSource, SourceSetup};
use crate::gas::{Collision, Conserved, GasModel, Primitive, Reconstruction, Scalars};
use crate::mesh::{CellId, Mesh};
use std::fmt::Debug;
use std::panic::RefUnwindSafe;

/// What decides which source terms a problem has.
pub struct Physics<'a> {
    pub mesh: &'a Mesh,
    pub gas: &'a GasModel,
    pub collision: Collision,
}

/// One cell, as a source term sees it.
#[derive(Clone, Copy)]
pub struct CellState<'a> {
    pub id: CellId,
    pub volume: f64,
    pub gas: &'a GasModel,
    pub reconstruction: &'a Reconstruction,
    /// The pressure that is left out of every force.
    pub datum: f64,
    /// The share of the viscosity with which an explicit time step is stable. It is 1 in a steady run.
    pub stable_share: f64,
}

/// The collisions that take molecules towards an equilibrium.
#[derive(Clone, Copy)]
pub struct Collisions<'a> {
    /// The cell in which they happen. At a face it is the face's owner.
    pub cell: CellId,
    pub gas: &'a GasModel,
    /// The collision time τ.
    pub time: f64,
    /// The share of one collision that the molecules have had, from 0 to 1.
    pub share: f64,
}

/// A term S of the balance V ∂W/∂t + Σ A·F = S. Its Jacobian is found by differences.
pub trait SourceTerm: Debug + Send + Sync + RefUnwindSafe {
    /// The source S: what the whole cell gains in unit time.
    fn rate(&self, cell: &CellState) -> Conserved;

    /// The source S in a kinetic cell, whose distribution now has the moments `state`.
    fn kinetic_rate(&self, cell: &CellState, state: &Primitive) -> Conserved {
        let reconstruction = &Reconstruction {
            value: state.variables(),
            ..*cell.reconstruction
        };
        self.rate(&CellState {
            reconstruction,
            ..*cell
        })
    }

    /// Gives the distribution the same gain, by moving the equilibrium that it relaxes towards. To
    /// match [`Self::rate`], the conserved state of `target` must change by share · τ · S/V.
    fn shift_target(&self, _collisions: &Collisions, _target: &mut Primitive) {}

    /// Whether the term can be too fast for an explicit time step. A transient run then leaves out
    /// its [rate](Self::rate), and calls [`Self::integrate`].
    fn is_stiff(&self) -> bool {
        false
    }

    /// For a stiff term, the frequency with which it relaxes each scalar. It scales their residuals.
    fn frequencies(&self, _gas: &GasModel, _pressure: f64, _viscosity: f64) -> Scalars {
        Scalars::default()
    }

    /// For a stiff term, adds to `next` what it does in `time`. The cell began the step in the state
    /// `start`, and `next` is its state after the fluxes.
    fn integrate(&self, _cell: &CellState, _start: &Primitive, _next: &mut Conserved, _time: f64) {}

    /// The part of the term that acts on each velocity separately, if it has one.
    fn kinetic_source(&self, _setup: &SourceSetup) -> Option<Box<dyn KineticSource>> {
        None
    }
}
