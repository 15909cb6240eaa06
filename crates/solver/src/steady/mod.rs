//! The paper's steady pipeline: converge GKS, create the distributions, then iterate and adapt.

mod coarse_start;
mod correction_stage;
mod dead_ends;
mod free_stage;
mod gks_stage;
mod kinetic_stage;
mod level;
mod monitors;
mod pipeline;
mod state;
mod stepper;

#[cfg(feature = "bench")]
pub use gks_stage::GksStage;
#[cfg(any(test, feature = "bench"))]
pub use kinetic_stage::KineticStage;
pub use pipeline::solve;
pub use state::State;
