//! The command under a real Open MPI: `cargo test --release --features mpi --test mpi`.

#[expect(dead_code, reason = "shared with the test suite, which uses the rest")]
#[path = "../suite"]
mod suite {
    pub mod flows;
    pub mod reruns;
    pub mod solids;
    pub mod support;
}

mod failures;
mod launch;
mod results;

use suite::*;
