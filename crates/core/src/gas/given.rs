//! A state of the gas, from whichever quantities the case gives.

use super::substance::Substance;
use super::{Primitive, Scalars};
use crate::base::{Units, Vec3, short};
use crate::input::item::{Fields, Item, all};
use std::ops::RangeInclusive;

/// The keys of a state.
pub const STATE_KEYS: [&str; 9] = [
    "temperature",
    "pressure",
    "density",
    "number_density",
    "knudsen",
    "velocity",
    "mach",
    "angle_of_attack",
    "rotational_temperature",
];

/// The ways to say how much gas there is.
pub const AMOUNTS: [&str; 3] = ["density", "number_density", "knudsen"];

/// The keys that say how fast the gas moves.
pub const MOTIONS: [&str; 2] = ["velocity", "mach"];

/// Limits far outside real use, past which a number is a slip of units or of an exponent.
pub const MACH_RANGE: RangeInclusive<f64> = 0.0..=100.0;
const KNUDSEN_RANGE: RangeInclusive<f64> = 1e-12..=1e15;

/// The allowed ratios of a temperature, and of a density, to that of `flow`.
const TEMPERATURE_RATIOS: RangeInclusive<f64> = 1e-6..=1e6;
const DENSITY_RATIOS: RangeInclusive<f64> = 1e-15..=1e15;

/// A state in the case's units.
#[derive(Clone, Copy, Debug)]
pub struct GivenState {
    pub density: f64,
    pub temperature: f64,
    pub velocity: Vec3,
    /// The energy of a unit of mass in each internal mode.
    pub scalars: Scalars,
}

/// What the meaning of a state depends on. A part that is `None` had a mistake of its own.
#[derive(Clone, Copy)]
pub struct StateContext {
    pub gas: Option<Substance>,
    /// The reference length.
    pub length: Option<f64>,
    pub dimension: usize,
    pub axisymmetric: bool,
}

impl GivenState {
    /// Reads a record whose keys are [`STATE_KEYS`].
    pub fn read(fields: &Fields, context: StateContext) -> Option<Self> {
        let given = thermal_keys(fields);
        let motion = Motion::read(fields, context.dimension);
        let rotational = fields.or("rotational_temperature", None, |item| {
            if context.gas.is_some_and(|gas| gas.dof() == 0.0) {
                return item.refuse_key(
                    "a monatomic gas has no `rotational_temperature`",
                    "remove it, or use a gas with rotation, such as `Nitrogen`",
                );
            }
            Some(Some((item, item.positive()?)))
        });
        let (gas, length) = (context.gas?, context.length?);
        let (density, temperature) = density_and_temperature(given?, &gas, length);

        let knudsen = gas.knudsen(length, density, temperature);
        plausible(
            fields.record,
            "the Knudsen number of this state",
            knudsen,
            KNUDSEN_RANGE,
        )?;
        let rotational = rotational.and_then(|given| {
            let Some((item, rotational)) = given else {
                return Some(temperature);
            };
            let what = "this temperature over the translational one";
            plausible(item, what, rotational / temperature, TEMPERATURE_RATIOS)
                .and(Some(rotational))
        });
        let sound_speed = gas.sound_speed(temperature);
        let velocity = match motion? {
            Motion::Velocity(velocity) => {
                let mach = velocity.norm() / sound_speed;
                plausible(
                    fields.record,
                    "the Mach number of this state",
                    mach,
                    MACH_RANGE,
                )?;
                velocity
            }
            Motion::Mach(mach) => sound_speed * mach,
        };
        Some(Self {
            density,
            temperature,
            velocity,
            scalars: gas.mode_energies(rotational?),
        })
    }

    /// This state in the solver's units.
    pub fn scaled(&self, units: &Units) -> Primitive {
        Primitive {
            density: self.density / units.density,
            velocity: self.velocity / units.speed,
            temperature: self.temperature / units.temperature,
            scalars: self
                .scalars
                .map(|energy| energy / (units.speed * units.speed)),
        }
    }
}

/// Reads a state other than `flow`, in the solver's units.
pub fn read_state(
    fields: &Fields,
    context: StateContext,
    units: Option<Units>,
) -> Option<Primitive> {
    let state = GivenState::read(fields, context)?.scaled(&units?);
    temperature_ratio(fields.record, state.temperature)?;
    let what = "this density over that of `flow`";
    plausible(fields.record, what, state.density, DENSITY_RATIOS)?;
    Some(state)
}

