//! The Boltzmann collision operator, by the fast spectral method of Mouhot and Pareschi (Math.
//! Comp. 75, 2006).

#[cfg(feature = "bench")]
pub mod bench;

mod gain;
mod kernel;

mod operator;
mod projection;
mod term;
#[cfg(test)]
mod tests;
mod transform;

pub use term::select;
