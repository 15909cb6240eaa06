//! The cells that have next to no molecules on a block, and so are left out of its passes.
//!
//! A cell is *active* on a block if its distribution or its equilibrium has mass there, or a neighbour's
//! has. A cell is also active if molecules can enter it from outside the kinetic region, or a sweep
//! brings it some.

use super::block::Block;
use crate::ugks::slots::Neighbour;
use crate::velocity::{Isa, Real, Sum};

/// Finds the cells that are active in this pass.
#[inline(always)]
pub(super) fn find_active<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
) {
    let region = block.region;
    block.work.active.clear();
    block
        .work
        .active
        .resize(region.slots.len(), block.thresholds.is_empty());
    for (slot, &threshold) in block.thresholds.iter().enumerate() {
        let sides = &region.sides[region.slots[slot].sides.clone()];
        if is_occupied(block, isa, slot, threshold) {
            block.work.active[slot] = true;
            for side in sides {
                if let Neighbour::Slot(other) = side.neighbour {
                    block.work.active[other as usize] = true;
                }
            }
        } else {
            block.work.active[slot] |= sides.iter().any(|side| {
                !matches!(
                    side.neighbour,
                    Neighbour::Slot(_) | Neighbour::Mirror(_) | Neighbour::Itself
                )
            });
        }
    }
}

#[inline(always)]
fn is_occupied<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    slot: usize,
    threshold: f64,
) -> bool {
    for (tile, values) in block.tiles.iter().zip(&*block.values) {
        if values[slot].mass(isa, &tile.weight).total() >= threshold {
            return true;
        }
    }
    for tile in block.tiles {
        block.targets[slot].sample(isa, &tile.velocity, &mut block.work.sample);
        if block.work.sample.mass(isa, &tile.weight).total() >= threshold {
            return true;
        }
    }
    false
}

/// Activates a cell if the sweep's change to it, `work.sample`, has enough mass. Returns whether it is
/// active.
#[inline(always)]
pub(super) fn activates<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    tile: usize,
    slot: usize,
) -> bool {
    if !block.work.active[slot] {
        let change = &block.work.sample;
        block.work.active[slot] =
            change.mass(isa, &block.tiles[tile].weight).total() >= block.thresholds[slot];
    }
    block.work.active[slot]
}
