//! The mesh: its cells, faces and geometry, and the reading of Gmsh files. Nothing here depends on
//! the gas.

mod build;
mod coarse;
mod connect;
mod contact;
mod defect;
pub mod derived;
mod directory;
mod entities;
mod error;
#[cfg(any(test, feature = "fuzz"))]
pub mod fuzz;
pub mod geo;
mod geometry;
mod gmsh;
mod gradient;
mod grid;
mod groups;
mod ids;
mod locate;
mod ordering;
mod patches;
pub mod periodic;
mod plane;
pub mod quality;
mod revolve;
pub mod samples;
mod shape;
mod solid;
#[cfg(test)]
mod tests;
mod tolerance;

pub use build::RawMesh;
pub use coarse::Coarse;
pub use defect::Defect;
pub use directory::Directory;
pub use entities::{Across, Cell, Corners, Element, Face, PeriodicPair};
pub use error::MeshError;
#[cfg(test)]
pub use gmsh::read;
pub use gmsh::{Request, import};
pub use grid::Mesh;
pub use groups::{Contact, FaceGroup, Group, Patch, Shared, Zone, entity};
pub use ids::{CellId, FaceId, PatchId};
pub use locate::Locator;
pub use periodic::Mismatch;
pub use shape::Shape;
