//! The mesh's least-squares gradients, with what the boundaries do to them.

use super::interface::{Interface, Opposite};
use crate::base::Vec3;
use crate::boundary::StencilRule;
use crate::mesh::{CellId, FaceId, Mesh, Shape};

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

/// The links of every cell, with each boundary face treated by its [`StencilRule`].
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
            stencil
                .links
                .extend(links(mesh, faces, cell, mesh[cell].shape, |_| true));
            stencil.starts.push(stencil.links.len());
        }
        stencil.links.shrink_to_fit();
        stencil
    }

    #[inline]
    pub fn of(&self, cell: CellId) -> &[Link] {
        &self.links[self.starts[cell.index()]..self.starts[cell.index() + 1]]
    }
}

/// The cell shape that chooses the stencil for the slopes of a distribution. A quadrilateral between the
/// boundary and triangles takes a triangle's stencil, because free flight damps less than GKS does.
pub fn kinetic_shape(mesh: &Mesh, cell: CellId) -> Shape {
    let is_triangle = |other: CellId| mesh[other].shape == Shape::Triangle;
    let is_on_boundary = mesh.neighbours(cell).count() < mesh[cell].faces.len();
    if is_on_boundary && mesh.neighbours(cell).any(is_triangle) {
        Shape::Triangle
    } else {
        mesh[cell].shape
    }
}

/// The gradient links of one cell, as if it had this `shape`. They include its image in each mirror whose
/// normal `imaged` accepts.
pub fn links(
    mesh: &Mesh,
    faces: &[Interface],
    cell: CellId,
    shape: Shape,
    imaged: impl Fn(&Vec3) -> bool,
) -> Vec<Link> {
    let with = |wanted: StencilRule| {
        let own = mesh[cell].faces.iter().map(|&id| (id, &faces[id.index()]));
        own.filter(
            move |(_, face)| matches!(face.opposite, Opposite::Boundary(rule) if rule == wanted),
        )
    };
    let cells = mesh
        .stencil_as(cell, shape)
        .into_iter()
        .map(|(other, displacement)| (Peer::Cell(other), displacement));
    let images = with(StencilRule::Mirror)
        .filter(|(_, face)| imaged(&face.normal))
        .map(|(id, face)| (Peer::Mirror(id), face.from_left - face.from_right));
    let (peers, displacements): (Vec<Peer>, Vec<Vec3>) = cells.chain(images).unzip();
    let mut weights = mesh.gradient_weights(cell, &displacements);
    for (_, face) in with(StencilRule::ZeroGradient) {
        weights
            .iter_mut()
            .for_each(|weight| *weight -= weight.dot(&face.normal) * face.normal);
    }
    let link = |((peer, displacement), weight)| Link {
        peer,
        displacement,
        weight,
    };
    peers
        .into_iter()
        .zip(displacements)
        .zip(weights)
        .map(link)
        .collect()
}
