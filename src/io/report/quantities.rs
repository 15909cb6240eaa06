//! The fields that a report shows, and its words on the adaptation.

use super::palette::{COOL, Ramp, WARM};
use super::stored::Stored;
use crate::io::chart::{Axis, extremes};
use crate::io::markup::{count, number};

/// A scalar of `flow.vtu`.
pub struct Quantity {
    pub name: &'static str,
    pub title: &'static str,
    pub ramp: Ramp,
    /// Its scale is logarithmic if it spans more than this factor.
    wide: f64,
}

const fn quantity(name: &'static str, title: &'static str, ramp: Ramp, wide: f64) -> Quantity {
    Quantity {
        name,
        title,
        ramp,
        wide,
    }
}

pub const MACH: Quantity = quantity("mach", "Mach number", COOL, f64::INFINITY);
pub const DENSITY: Quantity = quantity("density", "Density [kg/m³]", COOL, 50.0);
pub const TEMPERATURE: Quantity = quantity("temperature", "Temperature [K]", WARM, f64::INFINITY);
pub const PRESSURE: Quantity = quantity("pressure", "Pressure [Pa]", COOL, 50.0);
const ROTATION: Quantity = quantity(
    "rotational_temperature",
    "Rotational temperature [K]",
    WARM,
    f64::INFINITY,
);
const PATH: Quantity = quantity("mean_free_path", "Mean free path [m]", COOL, 20.0);

pub const BREAKDOWN_TITLE: &str = "Breakdown criterion, B";

impl Quantity {
    /// Those that the results have.
    pub fn all(stored: &Stored) -> impl Iterator<Item = Self> {
        let all = [MACH, TEMPERATURE, ROTATION, PRESSURE, DENSITY, PATH].into_iter();
        all.filter(|quantity| quantity.name != ROTATION.name || stored.has_field(ROTATION.name))
    }

    pub fn axis(&self, values: impl IntoIterator<Item = f64>) -> Axis {
        Axis::fitting(values, self.wide)
    }
}

/// The decades of B that matter: the four below its greatest value, or below 1.
pub fn breakdown_axis(values: &[f64]) -> Axis {
    let (least, most) = extremes(values.iter().copied()).unwrap_or_default();
    let most = most.max(1e-9);
    Axis::logarithmic([least.max(1e-4 * most.min(1.0)), most])
}

pub fn adaptation_remark(stored: &Stored) -> String {
    let (kinetic, cells) = (stored.summary.kinetic_cells, stored.summary.cells);
    let reason = match stored.summary.scheme.as_str() {
        "ugks" => "The scheme UGKS makes every cell kinetic.",
        "gks" => "The scheme GKS makes no cell kinetic.",
        _ => "They are where B is large, so that the Navier–Stokes equations fail.",
    };
    format!(
        "{} of the {} cells, or {}%, carry a distribution function. {reason}",
        count(kinetic),
        count(cells),
        number(100.0 * kinetic as f64 / cells as f64, 3)
    )
}
