//! The implicit update of the distribution: Gauss–Seidel sweeps of the first-order upwind operator,
//!
//! (V/τ + Σ_out free·A·uₙ) δf − Σ_in free·A·|uₙ| δf_upwind = residual.

use super::bundle::Bundle;
use super::outlets::{Drain, MIRROR, OPEN, Outlet, SINK};
use crate::base::cache::{prefetch, prefetch_at};
use crate::base::sort;
use crate::ugks::region::Region;
use crate::ugks::route::Routes;
use crate::velocity::{Isa, Kernel, Lanes, Parts, Real, Reduced, Row, Sum, Tile, dot, load_all};

/// After the first sweep, a cell is left alone if its residual is below this share of the mean at the start. The share
/// is small because the remainder gathers in the thin cells at a curved wall, where the synthetic acceleration
/// amplifies it.
const ENOUGH: f64 = 0.002;
const MOST_SWEEPS: usize = 12;
/// Sweeps repeat round a periodic loop until the residual is this share of that after the first lap.
const ENOUGH_LAPS: f64 = 0.02;
const MOST_LAPS: usize = 60;

/// With more cells than this, a sweep is bound by memory latency, so it prefetches `AHEAD` cells early.
const CACHED: usize = 1500;
const AHEAD: usize = 6;

/// The most neighbours that a cell passes molecules to: one for each face of a hexahedron, and one to spare.
const MOST_RECEIVERS: usize = 8;

/// Marks a cell's finished residuals for the sweeps, where it is active.
#[inline(always)]
pub(super) fn mark<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    slot: usize,
) {
    let work = &mut *bundle.work;
    for strip in bundle.strips {
        let active = strip.of_blocks(work.active[slot]);
        for tile in strip.all {
            work.marked[(strip.first + tile) * work.stride + slot] = active.0 & 1 << tile != 0;
        }
        for place in active.map(|tile| strip.first + tile) {
            let (residual, masses) = (
                &work.residuals[place * work.stride + slot],
                &mut work.masses[place],
            );
            for at in isa.offsets() {
                let h = isa.load(&residual.0[0], at);
                (isa.load(masses, at) + h.max(h * -1.0)).store(masses, at);
            }
        }
    }
}

/// The kernel that adds δf to the distribution on one block, using up the residual.
///
/// Each cell adds the flux of its change to the residuals of its downwind neighbours, and marks them.
/// After the first sweep only marked cells cost anything. Each sweep follows the upwind order of one of
/// the tile's extreme velocities, in turn.
pub(super) struct Sweep<'a, const D: usize, const M: usize, T: Real> {
    region: &'a Region<D>,
    routes: &'a Routes,
    drains: &'a [Drain],
    outlets: &'a [Outlet<D>],
    thresholds: &'a [f64],
    tiles: &'a [&'a Tile<D, T>],
    /// The place of the block's first tile among this rank's.
    first: usize,
    values: &'a mut [Vec<Reduced<M, T>>],
    /// These four are as in the workspace, for this block's tiles.
    residuals: &'a mut [Reduced<M, T>],
    marked: &'a mut [bool],
    stride: usize,
    active: &'a mut [u8],
    /// The block's bit in `active`.
    bit: u8,
    /// The mean mass in the residuals of the active cells, at the start.
    mean: f64,
}

impl<'a, const D: usize, const M: usize, T: Real> Sweep<'a, D, M, T> {
    pub fn new(bundle: &'a mut Bundle<D, M, T>, block: usize) -> Self {
        let (routes, outlets) = bundle.sweeps.expect("a sweep has its routes");
        let (tiles, work) = (bundle.blocks[block].clone(), &mut *bundle.work);
        let places = tiles.start * work.stride..tiles.end * work.stride;
        let mass = |place: usize| {
            let lanes = work.masses[place]
                .0
                .iter()
                .zip(bundle.tiles[place].weight.0);
            lanes
                .map(|(h, weight)| h.double() * weight.double())
                .sum::<f64>()
        };
        let count = work
            .active
            .iter()
            .filter(|&active| active & 1 << block != 0)
            .count();
        Self {
            mean: tiles.clone().map(mass).sum::<f64>() / (tiles.len() * count.max(1)) as f64,
            region: bundle.region,
            routes,
            drains: &outlets.drains,
            outlets: &outlets.outlets,
            thresholds: bundle.thresholds,
            tiles: &bundle.tiles[tiles.clone()],
            first: bundle.first + tiles.start,
            values: &mut bundle.values[tiles],
            residuals: &mut work.residuals[places.clone()],
            marked: &mut work.marked[places],
            stride: work.stride,
            active: &mut work.active,
            bit: 1 << block,
        }
    }

