//! Moves the distributions to their new slots when the kinetic mask changes.

use crate::gas::StressAndHeatFlux;
use crate::velocity::{Discrete, Isa, Kernel, Reduced, Tile, TileStore};

/// Where a slot's distribution comes from when the mask changes.
pub enum Origin {
    Slot(usize),
    /// A newly kinetic cell, with the index of its distribution in `Gather::seeds`.
    New(usize),
}

/// Rearranges one tile in place. The slots that stay keep their order.
pub struct Gather<'a, const D: usize, const M: usize> {
    pub tile: &'a Tile<D>,
    pub store: &'a mut TileStore<M>,
    /// A buffer into which the store is unpacked.
    pub values: &'a mut Vec<Reduced<M>>,
    pub origins: &'a [Origin],
    /// Each new distribution, with its stress and heat flux.
    pub seeds: &'a [(Discrete<D>, StressAndHeatFlux)],
    pub floors: &'a [f64],
}

impl<const D: usize, const M: usize> Kernel for Gather<'_, D, M> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = f64>>(self, isa: I) {
        let Self {
            tile,
            store,
            values,
            origins,
            seeds,
            floors,
        } = self;
        store.open(isa, values);
        if origins.len() > values.capacity() {
            values.reserve_exact(origins.len() + values.len() / 16 - values.len());
        }
        values.resize(values.len().max(origins.len()), Reduced::default());
        for (slot, origin) in origins.iter().enumerate() {
            if let Origin::Slot(old) = *origin
                && old > slot
            {
                values[slot] = values[old];
            }
        }
        for (slot, origin) in origins.iter().enumerate().rev() {
            match origin {
                Origin::Slot(old) if *old < slot => values[slot] = values[*old],
                Origin::Slot(_) => {}
                Origin::New(seed) => seeds[*seed]
                    .0
                    .sample(isa, &tile.velocity, &mut values[slot]),
            }
        }
        values.truncate(origins.len());
        if 2 * values.len() < values.capacity() {
            values.shrink_to_fit();
        }
        store.close(isa, values, &tile.weight, floors);
    }
}
