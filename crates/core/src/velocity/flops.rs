//! The arithmetic that kernels do, and the most that a core can, for the benchmarks.

use super::{Cpu, Isa, Kernel, Lanes, Real, Sum};
use std::hint::black_box;
use std::sync::atomic::Ordering;

/// The operations done on [`Cpu::counting`] since the last call. A fused multiply-add is two, and
/// a comparison none.
pub fn take() -> usize {
    super::lanes::FLOPS.swap(0, Ordering::Relaxed)
}

/// Keeps the core's multiply-add units full for a while, and returns the operations done.
pub fn saturate<T: Real>(cpu: Cpu) -> usize {
    cpu.run::<T, _>(Saturate)
}

struct Saturate;

impl<T: Real> Kernel<T> for Saturate {
    type Output = usize;

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) -> usize {
        const ROUNDS: usize = 1_000_000;
        let (isa, mut sum) = (isa.wide(), isa.wide().sum());
        let half = isa.splat(black_box(0.5));
        let mut chains = [half; 3];
        for chain in &mut chains {
            *chain = isa.load(black_box(&super::Row::<T>::default()), 0);
        }
        for _ in 0..ROUNDS {
            for chain in &mut chains {
                *chain = chain.mul_add(half, half);
            }
        }
        for chain in chains {
            sum.add(chain);
        }
        black_box(sum.total());
        2 * ROUNDS * chains.len() * I::Wide::WIDTH
    }
}
