//! The quadrature rule of one velocity axis.

use super::line::line;
use crate::velocity::{Coverage, Rule, VelocityChoice, quadrature};

/// The rule that `choice` gives an axis. An axis that `choice` leaves out is fitted to `coverage`.
pub fn rule(choice: &VelocityChoice, coverage: &Coverage, axis: usize) -> Rule {
    match choice {
        VelocityChoice::Auto { refinement } => line(coverage, axis, *refinement),
        _ if axis >= choice.axes() => line(coverage, axis, 1.0),
        VelocityChoice::Uniform { points, min, max } => {
            quadrature::uniform(points[axis], min[axis], max[axis])
        }
        VelocityChoice::GaussHermite { points } => quadrature::gauss_hermite(points[axis]),
    }
}
