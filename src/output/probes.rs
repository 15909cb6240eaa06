//! The flow along a line: `probes/NAME.csv`.

use super::csv::Row;
use super::fields::FIELDS;
use super::locate::Locator;
use super::scales::Scales;
use crate::case::{Case, Probe};
use crate::mesh::{Across, CellId, Mesh, Vec3};
use crate::solver::CellField;
use nalgebra::Matrix2;
use std::io::{self, Write};

/// The file of `probe`, within the output folder. The case has refused any name that is a path.
pub fn file_name(probe: &Probe) -> String {
    format!("probes/{}.csv", probe.name)
}

/// Reads the flow at any point.
pub struct Sampler<'a> {
    case: &'a Case,
    cells: &'a [CellField],
    locator: Locator<'a>,
}

impl<'a> Sampler<'a> {
    pub fn new(case: &'a Case, cells: &'a [CellField]) -> Self {
        Self {
            case,
            cells,
            locator: Locator::new(&case.problem.mesh),
        }
    }

    /// Writes a row for each point of `probe`. Outside the gas the fields are empty.
    pub fn write_csv(&self, file: &mut dyn Write, probe: &Probe) -> io::Result<()> {
        let (gas, si) = (&self.case.problem.gas, Scales::of(self.case));
        let columns: Vec<String> = FIELDS
            .iter()
            .flat_map(|field| {
                field
                    .suffixes
                    .iter()
                    .map(|suffix| format!("{}{suffix}", field.name))
            })
            .collect();
        writeln!(file, "x,y,z,{}", columns.join(","))?;
        for index in 0..probe.points {
            let fraction = index as f64 / (probe.points - 1).max(1) as f64;
            let point = probe.from + (probe.to - probe.from) * fraction;
            let mut row = Row::default();
            row.numbers((point * si.length).iter().copied());
            match self.at(point) {
                Some(sample) => row.numbers(
                    FIELDS
                        .iter()
                        .flat_map(|field| (field.values)(&sample, gas, &si)),
                ),
                None => row.numbers(columns.iter().map(|_| None)),
            };
            row.write(file)?;
        }
        Ok(())
    }

    /// The gas at `point`, to second order: its cell's value, carried there by a fitted gradient.
    fn at(&self, point: Vec3) -> Option<CellField> {
        let cell = self.locator.cell_at(point)?;
        let own = self.cells[cell.index()];
        let mut sample = own;
        for (neighbour, weight) in fit_weights(&self.case.problem.mesh, cell, point) {
            let other = &self.cells[neighbour.index()];
            sample.state += (other.state - own.state) * weight;
            sample.heat_flux += (other.heat_flux - own.heat_flux) * weight;
            sample.stress += (other.stress - own.stress) * weight;
            sample.breakdown += (other.breakdown - own.breakdown) * weight;
        }
        sample.breakdown = sample.breakdown.max(0.0);
        // At the foot of a shock the fit can undershoot to a state that does not exist.
        let physical = sample.state.density > 0.0 && sample.state.temperature > 0.0;
        Some(if physical { sample } else { own })
    }
}

/// The weights w of φ(point) = φ₀ + Σ w (φ − φ₀) over cells near `cell`, by least squares. With d
/// the offset of a centre from that of `cell` and M = Σ d dᵀ/|d|², w = (point − x₀)·M⁻¹d/|d|².
fn fit_weights(mesh: &Mesh, cell: CellId, point: Vec3) -> Vec<(CellId, f64)> {
    let center = mesh[cell].center;
    let offset = |other: CellId| (mesh[other].center - center).xy();
    let stencil = stencil(mesh, cell);
    let spread: Matrix2<f64> = stencil
        .iter()
        .map(|&other| offset(other) * offset(other).transpose() / offset(other).norm_squared())
        .sum();
    // On a mesh that is one cell wide M has rank 1, and M/tr(M)² is its pseudo-inverse.
    let scale = spread.trace().powi(2);
    let full_rank = spread.determinant() > 1e-12 * scale;
    let inverse = spread
        .try_inverse()
        .filter(|_| full_rank)
        .unwrap_or(spread / scale);
    let reach = inverse * (point - center).xy();
    let weight = |other| reach.dot(&offset(other)) / offset(other).norm_squared();
    stencil
        .into_iter()
        .map(|other| (other, weight(other)))
        .collect()
}

/// The neighbours of `cell`, and theirs too where a boundary leaves it fewer than three.
fn stencil(mesh: &Mesh, cell: CellId) -> Vec<CellId> {
    let mut cells: Vec<CellId> = neighbours(mesh, cell).collect();
    if cells.len() < 3 {
        cells.extend(neighbours(mesh, cell).flat_map(|near| neighbours(mesh, near)));
        cells.retain(|&other| other != cell);
        cells.sort_unstable();
        cells.dedup();
    }
    cells
}

fn neighbours(mesh: &Mesh, cell: CellId) -> impl Iterator<Item = CellId> {
    mesh[cell]
        .faces
        .iter()
        .filter_map(move |&face| match mesh[face].across {
            Across::Cell(other) if other != cell => Some(other),
            Across::Cell(_) => Some(mesh[face].owner),
            Across::Boundary(_) => None,
        })
}
