//! Changes to the state of a cell that keep its density and its temperatures positive.

use crate::gas::{Conserved, Primitive, Scalars, Variables};

/// The most by which one step lowers, and raises, a cell's density, as a share of it.
const FALL: f64 = 0.6;
const RISE: f64 = 4.0;

/// The least temperature that a step leaves, over the square of the speed. It corresponds to Mach 350.
const COLDEST: f64 = 1e-5;

/// The most that round-off can add up to in a pressure, as a share of it.
const ROUND_OFF: f64 = 1e-13;

/// Whether [`stepped`] takes all of a relative change. For most changes that is plain from their size.
#[inline]
pub fn is_whole(state: &Primitive, change: &Variables) -> bool {
    let is_small = change.dot(change) < 0.01
        && state.temperature > 4.0 * COLDEST * state.velocity.norm_squared();
    is_small || stepped(state, change).1
}

/// `state` after as much of a relative change as is safe, and whether that was all of it.
///
/// Density, momentum and pressure change linearly. If energy did, the square of a large change in
/// velocity would come out of the temperature.
#[inline]
pub fn stepped(state: &Primitive, change: &Variables) -> (Primitive, bool) {
    let compression = change.pressure - change.temperature;
    let kick = match change.velocity.norm_squared() {
        ..1.0 => 1.0,
        square => square.sqrt() / (1.0 + state.velocity.norm() / state.probable_speed()),
    };
    let excess = [-compression / FALL, compression / RISE, kick]
        .into_iter()
        .fold(1.0, f64::max);
    let ratio = 1.0 + compression / excess;
    let mut velocity =
        state.velocity + change.velocity * (state.probable_speed() / (excess * ratio.max(1.0)));
    // In cold, fast gas the pressure is a small remainder of the energy, and its change may be far
    // off. It is bounded alone, so that it does not hold back the rest.
    let heating = (1.0 + change.pressure / excess) / ratio;
    let temperature = (state.temperature * heating.clamp(1.0 - FALL, RISE * RISE))
        .max(COLDEST * velocity.norm_squared());
    // The heat that this bound adds comes out of the motion, or a cell could gain speed without end.
    if temperature > state.temperature * heating {
        let borrowed = 1.5 * (temperature - state.temperature * heating) * state.pressure()
            / (state.density * state.temperature);
        velocity *= (1.0 - 2.0 * borrowed / velocity.norm_squared())
            .max(1.0 - FALL)
            .sqrt();
    }
    // A mode's energy changes as the temperature does, so that where the two agree they stay so.
    let scalars = Scalars::from_fn(|scalar| {
        let energy = state.scalars[scalar];
        if energy == 0.0 && change.scalars[scalar] == 0.0 {
            return 0.0;
        }
        let gain = state.scalar_scales()[scalar] * change.scalars[scalar] / (excess * ratio);
        let most = (RISE * RISE * energy).max(RISE * state.probable_speed_squared());
        (energy + gain).min(most).max((1.0 - FALL) * energy)
    });
    let whole = excess == 1.0 && temperature == state.temperature * heating;
    (
        Primitive {
            density: state.density * ratio,
            velocity,
            temperature,
            scalars,
        },
        whole,
    )
}

/// `state` with none of 2RT, U² and the energy of a mode above `most`.
#[inline]
pub fn capped(state: &Primitive, most: f64) -> Primitive {
    Primitive {
        density: state.density,
        velocity: match state.velocity.norm_squared() > most {
            true => state.velocity.cap_magnitude(most.sqrt()),
            false => state.velocity,
        },
        temperature: state
            .temperature
            .clamp(0.0, Primitive::temperature_of_probable_speed(most)),
        scalars: state.scalars.map(|energy| energy.min(most)),
    }
}

/// `state` moved as far towards `target` as keeps it well away from a vacuum.
pub fn towards(state: &Primitive, target: Conserved) -> Primitive {
    let start = state.conserved();
    let safe = |trial: &Primitive| {
        let ratios = [
            trial.density / state.density,
            trial.temperature / state.temperature,
        ];
        ratios
            .iter()
            .all(|ratio| (1.0 - FALL..=1.0 + RISE).contains(ratio))
            && trial.scalars.are_at_least(1.0 - FALL, &state.scalars)
    };
    (0..60)
        .map(|cuts| (start + (target - start) * 0.6f64.powi(cuts)).primitive())
        .find(safe)
        .unwrap_or(*state)
}

/// The [remainder](Variables::remainder) of the pressure of `after`, which is that of `before` changed by the
/// share `change`. `earlier` is the remainder of `before`. A step that was cut short leaves none.
pub fn remainder(before: &Primitive, earlier: f64, change: f64, after: &Primitive) -> f64 {
    let remainder = (before.pressure() - after.pressure()) + earlier + change * before.pressure();
    if remainder.abs() < ROUND_OFF * after.pressure() {
        remainder
    } else {
        0.0
    }
}
