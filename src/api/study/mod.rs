//! Studies that solve one case many times.

mod event;
mod grid;
mod point;
mod start;
mod sweep;

pub use event::{SweepEvent, SweepStart};
pub use point::SweepPoint;
pub use sweep::{Sweep, SweepError};
