//! A run's warnings, in the case's units.

use crate::base::position;
use crate::case::Case;
use crate::mesh::CellId;
use crate::solver::{Solution, Warning};

/// Temperatures in K. At the first, vibration adds a sixth to nitrogen's heat capacity. At the
/// second, nitrogen begins to dissociate.
const VIBRATION: f64 = 1000.0;
const DISSOCIATION: f64 = 4000.0;

/// The warnings about the case, and then those of the solver.
pub fn all(case: &Case, solution: &Solution) -> Vec<String> {
    let placed = |warning: &Warning| match warning.cell {
        Some(cell) => {
            let place = position(
                &(case.problem.mesh[cell].center * case.units.length),
                case.problem.mesh.dimension,
            );
            format!("{} It is worst at {place}.", warning.text)
        }
        None => warning.text.clone(),
    };
    let hot = hot_gas(case, solution);
    let found = solution.warnings.iter().chain(&hot).map(placed);
    case.warnings.iter().cloned().chain(found).collect()
}

/// A warning if a molecular gas is hot enough to vibrate. The test uses the rotational temperature,
/// because collisions heat rotation before vibration. It skips cells whose gas leaves the mesh
/// before it collides again.
fn hot_gas(case: &Case, solution: &Solution) -> Option<Warning> {
    let gas = &case.problem.gas;
    let (scalar, _) = gas.layout.modes().next()?;
    let places = &case.problem.mesh.cells;
    let reach = places
        .iter()
        .map(|cell| (cell.center - places[0].center).norm())
        .fold(0.0, f64::max);
    let is_closed = case
        .problem
        .boundary_properties()
        .all(|side| side.outside_pressure.is_none());
    let cells = (0..)
        .map(CellId)
        .zip(&solution.cells)
        .filter(|(_, field)| is_closed || gas.mean_free_path(&field.state) < reach);
    let (cell, field) =
        cells.max_by(|a, b| a.1.state.scalars[scalar].total_cmp(&b.1.state.scalars[scalar]))?;
    let temperature = gas.mode_temperatures(&field.state)[scalar] * case.units.temperature;
    let missing = if temperature > DISSOCIATION {
        "vibration and dissociation matter"
    } else {
        "vibration matters"
    };
    (temperature > VIBRATION).then(|| {
        Warning::at(cell, format!(
            "The rotational temperature reaches {temperature:.0} K, where {missing}. The model has only translation and \
             rotation, so it overstates the temperature. Take the heat as an estimate, and check it with a \
             reacting-gas solver."
        ))
    })
}
