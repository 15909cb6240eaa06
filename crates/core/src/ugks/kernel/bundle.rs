//! One bundle of tiles, with all that a pass over it reads and writes.

use super::outlets::Outlets;
use super::strip::Strip;
use crate::base::cache::prefetch_at;
use crate::ugks::moments::TransportMoments;
use crate::ugks::region::Region;
use crate::ugks::route::Routes;
use crate::ugks::slots::Cold;
use crate::ugks::terms::Terms;
use crate::velocity::{Chosen, Discrete, OnStrip, Real, Reduced, Row, STRIP, Tile, TileStore};
use std::ops::Range;

/// A pass reads more lists at once than a processor foresees, so it prefetches each this many cells or sides early.
pub(super) const CELLS_AHEAD: usize = 4;
pub(super) const SIDES_AHEAD: usize = 16;

/// What to do with each bundle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task {
    /// Find the residual, update the distribution by it, and sum the moments of the result.
    Relax,
    /// Find the residual, advance the distribution by this time step Δt, and sum the moments of the result.
    Step(f64),
    /// Find the residual alone.
    #[cfg(feature = "bench")]
    Residual,
}

/// A source term ∂h/∂t of one cell, with a row for each of this rank's tiles.
pub type SourceRows = Option<Box<[Row]>>;

/// One thread's scratch space. Its size is that of one bundle, not of the whole velocity set.
#[derive(Default)]
pub struct Workspace<const D: usize, const M: usize, T: Real> {
    /// The buffers for [`Bundle::values`], into which the tile stores are unpacked.
    pub open: Vec<Vec<Reduced<M, T>>>,
    /// The residuals, by tile in the bundle and then by slot. Each tile's start `stride` after the last's.
    pub residuals: Vec<Reduced<M, T>>,
    pub stride: usize,
    /// The bits of a slot that give its place among a tile's residuals. A time step uses each residual soon after it
    /// starts it, so there they share a window that stays in the cache.
    pub window: usize,
    /// By tile: the mass in the residuals before the sweeps, lane by lane.
    pub masses: Vec<Row<T>>,
    /// In the order of `residuals`: whether one waits to be used.
    pub marked: Vec<bool>,
    /// By slot: one bit for each block of the bundle on which the cell is active.
    pub active: Vec<u8>,
    /// The halo's distributions on the current strip.
    pub halo: Vec<OnStrip<M, T>>,
    /// The slopes of the current cell on the current strip.
    pub slopes: Box<[Slopes<D, M, T>; STRIP]>,
    /// A buffer for one distribution on the current strip.
    pub sample: OnStrip<M, T>,
    /// The distribution that arrives at each reflecting face, by tile in the bundle.
    pub arriving: Vec<Vec<Reduced<M>>>,
    pub moments: TransportMoments<D>,
}

/// The whole blocks of a velocity set that one thread takes at a time, with all that is needed to update them. They
/// fill one strip at most, unless there is only one.
pub struct Bundle<'a, const D: usize, const M: usize, T: Real> {
    pub region: &'a Region<D>,
    pub terms: &'a Terms<D>,
    /// [`Terms::targets`] and [`Terms::collided`], in the precision `T`.
    pub targets: &'a [Discrete<D, T>],
    pub collided: &'a [Discrete<D, T>],
    pub sources: &'a [SourceRows],
    pub floors: &'a [f64],
    pub thresholds: &'a [f64],
    /// What each reflecting face returns in a steady run, on each of this rank's tiles.
    pub returning: &'a [Vec<Reduced<M>>],
    pub tiles: &'a [&'a Tile<D, T>],
    /// The places of each block's tiles among `tiles`.
    pub blocks: &'a [Range<usize>],
    pub strips: &'a [Strip<D, T>],
    /// The place of the first of these tiles among this rank's.
    pub first: usize,
    /// What the sweeps need, if there are to be any.
    pub sweeps: Option<(&'a Routes, &'a Outlets<D>)>,
    /// The distribution, by tile and then by slot. `stores` keep it between passes.
    pub values: &'a mut [Vec<Reduced<M, T>>],
    pub stores: &'a mut [TileStore<M>],
    pub work: &'a mut Workspace<D, M, T>,
    pub task: Task,
}

/// A cell, and the tiles of a strip on which it is active.
#[derive(Clone, Copy)]
pub(super) struct Visit<'a, const D: usize, T> {
    pub strip: &'a Strip<D, T>,
    pub tiles: Chosen,
    pub slot: usize,
}

/// A cell's distribution on one tile, with its limited gradient.
pub struct Slopes<const D: usize, const M: usize, T> {
    pub(super) value: Reduced<M, T>,
    pub(super) along: [Reduced<M, T>; D],
    /// In an axisymmetric flow, the part of the distribution that is odd across the axis, divided by the
    /// radius.
    pub(super) odd: Reduced<M, T>,
    /// In an axisymmetric flow, the change half way to the next angle, from a parabola through three tiles.
    pub(super) turned: Reduced<M, T>,
}

