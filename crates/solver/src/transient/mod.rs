//! The paper's time-accurate loop: adapt, find the fluxes, update the state, then the distributions.

mod clock;
mod driver;
mod explicit;
mod kinetic;

pub use driver::{reseeded, solve};
