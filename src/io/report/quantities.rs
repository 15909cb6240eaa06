//! Which fields a report shows and how, and its note on the adaptation.

use super::palette::{COOL, ColourMap, WARM};
use super::stored::StoredResults;
use crate::gas::ModeKind;
use crate::io::chart::{Axis, extremes};
use crate::io::markup::{count, number, unit};
use crate::results::fields::{self, Quantity};
use crate::results::surface;

/// A scalar of `flow.vtu`, and how the report draws it.
pub struct Plotted {
    pub quantity: Quantity,
    pub colour_map: ColourMap,
    /// The scale is logarithmic if the greatest value exceeds the least by more than this factor.
    logarithmic_above: f64,
}

const ALWAYS_LINEAR: f64 = f64::INFINITY;

pub const MACH: Plotted = Plotted::new(fields::MACH, COOL, ALWAYS_LINEAR);
pub const DENSITY: Plotted = Plotted::new(fields::DENSITY, COOL, 50.0);
pub const TEMPERATURE: Plotted = Plotted::new(fields::TEMPERATURE, WARM, ALWAYS_LINEAR);
pub const PRESSURE: Plotted = Plotted::new(fields::PRESSURE, COOL, 50.0);
const MEAN_FREE_PATH: Plotted = Plotted::new(fields::MEAN_FREE_PATH, COOL, 20.0);

impl Plotted {
    const fn new(quantity: Quantity, colour_map: ColourMap, logarithmic_above: f64) -> Self {
        Self {
            quantity,
            colour_map,
            logarithmic_above,
        }
    }

    /// The fields to draw, with the temperature of each internal mode that the results have.
    pub fn all(stored: &StoredResults) -> Vec<Self> {
        let modes = ModeKind::ALL
            .map(fields::mode_temperature)
            .into_iter()
            .filter(|mode| stored.has_field(mode.name));
        let mut all = vec![MACH, TEMPERATURE];
        all.extend(modes.map(|quantity| Self {
            quantity,
            ..TEMPERATURE
        }));
        all.extend([PRESSURE, DENSITY, MEAN_FREE_PATH]);
        all
    }

    pub fn title(&self) -> String {
        title(self.quantity)
    }

    pub fn axis(&self, values: impl IntoIterator<Item = f64>) -> Axis {
        Axis::fitting(values, self.logarithmic_above)
    }
}

/// The title of a chart or a picture of `quantity`, with its unit.
pub fn title(quantity: Quantity) -> String {
    match quantity.unit {
        "" => quantity.title.into(),
        plain => format!("{} [{}]", quantity.title, unit(plain)),
    }
}

/// The titles of the three loads that are plotted along each wall.
pub fn wall_titles(stored: &StoredResults) -> [String; 3] {
    match stored.has_stream() {
        true => surface::COEFFICIENTS.map(title),
        false => [fields::PRESSURE, surface::SHEAR, surface::HEAT_FLUX].map(title),
    }
}

/// A logarithmic axis for the breakdown criterion B. It reaches at most four decades below 1, or
/// below the greatest value if that is less.
pub fn breakdown_axis(values: &[f64]) -> Axis {
    let (least, most) = extremes(values.iter().copied()).unwrap_or_default();
    let most = most.max(1e-9);
    Axis::logarithmic([least.max(1e-4 * most.min(1.0)), most])
}

pub fn adaptation_note(stored: &StoredResults) -> String {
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
