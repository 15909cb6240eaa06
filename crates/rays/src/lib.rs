//! Free-molecular flow, by rays between the surfaces of a mesh.
//!
//! Without collisions, the only unknowns are the rates at which molecules strike the walls. Rays find how
//! the walls and the openings exchange molecules, and one linear solve balances that exchange. Only
//! directions and positions are sampled, from a fixed sequence. Molecular speeds are integrated exactly.
//!
//! This crate is a private part of `augks`. Only that crate has a stable interface.

#![forbid(unsafe_code)]

mod beam;
mod directions;
mod exchange;
mod facet;
mod field;
mod flow;
mod geometry;
mod hierarchy;
mod loads;
mod network;
mod refinement;
mod rough;
mod scene;
mod sights;
mod sources;
mod stream;
mod surface;

use augks_core::{boundary, gas};
use augks_mesh::{base, mesh};

pub use field::CellGas;
pub use flow::FreeFlow;
pub use geometry::{Geometry, GeometryCache};
pub use rough::WallExchange;
