//! The gas-kinetic scheme: reconstruction of the macroscopic state, and the fluxes of continuum cells.

mod discretisation;
mod domain;
mod face;
mod flux;
mod interface;
mod limiter;
mod low_mach;
mod reconstruction;
pub mod stencil;
mod strict_limiter;
mod weights;

pub use discretisation::Discretisation;
pub use domain::{Domain, Ring};
pub use face::face_gas;
pub use flux::Gks;
pub use interface::{Interface, Opposite};
pub use low_mach::{Crossing, Impedances};
pub use reconstruction::{Order, gradient, reconstruct};
pub use weights::Weights;
