//! How much collisions matter in a rarefied flow.

use super::collisionless::Collisionless;
use crate::boundary::{BoundaryFace, MassRule, StencilRule};
use crate::gas::Primitive;
use crate::gks::Discretisation;
use crate::problem::{Goal, Problem, Scheme};
use crate::scales::Scales;
use std::f64::consts::PI;

/// Collisions that change the loads by less than this share are left out.
pub const NEGLIGIBLE: f64 = 1e-3;

/// A stream that is faster than this many times √(2RT) sends next to nothing back through an `Outflow`.
const HYPERTHERMAL: f64 = 2.0;
/// An inlet is small if its radius is below `SMALL` times the size of the mesh. The molecules that collide near it
/// still leave as a beam, so it counts as `BEAMING` times smaller than it is.
const SMALL: f64 = 0.05;
const BEAMING: f64 = 5.0;

/// The greatest change in a load, over the measures of [`collision_effect`]. For the collisions in a flight it is that
/// of the heat on a sphere in a slow stream, or less where only pressure drives the flow. For their drag it is that of
/// the flow through a long duct.
const PER_FLIGHT: [f64; 2] = [1.7, 0.7];
const PER_RESISTANCE: f64 = 0.5;
/// At this [`rarity`], collisions are negligible in nearly every flow.
const NEARLY_FREE: f64 = 3e3;

/// Whether rays treat the boundaries as the velocity set does, and something sets the state of all the gas.
pub fn rays_represent(problem: &Problem, discr: &Discretisation) -> bool {
    let (faces, flow) = (discr.boundaries.faces(), &problem.flow);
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
pub fn expects_rays(problem: &Problem, discr: &Discretisation, scales: &Scales) -> bool {
    match (problem.scheme, problem.goal) {
        (Scheme::Augks, Goal::Steady(_)) => {
            rays_represent(problem, discr) && rarity(problem, scales) > NEARLY_FREE
        }
        (scheme, _) => scheme == Scheme::FreeMolecular,
    }
}

/// About the share by which collisions would change the loads of the `free` flow. It errs on the high side.
///
/// One measure counts the collisions of the molecules that come from walls and inlets, the slow re-emitted ones
/// too, as far as they happen in view of those surfaces. A large, thin chamber would hide a dense passage from that
/// mean. So the other measure compares the drag of collisions, ∫ (ρU)²/τ dV, with that of the walls.
pub fn collision_effect(problem: &Problem, discr: &Discretisation, free: &Collisionless) -> f64 {
    let (mut collisions, mut drag) = (0.0, 0.0);
    for (gas, cell) in free.flow.cells.iter().zip(&problem.mesh.cells) {
        let rate = cell.volume / problem.gas.collision_time(&gas.state);
        collisions += rate * gas.disturbed_density * gas.enclosure;
        drag += rate * (gas.state.density * gas.state.velocity).norm_squared()
            / gas.state.probable_speed();
    }
    let faces = discr.boundary_faces().zip(&free.flow.incident);
    let flights = faces.map(|((face, boundary), incident)| {
        let side = &boundary.properties;
        let ends_flights = side.is_solid || side.outside_pressure.is_some() && !side.is_freestream;
        f64::from(ends_flights) * incident * face.area
    });
    let per_flight = collisions / flights.sum::<f64>().max(f64::MIN_POSITIVE);
    let is_pressure_driven = problem
        .boundary_states()
        .all(|state| state.velocity.norm() == 0.0)
        && problem.boundary_properties().any(|side| side.is_supply());
    // In a gas at rest both the drag and the dissipation are round-off.
    let least = 1e-20
        * free
            .flow
            .incident
            .iter()
            .fold(0.0, |most, flux| flux.max(most))
            .powi(2);
    let resistance = f64::from(is_pressure_driven) * drag
        / free.flow.dissipation.max(least).max(f64::MIN_POSITIVE);
    (PER_FLIGHT[usize::from(is_pressure_driven)] * per_flight).max(PER_RESISTANCE * resistance)
}
