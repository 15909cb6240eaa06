//! Least-squares gradients: ∇φ = Σ weight·(φ at the peer − φ at the cell).

use super::Boundary;
use super::domain::{Interface, Opposite};
use crate::mesh::{CellId, FaceId, Mesh, Vec3};
use nalgebra::Matrix3;

/// Where a gradient takes a value from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Peer {
    Cell(CellId),
    /// The cell's own image in a symmetry face.
    Mirror(FaceId),
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub peer: Peer,
    pub displacement: Vec3,
    pub weight: Vec3,
}

/// The links of every cell. Walls and inlets give none, since the gas beside them does not take
/// their state.
pub struct Stencil {
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl Stencil {
    pub fn new(mesh: &Mesh, faces: &[Interface]) -> Self {
        let mut stencil = Self {
            starts: vec![0],
            links: Vec::new(),
        };
        for cell in (0..mesh.cells.len() as u32).map(CellId) {
            let mut links = links(mesh, faces, cell);
            weigh(mesh, faces, cell, &mut links);
            stencil.links.extend(links);
            stencil.starts.push(stencil.links.len());
        }
        stencil
    }

    #[inline]
    pub fn of(&self, cell: CellId) -> &[Link] {
        &self.links[self.starts[cell.index()]..self.starts[cell.index() + 1]]
    }
}

/// The face neighbours, and for a simplex theirs too: its own few leave modes that nothing damps.
fn links(mesh: &Mesh, faces: &[Interface], cell: CellId) -> Vec<Link> {
    let peers = |of: CellId| {
        mesh[of]
            .faces
            .iter()
            .filter_map(move |&id| match faces[id.index()].opposite {
                Opposite::Cell(other) if other == of => Some(Peer::Cell(faces[id.index()].owner)),
                Opposite::Cell(other) => Some(Peer::Cell(other)),
                Opposite::Boundary(Boundary::Symmetry) if of == cell => Some(Peer::Mirror(id)),
                Opposite::Boundary(_) => None,
            })
    };
    let mut chosen: Vec<Peer> = peers(cell).collect();
    if mesh[cell].faces.len() == mesh.dimension + 1 {
        for near in chosen.clone() {
            let Peer::Cell(near) = near else { continue };
            for far in peers(near) {
                if far != Peer::Cell(cell) && !chosen.contains(&far) {
                    chosen.push(far);
                }
            }
        }
    }
    let link = |peer| {
        let displacement = match peer {
            Peer::Cell(other) => mesh[other].center - mesh[cell].center,
            Peer::Mirror(id) => faces[id.index()].from_left - faces[id.index()].from_right,
        };
        Link {
            peer,
            displacement,
            weight: Vec3::zeros(),
        }
    };
    chosen.into_iter().map(link).collect()
}

/// Inverse-distance weighting, which stays right in thin, curved wall layers.
fn weigh(mesh: &Mesh, faces: &[Interface], cell: CellId, links: &mut [Link]) {
    let scaled = |link: &Link| link.displacement / link.displacement.norm_squared();
    let normal_matrix: Matrix3<f64> = links
        .iter()
        .map(|link| scaled(link) * link.displacement.transpose())
        .sum();
    let eigen = normal_matrix.symmetric_eigen();
    let mut inverse = Matrix3::zeros();
    for (direction, &value) in eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues) {
        // Leave out a direction in which the peers span much less than the cell itself.
        let spanned = links
            .iter()
            .map(|link| link.displacement.dot(&direction).abs())
            .fold(0.0, f64::max);
        let offsets = mesh[cell]
            .faces
            .iter()
            .map(|&id| mesh[id].center - mesh[cell].center);
        let needed = offsets
            .map(|offset| offset.dot(&direction).abs())
            .fold(0.0, f64::max);
        if value > 1e-14 && 4.0 * spanned > needed {
            inverse += direction * direction.transpose() / value;
        }
    }
    for face in mesh[cell].faces.iter().map(|id| &faces[id.index()]) {
        if let Opposite::Boundary(Boundary::Outflow) = face.opposite {
            inverse -= face.normal * (face.normal.transpose() * inverse);
        }
    }
    for link in links {
        link.weight = inverse * scaled(link);
    }
}
