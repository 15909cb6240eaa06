//! A run's state as named sections of numbers, which is all that the solver knows of a checkpoint.
//!
//! Each part of the solver lists what it keeps in one `transfer` method, which serves both to save
//! and to restore. The sections are a promise to later releases: see `docs/reference/checkpoint.md`.

mod plain;
mod sections;
mod transfer;
mod writer;

pub use plain::{Plain, flatten, item, items, rows};
pub use sections::{AID, CheckpointError, Numbers, Saved, Sink, Source};
pub use transfer::Transfer;
pub use writer::{CheckpointWriter, offer};
