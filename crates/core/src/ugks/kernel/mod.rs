//! The SIMD kernel that transports the distributions on one block of velocities.

mod activity;
mod block;
mod collision;
mod pass;
mod residual;
mod slopes;
mod sweep;
mod turning;

pub use block::{Block, SourceRows, Task, Workspace};
