//! Checkpoints: the file's format, and the checks that one belongs to a case.

mod container;
mod file;
#[cfg(any(test, feature = "fuzz"))]
pub mod fuzz;
mod matching;
mod signature;
#[cfg(test)]
mod tests;

pub use file::{Checkpoint, CheckpointFile, is_not_finite, write};
pub use matching::CELLS;
pub use signature::{CaseSignature, SignatureValue};
