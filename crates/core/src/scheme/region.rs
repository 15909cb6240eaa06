//! The kinetic cells of a mesh, laid out for the loops over velocities.

use super::Boundary;
use super::domain::{Domain, Opposite};
use super::hoop::Ring;
use super::route::Routes;
use super::stencil::{self, Peer};
use crate::base::Vec3;
use crate::mesh::{CellId, FaceId, Shape};
use crate::velocity::{VelocitySet, components, vector};
use rayon::prelude::*;
use std::cell::OnceCell;
use std::ops::Range;
use std::sync::OnceLock;

/// Where the gradient of a distribution takes a value from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Sample {
    Slot(u32),
    /// A continuum cell's Chapman–Enskog distribution, by its place in [`Region::halo`].
    Halo(u32),
    /// The cell itself, in the tile whose place in the block differs by this bit.
    Mirror(u32),
}

/// What lies beyond a kinetic cell's face.
#[derive(Clone, Copy, Debug)]
pub(super) enum Beyond {
    Slot(u32),
    /// A continuum cell: the adaptation interface. The number is a place in [`Region::feeds`].
    Continuum(u32),
    /// A wall or an inlet, likewise.
    Emitter(u32),
    /// As in [`Sample::Mirror`].
    Mirror(u32),
    /// More of the same gas.
    Open,
    /// The cell itself, across a seam or between two mirrors.
    Itself,
    /// Nothing that emits. An [`Echo`] may still return molecules.
    Void,
}

/// A boundary face that answers the molecules arriving at it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Echo {
    pub face: FaceId,
    pub normal: Vec3,
    pub slot: usize,
    /// Its place in [`Region::sides`].
    pub side: usize,
    /// The share that it mirrors. A `Pressure` face has none.
    pub specular: Option<f64>,
}

/// A face as one of its kinetic cells sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side<const D: usize> {
    /// The outward normal times the area.
    pub normal: [f64; D],
    /// From the cell's centre to the face's.
    pub offset: [f32; D],
    /// [`Interface::lift`](super::Interface::lift).
    pub lift: f32,
    /// The face's place in [`Region::faces`].
    pub face: u32,
    pub beyond: Beyond,
    pub is_periodic: bool,
}

/// A kinetic cell.
pub(super) struct Slot<const D: usize> {
    pub links: Range<usize>,
    pub sides: Range<usize>,
    pub echoes: Range<usize>,
    /// The quadratic form of a gradient that bounds the square of its change out to the faces.
    pub extent: [[f32; D]; D],
    /// The most by which the value at one of its faces can change, if no cell changes by more than 1.
    pub gain: f64,
    /// The highest slot among its own and those of its stencil.
    pub last_neighbour: usize,
    /// The unit normal of its `Outflow` face, if it has one.
    pub open: Option<[f64; D]>,
}

/// The cells that hold a distribution. Each has a *slot*: its place in `cells` and in every tile.
pub struct Region<const D: usize> {
    pub cells: Vec<CellId>,
    /// The continuum cells in the stencil of a kinetic one.
    pub(super) halo: Vec<CellId>,
    /// The faces of the kinetic cells, and their hoops.
    pub(super) faces: Vec<FaceId>,
    /// The faces through which molecules enter from outside the region.
    pub(super) feeds: Vec<FaceId>,
    pub(super) slots: Vec<Slot<D>>,
    pub(super) links: Vec<(Sample, [f32; D])>,
    pub(super) sides: Vec<Side<D>>,
    pub(super) echoes: Vec<Echo>,
    /// For each slot of an axisymmetric mesh, its hoop and its ring.
    pub(super) hoops: Vec<(Side<D>, Ring)>,
    /// One for each of this rank's tiles, once a sweep has needed them.
    routes: OnceLock<Vec<Routes>>,
    /// For each cell of the mesh, its slot or its place in the halo.
    samples: Vec<Option<Sample>>,
}

/// Appends to a list, and returns the new item's place.
fn push<T>(list: &mut Vec<T>, item: T) -> u32 {
    list.push(item);
    list.len() as u32 - 1
}

