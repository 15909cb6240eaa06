//! The gas-kinetic scheme: reconstruction of the macroscopic state, and the fluxes of continuum cells.

mod discretisation;
mod domain;
mod face;
mod face_batch;
mod face_flux;
mod flux;
mod interface;
mod interior;
mod limiter;
mod low_mach;
mod reconstruction;
pub mod stencil;
mod strict_limiter;
mod surroundings;
mod weights;

pub use discretisation::Discretisation;
pub use domain::{Domain, Ring};
pub use face::{between, face_gas};
pub use face_batch::FaceBatch;
pub(crate) use face_batch::in_form;
pub use flux::Gks;
pub use interface::{Interface, Opposite};
pub use low_mach::{Crossing, Impedances};
pub use reconstruction::{Order, gradient, reconstruct_all};
pub use weights::Weights;
