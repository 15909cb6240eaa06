//! The ranks that share a solve, and all that passes between them.
//!
//! Every rank runs the same solver on the same macroscopic state, so all reach each exchange in the
//! same order. Sums are taken in the order of the ranks, and are the same to the last bit on all.

mod collectives;
mod launch;
#[cfg(feature = "mpi")]
#[expect(unsafe_code, reason = "MPI sends and receives bytes through pointers")]
mod mpi;
#[expect(unsafe_code, reason = "it copies values as bytes")]
mod threads;
#[expect(unsafe_code, reason = "it copies values as bytes")]
mod wire;

pub use collectives::Comm;
pub use launch::Launch;
#[cfg(feature = "mpi")]
pub use mpi::{Mpi, MpiSession, traffic};
pub use threads::on_threads;
pub use wire::{Communicator, OUT_OF_STEP, Wire};
