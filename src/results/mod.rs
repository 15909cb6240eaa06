//! The fields, the loads and the summary of a run, in SI units. Nothing here touches a file.

mod arrays;
pub mod fields;
mod inputs;
mod probes;
mod progress;
mod scales;
mod summary;
pub mod surface;
mod throughput;
mod topology;
mod warnings;

pub use arrays::{Array, ArrayCache, MeshArrays};
pub use inputs::{Inputs, mesh_checksum};
pub use probes::Sampler;
pub use progress::{Progress, Stage};
pub use scales::Scales;
pub use summary::{Balance, Divergence, Flow, Loads, Status, Summary, Totals};
pub use throughput::{InternalFlow, Opening};
pub use topology::Topology;
