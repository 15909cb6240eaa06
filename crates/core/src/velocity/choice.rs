//! What a case may ask of its velocity set.

/// The velocity set that a case asks for. Lists have an entry for at least each axis of the mesh.
#[derive(Clone, Debug, PartialEq)]
pub enum VelocityChoice {
    /// Fitted to the flow. `refinement` multiplies the points along each direction.
    Auto { refinement: f64 },
    /// Equally spaced points from `min` to `max`, both included.
    Uniform {
        points: Vec<usize>,
        min: Vec<f64>,
        max: Vec<f64>,
    },
    /// Half-range Gauss–Hermite points, an even count per axis, scaled to the free stream.
    GaussHermite { points: Vec<usize> },
}

impl VelocityChoice {
    /// The number of axes that the choice specifies.
    pub fn axes(&self) -> usize {
        match self {
            Self::Auto { .. } => 0,
            Self::Uniform { points, .. } | Self::GaussHermite { points } => points.len(),
        }
    }
}
