//! The public interface of the crate. It hides the solver's dimensionless types.

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
mod case;
mod mesh;
mod ranks;
mod report;
mod results;
mod root_writer;
mod run;
mod seed;
mod study;
mod world;

pub use case::{Case, CaseError};
pub use mesh::Mesh;
pub use ranks::{Ranks, RanksError};
pub use report::*;
pub use results::Results;
pub use run::Run;
pub use seed::Seed;
pub use study::*;

/// The entry point of `fuzz/fuzz_targets/checkpoint.rs`.
#[cfg(feature = "fuzz")]
#[doc(hidden)]
pub fn checkpoint_fuzz(case: &Case, bytes: &[u8]) {
    crate::io::fuzz::try_resume(&case.0, bytes.to_vec());
}
