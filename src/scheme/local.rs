//! What happens to a distribution inside its own cell: collisions, a time step, and its moments.

use super::echo::AtFace;
use super::region::{Beyond, Side};
use super::transport::Block;
use super::{Region, Terms};
use crate::kinetic::{
    Content, ContentSums, Discrete, Isa, Kernel, Lanes, Reduced, Tile, dot, load_all,
};

impl<const D: usize, const M: usize> Block<'_, D, M> {
    /// Gives a cell the collisions that it is still due, and starts its residual with those of now.
    #[inline(always)]
    pub(super) fn collide<I: Isa>(&mut self, isa: I, slot: usize) {
        let cell = &self.terms.cells[slot];
        let source = self
            .sources
            .get(self.region.cells[slot].index())
            .and_then(Option::as_ref);
        for (tile, velocities) in self.tiles.iter().enumerate() {
            let f = &mut self.values[tile][slot];
            self.work
                .sample
                .fill(isa, &velocities.velocity, &cell.target);
            for at in isa.offsets() {
                let target = self.work.sample.load(isa, at);
                if cell.growth != 1.0 {
                    (f.load(isa, at) * isa.splat(cell.growth)).store(f, at);
                }
                let mut excess = target - f.load(isa, at);
                if cell.due > 0.0 {
                    f.add_scaled(isa, at, excess, isa.splat(cell.due / (1.0 + cell.due)));
                    excess = excess * isa.splat(1.0 / (1.0 + cell.due));
                }
                let mut residual = excess * isa.splat(cell.rate);
                if let Some(source) = source {
                    residual.0[0] = isa
                        .load(&source[self.first + tile], at)
                        .mul_add(isa.splat(cell.volume), residual.h());
                }
                residual.store(&mut self.work.residuals[tile][slot], at);
            }
        }
    }

    /// Adds what the residual does in a time step, and tallies the result.
    #[inline(always)]
    pub(super) fn advance<I: Isa>(&mut self, isa: I, step: f64) {
        for tile in 0..self.tiles.len() {
            for slot in 0..self.region.slots.len() {
                let factor = isa.splat(step / self.terms.cells[slot].volume);
                for at in isa.offsets() {
                    let residual = self.work.residuals[tile][slot].load(isa, at);
                    self.values[tile][slot].add_scaled(isa, at, residual, factor);
                }
                self.tally_content(isa, tile, slot);
            }
        }
    }

    #[inline(always)]
    pub(super) fn tally_content<I: Isa>(&mut self, isa: I, tile: usize, slot: usize) {
        let (velocities, f) = (&self.tiles[tile], &self.values[tile][slot]);
        let mut sums = ContentSums::new(isa, &self.terms.cells[slot].velocity);
        for at in isa.offsets() {
            sums.add(
                &load_all(isa, &velocities.velocity, at),
                isa.load(&velocities.weight, at),
                f.load(isa, at),
            );
        }
        self.work.tally.content[slot] += sums.total();
    }
}

/// What a boundary has yet to put into a cell, once it is known what a time step brought it.
pub(super) struct Refund<'a, const D: usize, const M: usize> {
    pub slot: usize,
    /// The face's normal, times its area and the step, over the cell's volume.
    normal: [f64; D],
    /// The velocity of the cell's gas.
    frame: [f64; D],
    owed: Owed<'a, D, M>,
}

enum Owed<'a, const D: usize, const M: usize> {
    /// The rest of a wall's emission.
    Emission(Discrete<D>),
    /// All that an echo returns, by tile.
    Echo(&'a [Reduced<M>]),
}

impl<'a, const D: usize, const M: usize> Refund<'a, D, M> {
    /// One for each boundary face whose emission is short by its factor, and one for each echo.
    pub fn all(
        region: &Region<D>,
        terms: &Terms<D>,
        returning: &'a [AtFace<M>],
        step: f64,
        factor: impl Fn(usize) -> f64,
    ) -> Vec<Self> {
        let refund = |slot: usize, side: &Side<D>, owed| Self {
            slot,
            normal: side
                .normal
                .map(|part| part * step / terms.cells[slot].volume),
            frame: terms.cells[slot].velocity,
            owed,
        };
        let mut refunds = Vec::new();
        for (slot, geometry) in region.slots.iter().enumerate() {
            for side in &region.sides[geometry.sides.clone()] {
                if let Beyond::Emitter(feed) = side.beyond
                    && let short = factor(region.feeds[feed as usize].index()) - 1.0
                    && short != 0.0
                {
                    let emitted = terms.feeds[feed as usize].scaled(short);
                    refunds.push(refund(slot, side, Owed::Emission(emitted)));
                }
            }
        }
        for (echo, returning) in region.echoes.iter().zip(returning) {
            refunds.push(refund(
                echo.slot,
                &region.sides[echo.side],
                Owed::Echo(returning),
            ));
        }
        refunds
    }
}

/// Pays the refunds on one tile, and gives the moments of each.
pub(super) struct Pay<'a, const D: usize, const M: usize> {
    pub refunds: &'a [Refund<'a, D, M>],
    pub tile: &'a Tile<D>,
    /// The tile's place in the set.
    pub place: usize,
    pub values: &'a mut [Reduced<M>],
}

impl<const D: usize, const M: usize> Kernel for Pay<'_, D, M> {
    type Output = Vec<Content<D>>;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let mut contents = Vec::with_capacity(self.refunds.len());
        let mut owed = Reduced::default();
        for refund in self.refunds {
            let mut sums = ContentSums::new(isa, &refund.frame);
            match &refund.owed {
                Owed::Emission(emitted) => owed.fill(isa, &self.tile.velocity, emitted),
                Owed::Echo(returning) => owed = returning[self.place],
            }
            for at in isa.offsets() {
                let velocity = load_all(isa, &self.tile.velocity, at);
                let flow = dot(isa, &velocity, &refund.normal).min(isa.splat(0.0)) * -1.0;
                let f = owed.load(isa, at);
                self.values[refund.slot].add_scaled(isa, at, f, flow);
                sums.add(&velocity, flow * isa.load(&self.tile.weight, at), f);
            }
            contents.push(sums.total());
        }
        contents
    }
}
