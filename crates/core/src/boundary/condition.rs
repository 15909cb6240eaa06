//! The contract that every boundary condition keeps.

use super::properties::{Incoming, PatchSummary, Properties};
use super::slow::SlowGas;
use crate::base::Units;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::{
    Conserved, FaceGas, GasModel, HalfRange, Primitive, Signature, StressAndHeatFlux, Variables,
};
use crate::mesh::{Face, Mesh};
use nalgebra::Matrix3;
use std::any::Any;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// The condition of one patch. Each run works on its own copy, which may change as the run goes on.
pub type Boundary = Box<dyn BoundaryCondition>;

/// What happens at the faces of one patch. Fluxes are per area, and positive out of the gas.
pub trait BoundaryCondition:
    BoxedCondition + Debug + Send + Sync + RefUnwindSafe + UnwindSafe
{
    fn properties(&self) -> Properties;

    /// The flux through a face of a continuum cell.
    fn flux(&self, face: &Face, adjacent: &Adjacent, inside: &NavierStokes) -> Conserved;

    /// The flux through a face of slow, dense gas, with the pressure less the datum. It must be the limit of
    /// [`Self::flux`] on fine cells, and must damp nothing at the speed of sound. A condition that gas can
    /// only cross fast needs none.
    fn slow_flux(&self, _face: &Face, _gas: &SlowGas) -> Option<Conserved> {
        None
    }

    /// The molecules that enter through a face of a kinetic cell.
    fn incoming(&self, face: &Face) -> Incoming;

    /// The Maxwellian of a face whose reflection is [`AntiBounceBack`](super::Reflection::AntiBounceBack).
    fn held(&self, _face: &Face, adjacent: &Adjacent) -> Primitive {
        adjacent.gas.equilibrium
    }

    /// Means over the whole patch that the flux of each face depends on. They are found anew for every
    /// evaluation of the fluxes, so Newton's method sees their derivative. `beside` gives the state of
    /// a face's cell.
    fn summarise(
        &self,
        _gas: &GasModel,
        _mesh: &Mesh,
        _faces: &[Face],
        _beside: &dyn Fn(&Face) -> Variables,
    ) -> PatchSummary {
        PatchSummary::default()
    }

    /// Changes the condition's own state, after an iteration or a time step that had these fluxes.
    /// Returns the relative size of the change. A steady run has not converged until this change is
    /// small.
    fn update(&mut self, _patch: &PatchFluxes) -> f64 {
        0.0
    }

    /// Turns every velocity that the condition holds, as the mesh has been turned.
    fn turn(&mut self, _rotation: &Matrix3<f64>) {}

    /// Saves or loads the condition's own state, in sections whose names begin with `prefix`.
    fn transfer(&mut self, _transfer: &mut Transfer, _prefix: &str) -> Result<(), CheckpointError> {
        Ok(())
    }

    /// Adds the values of its case keys to `signature`, so that a resume notices when one has changed.
    fn signature(&self, _signature: &mut Signature, _gas: &GasModel, _units: &Units) {}
}

/// Lets a [`Boundary`] be cloned and compared. Every condition that derives `Clone` and `PartialEq` has it.
pub trait BoxedCondition: Any {
    fn boxed(&self) -> Boundary;
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: BoundaryCondition + Clone + PartialEq> BoxedCondition for T {
    fn boxed(&self) -> Boundary {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl Clone for Boundary {
    fn clone(&self) -> Self {
        (**self).boxed()
    }
}

impl PartialEq for dyn BoundaryCondition {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other)
    }
}

/// The gas beside a boundary face.
pub struct Adjacent<'a> {
    /// The gas at the face itself.
    pub gas: &'a FaceGas,
    /// The state at the centre of the face's cell.
    pub cell: &'a Variables,
    /// Twice the distance from the cell's centre to the face, along the normal.
    pub gap: f64,
    pub summary: PatchSummary,
}

/// What the Navier–Stokes equations say of the gas at a boundary face.
pub struct NavierStokes {
    /// The stress and the heat flux, bounded so that they belong to a plausible distribution.
    pub stress_heat: StressAndHeatFlux,
    /// The GKS flux, with the gas beyond the face as the [stencil rule](super::StencilRule) has it.
    pub flux: Conserved,
}

impl NavierStokes {
    /// The flux of the molecules that leave the gas, whose distribution has the Chapman–Enskog form.
    pub fn leaving(&self, face: &Face, adjacent: &Adjacent) -> Conserved {
        HalfRange::new(&adjacent.gas.equilibrium, &face.normal)
            .chapman_enskog_flux(&self.stress_heat)
    }
}

/// The flux into the gas of the molecules of a Maxwellian outside it.
pub fn entering(outside: &Primitive, face: &Face) -> Conserved {
    HalfRange::new(outside, &-face.normal).flux()
}

/// The faces of a patch, and the flux through each.
pub struct PatchFluxes<'a> {
    pub faces: &'a [Face],
    pub fluxes: &'a [Conserved],
}
