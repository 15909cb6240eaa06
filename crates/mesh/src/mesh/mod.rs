//! Cells, faces and their geometry. Nothing here knows of gas.

mod build;
mod connect;
mod contact;
mod defect;
mod directory;
mod error;
#[cfg(any(test, feature = "fuzz"))]
pub mod fuzz;
pub mod geo;
mod geometry;
mod gmsh;
mod gradient;
mod locate;
mod ordering;
mod patches;
mod periodic;
mod plane;
mod quality;
mod revolve;
pub mod samples;
mod solid;
#[cfg(test)]
mod tests;

pub use build::{Draft, Element, Group};
pub use defect::Defect;
pub use directory::Directory;
pub use error::MeshError;
#[cfg(test)]
pub use gmsh::read;
pub use gmsh::{Request, import};
pub use locate::Locator;
pub use periodic::{Mismatch, PeriodicPair};

use crate::base::Vec3;
use std::ops::{Index, Range};

/// The place of a cell in [`Mesh::cells`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId(pub u32);

/// The place of a face in [`Mesh::faces`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceId(pub u32);

/// The place of a named boundary in [`Mesh::patches`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PatchId(pub u32);

macro_rules! indexable {
    ($($id:ty),*) => {$(
        impl $id {
            /// The place as an array index.
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
indexable!(CellId, FaceId, PatchId);

/// The kind of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Line,
    Triangle,
    Quadrilateral,
    Tetrahedron,
    Pyramid,
    Prism,
    Hexahedron,
}

/// A control volume.
#[derive(Clone, Debug)]
pub struct Cell {
    pub shape: Shape,
    /// Indices into [`Mesh::nodes`], by rising x, anticlockwise, or in 3-D in Gmsh's order.
    pub nodes: Vec<u32>,
    pub faces: Vec<FaceId>,
    /// The centroid.
    pub center: Vec3,
    /// Per unit area in 1-D, and per unit depth in a plane mesh.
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
    /// The cell that `normal` points out of. Of two cells it has the lower number.
    pub owner: CellId,
    pub across: Across,
    /// Indices into [`Mesh::nodes`].
    pub nodes: Vec<u32>,
    /// The centroid.
    pub center: Vec3,
    /// The unit normal.
    pub normal: Vec3,
    /// 1 in 1-D, and per unit depth in a plane mesh.
    pub area: f64,
    /// On a [`PeriodicPair`], what moves the cell on the far side to lie against this face. Otherwise zero.
    pub shift: Vec3,
}

/// A physical group of boundary faces.
#[derive(Clone, Debug)]
pub struct Patch {
    /// Its physical name, or its number written out when it has none.
    pub name: String,
    /// Its physical number.
    pub tag: i64,
    /// Its faces in [`Mesh::faces`], in 2-D in order along the boundary.
    pub faces: Range<usize>,
}

/// A physical group of faces, as the file has it.
#[derive(Clone, Debug)]
pub struct FaceGroup {
    /// Its physical name, or its number written out when it has none.
    pub name: String,
    /// Its physical number.
    pub tag: i64,
    /// The boundary faces that are its own.
    pub patch: Option<PatchId>,
    /// Those that went to groups with [precedence](Draft::precedence).
    pub shared: Vec<Shared>,
}

impl FaceGroup {
    pub fn is_boundary(&self) -> bool {
        self.patch.is_some() || !self.shared.is_empty()
    }
}

/// Boundary faces that a group has in common with another, whose patch they are in.
#[derive(Clone, Copy, Debug)]
pub struct Shared {
    /// The other, as a place in [`Mesh::groups`].
    pub with: usize,
    pub faces: usize,
    /// The centre of one of them, in the file's units.
    pub at: Vec3,
}

/// Boundaries of two separate pieces of a mesh, which lie against each other.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    /// Places in [`Mesh::groups`].
    pub groups: [usize; 2],
    /// In the file's units.
    pub at: Vec3,
}

/// A physical group of cells. A cell may be in any number of them.
#[derive(Clone, Debug)]
pub struct Zone {
    /// Its physical name, or its number written out when it has none.
    pub name: String,
    /// Its physical number.
    pub tag: i64,
    pub cells: Vec<CellId>,
}

/// A checked mesh, with neighbouring cells numbered close together: by rising x in 1-D.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub dimension: usize,
    /// Whether it has been [revolved](Mesh::revolved).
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
    /// Where periodic boundaries are joined.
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

    /// The lowest and the highest corner of the box that holds the mesh.
    pub fn bounds(&self) -> (Vec3, Vec3) {
        geometry::bounds(&self.nodes)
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

/// Gmsh's word for an entity of this dimension.
pub fn entity(dimension: usize) -> &'static str {
    ["Point", "Curve", "Surface", "Volume"][dimension]
}
