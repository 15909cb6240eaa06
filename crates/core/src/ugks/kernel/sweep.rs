//! The implicit update of the distribution: Gauss–Seidel sweeps of the first-order upwind operator,
//!
//! (V/τ + Σ_out free·A·uₙ) δf − Σ_in free·A·|uₙ| δf_upwind = residual.

use super::activity::activates;
use super::block::{Block, MOST_RECEIVERS};
use crate::base::sort;
use crate::ugks::route::Routes;
use crate::ugks::slots::Neighbour;
use crate::velocity::{Isa, Lanes, Parts, Real, Reduced, Row, Sum, TILE, dot, load_all};
use std::hint::black_box;

/// The reconstruction gain (`Slot::gain`) of a quadrilateral at a boundary. A cell with a larger gain has
/// its diagonal factor raised in proportion.
const USUAL_GAIN: f64 = 2.0;
/// Sweeping stops once this share of the residual is left. The share is small because the remainder
/// gathers in the thin cells at a curved wall, where the synthetic acceleration amplifies it.
const ENOUGH: f64 = 0.002;
const MOST_SWEEPS: usize = 12;
/// Sweeps repeat round a periodic loop until the residual is this share of that after the first lap.
const ENOUGH_LAPS: f64 = 0.02;
const MOST_LAPS: usize = 60;

/// With more cells than this, a sweep is bound by memory latency, so it prefetches `AHEAD` cells at a time.
const CACHED: usize = 4000;
const AHEAD: usize = 32;

/// Adds δf to the distribution, using up the residual.
///
/// Each cell adds the flux of its change to the residuals of its downwind neighbours, and marks them.
/// After the first sweep only marked cells cost anything. Each sweep follows the upwind order of one of
/// the tile's extreme velocities, in turn.
#[inline(always)]
pub(super) fn sweep<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    routes: &[Routes],
) {
    let tiles = tile_order(block, routes);
    block
        .work
        .marked
        .iter_mut()
        .for_each(|marked| marked.clone_from(&block.work.active));
    let initial = marked_residual(block, isa);
    for sweep in 0..MOST_SWEEPS {
        for &tile in &tiles {
            let route = &routes[tile].all[sweep % routes[tile].all.len()];
            let (laps, mut start) = (if route.is_periodic { MOST_LAPS } else { 1 }, 0);
            for &end in &route.ends {
                pass(block, isa, tile, &route.order[start..end], laps);
                start = end;
            }
        }
        if marked_residual(block, isa) <= ENOUGH * initial {
            break;
        }
    }
}

/// The order in which a sweep takes the tiles: round the axis, and first the tiles that fly into mirrors.
#[inline(never)]
fn tile_order<T: Real, const D: usize, const M: usize>(
    block: &Block<D, M, T>,
    routes: &[Routes],
) -> Vec<usize> {
    let mut tiles: Vec<usize> = (0..routes.len()).collect();
    sort::by_key(&mut tiles, |&tile| {
        !sort::real_key(routes[tile].into_mirrors)
    });
    sort::by_key(&mut tiles, |&tile| {
        block.turn_of(tile).map_or(0, |turn| turn.rank as u64)
    });
    tiles
}

/// Relaxes each marked cell of `slots` in turn, for at most `laps` passes.
#[inline(always)]
fn pass<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    tile: usize,
    slots: &[u32],
    laps: usize,
) {
    let mut first = None;
    for lap in 1..=laps {
        for batch in slots.chunks(AHEAD) {
            if block.region.slots.len() > CACHED {
                fetch(block, tile, batch);
            }
            for slot in batch.iter().map(|&slot| slot as usize) {
                if std::mem::take(&mut block.work.marked[tile][slot]) {
                    relax(block, isa.wide(), tile, slot);
                }
            }
        }
        if lap < laps {
            let mut sum = isa.sum();
            for &slot in slots {
                add_marked(block, isa, tile, slot as usize, &mut sum);
            }
            if sum.total() <= ENOUGH_LAPS * *first.get_or_insert(sum.total()) {
                break;
            }
        }
    }
}

