//! The kinetic cells of a mesh, laid out for the loops over velocities.

use super::reach::{find_cold, find_reach};
use super::route::Routes;
use super::slots::{Cold, Neighbour, ReflectingFace, Sample, Side, Slot};
use crate::base::Vec3;
use crate::boundary::{BoundaryFace, Reflection, normal_axis};
use crate::gks::stencil::{self, Peer};
use crate::gks::{Discretisation, Opposite, Ring};
use crate::mesh::{CellId, FaceId, Shape};
use crate::velocity::{Chosen, VelocitySet, components, vector};
use std::cell::OnceCell;
use std::sync::OnceLock;

/// The cells that hold a distribution. Each has a *slot*: its place in `cells` and in every tile.
pub struct Region<const D: usize> {
    pub cells: Vec<CellId>,
    /// The continuum cells in the stencil of a kinetic one.
    pub(super) halo: Vec<CellId>,
    /// The faces of the kinetic cells, and their meridian sections.
    pub(super) faces: Vec<FaceId>,
    /// The faces through which molecules enter from outside the region.
    pub(super) inflow_faces: Vec<FaceId>,
    pub(super) slots: Vec<Slot<D>>,
    pub(super) links: Vec<(Sample, [f32; D])>,
    pub(super) sides: Vec<Side<D>>,
    pub(super) reflecting_faces: Vec<ReflectingFace>,
    /// For each slot of an axisymmetric mesh, its meridian section and the geometry of its ring.
    pub(super) sections: Vec<(Side<D>, Ring)>,
    /// The most slots whose residuals a pass in their order has begun and not finished.
    pub(super) window: usize,
    pub(super) cold: Vec<Cold>,
    /// The sweep orders of each of this rank's tiles, computed when a sweep first needs them.
    routes: OnceLock<Routes>,
    /// For each strip, at the place of its first tile and in each precision, the tiles that send molecules through each
    /// side. They are found when a pass first needs them.
    pub(super) senders: Vec<[OnceLock<Box<[Chosen]>>; 2]>,
    /// For each cell of the mesh, its slot or its place in the halo.
    samples: Vec<Option<Sample>>,
}

/// Whether a boundary face sends any molecules from a Maxwellian.
fn emits(boundary: &BoundaryFace) -> bool {
    boundary.incoming.emit.is_some() && boundary.specular_share() < 1.0
}

/// Appends to a list, and returns the new item's place.
fn push<T>(list: &mut Vec<T>, item: T) -> u32 {
    list.push(item);
    list.len() as u32 - 1
}

/// A vector in single precision, which is enough for geometry that only scales a slope.
fn singles<const D: usize>(vector: &Vec3) -> [f32; D] {
    components(vector).map(|part| part as f32)
}

/// The largest share that one face can have in the sum of the squared changes from a cell's centre to its
/// faces. It is (n − 1)/n for n faces round a centre, and ½ if the faces come in opposite pairs.
fn farthest_share(shape: Shape) -> f64 {
    match shape {
        Shape::Line => 1.0,
        Shape::Tetrahedron => 0.75,
        Shape::Triangle | Shape::Pyramid | Shape::Prism => 2.0 / 3.0,
        Shape::Quadrilateral | Shape::Hexahedron => 0.5,
    }
}

impl<const D: usize> Region<D> {
    pub fn new(discr: &Discretisation, set: &VelocitySet<D>, kinetic: &[bool]) -> Self {
        let (mesh, domain) = (discr.mesh, &discr.domain);
        let (mut cells, mut halo, mut faces, mut inflow_faces) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut slots, mut links, mut sides) = (Vec::new(), Vec::new(), Vec::new());
        let mut samples: Vec<Option<Sample>> = (0..)
            .zip(kinetic)
            .map(|(cell, kinetic)| kinetic.then(|| Sample::Slot(push(&mut cells, CellId(cell)))))
            .collect();
        let (mut reflecting_faces, mut sections) = (Vec::new(), Vec::new());
        let mut places = vec![None; mesh.faces.len()];
        let mirror = |face: FaceId| set.mirror_bit(mesh[face].normal.iamax()) as u32;

