//! The `Auto` velocity sets, which are fine only where cold gas sits.
//!
//! Each rule is the midpoint rule in a smoothly stretched coordinate, which integrates a Maxwellian
//! well with points a whole √(RT) apart.

mod axis;
mod lattice;
mod line;
mod rings;
mod shells;
mod spacing;

pub use axis::rule;
pub use lattice::{Speeds, lattice};
pub use rings::rings;
pub use shells::{Meridian, Ring, radii, shells};
