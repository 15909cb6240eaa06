//! The cells and faces that a mesh consists of.

use super::{CellId, FaceId, PatchId, Shape};
use crate::base::Vec3;
use smallvec::SmallVec;

/// The corners of a cell, held in place. Lists on the heap would take a third more memory, and scatter it.
pub type Corners = SmallVec<u32, 8>;

/// A cell as a file gives it, before its geometry is computed.
#[derive(Clone, Debug)]
pub struct Element {
    pub shape: Shape,
    /// The corners in order, as indices into `RawMesh::nodes`.
    pub nodes: Corners,
}

/// A control volume.
#[derive(Clone, Debug)]
pub struct Cell {
    pub shape: Shape,
    /// The corners, as indices into `Mesh::nodes`: by rising x in 1-D, anticlockwise in 2-D, and in
    /// Gmsh's order in 3-D.
    pub nodes: Corners,
    pub faces: SmallVec<FaceId, 6>,
    /// The centroid.
    pub center: Vec3,
    /// The volume, which is per unit area in 1-D and per unit depth in a plane mesh.
    pub volume: f64,
}

/// What lies on the far side of a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Across {
    Cell(CellId),
    Boundary(PatchId),
}

/// A face between two cells, or between a cell and a boundary.
#[derive(Clone, Debug)]
pub struct Face {
    /// The cell that `normal` points out of. On an interior face it is the lower-numbered of the
    /// two.
    pub owner: CellId,
    pub across: Across,
    /// The corners, as indices into `Mesh::nodes`.
    pub nodes: SmallVec<u32, 4>,
    /// The centroid.
    pub center: Vec3,
    /// The unit normal.
    pub normal: Vec3,
    /// The area, which is 1 in 1-D and per unit depth in a plane mesh.
    pub area: f64,
    /// On a [`PeriodicPair`], the translation that brings the neighbouring cell against this face.
    /// It is zero on other faces.
    pub shift: Vec3,
}

/// The geometry of a face.
pub struct Facet {
    pub center: Vec3,
    pub normal: Vec3,
    pub area: f64,
}

/// Two boundary faces that a periodic boundary identifies. Both stay in their patches, where their
/// loads are counted.
#[derive(Clone, Copy, Debug)]
pub struct PeriodicPair {
    pub sides: [FaceId; 2],
    /// The interior face that replaces the two sides in their cells. It lies on the first side. A
    /// cell that is its own periodic neighbour has no such face, and keeps both sides.
    pub joined: Option<FaceId>,
}
