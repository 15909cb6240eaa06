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