/// Checks a temperature in the solver's unit.
pub fn temperature_ratio(item: Item, ratio: f64) -> Option<f64> {
    let what = "this temperature over that of `flow`";
    plausible(item, what, ratio, TEMPERATURE_RATIOS)
}

/// Checks a `value` that follows from `item` and other keys together.
pub fn plausible(item: Item, what: &str, value: f64, range: RangeInclusive<f64>) -> Option<f64> {
    if range.contains(&value) {
        return Some(value);
    }
    let (low, high) = (short(*range.start()), short(*range.end()));
    item.refuse(
        format!(
            "{what} is {}, outside the range from {low} to {high}",
            short(value)
        ),
        "check the exponents and the units, which are SI",
    )
}

/// The two keys that fix density and temperature, with their values, in the order of [`STATE_KEYS`].
fn thermal_keys<'a>(fields: &Fields<'a>) -> Option<[(&'a str, f64); 2]> {
    const RULE: &str = "give two of: `temperature`; `pressure`; one of `density`, \
                        `number_density` and `knudsen`";
    let given: Vec<Item> = STATE_KEYS[..5]
        .iter()
        .filter_map(|key| fields.get(key))
        .collect();
    let values = all(given.iter().map(|item| Some((item.key, item.positive()?))));
    let amounts = given
        .iter()
        .filter(|item| AMOUNTS.contains(&item.key))
        .count();
    if given.len() > 2 || amounts > 1 {
        let keys: Vec<&str> = given.iter().map(|item| item.key).collect();
        let cause = format!("this state is over-determined by `{}`", keys.join("`, `"));
        return match given.iter().find(|item| item.is_override()) {
            Some(item) => item.refuse_key(cause, format!("{RULE}. `--set KEY=None` removes one")),
            None => given[given.len() - 1].refuse_key(cause, RULE),
        };
    }
    if given.len() < 2 && !fields.has_misspelling() {
        return fields.record.refuse("this state is under-determined", RULE);
    }
    values?.try_into().ok()
}

/// The density and the temperature that two given keys fix, by p = ρRT and λ ∝ T^(ω − ½) / ρ.
fn density_and_temperature(given: [(&str, f64); 2], gas: &Substance, length: f64) -> (f64, f64) {
    let [(first_key, first), (second_key, second)] = given;
    let density_at = |temperature: f64| match second_key {
        "pressure" => second / (gas.gas_constant * temperature),
        "number_density" => second * gas.molecular_mass(),
        "knudsen" => gas.knudsen(length, 1.0, temperature) / second,
        _ => second,
    };
    let temperature = if first_key == "temperature" {
        first
    } else {
        // The pressure goes as T at a fixed density, and as T^(ω + ½) at a fixed λ.
        let power = if second_key == "knudsen" {
            gas.omega + 0.5
        } else {
            1.0
        };
        let pressure = density_at(gas.temperature) * gas.gas_constant * gas.temperature;
        gas.temperature * (first / pressure).powf(1.0 / power)
    };
    (density_at(temperature), temperature)
}

enum Motion {
    Velocity(Vec3),
    /// The velocity over the speed of sound.
    Mach(Vec3),
}

impl Motion {
    fn read(fields: &Fields, dimension: usize) -> Option<Self> {
        let velocity = fields.or("velocity", Vec3::zeros(), |item| item.velocity(dimension));
        let mach = fields.or("mach", 0.0, |item| item.within(MACH_RANGE));
        let angle = fields.or("angle_of_attack", 0.0, |item| item.within(-360.0..=360.0));
        match (
            fields.get("velocity"),
            fields.get("mach"),
            fields.get("angle_of_attack"),
        ) {
            (Some(_), Some(item), _) => item.refuse_key(
                "both `mach` and `velocity` are given",
                "remove one of the two",
            ),
            (_, None, Some(item)) if !fields.has_misspelling() => item.refuse_key(
                "`angle_of_attack` goes only with `mach`",
                "give `mach`, or put the direction into `velocity`",
            ),
            (_, None, _) => Some(Motion::Velocity(velocity?)),
            (None, Some(_), _) => Some(Motion::Mach(mach? * direction(angle?))),
        }
    }
}

/// The unit vector at `degrees` from +x towards +y. It is exact at quarter turns.
fn direction(degrees: f64) -> Vec3 {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    let direction = Vec3::new(cosine, sine, 0.0);
    if degrees % 90.0 == 0.0 {
        direction.map(f64::round)
    } else {
        direction
    }
}
