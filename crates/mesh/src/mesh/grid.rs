//! The finished mesh, and the queries that the solver makes of it.

use super::{
    Across, Cell, CellId, Contact, Face, FaceGroup, FaceId, Patch, PeriodicPair, Shape, Zone,
    geometry, gradient, revolve, solid,
};
use crate::base::{Vec3, sort};
use std::ops::Index;

/// A checked mesh. Neighbouring cells have numbers close together, and in 1-D the numbers rise with
/// x.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub dimension: usize,
    /// Whether the mesh has been [revolved](Mesh::revolved) about the x axis.
    pub axisymmetric: bool,
    pub nodes: Vec<Vec3>,
    pub cells: Vec<Cell>,
    /// The interior faces sorted by owner, then the boundary faces patch by patch.
    pub faces: Vec<Face>,
    /// How many of `faces` are interior.
    pub interior_faces: usize,
    pub patches: Vec<Patch>,
    pub zones: Vec<Zone>,
    /// Every physical group of faces, by rising number.
    pub groups: Vec<FaceGroup>,
    pub contacts: Vec<Contact>,
    /// The pairs of faces that periodic boundaries join.
    pub periodic_pairs: Vec<PeriodicPair>,
}

impl Mesh {
    /// The dimension of the space that the cells fill.
    pub fn space(&self) -> usize {
        self.dimension + usize::from(self.axisymmetric)
    }

    /// The same mesh with every length multiplied by `factor`, which is positive.
    pub fn scaled(mut self, factor: f64) -> Mesh {
        let area_factor = factor.powi(self.space() as i32 - 1);
        for node in &mut self.nodes {
            *node *= factor;
        }
        for cell in &mut self.cells {
            cell.center *= factor;
            cell.volume *= area_factor * factor;
        }
        for face in &mut self.faces {
            face.center *= factor;
            face.shift *= factor;
            face.area *= area_factor;
        }
        self
    }

    /// The area of all the faces of `cell`.
    pub fn surface(&self, cell: &Cell) -> f64 {
        cell.faces.iter().map(|&face| self[face].area).sum()
    }

    /// The lowest and the highest corner of the box that holds the mesh.
    pub fn bounds(&self) -> (Vec3, Vec3) {
        geometry::bounds(&self.nodes)
    }

    /// The neighbour of `cell` across `face`, and the translation that brings it against the face.
    /// The translation is zero except on a periodic pair.
    #[inline]
    pub fn neighbour_across(&self, cell: CellId, face: FaceId) -> Option<(CellId, Vec3)> {
        let face = &self[face];
        match face.across {
            Across::Cell(other) if other == cell => Some((face.owner, -face.shift)),
            Across::Cell(other) => Some((other, face.shift)),
            Across::Boundary(_) => (face.shift != Vec3::zeros()).then_some((cell, face.shift)),
        }
    }

    /// The cells that share a face with `cell`, with the displacements of their centres from its
    /// own. Across a periodic pair a cell may appear twice, or be its own neighbour.
    pub fn around(&self, cell: CellId) -> impl Iterator<Item = (CellId, Vec3)> {
        let neighbours = self[cell]
            .faces
            .iter()
            .filter_map(move |&face| self.neighbour_across(cell, face));
        neighbours
            .map(move |(other, shift)| (other, self[other].center - self[cell].center + shift))
    }

    /// The cells that share a face with `cell`.
    pub fn neighbours(&self, cell: CellId) -> impl Iterator<Item = CellId> {
        self.around(cell).map(|(other, _)| other)
    }

    /// The neighbours of `cell` through which the stencil of a cell of this `shape` is widened.
    /// Shapes with opposite faces need none. A prism is widened only within its own layer.
    fn second_layer_links(
        &self,
        cell: CellId,
        shape: Shape,
    ) -> impl Iterator<Item = (CellId, Vec3)> {
        let faces = self[cell].faces.iter().filter(move |&&face| match shape {
            Shape::Triangle | Shape::Tetrahedron | Shape::Pyramid => true,
            Shape::Prism => self[face].nodes.len() == 4,
            Shape::Line | Shape::Quadrilateral | Shape::Hexahedron => false,
        });
        let neighbours = faces.filter_map(move |&face| self.neighbour_across(cell, face));
        neighbours
            .map(move |(other, shift)| (other, self[other].center - self[cell].center + shift))
    }

