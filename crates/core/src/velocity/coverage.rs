//! What a velocity set must cover.

use crate::base::Vec3;
use crate::gas::Primitive;

/// What a velocity set must hold.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    /// The dimension of the mesh.
    pub dimension: usize,
    pub axisymmetric: bool,
    /// The states that the gas starts in and the boundaries emit. Their Maxwellians travel unscattered.
    pub emitted: Vec<Primitive>,
    /// The states inside the flow.
    pub interior: Vec<Primitive>,
    /// The mean free path over the size of the body.
    pub knudsen: f64,
    /// In a transient, the points per unit of speed with which a jump in the gas flies apart as a
    /// smooth fan, and not as a staircase. Otherwise 0.
    pub fan: f64,
    /// The axes that some boundary mirrors.
    pub mirrors: Vec<usize>,
    /// One for each long, straight channel of rarefied gas.
    pub grazing: Vec<Grazing>,
}

/// The molecules that fly nearly along the walls of a channel.
#[derive(Clone, Copy, Debug)]
pub struct Grazing {
    /// The unit normal of the walls.
    pub normal: Vec3,
    /// The direction round which the channel is most alike: along a duct, or across flat walls.
    pub axis: Vec3,
    /// Within about this angle of the walls, they are all alike.
    pub angle: f64,
}
