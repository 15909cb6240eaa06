//! One pass over a bundle: the residual, then the sweeps or a time step.

use super::bundle::{Bundle, Task};
use super::residual::{residual, sum_free_flight};
use super::sweep::Sweep;
use crate::velocity::{Isa, Kernel, Real};

impl<const D: usize, const M: usize, T: Real> Kernel<T> for Bundle<'_, D, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(mut self, isa: I) {
        for (store, values) in self.stores.iter_mut().zip(&mut *self.values) {
            store.open(isa, values);
        }
        self.work.masses.fill(Default::default());
        residual(&mut self, isa);
        if self.task == Task::Relax {
            for block in 0..self.blocks.len() {
                isa.run_outlined(Sweep::new(&mut self, block));
            }
            sum_free_flight(&mut self, isa);
        }
        for ((store, values), tile) in self.stores.iter_mut().zip(self.values).zip(self.tiles) {
            store.close(isa, values, &tile.weight, self.floors);
        }
    }
}
