//! The boundary conditions.

use crate::gas::Primitive;
use crate::mesh::Vec3;

/// What happens at a boundary face.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Boundary {
    /// A fully diffuse wall. Each face slides with the part of `velocity` that lies in its plane.
    Wall { temperature: f64, velocity: Vec3 },
    /// Molecules enter from this state's Maxwellian, and leave freely.
    Inflow(Primitive),
    /// Zero gradient.
    Outflow,
    /// A mirror plane, normal to a coordinate axis.
    Symmetry,
}

impl Boundary {
    /// The state whose Maxwellian enters the gas. A wall's has unit density.
    pub fn emitted(&self) -> Option<Primitive> {
        match *self {
            Self::Wall {
                temperature,
                velocity,
            } => Some(Primitive {
                density: 1.0,
                velocity,
                temperature,
            }),
            Self::Inflow(state) => Some(state),
            Self::Outflow | Self::Symmetry => None,
        }
    }

    pub fn is_wall(&self) -> bool {
        matches!(self, Self::Wall { .. })
    }

    /// This condition on one face.
    pub(super) fn on_face(mut self, normal: &Vec3) -> Self {
        if let Self::Wall { velocity, .. } = &mut self {
            *velocity -= velocity.dot(normal) * normal;
        }
        self
    }
}
