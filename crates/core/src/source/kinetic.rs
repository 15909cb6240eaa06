//! The contract of a source that acts on each velocity of a distribution separately.

use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::{GasModel, Primitive, StressAndHeatFlux};
use crate::velocity::{Coverage, Lattice, Row, SetView, VelocityChoice};

/// What a [`KineticSource`] is built from.
pub struct SourceSetup<'a> {
    pub gas: &'a GasModel,
    pub choice: &'a VelocityChoice,
    pub coverage: &'a Coverage,
    /// The departure from equilibrium that counts as large in this flow. A source may leave out cells
    /// that are far closer to equilibrium than this. With 0 it leaves out none.
    pub large_departure: f64,
}

/// One kinetic cell, as a [`KineticSource`] sees it.
pub struct KineticCell<'a> {
    pub gas: &'a GasModel,
    pub state: Primitive,
    pub stress_heat: &'a StressAndHeatFlux,
    /// The time step. In a steady run it is the longest CFL step of the cell's faces.
    pub step: f64,
    pub is_transient: bool,
    /// The length of the last time step, if the cell had a source in it.
    pub last_step: Option<f64>,
}

/// A callback that receives the index of a tile, and the values on it of a cell's Maxwellian and of its
/// target f⁺.
pub type EquilibriumVisitor<'a> = dyn FnMut(usize, &Row, &Row) + 'a;

/// The distribution of one cell, on the whole velocity set.
pub struct CellDistribution<'a> {
    /// For each tile: the stored h, and the source that the cell had last.
    pub tiles: &'a [[Row; 2]],
    /// The deferred collision time over τ. The stored h stands for (h + due·f⁺)/(1 + due).
    pub due: f64,
    /// Calls a visitor with the equilibria on each tile.
    pub equilibria: &'a dyn Fn(&mut EquilibriumVisitor),
}

/// A source term ∂h/∂t for each velocity, which conserves mass, momentum and energy.
pub trait KineticSource: Send + Sync {
    /// The velocities that the source works on. They become the run's velocity set.
    fn lattice(&self) -> &Lattice;

    /// Tells the source the order in which `set` holds the lattice's velocities.
    fn bind(&mut self, set: &dyn SetView);

    /// How much of the source a cell gets, from 0 to 1. With 0 it is not evaluated.
    fn share(&self, cell: &KineticCell) -> f64;

    /// For each tile: the source to apply, and in a transient its value at the start of the step.
    fn evaluate(&self, cell: &KineticCell, distribution: &CellDistribution) -> Vec<[Row; 2]>;

    /// Saves or loads the source's own parameters. `set` must have been transferred already.
    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        gas: &GasModel,
        set: &dyn SetView,
    ) -> Result<(), CheckpointError>;
}
