//! Whether rays can be of use to a problem, as far as that is known before any solve.

use crate::boundary::{Boundaries, BoundaryFace, MassRule, StencilRule};
use crate::gas::Primitive;
use crate::problem::{Goal, Problem, Scheme};
use crate::scales::Scales;
use std::f64::consts::PI;

/// A stream that is faster than this many times √(2RT) sends next to nothing back through an `Outflow`.
const HYPERTHERMAL: f64 = 2.0;
/// An inlet is small if its radius is below `SMALL` times the size of the mesh. The molecules that collide near it
/// still leave as a beam, so it counts as `BEAMING` times smaller than it is.
const SMALL: f64 = 0.05;
const BEAMING: f64 = 5.0;

/// At this [`rarity`], collisions are negligible in nearly every flow.
const NEARLY_FREE: f64 = 3e3;

/// Whether rays treat the boundaries as the velocity set does, and something sets the state of all the gas.
pub fn rays_represent(problem: &Problem, boundaries: &Boundaries) -> bool {
    let (faces, flow) = (boundaries.faces(), &problem.flow);
    let is_fast = flow.velocity.norm() > HYPERTHERMAL * flow.probable_speed();
    let has_far_field = faces.iter().any(|face| face.properties.is_freestream);
    let is_represented = |face: &BoundaryFace| match face.properties.stencil {
        StencilRule::ZeroGradient => is_fast && has_far_field,
        _ => {
            !face.properties.follows_velocity && !matches!(face.incoming.mass, MassRule::NetFlux(_))
        }
    };
    faces.iter().all(is_represented) && problem.boundary_states().next().is_some()
}

/// The least Knudsen number of the gas that is given: that of each inlet on its own radius, and that of a stream
/// or of a closed vessel's gas on the size of the flow. It is known before any solve.
pub fn rarity(problem: &Problem, scales: &Scales) -> f64 {
    let mesh = &problem.mesh;
    let (low, high) = mesh.bounds();
    let knudsen = |state: &Primitive, size: f64| problem.gas.mean_free_path(state) / size;
    let sides = mesh.patches.iter().zip(problem.boundary_properties());
    let supplies = sides
        .filter(|(_, side)| side.is_supply())
        .filter_map(|(patch, side)| {
            let area: f64 = mesh.faces[patch.faces.clone()]
                .iter()
                .map(|face| face.area)
                .sum();
            let radius = match mesh.space() {
                1 => scales.length,
                2 => 0.5 * area,
                _ => (area / PI).sqrt(),
            };
            let size = match radius < SMALL * (high - low).amax() && radius < 0.5 * scales.length {
                true => radius / BEAMING,
                false => radius.min(scales.length),
            };
            Some(knudsen(&side.state?, size))
        });
    supplies.reduce(f64::min).unwrap_or_else(|| {
        let held = problem
            .initial
            .iter()
            .map(|state| knudsen(state, scales.length));
        held.fold(f64::INFINITY, f64::min)
    })
}

/// Whether rays are expected to give the answer, before any has been traced.
pub fn expects_rays(problem: &Problem, boundaries: &Boundaries, scales: &Scales) -> bool {
    match (problem.scheme, problem.goal) {
        (Scheme::Augks, Goal::Steady(_)) => {
            rays_represent(problem, boundaries) && rarity(problem, scales) > NEARLY_FREE
        }
        (scheme, _) => scheme == Scheme::FreeMolecular,
    }
}
