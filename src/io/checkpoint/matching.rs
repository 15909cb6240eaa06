//! A checkpoint knows its cells and boundary faces by where they are, and not by their numbers.

use super::signature::boundary_names;
use crate::base::checkpoint::{CheckpointError, Numbers, Sink, Source, flatten, items};
use crate::base::{Vec3, pair, position};
use crate::case::Case;
use crate::mesh::CellId;

/// How far a centre may move, over the thickness of its cell, and by how much a volume may change.
const SLACK: f64 = 1e-5;

/// A point, and a number that must agree there: a cell's volume, or the place of a face's boundary
/// among the names.
type Mark = (Vec3, f64);

/// The section of the cells' centres and volumes.
pub const CELLS: &str = "cells";
const FACES: &str = "faces";

fn cells(case: &Case) -> Vec<Mark> {
    let cells = case.problem.mesh.cells.iter();
    cells.map(|cell| (cell.center, cell.volume)).collect()
}

/// Each is marked half way to the centre of its cell, which tells the two sides of a plate apart.
fn faces(case: &Case) -> Vec<Mark> {
    let (mesh, names) = (&case.problem.mesh, boundary_names(case));
    let of_patch = |patch: &crate::mesh::Patch| {
        let place = names.partition_point(|&name| name < patch.name.as_str()) as f64;
        let faces = mesh.faces[patch.faces.clone()].iter();
        faces.map(move |face| (0.5 * (face.center + mesh[face.owner].center), place))
    };
    mesh.patches.iter().flat_map(of_patch).collect()
}

pub fn write(sink: &mut dyn Sink, case: &Case) {
    sink.put(CELLS, Numbers::Double(&flatten(cells(case))));
    sink.put(FACES, Numbers::Double(&flatten(faces(case))));
}

/// For each saved cell and boundary face, the case's. The inner error says how the meshes differ.
pub fn find(
    source: &dyn Source,
    case: &Case,
) -> Result<Result<[Vec<u32>; 2], String>, CheckpointError> {
    let mesh = &case.problem.mesh;
    let slack = |cell: CellId| {
        let cell = &mesh[cell];
        let surface: f64 = cell.faces.iter().map(|&face| mesh[face].area).sum();
        SLACK * cell.volume / surface + 1e-13 * cell.center.amax()
    };
    let twins = |name: &str, own: Vec<Mark>, slack: &dyn Fn(usize) -> f64| {
        let saved: Vec<Mark> = items(source, name, 0..=mesh.faces.len() + mesh.cells.len())?;
        let what = name.replace(FACES, "boundary faces");
        if saved.len() != own.len() {
            let (there, here) = (saved.len(), own.len());
            return Ok(Err(format!(
                "the mesh has {there} {what} there, and {here} in this case"
            )));
        }
        let points = |marks: &[Mark]| marks.iter().map(|mark| mark.0).collect::<Vec<_>>();
        let twins = pair(&points(&saved), &points(&own), slack).and_then(|twins| {
            let differs = |(mark, twin): &(&Mark, &u32)| {
                (mark.1 - own[**twin as usize].1).abs() > SLACK * mark.1.abs()
            };
            let odd = saved
                .iter()
                .zip(&twins)
                .find(differs)
                .map(|(mark, _)| mark.0);
            odd.map_or(Ok(twins), Err)
        });
        Ok::<_, CheckpointError>(twins.map_err(|point| {
            let place = position(&(point * case.units.length));
            format!("the mesh has other {what}: that at {place} is not in this case's")
        }))
    };
    let owner = |face: usize| mesh.faces[mesh.interior_faces + face].owner;
    let cells = twins(CELLS, cells(case), &|cell| slack(CellId(cell as u32)))?;
    let faces = twins(FACES, faces(case), &|face| slack(owner(face)))?;
    Ok(cells.and_then(|cells| Ok([cells, faces?])))
}