/// What only scales a slope needs no more than single precision.
fn singles<const D: usize>(vector: &Vec3) -> [f32; D] {
    components(vector).map(|part| part as f32)
}

/// The most that one face has of the sum of the squared changes out to all of them. Of n faces
/// round a centre that is (n − 1)/n, and with faces in opposite pairs a half.
fn farthest_share(shape: Shape) -> f64 {
    match shape {
        Shape::Line => 1.0,
        Shape::Tetrahedron => 0.75,
        Shape::Triangle | Shape::Pyramid | Shape::Prism => 2.0 / 3.0,
        Shape::Quadrilateral | Shape::Hexahedron => 0.5,
    }
}

impl<const D: usize> Region<D> {
    pub fn new(domain: &Domain, set: &VelocitySet<D>, kinetic: &[bool]) -> Self {
        let mesh = domain.mesh;
        let (mut cells, mut halo, mut faces, mut feeds) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut slots, mut links, mut sides) = (Vec::new(), Vec::new(), Vec::new());
        let mut samples: Vec<Option<Sample>> = (0..)
            .zip(kinetic)
            .map(|(cell, kinetic)| kinetic.then(|| Sample::Slot(push(&mut cells, CellId(cell)))))
            .collect();
        let (mut echoes, mut hoops) = (Vec::new(), Vec::new());
        let mut places = vec![None; mesh.faces.len()];
        let mirror = |face: FaceId| set.mirror_bit(mesh[face].normal.iamax()) as u32;

        // Between two mirrors one cell apart, steady gas is its own image.
        let is_idle = |normal: &Vec3| {
            let mut emitted = domain.boundaries().filter_map(|(_, side)| side.emitted());
            domain.flat.contains(&normal.iamax())
                && domain.step.is_none()
                && emitted.all(|state| state.velocity.dot(normal) == 0.0)
        };
        let idle = [0, 1, 2].map(|axis| is_idle(&Vec3::ith(axis, 1.0)));

