//! The gas model and the discretisation of augks, with its SIMD kernels.
//!
//! This crate is a private part of `augks`. Only that crate has a stable interface.

#![deny(unsafe_code)]

pub mod boundary;
pub mod gas;
pub mod gks;
#[cfg(test)]
#[path = "../../../tests/suite/property.rs"]
mod property;
pub mod source;
pub mod ugks;
pub mod velocity;

use augks_mesh::{base, input, mesh};
