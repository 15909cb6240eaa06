//! The paper's time-accurate loop: adapt, find the fluxes, update the state, then the distributions.

mod clock;
mod driver;
mod explicit;
mod fitting;
mod kinetic;
mod steps;

pub use driver::{reseeded, solve};
pub use fitting::outgrows;
pub use steps::expected_steps;
