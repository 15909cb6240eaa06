//! What happens to a distribution inside its own cell: collisions, a time step, and its moments.

use super::block::Block;
use crate::velocity::{ContentSums, Isa, Lanes, Parts, Real, Reduced, load_all};

/// Applies a cell's deferred collisions, and starts its residual with the collision term V(f⁺ − f)/τ.
#[inline(always)]
pub(super) fn collide<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    slot: usize,
) {
    if !block.work.active[slot] {
        for residuals in &mut block.work.residuals {
            residuals[slot] = Reduced::default();
        }
        return;
    }
    let cell = &block.terms.cells[slot];
    let is_changed = cell.growth != 1.0 || cell.due > 0.0;
    let (growth, due) = (isa.splat(cell.growth), isa.splat(cell.due * cell.retained));
    let rate = isa.splat(cell.rate * cell.retained);
    let trace = Parts([isa.splat(T::TRACE * (cell.rate + cell.volume)); M]);
    let source = block
        .sources
        .get(block.region.cells[slot].index())
        .and_then(Option::as_ref);
    for (tile, velocities) in block.tiles.iter().enumerate() {
        let f = &mut block.values[tile][slot];
        let residuals = &mut block.work.residuals[tile][slot];
        block.targets[slot].sample(isa, &velocities.velocity, residuals);
        for at in isa.offsets() {
            let (target, stored) = (residuals.load(isa, at), f.load(isa, at) * growth);
            let excess = target - stored;
            if is_changed {
                excess.mul_add(due, stored).store(f, at);
            }
            let mut residual = excess.mul_add(rate, trace);
            if let Some(source) = source {
                residual.0[0] = isa
                    .load(&source[block.first + tile], at)
                    .mul_add(isa.splat(cell.volume), residual.h());
            }
            residual.store(residuals, at);
        }
    }
}

/// Adds Δt/V times the residual to each distribution, and sums the moments of the result.
#[inline(always)]
pub(super) fn advance<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    step: f64,
) {
    for tile in 0..block.tiles.len() {
        for slot in 0..block.region.slots.len() {
            if !block.work.active[slot] {
                continue;
            }
            let factor = isa.splat(step / block.terms.cells[slot].volume);
            for at in isa.offsets() {
                let residual = block.work.residuals[tile][slot].load(isa, at);
                block.values[tile][slot].add_scaled(isa, at, residual, factor);
            }
            sum_content(block, isa, tile, slot);
        }
    }
}

#[inline(always)]
pub(super) fn sum_content<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    tile: usize,
    slot: usize,
) {
    let (velocities, f) = (&block.tiles[tile], &block.values[tile][slot]);
    let mut sums = ContentSums::new(isa, &block.terms.cells[slot].velocity);
    for at in isa.offsets() {
        sums.add(
            &load_all(isa, &velocities.velocity, at),
            isa.load(&velocities.weight, at),
            f.load(isa, at),
        );
    }
    block.work.moments.content[slot] += sums.total();
}
