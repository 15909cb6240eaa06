//! What the macroscopic solver knows of the kinetic cells, and what it sets for their sweeps.

use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::boundary::MassRule;
use crate::gas::{Primitive, Reconstruction, StressAndHeatFlux};
use crate::gks::{Discretisation, Gks};
use crate::mesh::CellId;
use crate::velocity::Precision;

/// The cells that have a distribution, with the data that do not depend on the velocity set.
pub struct KineticCells {
    /// The kinetic cells. A cell's place in this list is its *slot*.
    pub list: Vec<CellId>,
    slots: Vec<Option<u32>>,
    /// For each cell of the mesh, the time for which its distribution has yet to collide. The implicit
    /// part of a time step's collisions needs the new state, so it is deferred to the next step's pass.
    pub(super) deferred: Vec<f64>,
    /// For each cell of the mesh, the factor by which the next pass must first scale its distribution,
    /// to follow the synthetic acceleration.
    pub growth: Vec<f64>,
    /// For each cell of the mesh, the stress and heat flux of its distribution, if it has one.
    pub stress_heat: Vec<StressAndHeatFlux>,
    /// For each boundary face, the factor on the Maxwellian that it emits. A wall's is its density.
    pub emission: Vec<f64>,
    /// For each boundary face of a kinetic cell, the flux of the mass that arrived in the last pass. It is
    /// negative at the other faces, and before any pass.
    pub(super) incident: Vec<f64>,
}

impl KineticCells {
    /// Starts with no kinetic cells.
    pub(super) fn new(discr: &Discretisation) -> Self {
        let cells = discr.mesh.cells.len();
        Self {
            list: Vec::new(),
            slots: vec![None; cells],
            deferred: vec![0.0; cells],
            growth: vec![1.0; cells],
            stress_heat: vec![StressAndHeatFlux::default(); cells],
            incident: vec![-1.0; discr.boundaries.faces().len()],
            emission: vec![1.0; discr.boundaries.faces().len()],
        }
    }

    /// The slot of a cell, if it is kinetic.
    #[inline]
    pub fn slot(&self, cell: CellId) -> Option<usize> {
        self.slots[cell.index()].map(|slot| slot as usize)
    }

    /// Replaces those of the `incident` fluxes of mass, one for each boundary face, that the distributions know.
    pub fn copy_incident(&self, incident: &mut [f64]) {
        for (flux, &own) in incident
            .iter_mut()
            .zip(&self.incident)
            .filter(|(_, own)| **own >= 0.0)
        {
            *flux = own;
        }
    }

    /// Whether each cell of the mesh is kinetic.
    pub fn mask(&self) -> Vec<bool> {
        self.slots.iter().map(Option::is_some).collect()
    }

    /// Makes `list` the kinetic cells. A wall beside a newly kinetic cell starts by emitting the mass
    /// that it receives.
    pub(super) fn replace(
        &mut self,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
        list: &[CellId],
    ) {
        for ((face, boundary), emission) in discr.boundary_faces().zip(&mut self.emission) {
            if let (MassRule::Returned(_), Some(wall), None) = (
                boundary.incoming.mass,
                boundary.incoming.emit,
                self.slots[face.owner.index()],
            ) {
                let gas = reconstructions[face.owner.index()].value.primitive();
                *emission = gas.density * (gas.temperature / wall.temperature).sqrt();
            }
        }
        self.list = list.to_vec();
        self.slots.fill(None);
        for (slot, cell) in (0..).zip(list) {
            self.slots[cell.index()] = Some(slot);
        }
    }

    pub(super) fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        transfer.cells("cells.deviation", &mut self.stress_heat)?;
        transfer.cells("cells.deferred", &mut self.deferred)?;
        transfer.cells("cells.growth", &mut self.growth)?;
        transfer.faces("aid.incident", &mut self.incident)?;
        transfer.faces("faces.emission", &mut self.emission)
    }
}

/// The settings of a pass over the velocities that a driver may change from one pass to the next.
pub struct SweepControls {
    pub precision: Precision,
    /// The factor on the transport terms in the diagonal of the sweeps. A larger one damps the update.
    pub diagonal_factor: f64,
}

impl Default for SweepControls {
    fn default() -> Self {
        Self {
            precision: Precision::Double,
            diagonal_factor: Self::DIAGONAL_FACTOR,
        }
    }
}

impl SweepControls {
    /// The limited second-order flux can respond twice as strongly as the first-order one that the sweeps
    /// invert, so the diagonal factor is never less than this.
    const DIAGONAL_FACTOR: f64 = 1.2;

    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        transfer.value("aid.restraint.caution", &mut self.diagonal_factor)
    }
}

/// A measured stress and heat flux, kept below a hundred times p and p√(2RT). No valid distribution has more.
pub fn plausible(stress_heat: StressAndHeatFlux, state: &Primitive) -> StressAndHeatFlux {
    stress_heat.bounded(state, 100.0)
}

/// The stress and heat flux that a cell has as a continuum cell.
pub fn continuum_stress_heat(
    discr: &Discretisation,
    reconstruction: &Reconstruction,
    cell: CellId,
) -> StressAndHeatFlux {
    let mut reconstruction = *reconstruction;
    reconstruction.viscosity *= discr.stable_share(cell, &reconstruction);
    Gks::stress_heat(&discr.gas, &reconstruction)
}
