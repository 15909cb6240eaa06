//! A coarser copy of a mesh, whose cells are each the cells round one node.
//!
//! That halves a structured mesh along each of its directions, however stretched its cells are. The copy serves only to
//! find a first guess: its cells have no corners, and each of its faces is flat.

use super::{Across, Cell, CellId, Corners, Face, FaceId, Mesh, Patch, Shape};
use crate::base::{Vec3, sort};

/// A cell's faces on one patch become one face if the cosine between their normals is above this.
const FLAT: f64 = 0.8;
const FREE: u32 = u32::MAX;

pub struct Coarse {
    pub mesh: Mesh,
    /// The coarse cell that each fine cell is in.
    pub parents: Vec<CellId>,
    /// The nodes of the finest mesh that lie on each coarse cell, from which it is coarsened again.
    corners: Vec<Corners>,
}

impl Coarse {
    /// The coarser copy of a mesh, unless it is 1-D or periodic.
    pub fn of(mesh: &Mesh) -> Option<Self> {
        let is_fit = mesh.dimension > 1 && mesh.periodic_pairs.is_empty();
        is_fit.then(|| coarsen(mesh, &|cell| &mesh.cells[cell].nodes))
    }

    /// The coarser copy of this copy.
    pub fn again(&self) -> Self {
        coarsen(&self.mesh, &|cell| &self.corners[cell])
    }
}

/// The nodes that lie on the cell with a number.
type NodesOf<'a> = dyn Fn(usize) -> &'a [u32] + 'a;

/// Gives each cell the number of its group, and returns the number of groups too.
fn groups(mesh: &Mesh, nodes_of: &NodesOf) -> (Vec<CellId>, usize) {
    let mut starts = vec![0; mesh.nodes.len() + 1];
    let corners = || {
        (0..mesh.cells.len())
            .flat_map(|id| nodes_of(id).iter().map(move |&node| (id, node as usize)))
    };
    corners().for_each(|(_, node)| starts[node + 1] += 1);
    (0..mesh.nodes.len()).for_each(|node| starts[node + 1] += starts[node]);
    let (mut next, mut around) = (starts.clone(), vec![0_usize; starts[mesh.nodes.len()]]);
    for (cell, node) in corners() {
        around[next[node]] = cell;
        next[node] += 1;
    }
    let round = |node: u32| &around[starts[node as usize]..starts[node as usize + 1]];

    let (mut groups, mut count) = (vec![FREE; mesh.cells.len()], 0);
    for (id, cell) in mesh.cells.iter().enumerate() {
        if groups[id] != FREE {
            continue;
        }
        let free = |node: u32| {
            round(node)
                .iter()
                .filter(|&&other| groups[other] == FREE)
                .count()
        };
        let node = nodes_of(id).iter().copied().max_by_key(|&node| free(node));
        match node.filter(|&node| free(node) > 1) {
            Some(node) => {
                for &other in round(node) {
                    groups[other] = groups[other].min(count);
                }
                count += 1;
            }
            // A cell that is left over joins the neighbour with which it shares the most.
            None => {
                let across = |&face: &FaceId| {
                    Some((
                        mesh.neighbour_across(CellId(id as u32), face)?.0,
                        mesh[face].area,
                    ))
                };
                let widest = cell
                    .faces
                    .iter()
                    .filter_map(across)
                    .max_by(|a, b| a.1.total_cmp(&b.1));
                groups[id] = widest.map_or(count, |(other, _)| groups[other.index()].min(count));
                count += u32::from(groups[id] == count);
            }
        }
    }
    (groups.into_iter().map(CellId).collect(), count as usize)
}

/// The one face that stands for some `parts`, each with the sign that turns its normal out of `owner`. It is `None` if
/// their normals cancel, as those round an island do.
fn merged(parts: &[(&Face, f64)], owner: CellId, across: Across) -> Option<Face> {
    let total: f64 = parts.iter().map(|(face, _)| face.area).sum();
    // Faces on the axis have no area.
    let weight = |face: &Face| {
        if total > 0.0 {
            face.area / total
        } else {
            1.0 / parts.len() as f64
        }
    };
    let normal: Vec3 = parts
        .iter()
        .map(|&(face, sign)| face.normal * (sign * weight(face)))
        .sum();
    Some(Face {
        owner,
        across,
        nodes: parts[0]
            .0
            .nodes
            .iter()
            .map(|_| parts[0].0.nodes[0])
            .collect(),
        center: parts
            .iter()
            .map(|(face, _)| face.center * weight(face))
            .sum(),
        normal: normal.try_normalize(1e-6)?,
        area: total * normal.norm(),
        shift: Vec3::zeros(),
    })
}

/// The faces between the groups, sorted by owner.
fn interior_faces(mesh: &Mesh, parents: &[CellId]) -> Vec<Face> {
    let ends = |face: &Face| match face.across {
        Across::Cell(other) => [face.owner, other].map(|cell| parents[cell.index()]),
        Across::Boundary(_) => [face.owner; 2],
    };
    let key = |face: &Face| {
        let [own, other] = ends(face);
        u64::from(own.min(other).0) << 32 | u64::from(own.max(other).0)
    };
    let between = mesh.faces[..mesh.interior_faces]
        .iter()
        .map(|face| (face, ends(face)));
    let between = between.filter(|(_, [own, other])| own != other);
    let mut parts: Vec<_> = between
        .map(|(face, [own, other])| (face, if own < other { 1.0 } else { -1.0 }))
        .collect();
    sort::by_key(&mut parts, |part| key(part.0));
    let merge = |parts: &[(&Face, f64)]| {
        let [own, other] = ends(parts[0].0);
        merged(parts, own.min(other), Across::Cell(own.max(other)))
    };
    parts
        .chunk_by(|a, b| key(a.0) == key(b.0))
        .filter_map(merge)
        .collect()
}

