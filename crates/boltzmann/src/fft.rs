//! Plans for Fourier transforms.

use rustfft::FftNum;
use std::sync::Arc;

pub use rustfft::num_complex::{Complex32, Complex64};
pub use rustfft::{Fft, FftDirection};

/// A transform of this length in single precision.
pub fn plan_single(length: usize, direction: FftDirection) -> Arc<dyn Fft<f32>> {
    plan(length, direction)
}

/// A transform of this length in double precision.
pub fn plan_double(length: usize, direction: FftDirection) -> Arc<dyn Fft<f64>> {
    plan(length, direction)
}

#[cfg(not(target_arch = "x86_64"))]
fn plan<T: FftNum>(length: usize, direction: FftDirection) -> Arc<dyn Fft<T>> {
    rustfft::FftPlanner::new().plan_fft(length, direction)
}

/// `rustfft`'s general planner would compile all its scalar algorithms too, for the few processors
/// without AVX. Those get [`mixed_radix`].
#[cfg(target_arch = "x86_64")]
fn plan<T: FftNum>(length: usize, direction: FftDirection) -> Arc<dyn Fft<T>> {
    match rustfft::FftPlannerAvx::new() {
        Ok(mut planner) => planner.plan_fft(length, direction),
        Err(()) => mixed_radix(length, direction),
    }
}

/// A scalar transform of any length, which is quick if its factors are small.
#[cfg(any(test, target_arch = "x86_64"))]
fn mixed_radix<T: FftNum>(length: usize, direction: FftDirection) -> Arc<dyn Fft<T>> {
    use rustfft::algorithm::butterflies::{Butterfly2, Butterfly3, Butterfly4};
    use rustfft::algorithm::{Dft, MixedRadix};
    let part = |length| mixed_radix(length, direction);
    match (
        length,
        [4, 3, 2]
            .into_iter()
            .find(|&factor| length.is_multiple_of(factor)),
    ) {
        (2, _) => Arc::new(Butterfly2::new(direction)),
        (3, _) => Arc::new(Butterfly3::new(direction)),
        (4, _) => Arc::new(Butterfly4::new(direction)),
        (5.., Some(factor)) => Arc::new(MixedRadix::new(part(factor), part(length / factor))),
        _ => Arc::new(Dft::new(length, direction)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn the_scalar_transform_finds_the_mode_of_a_wave() {
        for length in [4, 6, 18, 40, 48, 64, 160] {
            let wave = |point: usize| Complex64::cis(TAU * (3 * point) as f64 / length as f64);
            let mut values: Vec<_> = (0..length).map(wave).collect();
            mixed_radix(length, FftDirection::Forward).process(&mut values);
            values[3] -= length as f64;
            assert!(values.iter().all(|value| value.norm() < 1e-11), "{length}");
        }
    }
}
