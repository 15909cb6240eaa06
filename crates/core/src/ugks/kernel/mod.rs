//! The SIMD kernel that transports the distributions on one bundle of velocities.

mod activity;
mod bundle;
mod collision;
mod outlets;
mod pass;
mod residual;
mod slopes;
mod sweep;
mod turning;

pub use bundle::{Bundle, SourceRows, Strip, Task, Workspace};
pub use outlets::Outlets;