        // Between two mirrors one cell apart, a steady flow with no velocity across them is its own image.
        let is_idle = |normal: &Vec3| {
            let mut emitted = discr
                .boundaries
                .faces()
                .iter()
                .filter_map(|face| face.properties.state);
            domain.flat.contains(&normal.iamax())
                && discr.step.is_none()
                && emitted.all(|state| state.velocity.dot(normal) == 0.0)
        };
        let idle = [0, 1, 2].map(|axis| is_idle(&Vec3::ith(axis, 1.0)));

        for &cell in &cells {
            let (first_link, first_side) = (links.len(), sides.len());
            let first_reflecting = reflecting_faces.len();
            // The velocity set is not symmetric about an oblique mirror, so the stencil leaves such
            // mirrors out.
            let is_square = |normal: &Vec3| normal_axis(normal).is_some();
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
                let neighbour = match face.opposite {
                    Opposite::Cell(other) if other == face.owner => Neighbour::Itself,
                    Opposite::Cell(other) => {
                        match samples[if owned { other } else { face.owner }.index()] {
                            Some(Sample::Slot(slot)) => Neighbour::Slot(slot),
                            _ => Neighbour::Continuum(push(&mut inflow_faces, id)),
                        }
                    }
                    Opposite::Boundary(_) => match discr.boundaries.face(id) {
                        boundary if boundary.incoming.mirror_axis(&face.normal).is_some() => {
                            match idle[face.normal.iamax()] {
                                true => Neighbour::Itself,
                                false => Neighbour::Mirror(mirror(id)),
                            }
                        }
                        boundary if boundary.incoming.reflect == Reflection::Copy => {
                            open = Some(components(&face.normal));
                            Neighbour::Open
                        }
                        boundary => {
                            if boundary.incoming.reflect != Reflection::None {
                                reflecting_faces.push(ReflectingFace {
                                    face: id,
                                    normal: face.normal,
                                    slot: slots.len(),
                                    side: sides.len(),
                                    specular_share: Some(boundary.specular_share())
                                        .filter(|&share| share > 0.0),
                                });
                            }
                            match emits(boundary) {
                                true => Neighbour::Emitter(push(&mut inflow_faces, id)),
                                false => Neighbour::Void,
                            }
                        }
                    },
                };
                let normal = if owned { face.normal } else { -face.normal };
                sides.push(Side {
                    normal: components(&(normal * face.area)),
                    offset: singles(&offset),
                    lift: face.lift[usize::from(!owned)] as f32,
                    face: *places[id.index()].get_or_insert_with(|| push(&mut faces, id)),
                    neighbour,
                    is_periodic: mesh[id].shift != Vec3::zeros(),
                });
            }
            if let Some(section) = domain.sections.get(cell.index()) {
                let side = Side {
                    normal: components(&(section.normal * section.area)),
                    offset: singles(&section.from_left),
                    lift: 0.0,
                    face: push(&mut faces, section.id),
                    neighbour: Neighbour::Itself,
                    is_periodic: false,
                };
                sections.push((side, domain.rings[cell.index()]));
            }
            let gain = |side: &Side<D>| {
                let shares = own
                    .iter()
                    .map(|link| link.weight.dot(&vector(&side.offset.map(f64::from))));
                (1.0 - shares.clone().sum::<f64>()).abs() + shares.map(f64::abs).sum::<f64>()
            };
            slots.push(Slot {
                gain: sides[first_side..].iter().map(gain).fold(1.0, f64::max),
                last_neighbour: slots.len(),
                last_reader: slots.len(),
                cold: 0..0,
                links: first_link..links.len(),
                sides: first_side..sides.len(),
                reflecting_faces: first_reflecting..reflecting_faces.len(),
                extent,
                open,
            });
        }
        let window = find_reach(&mut slots, &links);
        let cold = find_cold(&mut slots, &links, &sides);
        links.shrink_to_fit();
        sides.shrink_to_fit();
        slots.shrink_to_fit();
        Self {
            cells,
            halo,
            faces,
            inflow_faces,
            slots,
            links,
            sides,
            reflecting_faces,
            sections,
            window,
            cold,
            routes: OnceLock::new(),
            senders: vec![Default::default(); set.tiles.len()],
            samples,
        }
    }

    pub(super) fn routes(&self, set: &VelocitySet<D>, own: &[usize]) -> &Routes {
        let tiles = own.iter().map(|&tile| &set.tiles[tile]);
        self.routes.get_or_init(|| Routes::new(&self.sides, tiles))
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
