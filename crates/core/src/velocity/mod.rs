//! Discrete velocities and the distributions on them.
//!
//! Everything here is generic over `D`, the number of velocity directions that the problem needs.
//! The other directions, w, are integrated out into `M` reduced distributions.

mod auto;
pub mod boltzmann;
mod choice;
mod discrete;
mod distribution;
mod division;
mod fit;
#[cfg(feature = "bench")]
pub mod flops;
mod lanes;
mod moments;
mod quadrature;
mod real;
mod revolved;
mod set;
mod sheet;
mod table;
mod tile;

pub use auto::{Demand, Grazing};
pub use choice::VelocityChoice;
pub use discrete::{Discrete, Discretes};
pub use distribution::{Parts, Reduced, departure, rotates};
pub use division::Division;
pub use fit::{Correction, Fit};
pub use lanes::{Cpu, Isa, Kernel, Lanes, Row, Sum, TILE, dot, load_all};
pub use moments::{Content, ContentSums, MomentSums, Moments};
pub use quadrature::Rule;
pub use real::{Precision, Real};
pub use set::VelocitySet;
pub use sheet::Sheet;
pub use table::{Columns, is_blank};
pub use tile::{Tile, Turn};

use crate::base::team::Wire;

impl<const D: usize, T: Real> Wire for Discrete<D, T> {}
impl<const D: usize> Wire for Moments<D> {}
impl<const D: usize> Wire for Content<D> {}
impl<const M: usize> Wire for Reduced<M> {}
impl Wire for Row {}
impl Wire for Correction {}

/// The first `D` components of a vector.
#[inline(always)]
pub fn components<const D: usize>(vector: &crate::base::Vec3) -> [f64; D] {
    std::array::from_fn(|axis| vector[axis])
}

/// The vector with these components, and zero for the rest.
pub fn vector<const D: usize>(components: &[f64; D]) -> crate::base::Vec3 {
    crate::base::Vec3::from_fn(|axis, _| if axis < D { components[axis] } else { 0.0 })
}
