//! What happens to a distribution inside its own cell: collisions, a time step, and its moments.

use super::bundle::Bundle;
use super::strip::Strip;
use crate::velocity::{Chosen, ContentSums, Isa, Lanes, Parts, Real, Reduced, load_all};

/// Applies a cell's deferred collisions, and starts its residual with the collision term V(f⁺ − f)/τ.
#[inline(always)]
pub(super) fn collide<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    slot: usize,
) {
    let (cell, work) = (&bundle.terms.cells[slot], &mut *bundle.work);
    let (active, stride, residuals) = (work.active[slot], work.stride, &mut work.residuals[..]);
    let place_in_window = slot & work.window;
    let is_changed = cell.growth != 1.0 || cell.due > 0.0;
    let source = bundle
        .sources
        .get(bundle.region.cells[slot].index())
        .and_then(Option::as_ref);
    for strip in bundle.strips {
        for tile in strip.of_blocks(!active) {
            residuals[(strip.first + tile) * stride + place_in_window] = Reduced::default();
        }
        let tiles = strip.of_blocks(active);
        bundle.targets[slot].sample_strip(isa, &strip.nodes.velocity, tiles, &mut work.sample);
        let (growth, due) = (isa.splat(cell.growth), isa.splat(cell.due * cell.retained));
        let rate = isa.splat(cell.rate * cell.retained);
        let trace = Parts([isa.splat(T::TRACE * (cell.rate + cell.volume)); M]);
        for tile in tiles {
            let place = strip.first + tile;
            let (f, own) = (
                &mut bundle.values[place][slot],
                &mut residuals[place * stride + place_in_window],
            );
            for at in isa.offsets() {
                let stored = f.load(isa, at) * growth;
                let excess = work.sample[tile].load(isa, at) - stored;
                if is_changed {
                    excess.mul_add(due, stored).store(f, at);
                }
                let mut residual = excess.mul_add(rate, trace);
                if let Some(source) = source {
                    residual.0[0] = isa
                        .load(&source[bundle.first + place], at)
                        .mul_add(isa.splat(cell.volume), residual.h());
                }
                residual.store(own, at);
            }
        }
    }
}

/// Adds Δt/V times its residual to a cell's distribution, and sums the moments of the result.
#[inline(always)]
pub(super) fn advance<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    slot: usize,
    step: f64,
) {
    let factor = isa.splat(step / bundle.terms.cells[slot].volume);
    for strip in bundle.strips {
        let (work, tiles) = (&*bundle.work, strip.of_blocks(bundle.work.active[slot]));
        for tile in tiles {
            let place = strip.first + tile;
            let residual = &work.residuals[place * work.stride + (slot & work.window)];
            let f = &mut bundle.values[place][slot];
            for at in isa.offsets() {
                f.add_scaled(isa, at, residual.load(isa, at), factor);
            }
        }
        sum_content(bundle, isa, strip, tiles, slot);
    }
}

#[inline(always)]
pub(super) fn sum_content<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    strip: &Strip<D, T>,
    tiles: Chosen,
    slot: usize,
) {
    if tiles.is_empty() {
        return;
    }
    let isa = isa.narrow();
    let mut sums = ContentSums::new(isa, &bundle.terms.cells[slot].velocity);
    for tile in tiles {
        let f = &bundle.values[strip.first + tile][slot];
        for at in isa.offsets() {
            sums.add(
                &load_all(isa, &strip.nodes.velocity[tile], at),
                isa.load(&strip.nodes.weight[tile], at),
                f.load(isa, at),
            );
        }
    }
    bundle.work.moments.content[slot] += sums.total();
}
