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
    /// In a transient, the points per unit of speed that are needed for an initial jump to spread as a
    /// smooth fan, and not as a staircase. It is 0 in a steady run.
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
    /// The channel's nearest approach to an axis of symmetry: along a duct, or normal to flat walls.
    pub axis: Vec3,
    /// The distribution varies little within about this angle of the walls.
    pub angle: f64,
}
