//! When the loops over velocities may run in single precision.
//!
//! Single precision leaves errors of about 1e-7 of the pressure in a flux. The state and the balance of
//! the fluxes are always in double precision, so conservation does not depend on the kernels' precision.

use crate::gas::{Collision, Primitive};
use crate::gks::Domain;
use crate::memory;
use crate::problem::Problem;
use crate::scales::Scales;

/// The weakest load or change in a step, as a share of the pressure, that single precision serves.
const WEAKEST: f64 = 1e-4;
/// A steady run with weaker loads goes on in double precision once it is within this of its answer.
const CLOSE: f64 = 1e-5;
/// If a density or a cell's surface is outside this range, their products could leave the range of an `f32`.
const RANGE: std::ops::Range<f64> = 1e-10..1e10;

fn surfaces_fit(domain: &Domain) -> bool {
    domain
        .surfaces
        .iter()
        .all(|surface| RANGE.contains(surface))
}

/// Whether every density is within the range of single precision.
pub fn states_fit(states: &[Primitive]) -> bool {
    states.iter().all(|state| RANGE.contains(&state.density))
}

/// The residual down to which a steady run may use single precision, if it may at all.
pub fn steady_single_until(problem: &Problem, domain: &Domain, scales: &Scales) -> Option<f64> {
    let until = match weakest_load(scales) < WEAKEST {
        true => CLOSE / scales.disturbance,
        false => 0.0,
    };
    (memory::packs(problem, scales) && surfaces_fit(domain)).then_some(until)
}

/// Whether a transient run with about this time step may use single precision.
pub fn is_transient_single(problem: &Problem, domain: &Domain, scales: &Scales, step: f64) -> bool {
    let (low, high) = domain.mesh.bounds();
    let change = scales.disturbance * step / (high - low).amax();
    !scales.is_undisturbed
        && weakest_load(scales).min(change) >= WEAKEST
        && problem.collision == Collision::Relaxation
        && surfaces_fit(domain)
}

/// An estimate of the weakest load that matters: the heat that friction makes, or the flow through a long
/// channel, relative to the one-way flux of the molecules.
fn weakest_load(scales: &Scales) -> f64 {
    let slenderness = scales.length / scales.channels.reach.max(scales.length);
    scales.disturbance.powi(2) * scales.knudsen.min(slenderness)
}
