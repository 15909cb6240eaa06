//! The gas model, the macroscopic states, and the case keys that give them.
//!
//! Only this folder knows the gas constant and the heat capacities. Other code treats what a gas
//! carries besides mass, momentum and energy as a list of [`Scalars`].

mod batch;
mod chapman_enskog;
mod constants;
pub mod elementary;
mod expansion;
mod face;
pub mod given;
mod half_range;
mod layout;
mod linear;
mod model;
mod reconstruction;
mod relaxation;
mod saved;
mod scalars;
mod signature;
mod species;
mod state;
mod substance;
pub mod testing;

pub use batch::{Batch, LANES, Numbers, Visitor};
pub use chapman_enskog::{StressAndHeatFlux, breakdown};
pub use expansion::Expansion;
pub use face::FaceGas;
pub use half_range::HalfRange;
pub use layout::Layout;
pub use model::{Collision, GasModel};
pub use reconstruction::{DensitySlope, Limiter, Reconstruction, Slowness};
pub use relaxation::explicit_share;
pub use saved::transfer_states;
pub use scalars::{SCALARS, Scalars};
pub use signature::Signature;
pub use species::{Mode, ModeKind, Species, Vhs};
pub use state::{Conserved, Gradient, Primitive, Variables};
pub use substance::{CollisionModel, NITROGEN_COLLISION_NUMBER, Substance, number_density};
