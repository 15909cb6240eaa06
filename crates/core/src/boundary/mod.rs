//! Boundary conditions. Each is one file of [`kinds`], with its case keys and its fluxes.
//!
//! No code outside this folder asks which kind a boundary is. It reads the [`Properties`] and the
//! [`Incoming`] molecules that the condition declares.

mod condition;
mod faces;
mod image;
mod kinds;
mod properties;
mod reading;
mod reflection;
mod scattered;
mod slow;
mod standing_shock;

pub use condition::{Adjacent, Boundary, BoundaryCondition, NavierStokes, PatchFluxes};
pub use faces::{Boundaries, BoundaryFace};
pub use kinds::{Inflow, Outflow, Periodic, Pressure, Symmetry, Vacuum, Wall, read};
pub use properties::{
    Incoming, MassRule, PatchSummary, Properties, Reflection, StencilRule, normal_axis,
};
pub use reading::Surroundings;
pub use reflection::{Images, Reflector};
pub use slow::SlowGas;
