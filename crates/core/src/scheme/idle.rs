//! The cells that have next to no molecules on a block, and so are left out of its passes.
//!
//! A cell works if it or a neighbour has molecules there, or an equilibrium that has. So does any
//! that molecules can enter from outside the region, and any that a sweep brings them to.

use super::region::Beyond;
use super::transport::Block;
use crate::velocity::{Isa, Real, Sum};

impl<const D: usize, const M: usize, T: Real> Block<'_, D, M, T> {
    /// Finds the cells that work in this pass.
    #[inline(always)]
    pub(super) fn survey<I: Isa<Real = T>>(&mut self, isa: I) {
        let region = self.region;
        self.work.awake.clear();
        self.work
            .awake
            .resize(region.slots.len(), self.thresholds.is_empty());
        for (slot, &threshold) in self.thresholds.iter().enumerate() {
            let sides = &region.sides[region.slots[slot].sides.clone()];
            if self.is_occupied(isa, slot, threshold) {
                self.work.awake[slot] = true;
                for side in sides {
                    if let Beyond::Slot(other) = side.beyond {
                        self.work.awake[other as usize] = true;
                    }
                }
            } else {
                self.work.awake[slot] |= sides.iter().any(|side| {
                    !matches!(
                        side.beyond,
                        Beyond::Slot(_) | Beyond::Mirror(_) | Beyond::Itself
                    )
                });
            }
        }
    }

    #[inline(always)]
    fn is_occupied<I: Isa<Real = T>>(&mut self, isa: I, slot: usize, threshold: f64) -> bool {
        for (tile, values) in self.tiles.iter().zip(&*self.values) {
            if values[slot].mass(isa, &tile.weight).total() >= threshold {
                return true;
            }
        }
        for tile in self.tiles {
            self.work
                .sample
                .fill(isa, &tile.velocity, &self.targets[slot]);
            if self.work.sample.mass(isa, &tile.weight).total() >= threshold {
                return true;
            }
        }
        false
    }

    /// Whether a cell works, now that a sweep would change it by `work.sample`.
    #[inline(always)]
    pub(super) fn wakes<I: Isa<Real = T>>(&mut self, isa: I, tile: usize, slot: usize) -> bool {
        if !self.work.awake[slot] {
            let change = &self.work.sample;
            self.work.awake[slot] =
                change.mass(isa, &self.tiles[tile].weight).total() >= self.thresholds[slot];
        }
        self.work.awake[slot]
    }
}
