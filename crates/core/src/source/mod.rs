//! Source terms: what a cell gains besides the fluxes through its faces.
//!
//! Newton's method, the explicit step and the kinetic equation each go once through one list of them.

pub mod axisymmetric;
mod kinetic;
pub mod mode_exchange;
mod sources;
mod term;

pub use axisymmetric::Section;
pub use kinetic::{CellDistribution, EquilibriumVisitor, KineticCell, KineticSource, SourceSetup};
pub use sources::Sources;
pub use term::{CellState, Collisions, Physics, SourceTerm};
