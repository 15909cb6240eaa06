//! Runs the loops over velocities, a block of tiles to a thread.

use super::sweep::Route;
use super::{Region, Tally, Terms};
use crate::kinetic::{Cpu, Isa, Kernel, Reduced, Tile, VelocitySet};
use std::sync::{Condvar, Mutex, PoisonError};

/// What to do with each block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// Find the residual, update the distribution by it, and tally the result.
    Relax,
    /// Find the residual alone.
    #[cfg(feature = "bench")]
    Residual,
}

/// One thread's scratch space. Its size is that of one block, not of the whole velocity set.
#[derive(Default)]
pub(super) struct Workspace<const D: usize> {
    /// By tile in the block, then by slot.
    pub residuals: Vec<Vec<Reduced>>,
    /// Likewise: whether a residual waits to be used.
    pub marked: Vec<Vec<bool>>,
    /// The halo's distributions on the current tile.
    pub halo: Vec<Reduced>,
    pub tally: Tally<D>,
}

/// A tile and its mirror images, with all that is needed to update them.
pub(super) struct Block<'a, const D: usize> {
    pub region: &'a Region<D>,
    pub terms: &'a Terms<D>,
    pub tiles: &'a [Tile<D>],
    pub routes: &'a [Route],
    /// The distribution, by tile and then by slot.
    pub values: &'a mut [Vec<Reduced>],
    pub work: &'a mut Workspace<D>,
    task: Task,
}

impl<const D: usize> Kernel for Block<'_, D> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(mut self, isa: I) {
        self.residual(isa);
        if self.task == Task::Relax {
            self.sweep(isa);
            self.tally_free_flight(isa);
        }
    }
}

/// The threads' scratch space, and the tally of their last run.
#[derive(Default)]
pub struct Transport<const D: usize> {
    workspaces: Vec<Workspace<D>>,
    pub tally: Tally<D>,
}

impl<const D: usize> Transport<D> {
    /// Does `task` to `values`, which holds the distribution by tile and then by slot.
    ///
    /// Threads take blocks as they come free, but add their tallies in the order of the blocks, so
    /// that the result is the same to the last bit for any number of threads.
    pub fn run(
        &mut self,
        cpu: Cpu,
        task: Task,
        set: &VelocitySet<D>,
        region: &Region<D>,
        terms: &Terms<D>,
        values: &mut [Vec<Reduced>],
    ) {
        let size = set.block();
        let threads = rayon::current_num_threads().min(set.tiles.len() / size);
        self.workspaces.resize_with(threads, Workspace::default);
        self.tally.clear(region);
        let queue = Mutex::new(values.chunks_mut(size).enumerate());
        let (total, added) = (Mutex::new((0, &mut self.tally)), Condvar::new());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work_through = |work: &mut Workspace<D>| {
            work.fit(region, size);
            while let Some((block, values)) = next() {
                let range = block * size..(block + 1) * size;
                let (tiles, routes) = (&set.tiles[range.clone()], &region.routes[range]);
                cpu.run(Block {
                    region,
                    terms,
                    tiles,
                    routes,
                    values,
                    work,
                    task,
                });

                let total = total.lock().unwrap_or_else(PoisonError::into_inner);
                let mut total = added
                    .wait_while(total, |total| total.0 != block)
                    .unwrap_or_else(PoisonError::into_inner);
                total.1.absorb(&mut work.tally);
                total.0 += 1;
                added.notify_all();
            }
        };
        rayon::scope(|scope| {
            for work in &mut self.workspaces {
                scope.spawn(|_| work_through(work));
            }
        });
    }
}

impl<const D: usize> Workspace<D> {
    fn fit(&mut self, region: &Region<D>, tiles: usize) {
        self.residuals.resize_with(tiles, Vec::new);
        self.marked.resize_with(tiles, Vec::new);
        for (residuals, marked) in self.residuals.iter_mut().zip(&mut self.marked) {
            residuals.resize(region.cells.len(), Reduced::default());
            marked.resize(region.cells.len(), false);
        }
        self.halo.resize(region.halo.len(), Reduced::default());
        self.tally.clear(region);
    }
}
