//! The values in a starter case, as types that `ron` writes.

use crate::input::literal::quote;
use ron::ser::PrettyConfig;
use ron::value::RawValue;
use serde::Serialize;

/// A number or a string that is already spelt as the case should show it.
pub type Spelt = Box<RawValue>;

/// A value of `boundaries`.
#[derive(Serialize)]
pub enum Condition {
    Wall {
        temperature: u32,
    },
    #[serde(rename = "Wall")]
    MovingWall {
        temperature: u32,
        velocity: Vec<u32>,
    },
    Pressure {
        pressure: Spelt,
        temperature: u32,
    },
    Inflow {
        pressure: Spelt,
        temperature: u32,
    },
    Periodic {
        partner: Spelt,
    },
    Freestream,
    Outflow,
    Vacuum,
    Symmetry,
    Axis,
}

/// A value of `flow`.
#[derive(Serialize)]
#[serde(untagged)]
pub enum GivenState {
    Stream {
        mach: u32,
        temperature: u32,
        knudsen: f64,
    },
    AtPressure {
        pressure: Spelt,
        temperature: u32,
    },
    AtRest {
        temperature: u32,
        knudsen: f64,
    },
}

pub fn number(spelling: String) -> Spelt {
    RawValue::from_boxed_ron(spelling.into()).expect("a printed number is valid RON")
}

pub fn string(text: &str) -> Spelt {
    RawValue::from_boxed_ron(quote(text).into()).expect("a quoted text is valid RON")
}

/// The RON text of `value`, on one line.
pub fn line(value: &impl Serialize) -> String {
    let layout = PrettyConfig::new()
        .compact_structs(true)
        .compact_arrays(true);
    ron::ser::to_string_pretty(value, layout).expect("RON can write every value of a case")
}
