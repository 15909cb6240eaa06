//! Joins two boundaries, of which one is the other moved along.

use super::{Across, CellId, Element, Face, FaceId, Mesh, PatchId, geometry};
use crate::base::Vec3;
use std::collections::BTreeMap;

/// How far a corner may be from its partner's image, as a share of its cell's least width.
const TOLERANCE: f64 = 0.01;

/// Two boundary faces that are one. They stay in their patches, which is where their loads go.
#[derive(Clone, Copy, Debug)]
pub struct PeriodicPair {
    pub sides: [FaceId; 2],
    /// The interior face that their cells have in place of them. It lies on the first. A cell that
    /// is its own neighbour has none, and keeps the two sides.
    pub joined: Option<FaceId>,
}

/// Why two boundaries cannot be joined.
#[derive(Clone, Copy, Debug)]
pub struct Mismatch {
    /// The centre of a face that has no partner, and its boundary.
    pub at: Vec3,
    pub patch: PatchId,
    /// From the first boundary to the second.
    pub shift: Vec3,
}

impl Mesh {
    /// Makes the cells along `first` neighbours of those along `second`. The nodes of the second
    /// move onto the exact images of the first's, so that every cell stays closed.
    pub fn join(&mut self, first: PatchId, second: PatchId) -> Result<(), Mismatch> {
        let corner = |patch| {
            let nodes = self.faces_of(patch).flat_map(|face| &self[face].nodes);
            let points: Vec<Vec3> = nodes.map(|&node| self.nodes[node as usize]).collect();
            geometry::bounds(&points).0
        };
        let shift = corner(second) - corner(first);
        let mismatch = |patch| move |at| Mismatch { at, patch, shift };
        let pairs = self.pair(first, second, shift).map_err(mismatch(first))?;
        self.pair(second, first, -shift).map_err(mismatch(second))?;
        self.snap(&pairs, shift).map_err(mismatch(second))?;
        self.connect(&pairs);
        Ok(())
    }

    fn faces_of(&self, patch: PatchId) -> impl Iterator<Item = FaceId> + use<> {
        let faces = self.patches[patch.index()].faces.clone();
        faces.map(|face| FaceId(face as u32))
    }

    /// The corner of `face` that is nearest to `node` moved by `shift`, and its distance from there.
    fn nearest_corner(&self, face: &Face, node: u32, shift: Vec3) -> (u32, f64) {
        let image = self.nodes[node as usize] + shift;
        let distance = |&corner: &u32| (corner, (self.nodes[corner as usize] - image).norm());
        let nearest = face
            .nodes
            .iter()
            .map(distance)
            .min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.unwrap_or((node, f64::INFINITY))
    }

    /// Each face of `from` with the face of `to` that `shift` takes it to, or where there is none.
    fn pair(&self, from: PatchId, to: PatchId, shift: Vec3) -> Result<Vec<[FaceId; 2]>, Vec3> {
        let key = geometry::skew_key;
        let mut others: Vec<FaceId> = self.faces_of(to).collect();
        others.sort_by(|&a, &b| key(&self[a].center).total_cmp(&key(&self[b].center)));
        let partner = |id: FaceId| {
            let face = &self[id];
            let thickness = self[face.owner].volume / face.area;
            let width = if self.dimension > 1 {
                thickness.min(geometry::width(face.area, self.dimension))
            } else {
                thickness
            };
            let (image, tolerance) = (face.center + shift, TOLERANCE * width);
            let start =
                others.partition_point(|&other| key(&self[other].center) < key(&image) - tolerance);
            let matches = |other: &&FaceId| {
                let other = &self[**other];
                let has_image = |&node: &u32| self.nearest_corner(other, node, shift).1 < tolerance;
                other.normal.dot(&face.normal) < 0.0
                    && other.nodes.len() == face.nodes.len()
                    && face.nodes.iter().all(has_image)
            };
            let found = others[start..].iter().find(matches);
            found.map(|&other| [id, other]).ok_or(face.center)
        };
        self.faces_of(from).map(partner).collect()
    }

