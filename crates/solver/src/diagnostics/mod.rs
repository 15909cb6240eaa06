//! The warnings of a finished run.

mod distributions;
mod fitness;
mod review;
mod stall;

pub use distributions::{describe_kinetic_cells, report_distributions};
pub use review::review;
pub use stall::explain_stall;
