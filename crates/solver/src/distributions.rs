//! What both drivers do with the distributions: create them, remap them and checkpoint them, each
//! within the memory that the run may take.

use crate::adaptation::KineticMask;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::{Primitive, Reconstruction};
use crate::gks::Discretisation;
use crate::memory::Need;
use crate::problem::Problem;
use crate::scales::Scales;
use crate::solution::Status;
use crate::source::SourceSetup;
use crate::ugks::{KineticSolver, kinetic_solver};
use crate::velocity::Coverage;

/// The distributions, and the mask of the cells that have one.
pub struct Distributions {
    pub solver: Box<dyn KineticSolver>,
    pub mask: KineticMask,
    is_packed: bool,
}

impl Distributions {
    /// Makes the velocity set. No cell is kinetic yet.
    pub fn new(
        problem: &Problem,
        discr: &Discretisation,
        scales: &Scales,
        coverage: &Coverage,
    ) -> Self {
        let setup = SourceSetup {
            gas: &problem.gas,
            choice: &problem.velocities,
            coverage,
            large_departure: if problem.adaptation.has_shortcut {
                scales.disturbance
            } else {
                0.0
            },
        };
        Self {
            solver: kinetic_solver(discr, &setup, problem.directions()),
            mask: KineticMask::new(problem, discr, scales),
            is_packed: false,
        }
    }

    /// Switches to packed storage: see [`KineticSolver::pack`].
    pub fn pack(&mut self) {
        self.is_packed = true;
        self.solver.pack();
    }

    /// The number of kinetic cells.
    pub fn count(&self) -> usize {
        self.solver.cells().list.len()
    }

    /// Gives a distribution to just the cells of the mask, unless they would not fit in the memory.
    pub fn remap(
        &mut self,
        problem: &Problem,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
    ) -> Result<(), Status> {
        let cells = self
            .mask
            .kinetic
            .iter()
            .filter(|&&is_kinetic| is_kinetic)
            .count();
        Need::check(
            problem,
            &discr.comm,
            self.is_packed,
            self.solver.set().count(),
            cells,
        )
        .map_err(Status::OutOfMemory)?;
        self.solver
            .remap(discr, reconstructions, &self.mask.kinetic);
        Ok(())
    }

    /// Saves or loads the distributions and the mask. `states` are those of the last iteration, and must
    /// have been transferred already.
    pub fn transfer(
        &mut self,
        transfer: &mut Transfer,
        problem: &Problem,
        discr: &Discretisation,
        states: &[Primitive],
    ) -> Result<(), CheckpointError> {
        let is_packed = self.is_packed;
        self.solver
            .transfer(transfer, discr, states, &|velocities, cells| {
                Need::check(problem, &discr.comm, is_packed, velocities, cells)
                    .map_err(|need| CheckpointError::TooLarge(need.excess(problem)))
            })?;
        self.mask.transfer(transfer, self.solver.cells().mask())
    }
}
