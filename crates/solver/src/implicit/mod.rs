//! The implicit step of the macroscopic equations: Newton's method, its linear solver, and Anderson
//! acceleration.

mod anderson;
mod jacobian;
mod linear;
mod newton;

pub use anderson::Anderson;
pub use jacobian::PressureDamping;
pub use newton::{Newton, System, newton, signal_speeds};
