//! Joins two boundaries that are translates of each other into a periodic pair.

use super::{Across, CellId, Element, Face, FaceId, Mesh, PatchId, PeriodicPair, geometry};
use crate::base::{Vec3, sort};
use std::collections::BTreeMap;

/// How far a corner may be from its partner's image, as a fraction of its cell's least width.
const TOLERANCE: f64 = 0.01;

/// In degrees. Sides that are turned by less are taken for translates that were meshed apart.
const LEAST_TURN: f64 = 0.2;

/// Why two boundaries cannot be joined.
#[derive(Clone, Copy, Debug)]
pub struct Mismatch {
    /// The centre of a face that has no partner. `patch` is the boundary that it is on.
    pub at: Vec3,
    pub patch: PatchId,
    /// The translation from the first boundary to the second.
    pub shift: Vec3,
}

/// Makes the cells along `first` neighbours of those along `second`. The nodes of the second
/// move onto the exact images of the first's, so that every cell stays closed.
pub fn join(mesh: &mut Mesh, first: PatchId, second: PatchId) -> Result<(), Mismatch> {
    let (pairs, shift) = match_faces(mesh, first, second)?;
    snap(mesh, &pairs, shift).map_err(|at| Mismatch {
        at,
        patch: second,
        shift,
    })?;
    connect(mesh, &pairs);
    Ok(())
}

/// Whether one translation maps each face of `first` on to a face of `second`, and back.
pub fn are_translates(mesh: &Mesh, first: PatchId, second: PatchId) -> bool {
    match_faces(mesh, first, second).is_ok()
}

/// The angle in degrees by which `second` is turned from facing away from `first`, as the two sides of a sector are.
/// It is `None` if they face apart, as translates do.
pub fn turn(mesh: &Mesh, first: PatchId, second: PatchId) -> Option<f64> {
    let facing = |patch| {
        let parts = faces_of(mesh, patch).map(|face| mesh[face].normal * mesh[face].area);
        parts.sum::<Vec3>().try_normalize(0.0)
    };
    Some(facing(first)?.angle(&-facing(second)?).to_degrees()).filter(|&angle| angle > LEAST_TURN)
}

/// Each face of `first` with its image on `second`, and the translation between the two.
fn match_faces(
    mesh: &Mesh,
    first: PatchId,
    second: PatchId,
) -> Result<(Vec<[FaceId; 2]>, Vec3), Mismatch> {
    let corner = |patch| {
        let nodes = faces_of(mesh, patch).flat_map(|face| &mesh[face].nodes);
        geometry::bounds(nodes.map(|&node| &mesh.nodes[node as usize])).0
    };
    let shift = corner(second) - corner(first);
    let mismatch = |patch| move |at| Mismatch { at, patch, shift };
    let pairs = pair(mesh, first, second, shift).map_err(mismatch(first))?;
    pair(mesh, second, first, -shift).map_err(mismatch(second))?;
    Ok((pairs, shift))
}

fn faces_of(mesh: &Mesh, patch: PatchId) -> impl Iterator<Item = FaceId> + use<> {
    let faces = mesh.patches[patch.index()].faces.clone();
    faces.map(|face| FaceId(face as u32))
}

/// The corner of `face` that is nearest to `node` moved by `shift`, and its distance from there.
fn nearest_corner(mesh: &Mesh, face: &Face, node: u32, shift: Vec3) -> (u32, f64) {
    let image = mesh.nodes[node as usize] + shift;
    let distance = |&corner: &u32| (corner, (mesh.nodes[corner as usize] - image).norm());
    let nearest = face
        .nodes
        .iter()
        .map(distance)
        .min_by(|a, b| a.1.total_cmp(&b.1));
    nearest.unwrap_or((node, f64::INFINITY))
}

/// Pairs each face of `from` with the face of `to` that `shift` takes it to. The error is the
/// centre of a face that has no such image.
fn pair(mesh: &Mesh, from: PatchId, to: PatchId, shift: Vec3) -> Result<Vec<[FaceId; 2]>, Vec3> {
    let key = geometry::sweep_key;
    let mut others: Vec<FaceId> = faces_of(mesh, to).collect();
    sort::by_key(&mut others, |&other| {
        sort::real_key(key(&mesh[other].center))
    });
    let partner = |id: FaceId| {
        let face = &mesh[id];
        let thickness = mesh[face.owner].volume / face.area;
        let width = if mesh.dimension > 1 {
            thickness.min(geometry::width(face.area, mesh.dimension))
        } else {
            thickness
        };
        let (image, tolerance) = (face.center + shift, TOLERANCE * width);
        let start =
            others.partition_point(|&other| key(&mesh[other].center) < key(&image) - tolerance);
        let matches = |other: &&FaceId| {
            let other = &mesh[**other];
            let has_image = |&node: &u32| nearest_corner(mesh, other, node, shift).1 < tolerance;
            other.normal.dot(&face.normal) < 0.0
                && other.nodes.len() == face.nodes.len()
                && face.nodes.iter().all(has_image)
        };
        let found = others[start..].iter().find(matches);
        found.map(|&other| [id, other]).ok_or(face.center)
    };
    faces_of(mesh, from).map(partner).collect()
}