/// Prefetches the data that the marked cells of `slots` will need. A sweep jumps about the mesh, and each
/// of its loads waits for the last. These loads are independent, so their latencies overlap.
#[inline(never)]
fn fetch<T: Real, const D: usize, const M: usize>(
    block: &Block<D, M, T>,
    tile: usize,
    slots: &[u32],
) {
    let (region, terms) = (block.region, block.terms);
    let (residuals, values) = (&block.work.residuals[tile], &block.values[tile]);
    let lines = |f: &Reduced<M, T>| {
        let lanes = (0..TILE).step_by(64 / size_of::<T>());
        lanes.for_each(|lane| f.0.iter().for_each(|row| _ = black_box(row.0[lane])));
    };
    let (mut marked, mut count) = ([0; AHEAD], 0);
    for slot in slots.iter().map(|&slot| slot as usize) {
        marked[count] = slot;
        count += usize::from(block.work.marked[tile][slot]);
    }
    for &slot in &marked[..count] {
        let (cell, rate) = (&region.slots[slot], terms.cells[slot].rate);
        black_box((cell.sides.start, cell.gain, rate));
        lines(&residuals[slot]);
        lines(&values[slot]);
    }
    let sides = |&slot: &usize| &region.sides[region.slots[slot].sides.clone()];
    for side in marked[..count].iter().flat_map(sides) {
        black_box((side.normal[0], side.face));
    }
    for side in marked[..count].iter().flat_map(sides) {
        black_box(terms.flights[side.face as usize].free);
    }
}

#[inline(always)]
fn relax<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    tile: usize,
    slot: usize,
) {
    let (region, terms, zero) = (block.region, block.terms, isa.splat(0.0));
    let (sides, velocities) = (
        &region.sides[region.slots[slot].sides.clone()],
        &block.tiles[tile],
    );
    let turn = block.turn_of(tile).filter(|turn| turn.next != tile);
    let diagonal_factor = terms.diagonal_factor * (region.slots[slot].gain / USUAL_GAIN).max(1.0);
    // The flow free·A·uₙ of each velocity, through each side that some molecules leave by.
    let (flows, mut count) = (&mut block.work.flows, 0);
    let mut receivers = [[0; 2]; MOST_RECEIVERS];
    let rate = terms.cells[slot].rate.max(T::TINY);
    let mut diagonal = Row([T::of(rate); TILE]);
    for side in sides {
        let is_open = matches!(side.neighbour, Neighbour::Open);
        if !(is_open || velocities.crosses(&side.normal))
            || matches!(side.neighbour, Neighbour::Itself)
        {
            continue;
        }
        let normal = side
            .normal
            .map(|part| part * diagonal_factor * terms.flights[side.face as usize].free);
        let least = isa.splat(if is_open { f64::MIN } else { 0.0 });
        for at in isa.offsets() {
            let flow = dot(isa, &load_all(isa, &velocities.velocity, at), &normal).max(least);
            flow.store(&mut flows[count], at);
            (isa.load(&diagonal, at) + flow).store(&mut diagonal, at);
        }
        receivers[count] = match side.neighbour {
            Neighbour::Slot(other) => [tile, other as usize],
            Neighbour::Mirror(bit) => [tile ^ bit as usize, slot],
            _ => continue,
        };
        count += 1;
    }
    if const { D == 3 }
        && let Some(turn) = turn
    {
        let section = &region.sections[slot].0;
        let area =
            diagonal_factor * section.normal[1 % D] * terms.flights[section.face as usize].free;
        for at in isa.offsets() {
            let flow = isa.load(&turn.rate, at) * area;
            flow.store(&mut flows[count], at);
            (isa.load(&diagonal, at) + flow).store(&mut diagonal, at);
        }
        receivers[count] = [turn.next, slot];
        count += 1;
    }

    let residual = &mut block.work.residuals[tile][slot];
    for at in isa.offsets() {
        let diagonal = isa.load(&diagonal, at).max(isa.splat(rate));
        let change = residual.load(isa, at) * (isa.splat(1.0) / diagonal);
        Parts([zero; M]).store(residual, at);
        change.store(&mut block.work.sample, at);
    }
    if !activates(block, isa, tile, slot) {
        return;
    }
    let f = &mut block.values[tile][slot];
    for at in isa.offsets() {
        (f.load(isa, at) + block.work.sample.load(isa, at)).store(f, at);
    }
    for (&[tile, slot], flow) in receivers[..count].iter().zip(&block.work.flows) {
        let residual = &mut block.work.residuals[tile][slot];
        for at in isa.offsets() {
            residual.add_scaled(isa, at, block.work.sample.load(isa, at), isa.load(flow, at));
        }
        block.work.marked[tile][slot] = true;
    }
}

/// The mass in the residual of the marked cells.
#[inline(always)]
fn marked_residual<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &Block<D, M, T>,
    isa: I,
) -> f64 {
    let mut sum = isa.sum();
    for tile in 0..block.tiles.len() {
        for slot in 0..block.region.slots.len() {
            add_marked(block, isa, tile, slot, &mut sum);
        }
    }
    sum.total()
}

#[inline(always)]
fn add_marked<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &Block<D, M, T>,
    isa: I,
    tile: usize,
    slot: usize,
    sum: &mut I::Sum,
) {
    if block.work.marked[tile][slot] {
        block.work.residuals[tile][slot].add_mass(isa, &block.tiles[tile].weight, sum);
    }
}
