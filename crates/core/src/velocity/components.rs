//! Vectors as arrays of the `D` velocity directions in use.

use crate::base::Vec3;

/// The first `D` components of a vector.
#[inline(always)]
pub fn components<const D: usize>(vector: &Vec3) -> [f64; D] {
    std::array::from_fn(|axis| vector[axis])
}

/// The vector with these components, and zero for the rest.
pub fn vector<const D: usize>(components: &[f64; D]) -> Vec3 {
    Vec3::from_fn(|axis, _| if axis < D { components[axis] } else { 0.0 })
}
