//! Starting a run from the flow of an earlier result.

mod donor;
mod guess;
mod interpolation;
mod vtu;

pub use guess::InitialGuess;
