//! The Boltzmann collision operator, by the fast spectral method of Mouhot and Pareschi (Math.
//! Comp. 75, 2006).
//!
//! This crate is a private part of `augks`. Only that crate has a stable interface.

#![forbid(unsafe_code)]

#[cfg(feature = "bench")]
pub mod bench;
mod fft;
mod gain;
mod kernel;
mod operator;
mod projection;
mod term;
#[cfg(test)]
mod tests;
mod transform;

use augks_core::{gas, source, velocity};
use augks_mesh::base;

pub use term::select;
