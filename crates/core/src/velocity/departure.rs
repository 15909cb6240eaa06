//! The distance between a stored distribution and a model of it.

use super::{Cpu, Discrete, Isa, Kernel, Lanes, Reduced, Sum, TileStore, VelocitySet, load_all};

/// How far the distribution in `slot` of each tile is from `model`, which has the cell's state:
/// ½∫ |f − model| (1 + |ξ|²/3). That is a mass, weighted towards the fast molecules.
/// `tiles` hold this rank's `own` tiles of the set, and the result is this rank's share.
pub fn departure<const D: usize, const M: usize>(
    cpu: Cpu,
    (set, own): (&VelocitySet<D>, &[usize]),
    tiles: &[TileStore<M>],
    slot: usize,
    model: &Discrete<D>,
) -> f64 {
    cpu.run(Compare {
        set,
        own,
        tiles,
        slot,
        model,
    })
}

struct Compare<'a, const D: usize, const M: usize> {
    set: &'a VelocitySet<D>,
    own: &'a [usize],
    tiles: &'a [TileStore<M>],
    slot: usize,
    model: &'a Discrete<D>,
}

impl<const D: usize, const M: usize> Kernel for Compare<'_, D, M> {
    type Output = f64;

    #[inline(always)]
    fn run<I: Isa<Real = f64>>(self, isa: I) -> f64 {
        let (mut sum, mut model) = (isa.sum(), Reduced::default());
        for (&tile, values) in self.own.iter().zip(self.tiles) {
            values.prefetch(self.slot + 1);
            let (tile, values) = (&self.set.tiles[tile], values.get::<f64>(self.slot));
            self.model.sample(isa, &tile.velocity, &mut model);
            for at in isa.offsets() {
                let velocity = load_all(isa, &tile.velocity, at);
                let (_, square) = self.model.peculiar(isa, &velocity);
                let parts = values.load(isa, at) - model.load(isa, at);
                let mut excess = parts.h() * (square + isa.splat(3.0));
                for &energy in &parts.0[1..] {
                    excess = energy.mul_add(isa.splat(self.model.scale.powi(2)), excess);
                }
                sum.add_product(excess.max(excess * -1.0), isa.load(&tile.weight, at));
            }
        }
        sum.total() / 6.0
    }
}
