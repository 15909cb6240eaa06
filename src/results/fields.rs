//! The table of cell fields. It feeds `flow.vtu`, the probes, the report and the library's arrays.

use super::scales::Scales;
use crate::case::Case;
use crate::gas::{GasModel, ModeKind};
use crate::solver::CellField;

/// What each component adds to a quantity's name in a CSV header.
pub const SCALAR: &[&str] = &[""];
pub const VECTOR: &[&str] = &["_x", "_y", "_z"];
/// The components of a symmetric tensor, in VTK's order.
const TENSOR: &[&str] = &["_xx", "_yy", "_zz", "_xy", "_yz", "_xz"];
const TENSOR_ENTRIES: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)];

/// How a quantity is named and shown, whatever its values are.
#[derive(Clone, Copy, Debug)]
pub struct Quantity {
    /// The name in the result files and in the library.
    pub name: &'static str,
    /// The name in the title of a chart.
    pub title: &'static str,
    /// The SI unit in plain ASCII, or nothing for a dimensionless quantity.
    pub unit: &'static str,
    /// One suffix for each component.
    pub suffixes: &'static [&'static str],
}

impl Quantity {
    pub const fn new(
        name: &'static str,
        title: &'static str,
        unit: &'static str,
        suffixes: &'static [&'static str],
    ) -> Self {
        Self {
            name,
            title,
            unit,
            suffixes,
        }
    }

    pub fn components(&self) -> usize {
        self.suffixes.len()
    }
}

pub const DENSITY: Quantity = Quantity::new("density", "Density", "kg/m3", SCALAR);
pub const VELOCITY: Quantity = Quantity::new("velocity", "Velocity", "m/s", VECTOR);
pub const TEMPERATURE: Quantity = Quantity::new("temperature", "Temperature", "K", SCALAR);
pub const PRESSURE: Quantity = Quantity::new("pressure", "Pressure", "Pa", SCALAR);
pub const MACH: Quantity = Quantity::new("mach", "Mach number", "", SCALAR);
pub const HEAT_FLUX: Quantity = Quantity::new("heat_flux", "Heat flux", "W/m2", VECTOR);
pub const STRESS: Quantity = Quantity::new("stress", "Stress", "Pa", TENSOR);
pub const MEAN_FREE_PATH: Quantity = Quantity::new("mean_free_path", "Mean free path", "m", SCALAR);
pub const BREAKDOWN: Quantity = Quantity::new("breakdown", "Breakdown criterion, B", "", SCALAR);
pub const KINETIC: Quantity = Quantity::new("kinetic", "Kinetic cells", "", SCALAR);
const NUMBER_DENSITY: Quantity = Quantity::new("number_density", "Number density", "1/m3", SCALAR);

/// The temperature of an internal mode.
pub const fn mode_temperature(kind: ModeKind) -> Quantity {
    Quantity::new(
        kind.temperature_name(),
        kind.temperature_title(),
        "K",
        SCALAR,
    )
}

/// Appends the components of a quantity in one cell, in SI units.
type Evaluate<'a> = dyn Fn(&CellField, &mut Vec<f64>) + 'a;

/// A quantity, and how it follows from the solver's state of a cell.
pub struct Field<'a> {
    pub quantity: Quantity,
    evaluate: Box<Evaluate<'a>>,
}

impl<'a> Field<'a> {
    fn new<const N: usize>(
        quantity: Quantity,
        components: impl Fn(&CellField) -> [f64; N] + 'a,
    ) -> Self {
        debug_assert_eq!(N, quantity.components());
        Self {
            quantity,
            evaluate: Box::new(move |cell, values| values.extend_from_slice(&components(cell))),
        }
    }

    /// The components of the field in SI units, cell after cell.
    pub fn values(&self, cells: &[CellField]) -> Vec<f64> {
        let mut values = Vec::with_capacity(cells.len() * self.quantity.components());
        for cell in cells {
            (self.evaluate)(cell, &mut values);
        }
        values
    }
}

/// The fields of `case`, in the order of the result files.
pub fn of(case: &Case) -> Vec<Field<'_>> {
    table(&case.problem.gas, Scales::of(case))
}

/// The fields of `gas`. A new one goes last, because scripts may count a probe's columns.
fn table(gas: &GasModel, si: Scales) -> Vec<Field<'_>> {
    let mut fields = vec![
        Field::new(DENSITY, move |cell| [cell.state.density * si.density]),
        Field::new(VELOCITY, move |cell| {
            (cell.state.velocity * si.speed).into()
        }),
        Field::new(TEMPERATURE, move |cell| {
            [cell.state.temperature * si.temperature]
        }),
        Field::new(PRESSURE, move |cell| [cell.state.pressure() * si.pressure]),
        Field::new(MACH, move |cell| [gas.mach(&cell.state)]),
        Field::new(HEAT_FLUX, move |cell| {
            (cell.heat_flux * si.heat_flux).into()
        }),
        Field::new(STRESS, move |cell| {
            TENSOR_ENTRIES.map(|entry| cell.stress[entry] * si.pressure)
        }),
        Field::new(MEAN_FREE_PATH, move |cell| {
            [gas.mean_free_path(&cell.state) * si.length]
        }),
        Field::new(BREAKDOWN, |cell| [cell.breakdown]),
        Field::new(KINETIC, |cell| [cell.kinetic.into()]),
    ];
    for (scalar, mode) in gas.layout.modes() {
        fields.push(Field::new(mode_temperature(mode.kind), move |cell| {
            [gas.mode_temperatures(&cell.state)[scalar] * si.temperature]
        }));
    }
    fields.push(Field::new(NUMBER_DENSITY, move |cell| {
        [cell.state.density * si.number_density]
    }));
    fields
}