/// Adds the faces that stand for those of one `patch`.
fn add_patch(mesh: &Mesh, parents: &[CellId], patch: &Patch, faces: &mut Vec<Face>) {
    let parent = |face: &Face| parents[face.owner.index()];
    let mut parts: Vec<_> = mesh.faces[patch.faces.clone()]
        .iter()
        .map(|face| (face, 1.0))
        .collect();
    sort::by_key(&mut parts, |part| parent(part.0).0.into());
    for of_cell in parts.chunk_by(|a, b| parent(a.0) == parent(b.0)) {
        let mut rest = of_cell.to_vec();
        while let Some(&(first, _)) = rest.first() {
            let is_alike = |(face, _): &(&Face, f64)| {
                face.normal.dot(&first.normal) > FLAT && (face.area == 0.0) == (first.area == 0.0)
            };
            let alike: Vec<_>;
            (alike, rest) = rest.into_iter().partition(is_alike);
            faces.extend(merged(&alike, parent(first), first.across));
        }
    }
}

fn coarsen(mesh: &Mesh, nodes_of: &NodesOf) -> Coarse {
    let (parents, count) = groups(mesh, nodes_of);
    let mut corners = vec![Corners::new(); count];
    for (cell, parent) in parents.iter().enumerate() {
        for node in nodes_of(cell) {
            if !corners[parent.index()].contains(node) {
                corners[parent.index()].push(*node);
            }
        }
    }
    let blank = Cell {
        shape: if mesh.dimension == 2 {
            Shape::Quadrilateral
        } else {
            Shape::Hexahedron
        },
        nodes: Default::default(),
        faces: Default::default(),
        center: Vec3::zeros(),
        volume: 0.0,
    };
    let mut cells = vec![blank; count];
    for (cell, parent) in mesh.cells.iter().zip(&parents) {
        let whole = &mut cells[parent.index()];
        whole.volume += cell.volume;
        whole.center += (cell.center - whole.center) * (cell.volume / whole.volume);
    }
    let mut faces = interior_faces(mesh, &parents);
    let interior_faces = faces.len();
    let patch = |patch: &Patch| {
        let start = faces.len();
        add_patch(mesh, &parents, patch, &mut faces);
        Patch {
            faces: start..faces.len(),
            ..patch.clone()
        }
    };
    let patches = mesh.patches.iter().map(patch).collect();
    for (id, face) in (0..).map(FaceId).zip(&faces) {
        cells[face.owner.index()].faces.push(id);
        if let Across::Cell(other) = face.across {
            cells[other.index()].faces.push(id);
        }
    }
    let mesh = Mesh {
        dimension: mesh.dimension,
        axisymmetric: mesh.axisymmetric,
        nodes: mesh.nodes.clone(),
        cells,
        faces,
        interior_faces,
        patches,
        zones: Vec::new(),
        groups: Vec::new(),
        contacts: Vec::new(),
        periodic_pairs: Vec::new(),
    };
    Coarse {
        mesh,
        parents,
        corners,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::samples::{Fill, Rectangle};

    #[test]
    fn a_stretched_grid_is_halved_along_both_directions_again_and_again() {
        let mesh = Rectangle::new(16, 8, Fill::Quadrilaterals)
            .sized(1.0, 1e-3)
            .mesh();
        let coarse = Coarse::of(&mesh).unwrap();
        for (mesh, cells) in [(&coarse.mesh, 32), (&coarse.again().mesh, 8)] {
            assert_eq!(mesh.cells.len(), cells);
            assert!(mesh.cells.iter().all(|cell| cell.faces.len() == 4));
        }
    }

    #[test]
    fn coarse_cells_are_closed_and_fill_the_mesh() {
        for fill in [Fill::Quadrilaterals, Fill::Triangles, Fill::Mixed] {
            let fine = Rectangle::new(13, 9, fill).jittered(0.2, 1).mesh();
            let mesh = Coarse::of(&fine).unwrap().mesh;
            assert!(3 * mesh.cells.len() < fine.cells.len(), "{fill:?}");
            let volume = |mesh: &Mesh| mesh.cells.iter().map(|cell| cell.volume).sum::<f64>();
            assert!((volume(&mesh) / volume(&fine) - 1.0).abs() < 1e-12);
            for (id, cell) in (0..).map(CellId).zip(&mesh.cells) {
                let outward = |&face: &FaceId| {
                    mesh[face].normal
                        * mesh[face].area
                        * if mesh[face].owner == id { 1.0 } else { -1.0 }
                };
                assert!(
                    cell.faces.iter().map(outward).sum::<Vec3>().norm() < 1e-12,
                    "{fill:?}"
                );
            }
        }
    }
}