impl<const D: usize, const M: usize, T: Real> Default for Slopes<D, M, T> {
    fn default() -> Self {
        Self {
            value: Reduced::default(),
            along: [Reduced::default(); D],
            odd: Reduced::default(),
            turned: Reduced::default(),
        }
    }
}

impl<const D: usize, const M: usize, T: Real> Bundle<'_, D, M, T> {
    /// Prefetches the distribution and the terms of the cell some way after `slot`.
    #[inline(always)]
    pub(super) fn prefetch_cell(&self, slot: usize) {
        for values in &*self.values {
            prefetch_at(values, slot + CELLS_AHEAD);
        }
        prefetch_at(&self.region.slots, slot + CELLS_AHEAD);
        prefetch_at(&self.terms.cells, slot + CELLS_AHEAD);
        prefetch_at(self.targets, slot + CELLS_AHEAD);
    }

    /// Prefetches what the cell after `slot` reads on a `strip`, and no recent cell has: the distributions of its stencil
    /// and, if it is to `send` molecules, the residuals of its neighbours.
    #[inline(always)]
    pub(super) fn prefetch_stencil(&self, strip: &Strip<D, T>, slot: usize, sends: bool) {
        let (region, work) = (self.region, &*self.work);
        let Some(next) = region.slots.get(slot + 1) else {
            return;
        };
        prefetch_at(&region.cold, next.cold.end + 32);
        let tiles = strip.of_blocks(work.active[slot + 1]);
        for &Cold { slot, is_receiver } in &region.cold[next.cold.clone()] {
            let (slot, is_residual) = (slot as usize, is_receiver);
            if is_residual && !sends {
                continue;
            }
            for place in tiles.map(|tile| strip.first + tile) {
                match is_residual {
                    true => {
                        prefetch_at(&work.residuals, place * work.stride + (slot & work.window))
                    }
                    false => prefetch_at(&self.values[place], slot),
                }
            }
        }
    }

    /// Prefetches the residuals of the cell some way after `slot`.
    #[inline(always)]
    pub(super) fn prefetch_residuals(&self, slot: usize) {
        let work = &*self.work;
        for tile in 0..self.tiles.len() {
            prefetch_at(
                &work.residuals,
                tile * work.stride + ((slot + CELLS_AHEAD) & work.window),
            );
        }
    }

    /// Prefetches the geometry and the sums of the cells that come after `slot`. `sends` is as in [`Self::prefetch_stencil`].
    #[inline(always)]
    pub(super) fn prefetch_geometry(&self, slot: usize, sends: bool) {
        let (region, moments, ahead) = (self.region, &self.work.moments, slot + CELLS_AHEAD);
        prefetch_at(&region.slots, ahead + CELLS_AHEAD);
        prefetch_at(&region.sections, ahead);
        prefetch_at(&self.terms.cells, ahead);
        prefetch_at(&moments.content, ahead);
        let Some(cell) = region.slots.get(ahead) else {
            return;
        };
        for link in cell.links.clone().step_by(3) {
            prefetch_at(&region.links, link);
        }
        for side in cell.sides.clone() {
            prefetch_at(&region.sides, side);
            prefetch_at(&moments.leaving, side);
        }
        let Some(cell) = region.slots.get(slot + 1) else {
            return;
        };
        for side in &region.sides[cell.sides.clone()] {
            prefetch_at(&self.terms.flights, side.face as usize);
            if sends {
                prefetch_at(self.collided, side.face as usize);
            }
        }
    }
}

impl<const D: usize, const M: usize, T: Real> Workspace<D, M, T> {
    /// Sizes the buffers for `tiles` tiles of every cell of `region`.
    pub fn fit(&mut self, region: &Region<D>, tiles: usize, task: Task) {
        self.open.resize_with(tiles, Vec::new);
        // An odd stride keeps one cell's tiles from competing for the same sets of the cache.
        let (cells, window) = (region.cells.len(), region.window.next_power_of_two());
        (self.stride, self.window) = match task {
            Task::Step(_) if window < cells && tiles <= STRIP => (window | 1, window - 1),
            _ => (cells | 1, usize::MAX),
        };
        self.masses.resize(tiles, Row::default());
        self.residuals
            .reserve_exact((tiles * self.stride).saturating_sub(self.residuals.len()));
        self.residuals
            .resize(tiles * self.stride, Reduced::default());
        self.marked.resize(tiles * self.stride, false);
        self.arriving
            .resize_with(region.reflecting_faces.len(), || {
                vec![Reduced::default(); tiles]
            });
        self.halo.resize(region.halo.len(), Default::default());
        self.moments.clear(region);
    }
}
