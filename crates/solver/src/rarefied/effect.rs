//! How much collisions would change a free-molecular flow.

use super::collisionless::Collisionless;
use crate::gks::Discretisation;
use crate::problem::Problem;

/// Collisions that change the loads by less than this share are left out.
pub const NEGLIGIBLE: f64 = 1e-3;

/// The greatest change in a load, over the measures of [`collision_effect`]. For the collisions in a flight it is that
/// of the drag of a sphere in a slow stream, or less where only pressure drives the flow. For their drag it is that of
/// the flow through a long duct.
const PER_FLIGHT: [f64; 2] = [2.4, 0.7];
const PER_RESISTANCE: f64 = 0.5;
/// In the open, most collisions of a fast stream are among the slow molecules, and barely touch the stream. At this
/// speed ratio they count half, and they never count less than 1/(1 + `MOST_SWIFTNESS`).
const SWIFT: f64 = 6.5;
const MOST_SWIFTNESS: f64 = 3.0;

/// About the share by which collisions would change the loads of the `free` flow. It errs on the high side.
///
/// One measure counts the collisions of the molecules that come from walls and inlets, the slow re-emitted ones
/// too, as far as they happen in view of those surfaces. A large, thin chamber would hide a dense passage from that
/// mean. So the other measure compares the drag of collisions, ∫ (ρU)²/τ dV, with that of the walls.
pub fn collision_effect(problem: &Problem, discr: &Discretisation, free: &Collisionless) -> f64 {
    let ratio = problem.flow.velocity.norm() / problem.flow.probable_speed();
    let swiftness = (ratio / SWIFT).powi(4).min(MOST_SWIFTNESS);
    let (mut collisions, mut drag) = (0.0, 0.0);
    for (gas, cell) in free.flow.cells.iter().zip(&problem.mesh.cells) {
        let rate = cell.volume / problem.gas.collision_time(&gas.state);
        let openness = (2.0 * (1.0 - gas.enclosure)).min(1.0).powi(2);
        collisions += rate * gas.disturbed_density * gas.enclosure / (1.0 + swiftness * openness);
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
    let resistance = f64::from(is_pressure_driven) * drag / free.flow.dissipation;
    (PER_FLIGHT[usize::from(is_pressure_driven)] * per_flight).max(PER_RESISTANCE * resistance)
}
