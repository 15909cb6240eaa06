//! The interface to the distributions. It hides their number of directions and of parts, so that only
//! the kernels are compiled for each form.

use super::cells::{KineticCells, SweepControls};
use super::kernel::Task;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::{Conserved, Primitive, Reconstruction, StressAndHeatFlux};
use crate::gks::{Discretisation, Gks};
use crate::velocity::{Cpu, SetView};

/// Checks that a number of velocities (the first argument) in a number of kinetic cells fits in the memory.
pub type MemoryCheck<'a> = dyn Fn(usize, usize) -> Result<(), CheckpointError> + 'a;

/// The distributions of the kinetic cells. A driver calls it a few times in each iteration or step.
pub trait KineticSolver: Send + Sync {
    fn set(&self) -> &dyn SetView;
    fn cells(&self) -> &KineticCells;
    fn cells_mut(&mut self) -> &mut KineticCells;

    /// Switches to packed storage: single precision, and only on the tiles where a cell has molecules.
    /// Call it before any cell is kinetic.
    fn pack(&mut self);

    /// Makes the cells of `mask` the kinetic ones. A new one gets the Chapman–Enskog distribution of
    /// its reconstruction.
    fn remap(&mut self, discr: &Discretisation, reconstructions: &[Reconstruction], mask: &[bool]);

    /// Finds the terms of the kinetic equation that the macroscopic state sets. `middle` is the state
    /// half a time step after `start`, and is `start` again in a steady run.
    fn prepare(
        &mut self,
        discr: &Discretisation,
        start: &Gks,
        middle: &Gks,
        controls: &SweepControls,
    );

    /// Evaluates the source that acts on each velocity, with the terms last prepared. Returns whether
    /// there is one.
    fn update_source(&mut self, discr: &Discretisation, reconstructions: &[Reconstruction])
    -> bool;

    /// Does `task` to every distribution, with the terms last prepared.
    fn transport(&mut self, task: Task);

    /// Replaces the fluxes through the kinetic cells' faces with those of the last transport, and
    /// rescales each boundary's emission to satisfy its mass rule. After a time step, the cells are
    /// corrected for that same step.
    fn write_fluxes(&mut self, discr: &Discretisation, fluxes: &mut [Conserved]);

    /// The radial momentum that the molecules of a slot gained in the last transport, in unit time, by
    /// turning round the axis.
    fn turning_force(&self, slot: usize) -> f64;

    /// The conserved state, stress and heat flux of a slot after the last transport. `state` is the state
    /// that the transport was prepared with.
    fn moments(&self, slot: usize, state: &Primitive) -> (Conserved, StressAndHeatFlux);

    /// Frees the scratch memory, until the terms are next prepared.
    fn release(&mut self);

    /// Ends a time step that led from `before` to `after`: defers the implicit share of its
    /// collisions, and finds the stress and heat flux that they will leave.
    fn end_step(
        &mut self,
        discr: &Discretisation,
        step: f64,
        before: &[Reconstruction],
        after: &[Primitive],
    );

    /// The mass by which the distribution in each of `slots` differs from the Chapman–Enskog form.
    fn departures(
        &self,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
        slots: &[usize],
    ) -> Vec<f64>;

    /// For each slot, roughly the relative error with which the set integrates its Maxwellian.
    fn quadrature_errors(&self) -> Vec<f64>;

    /// The most memory that this rank's distributions have filled at once, in bytes.
    fn peak_bytes(&self) -> usize;

    /// Saves or loads the velocity set and the distributions. `states` are those of the last iteration.
    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        discr: &Discretisation,
        states: &[Primitive],
        fits: &MemoryCheck,
    ) -> Result<(), CheckpointError>;

    /// Changes the instruction set.
    fn set_cpu(&mut self, cpu: Cpu);
}
