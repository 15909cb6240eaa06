//! Discrete velocities and the distributions on them.

mod choice;

pub use choice::VelocityChoice;
