//! Matches the cells and boundary faces of a checkpoint to those of a case by position, so that
//! their numbering does not matter.

use super::signature::boundary_names;
use crate::base::checkpoint::{CheckpointError, Numbers, Sink, Source, flatten, items};
use crate::base::{Vec3, pair, position};
use crate::case::Case;
use crate::gas::Primitive;
use crate::mesh::CellId;

/// How far a centre may move, as a fraction of its cell's thickness, and the fraction by which a
/// volume may change.
const TOLERANCE: f64 = 1e-5;

/// A position, and a number that must also agree: the volume of a cell, or the index of a face's
/// boundary among the sorted names.
type Landmark = (Vec3, f64);

/// The section of the cells' centres and volumes.
pub const CELLS: &str = "cells";
const FACES: &str = "faces";
/// The section of the state that the case gives each cell at the start.
pub const INITIAL: &str = "cells.initial";
/// Initial states are equal if their relative difference is below this.
const SAME_STATE: f64 = 1e-9;

fn cells(case: &Case) -> Vec<Landmark> {
    let cells = case.problem.mesh.cells.iter();
    cells.map(|cell| (cell.center, cell.volume)).collect()
}

/// Each boundary face is located half way to the centre of its cell, which tells the two sides of a
/// thin plate apart.
fn faces(case: &Case) -> Vec<Landmark> {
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
    sink.put(
        INITIAL,
        Numbers::Double(&flatten(case.problem.initial.iter().copied())),
    );
}

/// Says where the saved initial state differs from that of `case`, if it does. `cells` holds the index
/// in `case` of each saved cell. A checkpoint without that section has only its signature's means.
pub fn initial_difference(
    source: &dyn Source,
    case: &Case,
    cells: &[u32],
) -> Result<Option<String>, CheckpointError> {
    if !source.has(INITIAL) {
        return Ok(None);
    }
    let saved: Vec<Primitive> = items(source, INITIAL, cells.len()..=cells.len())?;
    let differs = |(saved, cell): &(&Primitive, &u32)| {
        let change = case.problem.initial[**cell as usize]
            .variables()
            .relative_change(&saved.variables());
        change.dot(&change).sqrt() > SAME_STATE
    };
    Ok(saved.iter().zip(cells).find(differs).map(|(_, &cell)| {
        let place = position(
            &(case.problem.mesh[CellId(cell)].center * case.units.length),
            case.problem.mesh.dimension,
        );
        format!("initial gives the gas at {place} another state there than in this case")
    }))
}

/// For each saved cell and boundary face, the index of the same one in `case`. The inner error says
/// how the meshes differ.
pub fn find(
    source: &dyn Source,
    case: &Case,
) -> Result<Result<[Vec<u32>; 2], String>, CheckpointError> {
    let mesh = &case.problem.mesh;
    let tolerance = |cell: CellId| {
        let cell = &mesh[cell];
        TOLERANCE * cell.volume / mesh.surface(cell) + 1e-13 * cell.center.amax()
    };
    let matches = |name: &str, own: Vec<Landmark>, tolerance: &dyn Fn(usize) -> f64| {
        let saved: Vec<Landmark> = items(source, name, 0..=mesh.faces.len() + mesh.cells.len())?;
        let what = name.replace(FACES, "boundary faces");
        if saved.len() != own.len() {
            let (there, here) = (saved.len(), own.len());
            return Ok(Err(format!(
                "the mesh has {there} {what} there, and {here} in this case"
            )));
        }
        let points = |marks: &[Landmark]| marks.iter().map(|mark| mark.0).collect::<Vec<_>>();
        let matches = pair(&points(&saved), &points(&own), tolerance).and_then(|matches| {
            let differs = |(mark, matched): &(&Landmark, &u32)| {
                (mark.1 - own[**matched as usize].1).abs() > TOLERANCE * mark.1.abs()
            };
            let mismatch = saved
                .iter()
                .zip(&matches)
                .find(differs)
                .map(|(mark, _)| mark.0);
            mismatch.map_or(Ok(matches), Err)
        });
        Ok::<_, CheckpointError>(matches.map_err(|point| {
            let place = position(&(point * case.units.length), mesh.dimension);
            format!("the mesh has other {what}: that at {place} is not in this case's")
        }))
    };
    let owner = |face: usize| mesh.faces[mesh.interior_faces + face].owner;
    let cells = matches(CELLS, cells(case), &|cell| tolerance(CellId(cell as u32)))?;
    let faces = matches(FACES, faces(case), &|face| tolerance(owner(face)))?;
    Ok(cells.and_then(|cells| Ok([cells, faces?])))
}