    /// The order in which a sweep takes the tiles: round the axis, and first the tiles that fly into mirrors.
    #[inline(never)]
    fn tile_order(&self) -> Vec<usize> {
        let mut tiles: Vec<usize> = (0..self.tiles.len()).collect();
        sort::by_key(&mut tiles, |&tile| {
            !sort::real_key(self.routes.flow_into_mirrors(self.first + tile))
        });
        sort::by_key(&mut tiles, |&tile| {
            let turn = self.tiles[tile].turn.as_ref();
            turn.map_or(0, |turn| turn.rank as u64)
        });
        tiles
    }

    /// Relaxes each marked cell of `slots` in turn, unless the mass of its residual is below `least`.
    #[inline(always)]
    fn pass<I: Isa<Real = T>>(&mut self, isa: I, tile: usize, slots: &[u32], least: f64) {
        let (start, is_large) = (tile * self.stride, self.drains.len() > CACHED);
        let mut flows = [Row::default(); MOST_RECEIVERS];
        for (step, &slot) in slots.iter().enumerate() {
            if is_large {
                self.prefetch(tile, &slots[step..]);
            }
            let slot = slot as usize;
            if !std::mem::take(&mut self.marked[start + slot]) {
                continue;
            }
            let (residual, weight) = (&self.residuals[start + slot], &self.tiles[tile].weight);
            if least == 0.0 || residual.mass(isa, weight).total() > least {
                self.relax(isa, tile, slot, &mut flows);
            }
        }
    }

    /// Prefetches for the marked cells that come some way into `slots`, in three stages, because each list is found
    /// through the one before.
    #[inline(always)]
    fn prefetch(&self, tile: usize, slots: &[u32]) {
        let Some(ahead) = slots.first_chunk::<{ 3 * AHEAD + 1 }>() else {
            return;
        };
        let (start, [near, middle, far]) = (
            tile * self.stride,
            [1, 2, 3].map(|stage| ahead[stage * AHEAD] as usize),
        );
        if self.marked[start + far] {
            prefetch(&self.drains[far]);
            prefetch(&self.drains[far + 1]);
        }
        if self.marked[start + middle] {
            let outlets = &self.outlets[self.drains[middle].first as usize..];
            if let Some(outlets) = outlets.first_chunk::<9>() {
                prefetch(outlets);
            }
        }
        if self.marked[start + near] {
            prefetch(&self.values[tile][near]);
            prefetch(&self.residuals[start + near]);
            if let Some(turn) = &self.tiles[tile].turn {
                prefetch(&self.residuals[turn.next * self.stride + near]);
            }
            for outlet in &self.outlets
                [self.drains[near].first as usize..self.drains[near + 1].first as usize]
            {
                prefetch_at(self.residuals, start + outlet.to as usize);
            }
        }
    }

    /// The mass in the residuals of the marked cells of `slots`.
    #[inline(always)]
    fn marked_mass<I: Isa<Real = T>>(&self, isa: I, tile: usize, slots: &[u32]) -> f64 {
        let mut sum = isa.sum();
        for &slot in slots {
            let place = tile * self.stride + slot as usize;
            if self.marked[place] {
                self.residuals[place].add_mass(isa, &self.tiles[tile].weight, &mut sum);
            }
        }
        sum.total()
    }