    /// The cells that a gradient in `cell` is taken from, with their displacements.
    ///
    /// These are its neighbours. Where its faces do not come in opposite pairs, their neighbours
    /// are added, since the first few alone leave undamped modes.
    pub fn stencil(&self, cell: CellId) -> Vec<(CellId, Vec3)> {
        self.stencil_as(cell, self[cell].shape)
    }

    /// The stencil that `cell` would have with this `shape`.
    pub fn stencil_as(&self, cell: CellId, shape: Shape) -> Vec<(CellId, Vec3)> {
        let mut cells: Vec<_> = self.around(cell).collect();
        let least = 1e-6
            * cells
                .iter()
                .map(|(_, offset)| offset.norm())
                .fold(0.0, f64::max);
        for (near, first) in self.second_layer_links(cell, shape) {
            for (other, second) in self.second_layer_links(near, shape) {
                let is_same = |&(known, offset): &(CellId, Vec3)| {
                    known == other && (first + second - offset).norm() <= least
                };
                if !is_same(&(cell, Vec3::zeros())) && !cells.iter().any(is_same) {
                    cells.push((other, first + second));
                }
            }
        }
        sort::by_key(&mut cells, |(other, _)| other.0.into());
        cells
    }

    /// The least-squares weights of the values at these displacements from the centre of `cell`.
    pub fn gradient_weights(&self, cell: CellId, displacements: &[Vec3]) -> Vec<Vec3> {
        let to_face = |&id: &FaceId| match &self[id] {
            face if face.owner == cell => face.center - self[cell].center,
            face => face.center - face.shift - self[cell].center,
        };
        let to_faces: Vec<Vec3> = self[cell].faces.iter().map(to_face).collect();
        gradient::weights(displacements, &to_faces)
    }

    /// The distance within which a node counts as on the axis.
    pub fn axis_tolerance(&self) -> f64 {
        let (low, high) = self.bounds();
        revolve::ON_AXIS * high.y.max(-low.y)
    }

    /// Whether a face is within `tolerance` of the axis from end to end.
    pub fn is_on_axis(&self, face: &Face, tolerance: f64) -> bool {
        let is_on_it = |&node: &u32| self.nodes[node as usize].y.abs() <= tolerance;
        face.nodes.iter().all(is_on_it)
    }

    /// The resultant of a vector that is summed round the axis, which is its x component. Without
    /// an axis, the vector itself.
    pub fn net(&self, vector: Vec3) -> Vec3 {
        match self.axisymmetric {
            true => Vec3::new(vector.x, 0.0, 0.0),
            false => vector,
        }
    }

    /// The axisymmetric mesh that this one sweeps about the x axis. The mesh must be 2-D, and nowhere
    /// below the axis.
    pub fn revolved(mut self) -> Mesh {
        let tolerance = self.axis_tolerance();
        revolve::revolve(&mut self.nodes, &mut self.cells, &mut self.faces, tolerance);
        self.axisymmetric = true;
        self
    }

    /// The displacement from the centroid of a revolved cell's section to the volume-weighted mean
    /// position in its ring, which is further from the axis.
    pub fn bulge(&self, cell: &Cell) -> Vec3 {
        revolve::cell_offset(cell, &self.nodes)
    }

    /// The area-weighted mean radius of a revolved face, less the radius of its midpoint.
    pub fn face_bulge(&self, face: &Face) -> f64 {
        revolve::face_offset(face, &self.nodes)
    }

    /// Whether a 3-D cell contains `point`, or is within `slack` of it.
    pub fn solid_holds(&self, cell: &Cell, point: Vec3, slack: f64) -> bool {
        solid::holds(cell, &self.nodes, point, slack)
    }
}

impl Index<CellId> for Mesh {
    type Output = Cell;
    fn index(&self, id: CellId) -> &Cell {
        &self.cells[id.index()]
    }
}

impl Index<FaceId> for Mesh {
    type Output = Face;
    fn index(&self, id: FaceId) -> &Face {
        &self.faces[id.index()]
    }
}
