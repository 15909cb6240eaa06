//! Gas properties and states, in the paper's units: the free stream has ρ = T = 1, the unit of
//! speed is its √(2RT), and so R = ½.

mod properties;
mod state;

pub use properties::Gas;
pub use state::{Conserved, Primitive};
