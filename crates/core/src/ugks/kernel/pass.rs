//! One pass over a block: the residual, then the sweeps or a time step.

use super::activity::find_active;
use super::block::{Block, Task};
use super::collision::advance;
use super::residual::{residual, sum_free_flight};
use super::sweep::sweep;
use crate::velocity::{Isa, Kernel, Real};

impl<const D: usize, const M: usize, T: Real> Kernel<T> for Block<'_, D, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(mut self, isa: I) {
        for (store, values) in self.stores.iter_mut().zip(&mut *self.values) {
            store.open(isa, values);
        }
        find_active(&mut self, isa);
        residual(&mut self, isa);
        match self.task {
            Task::Relax => {
                let routes = &self.routes[self.first..][..self.tiles.len()];
                sweep(&mut self, isa, routes);
                sum_free_flight(&mut self, isa);
            }
            Task::Step(step) => advance(&mut self, isa, step),
            #[cfg(feature = "bench")]
            Task::Residual => {}
        }
        for ((store, values), tile) in self.stores.iter_mut().zip(self.values).zip(self.tiles) {
            store.close(isa, values, &tile.weight, self.floors);
        }
    }
}
