//! The vector type of all geometry and velocities.

/// A position or a direction. Components that the mesh does not span are zero.
pub type Vec3 = nalgebra::Vector3<f64>;
