//! The boundary conditions.

use crate::base::Vec3;
use crate::gas::Primitive;

/// How far the normal of a mirror may be from an axis, for the velocity set to be its own image.
const AXIS_TOLERANCE: f64 = 1e-6;

/// What happens at a boundary face.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Boundary {
    /// Maxwell's wall: it emits the share `accommodation` of the molecules anew, and mirrors the
    /// rest. Each face slides with the part of `velocity` that lies in its plane.
    Wall {
        temperature: f64,
        velocity: Vec3,
        accommodation: f64,
        /// The rotational energy of a unit of mass at `temperature`.
        rotation: f64,
    },
    /// Molecules enter from this state's Maxwellian, and leave freely.
    Inflow(Primitive),
    /// Holds the pressure of this state, which is at rest, and its temperature where gas enters.
    ///
    /// It is a mirror that changes the sign of the departure from a Maxwellian. So the even moments
    /// are the Maxwellian's, while the mass flow, the shear and the heat flux pass through.
    Pressure(Primitive),
    /// Zero gradient.
    Outflow,
    /// Nothing enters.
    Vacuum,
    /// A mirror plane.
    Symmetry,
    /// One side of a seam of the mesh.
    Periodic,
}

impl Boundary {
    /// Its word in a case. Checkpoints keep it too.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Wall { .. } => "Wall",
            Self::Inflow(_) => "Inflow",
            Self::Pressure(_) => "Pressure",
            Self::Outflow => "Outflow",
            Self::Vacuum => "Vacuum",
            Self::Symmetry => "Symmetry",
            Self::Periodic => "Periodic",
        }
    }

    /// The state whose Maxwellian enters the gas. A wall's has unit density.
    pub fn emitted(&self) -> Option<Primitive> {
        match *self {
            Self::Wall {
                temperature,
                velocity,
                rotation,
                ..
            } => Some(Primitive {
                density: 1.0,
                velocity,
                temperature,
                rotation,
            }),
            Self::Inflow(state) | Self::Pressure(state) => Some(state),
            Self::Outflow | Self::Vacuum | Self::Symmetry | Self::Periodic => None,
        }
    }

    pub fn is_wall(&self) -> bool {
        matches!(self, Self::Wall { .. })
    }

    /// The pressure outside, if gas can pass in or out there and something sets it.
    pub fn outside_pressure(&self) -> Option<f64> {
        match self {
            Self::Inflow(state) | Self::Pressure(state) => Some(state.pressure()),
            Self::Vacuum => Some(0.0),
            _ => None,
        }
    }

    /// The share of the arriving molecules that rebound as from a mirror.
    pub fn specular(&self) -> f64 {
        match self {
            Self::Wall { accommodation, .. } => 1.0 - accommodation,
            Self::Symmetry => 1.0,
            _ => 0.0,
        }
    }

    /// The axis along which this mirrors the whole velocity set onto itself, at a face with this normal.
    pub fn mirror_axis(&self, normal: &Vec3) -> Option<usize> {
        let parts = normal.iter().filter(|part| part.abs() > AXIS_TOLERANCE);
        (*self == Self::Symmetry && parts.count() == 1).then(|| normal.iamax())
    }

    /// This condition on one face.
    pub(super) fn on_face(mut self, normal: &Vec3) -> Self {
        if let Self::Wall { velocity, .. } = &mut self {
            *velocity -= velocity.dot(normal) * normal;
        }
        self
    }
}
