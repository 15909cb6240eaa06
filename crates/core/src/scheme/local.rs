//! What happens to a distribution inside its own cell: collisions, a time step, and its moments.

use super::echo::AtFace;
use super::region::{Beyond, Side};
use super::transport::{Block, Equation};
use super::{Region, Terms};
use crate::velocity::{
    Content, ContentSums, Cpu, Discrete, Isa, Kernel, Lanes, Parts, Real, Reduced, Sheet, Tile,
    dot, load_all,
};
use rayon::prelude::*;

impl<const D: usize, const M: usize, T: Real> Block<'_, D, M, T> {
    /// Gives a cell the collisions that it is still due, and starts its residual with those of now.
    #[inline(always)]
    pub(super) fn collide<I: Isa<Real = T>>(&mut self, isa: I, slot: usize) {
        if !self.work.awake[slot] {
            for residuals in &mut self.work.residuals {
                residuals[slot] = Reduced::default();
            }
            return;
        }
        let cell = &self.terms.cells[slot];
        let is_changed = cell.growth != 1.0 || cell.due > 0.0;
        let (growth, due) = (isa.splat(cell.growth), isa.splat(cell.due * cell.spared));
        let rate = isa.splat(cell.rate * cell.spared);
        let trace = Parts([isa.splat(T::TRACE * (cell.rate + cell.volume)); M]);
        let source = self
            .sources
            .get(self.region.cells[slot].index())
            .and_then(Option::as_ref);
        for (tile, velocities) in self.tiles.iter().enumerate() {
            let f = &mut self.values[tile][slot];
            let residuals = &mut self.work.residuals[tile][slot];
            residuals.fill(isa, &velocities.velocity, &self.targets[slot]);
            for at in isa.offsets() {
                let (target, stored) = (residuals.load(isa, at), f.load(isa, at) * growth);
                let excess = target - stored;
                if is_changed {
                    excess.mul_add(due, stored).store(f, at);
                }
                let mut residual = excess.mul_add(rate, trace);
                if let Some(source) = source {
                    residual.0[0] = isa
                        .load(&source[self.first + tile], at)
                        .mul_add(isa.splat(cell.volume), residual.h());
                }
                residual.store(residuals, at);
            }
        }
    }

    /// Adds what the residual does in a time step, and tallies the result.
    #[inline(always)]
    pub(super) fn advance<I: Isa<Real = T>>(&mut self, isa: I, step: f64) {
        for tile in 0..self.tiles.len() {
            for slot in 0..self.region.slots.len() {
                if !self.work.awake[slot] {
                    continue;
                }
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
    pub(super) fn tally_content<I: Isa<Real = T>>(&mut self, isa: I, tile: usize, slot: usize) {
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
    /// All that an echo returns on this rank's tiles.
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

    /// Pays them all on this rank's tiles, and gives the moments of each.
    pub fn pay<T: Real>(
        refunds: &[Self],
        cpu: Cpu,
        equation: Equation<D>,
        values: &mut [Sheet<M>],
    ) -> Vec<Content<D>> {
        let pay = |(place, (sheet, &tile)): (usize, (&mut Sheet<M>, &usize))| {
            cpu.run(Pay {
                refunds,
                tile: &equation.set.tiles_in::<T>()[tile],
                place,
                sheet,
            })
        };
        let sheets = values.par_iter_mut().zip(equation.division.own());
        let sheets = sheets.enumerate().with_min_len(1 + 1000 / refunds.len());
        let mut totals = vec![Content::default(); refunds.len()];
        for contents in sheets.map(pay).collect::<Vec<_>>() {
            for (total, content) in totals.iter_mut().zip(contents) {
                *total += content;
            }
        }
        totals
    }
}

/// Pays the refunds on one tile, and gives the moments of each.
struct Pay<'a, const D: usize, const M: usize, T> {
    refunds: &'a [Refund<'a, D, M>],
    tile: &'a Tile<D, T>,
    /// The tile's place among this rank's.
    place: usize,
    sheet: &'a mut Sheet<M>,
}

impl<const D: usize, const M: usize, T: Real> Kernel<T> for Pay<'_, D, M, T> {
    type Output = Vec<Content<D>>;

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) -> Self::Output {
        let mut contents = Vec::with_capacity(self.refunds.len());
        let (mut values, mut owed) = (Vec::new(), Reduced::default());
        self.sheet.open::<T>(&mut values);
        for refund in self.refunds {
            let mut sums = ContentSums::new(isa, &refund.frame);
            match &refund.owed {
                Owed::Emission(emitted) => owed.fill(isa, &self.tile.velocity, &emitted.to()),
                Owed::Echo(returning) => owed = returning[self.place].to(),
            }
            for at in isa.offsets() {
                let velocity = load_all(isa, &self.tile.velocity, at);
                let flow = dot(isa, &velocity, &refund.normal).min(isa.splat(0.0)) * -1.0;
                let f = owed.load(isa, at);
                values[refund.slot].add_scaled(isa, at, f, flow);
                sums.add(&velocity, flow * isa.load(&self.tile.weight, at), f);
            }
            contents.push(sums.total());
        }
        self.sheet.close(isa, &mut values, &self.tile.weight, &[]);
        contents
    }
}
