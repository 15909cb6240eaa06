//! The flow along a line: `probes/NAME.csv`.

use super::fields::fields;
use super::scales::Scales;
use crate::base::Vec3;
use crate::case::{Case, Probe};
use crate::io::csv::Row;
use crate::mesh::Locator;
use crate::solver::CellField;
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
        let columns: Vec<String> = fields(gas)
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
                    fields(gas)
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
        let mesh = &self.case.problem.mesh;
        let center = mesh[cell].center;
        let (stencil, displacements): (Vec<_>, Vec<_>) = mesh.stencil(cell).into_iter().unzip();
        for (neighbour, weight) in stencil
            .iter()
            .zip(mesh.gradient_weights(cell, &displacements))
        {
            let weight = weight.dot(&(point - center));
            let other = &self.cells[neighbour.index()];
            sample.state += (other.state - own.state) * weight;
            sample.heat_flux += (other.heat_flux - own.heat_flux) * weight;
            sample.stress += (other.stress - own.stress) * weight;
            sample.breakdown += (other.breakdown - own.breakdown) * weight;
        }
        sample.breakdown = sample.breakdown.max(0.0);
        // At the foot of a shock the fit can undershoot to a state that does not exist.
        let physical = sample.state.density > 0.0
            && sample.state.temperature > 0.0
            && sample.state.rotation >= 0.0;
        Some(if physical { sample } else { own })
    }
}
