//! Gmsh's physical groups: the named boundaries and regions of a mesh.

use super::{CellId, PatchId};
use crate::base::Vec3;
use std::ops::Range;

/// A physical group of faces, as the file gives it. Its faces on the boundary become a [`Patch`].
#[derive(Clone, Debug)]
pub struct Group {
    pub name: String,
    pub tag: i64,
    /// The corners of each face, as indices into `RawMesh::nodes`.
    pub faces: Vec<Vec<u32>>,
}

/// A physical group of boundary faces.
#[derive(Clone, Debug)]
pub struct Patch {
    /// The physical name, or the number as text if the group has no name.
    pub name: String,
    /// The physical number.
    pub tag: i64,
    /// The range of its faces in `Mesh::faces`. In 2-D they are in order along the boundary.
    pub faces: Range<usize>,
}

/// A physical group of faces, and the patches that its boundary faces were assigned to.
#[derive(Clone, Debug)]
pub struct FaceGroup {
    /// The physical name, or the number as text if the group has no name.
    pub name: String,
    /// The physical number.
    pub tag: i64,
    /// The patch of the boundary faces that were assigned to this group, if there are any.
    pub patch: Option<PatchId>,
    /// The group's boundary faces that were assigned to other groups, which took precedence.
    pub shared: Vec<Shared>,
}

impl FaceGroup {
    pub fn is_boundary(&self) -> bool {
        self.patch.is_some() || !self.shared.is_empty()
    }
}

/// Boundary faces that are in two groups, and were assigned to the other group's patch.
#[derive(Clone, Copy, Debug)]
pub struct Shared {
    /// The other group, as an index into `Mesh::groups`.
    pub with: usize,
    pub faces: usize,
    /// The centre of one of these faces, in the file's units.
    pub at: Vec3,
}

/// A place where the boundaries of two disconnected pieces of a mesh touch.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    /// The two boundaries, as indices into `Mesh::groups`.
    pub groups: [usize; 2],
    /// A point of contact, in the file's units.
    pub at: Vec3,
}

/// A physical group of cells. A cell may be in any number of them.
#[derive(Clone, Debug)]
pub struct Zone {
    /// The physical name, or the number as text if the group has no name.
    pub name: String,
    /// The physical number.
    pub tag: i64,
    pub cells: Vec<CellId>,
}

/// Gmsh's word for an entity of this dimension.
pub fn entity(dimension: usize) -> &'static str {
    ["Point", "Curve", "Surface", "Volume"][dimension]
}
