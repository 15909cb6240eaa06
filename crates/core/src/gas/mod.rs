//! Gas properties and states, in the paper's units: the free stream has ρ = T = 1, the unit of
//! speed is its √(2RT), and so R = ½.

mod chapman_enskog;
mod expansion;
mod moments;
mod properties;
mod rotation;
mod saved;
mod state;
pub mod testing;

pub use chapman_enskog::{Deviation, breakdown};
pub use expansion::Expansion;
pub use moments::HalfRange;
pub use properties::Gas;
pub use rotation::Rotation;
pub use saved::transfer_states;
pub use state::{Conserved, Gradient, Primitive, Variables};

impl crate::base::team::Wire for Conserved {}
impl crate::base::team::Wire for Deviation {}
