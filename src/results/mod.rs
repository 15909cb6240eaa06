//! Fields, loads and the summary of a run, in SI units.

pub mod fields;
pub mod inputs;
pub mod probes;
pub mod scales;
pub mod summary;
pub mod surface;
mod warnings;
