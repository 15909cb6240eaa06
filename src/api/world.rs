//! The communicator of this process. The library hands it to the solver, which reads no global.

use crate::base::comm::Comm;
use std::sync::OnceLock;

static WORLD: OnceLock<Comm> = OnceLock::new();

/// The ranks that [`Ranks::run`](crate::Ranks::run) has joined, or else this process alone.
pub(super) fn world() -> &'static Comm {
    WORLD.get().unwrap_or(Comm::serial())
}

/// Makes `comm` the communicator of this process, for good.
#[cfg(feature = "mpi")]
pub(super) fn establish(comm: Comm) {
    WORLD.get_or_init(|| comm);
}
