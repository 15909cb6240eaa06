//! The cells that have next to no molecules on a block, and so are left out of its passes.
//!
//! A cell is *active* on a block if its distribution or its equilibrium has mass there, or a neighbour's
//! has. A cell is also active if molecules can enter it from outside the kinetic region, or a sweep
//! brings it some.

use super::bundle::{Bundle, SIDES_AHEAD};
use crate::base::cache::prefetch_at;
use crate::ugks::slots::Neighbour;
use crate::velocity::{Isa, Real, Sum};

/// Starts a pass with no cell active, or with all if none may be skipped.
#[inline(always)]
pub(super) fn reset<T: Real, const D: usize, const M: usize>(bundle: &mut Bundle<D, M, T>) {
    let start = if bundle.thresholds.is_empty() {
        u8::MAX
    } else {
        0
    };
    bundle.work.active.clear();
    bundle.work.active.resize(bundle.region.slots.len(), start);
}

/// Activates a cell and its neighbours on the blocks where it has mass.
#[inline(always)]
pub(super) fn survey<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    slot: usize,
) {
    let (region, Some(&threshold)) = (bundle.region, bundle.thresholds.get(slot)) else {
        return;
    };
    let (occupied, active) = (
        occupied(bundle, isa, slot, threshold),
        &mut bundle.work.active,
    );
    active[slot] |= occupied;
    for index in region.slots[slot].sides.clone() {
        prefetch_at(&region.sides, index + SIDES_AHEAD);
        match region.sides[index].neighbour {
            Neighbour::Slot(other) => active[other as usize] |= occupied,
            Neighbour::Mirror(_) | Neighbour::Itself => {}
            _ => active[slot] = u8::MAX,
        }
    }
}

/// The bits of the blocks on which a cell's distribution or its equilibrium has mass.
#[inline(always)]
fn occupied<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    slot: usize,
    threshold: f64,
) -> u8 {
    let mut occupied = 0;
    for strip in bundle.strips {
        for tile in strip.of_blocks(!occupied) {
            let mass = bundle.values[strip.first + tile][slot].mass(isa, &strip.nodes.weight[tile]);
            occupied |= strip.block_bits[tile] * u8::from(mass.total() >= threshold);
        }
    }
    for strip in bundle.strips {
        let (rest, sample) = (strip.of_blocks(!occupied), &mut bundle.work.sample);
        bundle.targets[slot].sample_strip(isa, &strip.nodes.velocity, rest, sample);
        for tile in rest {
            let mass = sample[tile].mass(isa, &strip.nodes.weight[tile]);
            occupied |= strip.block_bits[tile] * u8::from(mass.total() >= threshold);
        }
    }
    occupied
}
