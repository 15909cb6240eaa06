//! What the boundaries and the GKS start ask of the velocity set.

use super::Problem;
use crate::gas::Primitive;
use crate::kinetic::Demand;
use crate::scheme::{Boundary, Domain};

/// Navier–Stokes says nothing reliable about gas thinner than this share of the thinnest inflow.
const THIN: f64 = 0.02;

pub fn of(problem: &Problem, domain: &Domain, states: &[Primitive], knudsen: f64) -> Demand {
    let mut emitted = vec![problem.flow];
    emitted.extend(
        domain
            .boundaries()
            .filter_map(|(_, boundary)| boundary.emitted()),
    );
    emitted.dedup();
    let thinnest = emitted
        .iter()
        .map(|state| state.density)
        .fold(f64::INFINITY, f64::min);
    let coldest = emitted
        .iter()
        .map(|state| state.temperature)
        .fold(f64::INFINITY, f64::min);
    let stagnation = |state: &Primitive| state.temperature + 0.4 * state.velocity.norm_squared();
    let hottest = emitted.iter().map(stagnation).fold(0.0, f64::max);

    let reliable = states
        .iter()
        .filter(|state| state.density > THIN * thinnest);
    let interior = reliable
        .map(|state| Primitive {
            temperature: state.temperature.clamp(0.05 * coldest, hottest),
            velocity: state.velocity.cap_magnitude((2.5 * hottest).sqrt()),
            ..*state
        })
        .collect();

    let mirrors = (0..domain.mesh.dimension)
        .filter(|&axis| {
            domain.boundaries().any(|(face, boundary)| {
                *boundary == Boundary::Symmetry && face.normal.iamax() == axis
            })
        })
        .collect();
    Demand {
        emitted,
        interior,
        knudsen,
        mirrors,
    }
}
