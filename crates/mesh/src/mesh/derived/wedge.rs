//! A thin wedge of a body of revolution, one cell thick between two mirrors, as its axisymmetric section.
//!
//! A molecule would rebound between those mirrors dozens of times in each flight.

use super::draft::{Derived, Draft};
use crate::base::Vec3;
use crate::mesh::{Across, Face, Group, Mesh, PatchId};
use nalgebra::Matrix3;

/// The sine of the widest angle between the mirrors, about 20°.
const WIDEST: f64 = 0.35;
/// How far a normal, or a node over the size of the mesh, may be from where a wedge has it.
const TOLERANCE: f64 = 1e-6;

/// The place of a wedge in space.
#[derive(Clone, Copy, Debug)]
pub struct Wedge {
    /// A point on the axis.
    pub origin: Vec3,
    /// Its columns are the directions along the axis, away from it through the middle of the wedge, and
    /// round it.
    pub frame: Matrix3<f64>,
    /// The angle between the mirrors, in radians.
    pub angle: f64,
}

impl Wedge {
    /// The name of the patch that the section gains along its axis. No mesh file can give a group this name.
    pub const AXIS: &str = "\"axis\"";

    /// The wedge that `mesh` is, if it is one, with its section.
    pub fn section(mesh: &Mesh, is_mirror: &dyn Fn(PatchId) -> bool) -> Option<(Derived, Self)> {
        if mesh.dimension != 3 || !mesh.periodic_pairs.is_empty() {
            return None;
        }
        let mirrors = |cell: usize| {
            let faces = mesh.cells[cell].faces.iter().map(|&face| &mesh[face]);
            faces.filter(|face| matches!(face.across, Across::Boundary(patch) if is_mirror(patch)))
        };
        let is_wedge = |(front, back): &(&Face, &Face)| {
            front.normal.dot(&back.normal) < 0.0
                && (10.0 * TOLERANCE..WIDEST).contains(&front.normal.cross(&back.normal).norm())
        };
        let (front, back) = mirrors(0)
            .flat_map(|front| mirrors(0).map(move |back| (front, back)))
            .find(is_wedge)?;
        let (low, high) = mesh.bounds();
        let slack = TOLERANCE * (high - low).norm();
        let is_on = |side: &Face, node: u32| {
            (mesh.nodes[node as usize] - side.center)
                .dot(&side.normal)
                .abs()
                < slack
        };
        let lies_on = |side: &Face, face: &Face| face.nodes.iter().all(|&node| is_on(side, node));
        let wedge = Self::between(front, back)?;
        let mut draft = Draft {
            nodes: mesh.nodes.iter().map(|node| wedge.meridian(node)).collect(),
            cells: Vec::new(),
            anchors: Vec::new(),
            edges: vec![None; mesh.faces.len() - mesh.interior_faces],
            new_groups: Vec::new(),
        };
        let mut axis = Vec::new();
        for (index, cell) in mesh.cells.iter().enumerate() {
            let [section, image] =
                [front, back].map(|side| mirrors(index).find(|face| lies_on(side, face)));
            let (mut corners, image) = (section?.nodes.clone(), &image?.nodes);
            let has_twin = |&node: &u32| {
                corners
                    .iter()
                    .any(|&corner| draft.length([node, corner]) < slack)
            };
            if !image.iter().all(has_twin)
                || !cell
                    .nodes
                    .iter()
                    .all(|node| corners.contains(node) || image.contains(node))
            {
                return None;
            }
            if draft.area(&corners) < 0.0 {
                corners.reverse();
            }
            for edge in super::draft::sides(&corners) {
                let has_edge = |face: &Face| {
                    !lies_on(front, face) && edge.iter().all(|node| face.nodes.contains(node))
                };
                match cell
                    .faces
                    .iter()
                    .find(|&&face| has_edge(&mesh[face]) && !lies_on(back, &mesh[face]))
                {
                    Some(face) if face.index() >= mesh.interior_faces => {
                        draft.edges[face.index() - mesh.interior_faces] = Some(edge)
                    }
                    Some(_) => {}
                    None => axis.push(edge.to_vec()),
                }
            }
            draft
                .anchors
                .push((wedge.meridian(&cell.center), corners[0]));
            draft.cells.push(corners.to_vec());
        }
        draft.new_groups.push(Group {
            name: Self::AXIS.into(),
            tag: i64::MAX,
            faces: axis,
        });
        Some((draft.finish(mesh, true)?, wedge))
    }

    /// The wedge between the planes of two faces.
    fn between(front: &Face, back: &Face) -> Option<Self> {
        let outwards = -(front.normal + back.normal).normalize();
        let mut along = front.normal.cross(&back.normal);
        let angle = along.norm().asin();
        along /= along.norm() * along[along.iamax()].signum();
        let planes = Matrix3::from_columns(&[front.normal, back.normal, along]).transpose();
        let levels = Vec3::new(
            front.normal.dot(&front.center),
            back.normal.dot(&back.center),
            0.0,
        );
        Some(Self {
            origin: planes.try_inverse()? * levels,
            frame: Matrix3::from_columns(&[along, outwards, along.cross(&outwards)]),
            angle,
        })
    }

    /// The place of a point in the section: along the axis, and away from it.
    pub fn meridian(&self, point: &Vec3) -> Vec3 {
        let local = self.frame.tr_mul(&(point - self.origin));
        Vec3::new(local.x, local.y.hypot(local.z), 0.0)
    }
}
