//! The factors that convert the solver's dimensionless values to SI units.

use crate::case::Case;
use crate::gas;

/// The SI value of one solver unit of each quantity. Totals are per unit area in 1-D, and per unit
/// depth in a plane mesh.
#[derive(Clone, Copy, Debug)]
pub struct Scales {
    pub length: f64,
    pub area: f64,
    pub volume: f64,
    pub density: f64,
    pub number_density: f64,
    pub speed: f64,
    pub temperature: f64,
    pub pressure: f64,
    pub heat_flux: f64,
}

impl Scales {
    pub fn of(case: &Case) -> Self {
        let units = &case.units;
        let area = units.length.powi(case.problem.mesh.space() as i32 - 1);
        let pressure = units.density * units.speed * units.speed;
        Self {
            length: units.length,
            area,
            volume: area * units.length,
            density: units.density,
            number_density: gas::number_density(units),
            speed: units.speed,
            temperature: units.temperature,
            pressure,
            heat_flux: pressure * units.speed,
        }
    }
}
