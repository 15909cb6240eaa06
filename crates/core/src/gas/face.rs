//! The gas at a face.

use super::{Gradient, HalfRange, Primitive};

/// The states on the two sides of a face, and what the fluxes need of them. "Left" is the face's owner.
pub struct FaceGas {
    pub left: Primitive,
    pub right: Primitive,
    /// The paper's g₀: the equilibrium that the molecules arriving from both sides collide into.
    pub equilibrium: Primitive,
    /// The halves of `left` and of `right` that move towards the face, where the two differ.
    pub arriving: Option<[HalfRange; 2]>,
    pub gradient: Gradient,
    /// From 0 to 1, how far the face lies in a jump that the mesh does not resolve.
    pub unresolved: f64,
    pub viscosity: f64,
}
