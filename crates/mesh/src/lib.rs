//! The layers of augks that know nothing of gas: shared basics, the case notation and the mesh.
//!
//! This crate is a private part of `augks`. Only that crate has a stable interface.

#![deny(unsafe_code)]

pub mod base;
pub mod input;
pub mod mesh;
#[cfg(test)]
#[path = "../../../tests/suite/property.rs"]
mod property;