        for &cell in &cells {
            let (first_link, first_side) = (links.len(), sides.len());
            let first_echo = echoes.len();
            // The set has no image of a distribution in an oblique mirror.
            let is_square = |normal: &Vec3| Boundary::Symmetry.mirror_axis(normal).is_some();
            let (all, square) = (domain.stencil.of(cell), OnceCell::new());
            let is_oblique = |link: &stencil::Link| matches!(link.peer, Peer::Mirror(face) if !is_square(&mesh[face].normal));
            let shape = stencil::kinetic_shape(mesh, cell);
            let own = match shape != mesh[cell].shape || all.iter().any(is_oblique) {
                true => square
                    .get_or_init(|| stencil::links(mesh, &domain.faces, cell, shape, is_square)),
                false => all,
            };
            for link in own {
                let sample = match link.peer {
                    Peer::Cell(other) => *samples[other.index()]
                        .get_or_insert_with(|| Sample::Halo(push(&mut halo, other))),
                    Peer::Mirror(face) => Sample::Mirror(mirror(face)),
                };
                links.push((sample, singles(&link.weight)));
            }
            let (mut extent, mut open) = ([[0.0; D]; D], None);
            for &id in &mesh[cell].faces {
                let face = &domain.faces[id.index()];
                let owned = face.owner == cell;
                let offset = if owned {
                    face.from_left
                } else {
                    face.from_right
                };
                let part = offset * offset.transpose() * farthest_share(mesh[cell].shape);
                for (a, row) in extent.iter_mut().enumerate() {
                    for (b, entry) in row.iter_mut().enumerate() {
                        *entry += part[(a, b)] as f32;
                    }
                }
                if face.area == 0.0 {
                    continue;
                }
                let beyond = match face.opposite {
                    Opposite::Cell(other) if other == face.owner => Beyond::Itself,
                    Opposite::Cell(other) => {
                        match samples[if owned { other } else { face.owner }.index()] {
                            Some(Sample::Slot(slot)) => Beyond::Slot(slot),
                            _ => Beyond::Continuum(push(&mut feeds, id)),
                        }
                    }
                    Opposite::Boundary(Boundary::Symmetry) if is_square(&face.normal) => {
                        match idle[face.normal.iamax()] {
                            true => Beyond::Itself,
                            false => Beyond::Mirror(mirror(id)),
                        }
                    }
                    Opposite::Boundary(Boundary::Outflow) => {
                        open = Some(components(&face.normal));
                        Beyond::Open
                    }
                    Opposite::Boundary(boundary) => {
                        let specular = Some(boundary.specular()).filter(|&share| share > 0.0);
                        if specular.is_some() || matches!(boundary, Boundary::Pressure(_)) {
                            echoes.push(Echo {
                                face: id,
                                normal: face.normal,
                                slot: slots.len(),
                                side: sides.len(),
                                specular,
                            });
                        }
                        match boundary {
                            Boundary::Wall {
                                accommodation: 0.0, ..
                            } => Beyond::Void,
                            Boundary::Wall { .. } | Boundary::Inflow(_) => {
                                Beyond::Emitter(push(&mut feeds, id))
                            }
                            _ => Beyond::Void,
                        }
                    }
                };
                let normal = if owned { face.normal } else { -face.normal };
                sides.push(Side {
                    normal: components(&(normal * face.area)),
                    offset: singles(&offset),
                    lift: face.lift[usize::from(!owned)] as f32,
                    face: *places[id.index()].get_or_insert_with(|| push(&mut faces, id)),
                    beyond,
                    is_periodic: mesh[id].shift != Vec3::zeros(),
                });
            }
            if let Some(hoop) = domain.hoops.get(cell.index()) {
                let side = Side {
                    normal: components(&(hoop.normal * hoop.area)),
                    offset: singles(&hoop.from_left),
                    lift: 0.0,
                    face: push(&mut faces, FaceId(domain.faces.len() as u32 + cell.0)),
                    beyond: Beyond::Itself,
                    is_periodic: false,
                };
                hoops.push((side, domain.rings[cell.index()]));
            }
            let last_neighbour =
                links[first_link..]
                    .iter()
                    .fold(slots.len(), |last, link| match link.0 {
                        Sample::Slot(other) => last.max(other as usize),
                        _ => last,
                    });
            let gain = |side: &Side<D>| {
                let shares = own
                    .iter()
                    .map(|link| link.weight.dot(&vector(&side.offset.map(f64::from))));
                (1.0 - shares.clone().sum::<f64>()).abs() + shares.map(f64::abs).sum::<f64>()
            };
            slots.push(Slot {
                gain: sides[first_side..].iter().map(gain).fold(1.0, f64::max),
                last_neighbour,
                links: first_link..links.len(),
                sides: first_side..sides.len(),
                echoes: first_echo..echoes.len(),
                extent,
                open,
            });
        }
        links.shrink_to_fit();
        sides.shrink_to_fit();
        slots.shrink_to_fit();
        Self {
            cells,
            halo,
            faces,
            feeds,
            slots,
            links,
            sides,
            echoes,
            hoops,
            routes: OnceLock::new(),
            samples,
        }
    }

    pub(super) fn routes(&self, set: &VelocitySet<D>, own: &[usize]) -> &[Routes] {
        let route = |&tile: &usize| Routes::new(&self.slots, &self.sides, &set.tiles[tile]);
        self.routes
            .get_or_init(|| own.par_iter().map(route).collect())
    }

    /// The slot of a kinetic cell.
    pub fn slot(&self, cell: CellId) -> Option<usize> {
        match self.samples[cell.index()] {
            Some(Sample::Slot(slot)) => Some(slot as usize),
            _ => None,
        }
    }

    /// A cell's place in the kinetic cells followed by the halo.
    pub(super) fn place(&self, cell: CellId) -> usize {
        match self.samples[cell.index()] {
            Some(Sample::Slot(slot)) => slot as usize,
            Some(Sample::Halo(place)) => self.cells.len() + place as usize,
            _ => unreachable!("every face neighbour of a kinetic cell is in its stencil"),
        }
    }
}
