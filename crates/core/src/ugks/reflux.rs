//! Reflux: after a time step, the correction that gives each boundary cell just the molecules that
//! its faces should have sent it. Their amount is known only once the step's outflow is.

use super::equation::Equation;
use super::region::Region;
use super::slots::{Neighbour, Side};
use super::terms::Terms;
use crate::base::cache::prefetch;
use crate::base::threads;
use crate::velocity::{
    Content, ContentSums, Cpu, Discrete, Isa, Kernel, Lanes, Real, Reduced, Tile, TileStore, dot,
    load_all,
};

/// The molecules that one boundary face must still add to its cell after a time step.
pub(super) struct Reflux<'a, const D: usize, const M: usize> {
    pub slot: usize,
    /// The face's normal, times its area and the step, over the cell's volume.
    normal: [f64; D],
    /// The velocity of the cell's gas.
    frame: [f64; D],
    correction: Correction<'a, D, M>,
}

enum Correction<'a, const D: usize, const M: usize> {
    /// The part of a wall's emission that the step left out.
    Emission(Discrete<D>),
    /// All that a reflecting face returns on this rank's tiles.
    Reflection(&'a [Reduced<M>]),
}

impl<'a, const D: usize, const M: usize> Reflux<'a, D, M> {
    /// One correction for each emitting face whose `factor` is not 1, and one for each reflecting face.
    pub fn all(
        region: &Region<D>,
        terms: &Terms<D>,
        returning: &'a [Vec<Reduced<M>>],
        step: f64,
        factor: &dyn Fn(usize) -> f64,
    ) -> Vec<Self> {
        let reflux = |slot: usize, side: &Side<D>, correction| Self {
            slot,
            normal: side
                .normal
                .map(|part| part * step / terms.cells[slot].volume),
            frame: terms.cells[slot].velocity,
            correction,
        };
        let mut refluxes = Vec::new();
        for (slot, geometry) in region.slots.iter().enumerate() {
            for side in &region.sides[geometry.sides.clone()] {
                if let Neighbour::Emitter(inflow) = side.neighbour
                    && let short = factor(region.inflow_faces[inflow as usize].index()) - 1.0
                    && short != 0.0
                {
                    let emitted = terms.inflows[inflow as usize].scaled(short);
                    refluxes.push(reflux(slot, side, Correction::Emission(emitted)));
                }
            }
        }
        for (reflector, returning) in region.reflecting_faces.iter().zip(returning) {
            refluxes.push(reflux(
                reflector.slot,
                &region.sides[reflector.side],
                Correction::Reflection(returning),
            ));
        }
        refluxes
    }

    /// Applies all the corrections on this rank's tiles, and returns the moments of each.
    pub fn apply<T: Real>(
        refluxes: &[Self],
        cpu: Cpu,
        equation: &Equation<D>,
        values: &mut [TileStore<M>],
    ) -> Vec<Content<D>> {
        let mut stores: Vec<_> = values.iter_mut().map(|store| (store, Vec::new())).collect();
        threads::update_chunks(&mut stores, 1 + 1000 / refluxes.len(), &|places, stores| {
            for (place, (store, contents)) in places.zip(stores) {
                let tile = &equation.set.tiles_in::<T>()[equation.partition.own()[place]];
                *contents = cpu.run(Apply {
                    refluxes,
                    tile,
                    place,
                    store,
                });
            }
        });
        let mut totals = vec![Content::default(); refluxes.len()];
        for (_, contents) in stores {
            for (total, content) in totals.iter_mut().zip(contents) {
                *total += content;
            }
        }
        totals
    }
}

/// Applies the corrections on one tile, and gives the moments of each.
struct Apply<'a, const D: usize, const M: usize, T> {
    refluxes: &'a [Reflux<'a, D, M>],
    tile: &'a Tile<D, T>,
    /// The tile's place among this rank's.
    place: usize,
    store: &'a mut TileStore<M>,
}

impl<const D: usize, const M: usize, T: Real> Kernel<T> for Apply<'_, D, M, T> {
    type Output = Vec<Content<D>>;

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) -> Self::Output {
        let mut contents = Vec::with_capacity(self.refluxes.len());
        let (mut values, mut correction) = (Vec::new(), Reduced::default());
        self.store.open(isa, &mut values);
        for (place, reflux) in self.refluxes.iter().enumerate() {
            if let Some(ahead) = self.refluxes.get(place + 4) {
                prefetch(&values[ahead.slot]);
            }
            let mut sums = ContentSums::new(isa, &reflux.frame);
            match &reflux.correction {
                Correction::Emission(emitted) => {
                    emitted
                        .to()
                        .sample(isa, &self.tile.velocity, &mut correction)
                }
                Correction::Reflection(returning) => correction = returning[self.place].to(),
            }
            for at in isa.offsets() {
                let velocity = load_all(isa, &self.tile.velocity, at);
                let flow = dot(isa, &velocity, &reflux.normal).min(isa.splat(0.0)) * -1.0;
                let f = correction.load(isa, at);
                values[reflux.slot].add_scaled(isa, at, f, flow);
                sums.add(&velocity, flow * isa.load(&self.tile.weight, at), f);
            }
            contents.push(sums.total());
        }
        self.store.close(isa, &mut values, &self.tile.weight, &[]);
        contents
    }
}
