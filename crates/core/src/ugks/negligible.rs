//! How little mass a cell may have on a tile for that tile to be left out.

use crate::gas::Reconstruction;
use crate::mesh::CellId;

/// A packed store drops a cell's distribution on a tile that holds less than this share of the cell's mass.
const NEGLIGIBLE: f64 = 1e-8;
/// In single precision, transport skips a cell on a tile that holds less than this share of its mass. The
/// tails of dense gas supply thin gas, so the density in that threshold is capped at `THINNER` times the
/// lowest.
const IDLE: f64 = 3e-9;
const THINNER: f64 = 1e3;

/// For each of `cells`, the mass on a tile below which a packed store drops it, and that below which
/// transport skips it. Each list is empty unless it is `wanted`.
pub fn negligible_masses(
    cells: &[CellId],
    reconstructions: &[Reconstruction],
    wanted: [bool; 2],
) -> [Vec<f64>; 2] {
    let density = |cell: &CellId| reconstructions[cell.index()].value.primitive().density;
    let densities: Vec<f64> = cells.iter().map(density).collect();
    let most = THINNER * densities.iter().copied().fold(f64::INFINITY, f64::min);
    let floors = densities.iter().map(|density| NEGLIGIBLE * density);
    let thresholds = densities.iter().map(|density| IDLE * density.min(most));
    [
        floors.filter(|_| wanted[0]).collect(),
        thresholds.filter(|_| wanted[1]).collect(),
    ]
}
