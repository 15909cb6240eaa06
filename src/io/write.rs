//! Writes the last state of a run: the flow, the surface, the openings, the probes and the summary.

use super::csv::Row;
use super::error::OutputError;
use super::folder::Folder;
use super::names::{
    self, FLOW_VTU, OPENINGS_CSV, REPORT_HTML, SUMMARY_JSON, SURFACE_CSV, SURFACE_VTU,
};
use super::report_checksum;
use super::vtu::{self, Values};
use crate::case::{Case, Probe};
use crate::results::surface::{self, Surface};
use crate::results::{Sampler, Summary, Topology, fields};
use crate::solver::{CellField, Solution};
use std::io::{self, Write};
use std::slice;

const SURFACE_HEADER: &str = "boundary,x,y,z,nx,ny,nz,area,pressure,shear_x,shear_y,shear_z,heat_flux,cp,cf,ch,\
    incident_flux,temperature";

/// Writes every result file except the history, the snapshots and the checkpoint.
///
/// An old summary is deleted first and the new one is written last, so a folder that has a summary
/// is complete. A report of the old results is deleted too.
pub fn write_results(
    folder: &Folder,
    case: &Case,
    solution: &Solution,
    summary: &Summary,
) -> Result<(), OutputError> {
    if report_checksum::is_intact(&folder.path_of(REPORT_HTML)) {
        folder.remove(REPORT_HTML)?;
    }
    folder.remove(SUMMARY_JSON)?;
    folder.write(FLOW_VTU, |file| flow_vtu(file, case, &solution.cells))?;

    let surface = Surface::of_walls(case, solution);
    folder.write(SURFACE_VTU, |file| surface_vtu(file, case, &surface))?;
    folder.write(SURFACE_CSV, |file| {
        surface_csv(file, case, &surface, SURFACE_HEADER)
    })?;
    let (openings, header) = (
        Surface::of_openings(case, solution),
        format!("{SURFACE_HEADER},mass_flux"),
    );
    folder.write(OPENINGS_CSV, |file| {
        surface_csv(file, case, &openings, &header)
    })?;

    if !case.probes.is_empty() {
        let sampler = Sampler::new(case, &solution.cells);
        for probe in &case.probes {
            folder.write(&names::of_probe(probe), |file| {
                probe_csv(file, case, &sampler, probe)
            })?;
        }
    }

    folder.write(SUMMARY_JSON, |file| {
        serde_json::to_writer_pretty(&mut *file, summary)?;
        writeln!(file)
    })
}

/// Writes the mesh with every field as cell data.
pub fn flow_vtu(file: &mut dyn Write, case: &Case, cells: &[CellField]) -> io::Result<()> {
    let fields = fields::of(case);
    let values: Vec<Vec<f64>> = fields.iter().map(|field| field.values(cells)).collect();
    let arrays = fields.iter().zip(&values);
    let arrays: Vec<_> = arrays
        .map(|(field, values)| vtu::Array::of(&field.quantity, values))
        .collect();
    vtu::write(file, &Topology::of_cells(case), &arrays)
}

/// Writes the wall faces with their loads, and with the physical number of each face's wall.
fn surface_vtu(file: &mut dyn Write, case: &Case, surface: &Surface) -> io::Result<()> {
    let tags: Vec<i64> = surface.faces(case).map(|(wall, _)| wall.tag).collect();
    let mut arrays = vec![vtu::Array {
        name: "boundary",
        components: 1,
        values: Values::Int64(&tags),
    }];
    for (quantity, values) in &surface.arrays {
        // The points already give the centres. A case without walls has no coefficients.
        if quantity.name != surface::CENTER.name
            && !(surface::is_coefficient(quantity) && values.is_empty())
        {
            arrays.push(vtu::Array::of(quantity, values));
        }
    }
    vtu::write(file, &Topology::of_walls(case, surface), &arrays)
}

/// Writes a row for each face. The coefficients are left empty if the free stream is at rest.
fn surface_csv(
    file: &mut dyn Write,
    case: &Case,
    surface: &Surface,
    header: &str,
) -> io::Result<()> {
    writeln!(file, "{header}")?;
    let has_coefficients = surface
        .arrays
        .iter()
        .any(|(own, _)| surface::is_coefficient(own));
    for (patch, faces) in &surface.patches {
        let mut name = Row::default();
        name.text(&case.problem.mesh.patches[patch.index()].name);
        for face in faces.clone() {
            let mut row = name.clone();
            for (quantity, values) in &surface.arrays {
                let width = quantity.components();
                row.numbers(&values[width * face..][..width]);
                if quantity.name == surface::HEAT_FLUX.name && !has_coefficients {
                    row.blanks(surface::COEFFICIENTS.len());
                }
            }
            row.write(file)?;
        }
    }
    Ok(())
}

/// Writes a row for each point of `probe`. Outside the gas the fields are left empty.
fn probe_csv(
    file: &mut dyn Write,
    case: &Case,
    sampler: &Sampler,
    probe: &Probe,
) -> io::Result<()> {
    let (fields, mut columns) = (fields::of(case), Vec::new());
    for quantity in fields.iter().map(|field| field.quantity) {
        columns.extend(
            quantity
                .suffixes
                .iter()
                .map(|suffix| format!("{}{suffix}", quantity.name)),
        );
    }
    writeln!(file, "x,y,z,{}", columns.join(","))?;
    for index in 0..probe.points {
        let fraction = index as f64 / (probe.points - 1).max(1) as f64;
        let point = probe.from + (probe.to - probe.from) * fraction;
        let mut row = Row::default();
        row.numbers((point * case.units.length).as_slice());
        if let Some(sample) = sampler.at(point) {
            for field in &fields {
                row.numbers(&field.values(slice::from_ref(&sample)));
            }
        } else {
            row.blanks(columns.len());
        }
        row.write(file)?;
    }
    Ok(())
}
