//! The smallest thickness that a cell may have.

use crate::base::Vec3;

/// The ratio of thickness to length below which a cell is degenerate. Wall layers stay far above
/// it.
const FLAT_ASPECT: f64 = 1e-10;

/// Lengths below this would underflow the products that geometry needs.
const SMALLEST_LENGTH: f64 = 1e-30;

/// The least thickness of a cell that has this `longest` edge, and lies near `place`.
pub fn resolution(longest: f64, place: Vec3) -> f64 {
    FLAT_ASPECT * longest + 8.0 * f64::EPSILON * place.amax() + SMALLEST_LENGTH
}
