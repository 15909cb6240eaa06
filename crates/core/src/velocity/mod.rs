//! Discrete velocities and the distributions on them.
//!
//! Everything here is generic over `D`, the number of velocity directions that the problem needs.
//! The other directions, w, are integrated out into `M` reduced distributions, which
//! [`Layout`](crate::gas::Layout) lists.

mod auto;
mod choice;
mod components;
mod coverage;
mod departure;
mod discrete;
mod fit;
#[cfg(feature = "bench")]
pub mod flops;
mod generate;
mod gram;
mod lanes;
mod lattice;
mod moments;
mod partition;
mod quadrature;
mod real;
mod recipe;
mod reduced;
mod revolved;
mod rounded;
mod set;
mod store;
mod strip;
mod table;
mod tile;
mod unroll;
mod view;

pub use auto::{Speeds, lattice};
pub use choice::VelocityChoice;
pub use components::{components, vector};
pub use coverage::{Coverage, Grazing};
pub use departure::departure;
pub use discrete::{Correction, Discrete, Discretes, Keep};
pub use fit::{Fits, fit};
pub use generate::{generate, on_lattice, preview};
pub use lanes::{Cpu, Isa, Kernel, Lanes, Row, Sum, TILE, dot, load_all};
pub use lattice::{Axis, Lattice};
pub use moments::{Content, ContentSums, MomentSums, Moments};
pub use partition::VelocityPartition;
pub use quadrature::Rule;
pub use real::{Precision, Real};
pub use recipe::transfer_set;
pub use reduced::{Parts, Reduced};
pub use set::VelocitySet;
pub use store::{Close, Open, TileStore};
pub use strip::{Chosen, OnStrip, STRIP, StripVelocities};
pub use table::{Columns, Storage, is_blank};
pub use tile::{Tile, Turn};
pub(crate) use unroll::unroll;
pub use view::SetView;
