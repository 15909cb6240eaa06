//! The SIMD kernel that transports the distributions on one bundle of velocities.

mod activity;
mod bundle;
mod collision;
mod outlets;
mod pass;
mod residual;
mod slopes;
mod strip;
mod sweep;
mod turning;

pub use bundle::{Bundle, SourceRows, Task, Workspace};
pub use outlets::Outlets;
pub use strip::Strip;
