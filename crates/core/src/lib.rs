//! The gas model and the discretisation of augks, with its SIMD kernels.
//!
//! This crate is a private part of `augks`. Only that crate has a stable interface.

#![deny(unsafe_code)]

pub mod gas;
pub mod scheme;
pub mod velocity;

use augks_mesh::{base, mesh};
