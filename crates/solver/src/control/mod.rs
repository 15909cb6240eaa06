//! The convergence controller of a steady run.
//!
//! The solver reports each [`Observation`] to the [`Controller`], whose rules set the `Controls` of
//! the next iteration and give the [`Verdict`]. A rule sees no flux and no distribution, so each is
//! tested on a made-up history.

mod anderson;
mod cfl;
mod continuation;
mod controller;
mod controls;
mod convergence;
mod history;
mod jacobian_age;
mod limit_cycle;
mod oscillation;
mod precision;
mod rule;
mod runaway;
mod settling;
mod stagnation;
#[cfg(test)]
mod testing;

pub use continuation::{Aim, Continuation};
pub use controller::Controller;
pub use convergence::allowed_imbalance;
pub use history::History;
pub use precision::PrecisionRule;
pub use rule::{Event, Figure, Monitors, Motion, Observation, Step, Verdict};
