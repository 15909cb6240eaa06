//! Fourier transforms behind functions that are not generic, so that `rustfft` is compiled once,
//! here, and not again with each change to the solver.
//!
//! This crate is a private part of `augks`. Only that crate has a stable interface.

#![forbid(unsafe_code)]

use rustfft::FftPlanner;
use std::sync::Arc;

pub use rustfft::num_complex::{Complex32, Complex64};
pub use rustfft::{Fft, FftDirection};

/// A transform of this length in single precision.
#[inline(never)]
pub fn plan_single(length: usize, direction: FftDirection) -> Arc<dyn Fft<f32>> {
    FftPlanner::new().plan_fft(length, direction)
}

/// A transform of this length in double precision.
#[inline(never)]
pub fn plan_double(length: usize, direction: FftDirection) -> Arc<dyn Fft<f64>> {
    FftPlanner::new().plan_fft(length, direction)
}
