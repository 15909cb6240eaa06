//! The number of time steps that a transient run will take, known before it starts.

use crate::base::Vec3;
use crate::gas::Primitive;
use crate::mesh::Cell;
use crate::problem::{Problem, Scheme, Transient};
use crate::velocity::VelocityChoice;

/// In √(RT): about how far from the mean the fastest molecules that set the step are, in continuum cells and in a
/// fitted velocity set.
const CONTINUUM_REACH: f64 = 3.0;
const KINETIC_REACH: f64 = 5.5;

/// About the number of steps, from the states that the case gives. Gas that gets hotter or faster takes more.
pub fn expected_steps(problem: &Problem, transient: Transient) -> f64 {
    let mesh = &problem.mesh;
    let reach = if problem.scheme == Scheme::Gks {
        CONTINUUM_REACH
    } else {
        KINETIC_REACH
    };
    let fastest = |state: Primitive| {
        state
            .velocity
            .abs()
            .add_scalar(reach * state.thermal_speed())
    };
    let given = problem
        .boundary_states()
        .chain(problem.initial.iter().copied());
    let mut speeds = given
        .map(fastest)
        .fold(Vec3::zeros(), |most, own| most.sup(&own));
    if let VelocityChoice::Uniform { min, max, .. } = &problem.velocities
        && problem.scheme != Scheme::Gks
    {
        for (speed, (low, high)) in speeds.iter_mut().zip(min.iter().zip(max)) {
            *speed = low.abs().max(high.abs());
        }
    }
    let emptying = |cell: &Cell| {
        let swept = cell
            .faces
            .iter()
            .map(|&face| mesh[face].area * speeds.component_mul(&mesh[face].normal).norm());
        0.5 * swept.sum::<f64>() / cell.volume
    };
    let rate = mesh.cells.iter().map(emptying).fold(0.0, f64::max);
    (transient.end_time * rate / transient.cfl).ceil()
}
