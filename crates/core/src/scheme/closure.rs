//! The flux through a boundary face from a continuum cell, whose gas has the Chapman–Enskog form.

use crate::base::Vec3;
use crate::gas::{Conserved, Deviation, HalfRange, Primitive};

/// The Knudsen layer raises Maxwell's coefficients by these shares at a diffuse wall, and by less in
/// proportion to the accommodation. With them the slip, the temperature jump and the thermal creep
/// have the coefficients of Shakhov's equation: 1.018, 1.954 and 1.175.
const SLIP: f64 = 0.1487;
const JUMP: f64 = 0.1759;
const CREEP: f64 = 0.567;

/// What the molecules that leave the gas carry.
pub fn leaving(state: &Primitive, deviation: &Deviation, normal: &Vec3) -> Conserved {
    let half = HalfRange::new(state, normal);
    half.flux() + half.deviation_flux(deviation)
}

/// What those of a Maxwellian that enter it carry, inwards.
pub fn entering(state: &Primitive, normal: &Vec3) -> Conserved {
    HalfRange::new(state, &-normal).flux()
}

/// The flux through a `Pressure` face that holds the Maxwellian `held`.
///
/// The entering molecules lack what the leaving ones have in excess, as far as there are enough of
/// them. So an outlet chokes, and one that the gas leaves faster than sound has no effect.
pub fn pressure(
    state: &Primitive,
    deviation: &Deviation,
    held: &Primitive,
    normal: &Vec3,
) -> Conserved {
    let (leaving, entering) = (leaving(state, deviation, normal), entering(held, normal));
    let mut excess = leaving - HalfRange::new(held, normal).flux();
    let ratio = |excess: f64, entering: f64| (excess / entering.max(f64::MIN_POSITIVE)).powi(4);
    let demand = ratio(excess.mass, entering.mass) + ratio(excess.energy, entering.energy);
    excess.momentum -= 2.0 * excess.momentum.dot(normal) * normal;
    leaving - entering + excess * (1.0 / (1.0 + demand).sqrt().sqrt())
}

/// The flux into a wall of accommodation σ: velocity slip, with thermal creep, and the temperature jump.
///
/// The arriving molecules carry half of the shear stress and of the heat flux that the wall takes.
/// So those two are 2σ/(2 − σ) times what the rest of the exchange gives, and need no one-sided gradient.
pub fn slip_wall(
    state: &Primitive,
    deviation: &Deviation,
    wall: &Primitive,
    accommodation: f64,
    normal: &Vec3,
) -> Conserved {
    let along = |vector: Vec3| vector - vector.dot(normal) * normal;
    let layer = |share: f64| 1.0 + share * accommodation;
    // In the wall's frame.
    let slipping = Primitive {
        velocity: along(state.velocity - wall.velocity),
        ..*state
    };
    let creep = Deviation::of_heat(along(deviation.heat_flux) * layer(CREEP));
    let arriving = leaving(&slipping, &creep, normal);
    let share = 2.0 * accommodation / (2.0 - accommodation);
    let shear = along(arriving.momentum) * (share / layer(SLIP));
    // A diffuse wall gives each unit of mass 2RT.
    let heat = (arriving.energy - arriving.rotation - arriving.mass * wall.temperature)
        * (share / layer(JUMP));
    // Rotational energy diffuses as momentum does.
    let rotation = (arriving.rotation - arriving.mass * wall.rotation) * (share / layer(SLIP));
    // Across the wall, the gas rebounds as from a mirror.
    let pressure = (2.0 * HalfRange::new(state, normal).flux().momentum
        + deviation.stress * normal)
        .dot(normal);
    Conserved {
        mass: 0.0,
        momentum: shear + pressure * normal,
        energy: heat + rotation + shear.dot(&wall.velocity),
        rotation,
    }
}