    /// `flows` is a buffer for the flow free·A·uₙ of each velocity, to each downwind neighbour.
    #[inline(always)]
    fn relax<I: Isa<Real = T>>(
        &mut self,
        isa: I,
        tile: usize,
        slot: usize,
        flows: &mut [Row<T>; MOST_RECEIVERS],
    ) {
        let (velocities, drain, stride) = (self.tiles[tile], self.drains[slot], self.stride);
        let (mut receivers, mut count) = ([0; MOST_RECEIVERS], 0);
        let (rate, zero) = (isa.splat(drain.rate.max(T::TINY)), isa.splat(0.0));
        let mut diagonal = Row::<T>::default();
        for at in isa.offsets() {
            rate.store(&mut diagonal, at);
        }
        for outlet in &self.outlets[drain.first as usize..self.drains[slot + 1].first as usize] {
            let (least, mut fastest) = (
                isa.splat(if outlet.to == OPEN { f32::MIN } else { 0.0 }),
                zero,
            );
            for at in isa.offsets() {
                let velocity = load_all(isa, &velocities.velocity, at);
                let flow = dot(isa, &velocity, &outlet.normal).max(least);
                flow.store(&mut flows[count % MOST_RECEIVERS], at);
                (isa.load(&diagonal, at) + flow).store(&mut diagonal, at);
                fastest = if at == 0 { flow } else { fastest.max(flow) };
            }
            receivers[count % MOST_RECEIVERS] = match outlet.to {
                other @ ..MIRROR => tile * stride + other as usize,
                mirror => (tile ^ (mirror & 7) as usize) * stride + slot,
            };
            count += usize::from(fastest.has_positive() & (outlet.to < SINK));
        }
        if const { D == 3 }
            && let Some(turn) = &velocities.turn
            && turn.next != tile
        {
            for at in isa.offsets() {
                let flow = isa.load(&turn.rate, at) * isa.splat(drain.section);
                flow.store(&mut flows[count % MOST_RECEIVERS], at);
                (isa.load(&diagonal, at) + flow).store(&mut diagonal, at);
            }
            receivers[count % MOST_RECEIVERS] = turn.next * stride + slot;
            count += 1;
        }

        let (residual, mut change) = (
            &mut self.residuals[tile * stride + slot],
            Reduced::<M, T>::default(),
        );
        for at in isa.offsets() {
            let inverse = isa.splat(1.0) / isa.load(&diagonal, at).max(rate);
            (residual.load(isa, at) * inverse).store(&mut change, at);
            Parts([zero; M]).store(residual, at);
        }
        // A change with enough mass activates its cell.
        if self.active[slot] & self.bit == 0 {
            if change.mass(isa, &velocities.weight).total() < self.thresholds[slot] {
                return;
            }
            self.active[slot] |= self.bit;
        }
        let f = &mut self.values[tile][slot];
        for at in isa.offsets() {
            (f.load(isa, at) + change.load(isa, at)).store(f, at);
        }
        for (&place, flow) in receivers.iter().zip(&*flows).take(count) {
            let residual = &mut self.residuals[place];
            for at in isa.offsets() {
                residual.add_scaled(isa, at, change.load(isa, at), isa.load(flow, at));
            }
            self.marked[place] = true;
        }
    }
}

impl<const D: usize, const M: usize, T: Real> Kernel<T> for Sweep<'_, D, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(mut self, isa: I) {
        let (tiles, mean) = (self.tile_order(), self.mean);
        let (region, routes, slots) = (self.region, self.routes, self.active.len());
        for sweep in 0..MOST_SWEEPS {
            let (least, mut is_done) = (if sweep == 0 { 0.0 } else { ENOUGH * mean }, true);
            for &tile in &tiles {
                if !self.marked[tile * self.stride..][..slots].contains(&true) {
                    continue;
                }
                is_done = false;
                let route = routes.of(&region.slots, &region.sides, self.first + tile, sweep);
                let (laps, mut start) = (if route.is_periodic { MOST_LAPS } else { 1 }, 0);
                for &end in &route.ends {
                    let (stretch, mut first) = (&route.order[start..end], None);
                    for lap in 1..=laps {
                        self.pass(isa.wide(), tile, stretch, least);
                        let left = if lap < laps {
                            self.marked_mass(isa, tile, stretch)
                        } else {
                            0.0
                        };
                        if left <= ENOUGH_LAPS * *first.get_or_insert(left) {
                            break;
                        }
                    }
                    start = end;
                }
            }
            if is_done {
                break;
            }
        }
    }
}