/// Moves the second face of each pair on to the image of the first, and recomputes the geometry of
/// the cells that this changes. The error is the centre of a cell that becomes invalid.
fn snap(mesh: &mut Mesh, pairs: &[[FaceId; 2]], shift: Vec3) -> Result<(), Vec3> {
    let mut images = BTreeMap::new();
    for &[first, second] in pairs {
        for &from in &mesh[first].nodes {
            let (to, _) = nearest_corner(mesh, &mesh[second], from, shift);
            images.insert(to, mesh.nodes[from as usize] + shift);
        }
    }
    for (&node, &image) in &images {
        mesh.nodes[node as usize] = image;
    }
    for (id, cell) in (0..).map(CellId).zip(&mut mesh.cells) {
        if !cell.nodes.iter().any(|node| images.contains_key(node)) {
            continue;
        }
        let element = Element {
            shape: cell.shape,
            nodes: cell.nodes.clone(),
        };
        let moved = geometry::cell(element, &mesh.nodes).map_err(|_| cell.center)?;
        (cell.center, cell.volume) = (moved.center, moved.volume);
        for (place, face) in cell.faces.iter().enumerate() {
            let face = &mut mesh.faces[face.index()];
            if face.owner == id {
                let facet = geometry::facet(cell, place, &mesh.nodes);
                (face.center, face.normal, face.area) = (facet.center, facet.normal, facet.area);
            }
        }
    }
    Ok(())
}

/// Records each pair as a [`PeriodicPair`], and sorts the new interior faces in among the others.
fn connect(mesh: &mut Mesh, pairs: &[[FaceId; 2]]) {
    let known = mesh.faces.len();
    for &(mut sides) in pairs {
        if mesh[sides[0]].owner > mesh[sides[1]].owner {
            sides.reverse();
        }
        let shift = mesh[sides[0]].center - mesh[sides[1]].center;
        mesh.faces[sides[0].index()].shift = shift;
        mesh.faces[sides[1].index()].shift = -shift;
        let cells = sides.map(|side| mesh[side].owner);
        let joined = (cells[0] != cells[1]).then_some(FaceId(mesh.faces.len() as u32));
        if let Some(joined) = joined {
            let mut face = mesh[sides[0]].clone();
            face.across = Across::Cell(cells[1]);
            mesh.faces.push(face);
            for (cell, side) in cells.into_iter().zip(sides) {
                let faces = mesh.cells[cell.index()].faces.iter_mut();
                faces
                    .filter(|face| **face == side)
                    .for_each(|face| *face = joined);
            }
        }
        mesh.periodic_pairs.push(PeriodicPair { sides, joined });
    }

    let added = mesh.faces.len() - known;
    let key = |face: &Face| match face.across {
        Across::Cell(other) => sort::pair_key(face.owner.0, other.0),
        Across::Boundary(_) => u64::MAX,
    };
    let mut order: Vec<usize> = (0..mesh.faces.len()).collect();
    sort::by_key(&mut order, |&old| key(&mesh.faces[old]));
    let mut numbers = vec![FaceId(0); order.len()];
    for (new, old) in (0..).map(FaceId).zip(order) {
        numbers[old] = new;
    }
    sort::by_key(&mut mesh.faces, key);
    let of_cells = mesh.cells.iter_mut().flat_map(|cell| &mut cell.faces);
    let of_pairs = mesh
        .periodic_pairs
        .iter_mut()
        .flat_map(|pair| pair.sides.iter_mut().chain(&mut pair.joined));
    of_cells
        .chain(of_pairs)
        .for_each(|face| *face = numbers[face.index()]);
    mesh.interior_faces += added;
    for patch in &mut mesh.patches {
        patch.faces = patch.faces.start + added..patch.faces.end + added;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::samples::{Fill, Rectangle};

    #[test]
    fn a_mesh_joined_both_ways_has_closed_cells_with_neighbours_all_round() {
        for fill in [Fill::Quadrilaterals, Fill::Triangles] {
            for (nx, ny) in [(1, 1), (1, 3), (2, 2), (7, 6)] {
                let mut mesh = Rectangle::new(nx, ny, fill).mesh();
                join(&mut mesh, PatchId(0), PatchId(1)).unwrap();
                join(&mut mesh, PatchId(3), PatchId(2)).unwrap();
                assert_eq!(mesh.periodic_pairs.len(), nx + ny);
                assert!(mesh.faces[..mesh.interior_faces].is_sorted_by_key(|face| face.owner));
                for cell in (0..mesh.cells.len() as u32).map(CellId) {
                    let around: Vec<Vec3> = mesh.around(cell).map(|(_, offset)| offset).collect();
                    assert_eq!(around.len(), mesh[cell].faces.len());
                    let weights = mesh.gradient_weights(cell, &around);
                    let slope: Vec3 = weights
                        .iter()
                        .zip(&around)
                        .map(|(w, d)| w * (d.x + d.y))
                        .sum();
                    assert!((slope - Vec3::new(1.0, 1.0, 0.0)).norm() < 1e-12);
                    // Each neighbour is about one cell away, and not on the far side of the mesh.
                    let in_cells = |d: &Vec3| (d.x * nx as f64).hypot(d.y * ny as f64);
                    assert!(
                        around
                            .iter()
                            .map(in_cells)
                            .all(|d| (0.4..1.01).contains(&d)),
                        "{fill:?}, {nx}×{ny}"
                    );
                }
            }
        }
    }

    #[test]
    fn sides_that_no_shift_maps_onto_each_other_are_refused() {
        let mut mesh = Rectangle::new(3, 3, Fill::Quadrilaterals).mesh();
        let mismatch = join(&mut mesh, PatchId(0), PatchId(2)).unwrap_err();
        assert_eq!((mismatch.patch, mismatch.at.x), (PatchId(0), 0.0));
        assert!(mesh.periodic_pairs.is_empty());
    }
}