    /// Moves the second face of each pair onto the image of the first, and measures its cells anew.
    fn snap(&mut self, pairs: &[[FaceId; 2]], shift: Vec3) -> Result<(), Vec3> {
        let mut images = BTreeMap::new();
        for &[first, second] in pairs {
            for &from in &self[first].nodes {
                let (to, _) = self.nearest_corner(&self[second], from, shift);
                images.insert(to, self.nodes[from as usize] + shift);
            }
        }
        for (&node, &image) in &images {
            self.nodes[node as usize] = image;
        }
        for (id, cell) in (0..).map(CellId).zip(&mut self.cells) {
            if !cell.nodes.iter().any(|node| images.contains_key(node)) {
                continue;
            }
            let element = Element {
                shape: cell.shape,
                nodes: cell.nodes.clone(),
            };
            let moved = geometry::cell(element, &self.nodes).map_err(|_| cell.center)?;
            (cell.center, cell.volume) = (moved.center, moved.volume);
            for (place, face) in cell.faces.iter().enumerate() {
                let face = &mut self.faces[face.index()];
                if face.owner == id {
                    let facet = geometry::facet(cell, place, &self.nodes);
                    (face.center, face.normal, face.area) =
                        (facet.center, facet.normal, facet.area);
                }
            }
        }
        Ok(())
    }

    /// Adds a seam for each pair, and puts the new interior faces in their places.
    fn connect(&mut self, pairs: &[[FaceId; 2]]) {
        let known = self.faces.len();
        for &(mut sides) in pairs {
            sides.sort_by_key(|&side| self[side].owner);
            let shift = self[sides[0]].center - self[sides[1]].center;
            self.faces[sides[0].index()].shift = shift;
            self.faces[sides[1].index()].shift = -shift;
            let cells = sides.map(|side| self[side].owner);
            let joined = (cells[0] != cells[1]).then_some(FaceId(self.faces.len() as u32));
            if let Some(joined) = joined {
                let mut face = self[sides[0]].clone();
                face.across = Across::Cell(cells[1]);
                self.faces.push(face);
                for (cell, side) in cells.into_iter().zip(sides) {
                    let faces = self.cells[cell.index()].faces.iter_mut();
                    faces
                        .filter(|face| **face == side)
                        .for_each(|face| *face = joined);
                }
            }
            self.periodic_pairs.push(PeriodicPair { sides, joined });
        }

        let added = self.faces.len() - known;
        let mut faces: Vec<_> = std::mem::take(&mut self.faces)
            .into_iter()
            .enumerate()
            .collect();
        faces.sort_by_key(|(_, face)| match face.across {
            Across::Cell(other) => (face.owner.0, other.0),
            Across::Boundary(_) => (u32::MAX, 0),
        });
        let mut numbers = vec![FaceId(0); faces.len()];
        for (new, (old, face)) in (0..).map(FaceId).zip(faces) {
            numbers[old] = new;
            self.faces.push(face);
        }
        let of_cells = self.cells.iter_mut().flat_map(|cell| &mut cell.faces);
        let of_seams = self
            .periodic_pairs
            .iter_mut()
            .flat_map(|seam| seam.sides.iter_mut().chain(&mut seam.joined));
        of_cells
            .chain(of_seams)
            .for_each(|face| *face = numbers[face.index()]);
        self.interior_faces += added;
        for patch in &mut self.patches {
            patch.faces = patch.faces.start + added..patch.faces.end + added;
        }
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
                mesh.join(PatchId(0), PatchId(1)).unwrap();
                mesh.join(PatchId(3), PatchId(2)).unwrap();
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
                    // Each is about a cell away, and not across the mesh.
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
        let mismatch = mesh.join(PatchId(0), PatchId(2)).unwrap_err();
        assert_eq!((mismatch.patch, mismatch.at.x), (PatchId(0), 0.0));
        assert!(mesh.periodic_pairs.is_empty());
    }
}
