//! All that the fluxes depend on, apart from the state of the gas.

use super::domain::Domain;
use super::interface::Interface;
use crate::base::comm::Comm;
use crate::boundary::{Boundaries, Boundary, BoundaryFace};
use crate::gas::{GasModel, Reconstruction};
use crate::mesh::{CellId, Mesh};
use crate::source::{CellState, Sources};
use crate::velocity::Cpu;

/// The equations on a domain. The domain is fixed, and a driver sets the rest as its run goes on.
pub struct Discretisation<'a> {
    pub mesh: &'a Mesh,
    pub domain: Domain<'a>,
    /// The gas. At the start of a steady run, continuation changes its viscosity to one that converges
    /// more easily.
    pub gas: GasModel,
    pub boundaries: Boundaries<'a>,
    pub sources: &'a Sources,
    /// The present time step of a transient run, and `None` in a steady one.
    pub step: Option<f64>,
    /// The pressure that is left out of every flux of momentum, so that the small differences of a slow flow
    /// keep their digits. A steady run sets it to the least pressure in the mesh.
    pub datum: f64,
    /// The least speed that the low-Mach flux assumes: that of the stream, or more while a steady run starts.
    pub least_speed: f64,
    /// The ranks that share the loops.
    pub comm: Comm,
    /// The instruction set of the loops over cells and faces.
    pub cpu: Cpu,
}

/// What a face's formulas need of the [`Discretisation`].
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub gas: &'a GasModel,
    pub step: Option<f64>,
    pub datum: f64,
}

impl<'a> Discretisation<'a> {
    /// The steady equations. `conditions` has one for each patch.
    pub fn new(
        mesh: &'a Mesh,
        gas: &GasModel,
        conditions: &[Boundary],
        sources: &'a Sources,
        comm: Comm,
    ) -> Self {
        let boundaries = Boundaries::new(mesh, conditions);
        let domain = Domain::new(mesh, &boundaries);
        Self {
            mesh,
            least_speed: domain.faces[0].stream,
            domain,
            gas: gas.clone(),
            boundaries,
            sources,
            step: None,
            datum: 0.0,
            comm,
            cpu: Cpu::best(),
        }
    }

    pub fn setting(&self) -> Setting<'_> {
        Setting {
            gas: &self.gas,
            step: self.step,
            datum: self.datum,
        }
    }

    /// The boundary faces with their conditions, in the mesh's order.
    pub fn boundary_faces(&self) -> impl Iterator<Item = (&Interface, &BoundaryFace)> {
        self.domain.faces[self.mesh.interior_faces..]
            .iter()
            .zip(self.boundaries.faces())
    }

    /// The faces of solid boundaries, with their conditions.
    pub fn walls(&self) -> impl Iterator<Item = (&Interface, &BoundaryFace)> {
        self.boundary_faces()
            .filter(|(_, boundary)| boundary.properties.is_solid)
    }

    /// The share of a cell's viscosity with which an explicit step of Navier–Stokes is stable. It is
    /// below 1 only in a transient, where the cell is about as thin as the mean free path.
    #[inline]
    pub fn stable_share(&self, cell: CellId, reconstruction: &Reconstruction) -> f64 {
        let Some(step) = self.step else { return 1.0 };
        let limit = self.domain.diffusion_limits[cell.index()] * self.gas.diffusion_ratio();
        (limit * reconstruction.value.primitive().density / (step * reconstruction.viscosity))
            .min(1.0)
    }

    /// A cell, as the source terms see it.
    #[inline]
    pub fn cell_state<'b>(
        &'b self,
        cell: usize,
        reconstruction: &'b Reconstruction,
    ) -> CellState<'b> {
        let id = CellId(cell as u32);
        CellState {
            id,
            volume: self.mesh[id].volume,
            gas: &self.gas,
            reconstruction,
            datum: self.datum,
            stable_share: self.stable_share(id, reconstruction),
        }
    }
}
