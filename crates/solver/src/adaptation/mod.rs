//! Which cells are kinetic.
//!
//! Each cell gets an *indicator*: the paper's criterion B, or its distribution's measured distance
//! from the Chapman–Enskog form if that is larger. Molecules carry a departure from equilibrium
//! for some mean free paths, so the indicator spreads to neighbours, decaying on that scale.

mod indicator;
mod mask;

pub use indicator::breakdown_indicator;
pub use mask::KineticMask;
