//! The distributions of the kinetic cells: their creation, their update and their measurement.

use crate::gas::{Conserved, Deviation, Expansion, Primitive};
use crate::kinetic::{Cpu, Discrete, Fit, Isa, Kernel, Reduced, Tile, VelocitySet, departure};
use crate::mesh::CellId;
use crate::scheme::{Domain, Gks, Profile, Region, Sources, Task, Terms, Transport};
use rayon::prelude::*;

/// The largest stress and heat flux of a new distribution, over p and p√T. More would make much
/// of it negative.
const LARGEST_DEVIATION: f64 = 0.5;

pub struct Distributions<const D: usize> {
    pub cpu: Cpu,
    pub set: VelocitySet<D>,
    pub region: Region<D>,
    /// By tile, then by slot. A continuum cell has no slot.
    values: Vec<Vec<Reduced>>,
    /// For each cell of the mesh: its stress and heat flux, if it is kinetic.
    pub deviations: Vec<Deviation>,
    /// For each boundary face: the Maxwellian that it emits, and the factor on it. A wall's factor
    /// is its density.
    emitters: Vec<Option<Discrete<D>>>,
    pub emission: Vec<f64>,
    terms: Terms<D>,
    transport: Transport<D>,
}

impl<const D: usize> Distributions<D> {
    /// No cell is kinetic yet.
    pub fn new(cpu: Cpu, domain: &Domain, set: VelocitySet<D>) -> Self {
        let cells = domain.mesh.cells.len();
        let maxwellian = |state: Primitive| {
            Fit::new(cpu, &set, &state)
                .apply(&Expansion::equilibrium())
                .distribution
        };
        let emitters: Vec<_> = domain
            .boundaries()
            .map(|(_, boundary)| boundary.emitted().map(maxwellian))
            .collect();
        Self {
            cpu,
            region: Region::new(domain, &set, &vec![false; cells]),
            values: vec![Vec::new(); set.tiles.len()],
            deviations: vec![Deviation::default(); cells],
            emission: vec![1.0; emitters.len()],
            emitters,
            set,
            terms: Terms::default(),
            transport: Transport::default(),
        }
    }

    /// The discrete distribution with a cell's state and this stress and heat flux.
    fn expanded(&self, state: &Primitive, deviation: &Deviation) -> Discrete<D> {
        Fit::new(self.cpu, &self.set, state)
            .apply(&Expansion::with(state, deviation))
            .distribution
    }

    /// Makes these the kinetic cells. A new one gets its Chapman–Enskog distribution.
    pub fn remap(&mut self, domain: &Domain, profiles: &[Profile], kinetic: &[bool]) {
        let region = Region::new(domain, &self.set, kinetic);
        let origin = |&cell: &CellId| match self.region.slot(cell) {
            Some(slot) => Origin::Slot(slot),
            None => {
                let profile = &profiles[cell.index()];
                let (state, deviation) = (
                    profile.value.primitive(),
                    Gks::deviation(&domain.gas, profile),
                );
                let deviation = deviation * deviation.bound(&state, LARGEST_DEVIATION);
                Origin::New(Box::new(self.expanded(&state, &deviation)), deviation)
            }
        };
        let origins: Vec<Origin<D>> = region.cells.par_iter().map(origin).collect();
        for (cell, origin) in region.cells.iter().zip(&origins) {
            if let Origin::New(_, deviation) = origin {
                self.deviations[cell.index()] = *deviation;
            }
        }
        for ((face, boundary), emission) in domain.boundaries().zip(&mut self.emission) {
            if let (true, None, Some(wall)) = (
                boundary.is_wall(),
                self.region.slot(face.owner),
                boundary.emitted(),
            ) {
                let gas = profiles[face.owner.index()].value.primitive();
                *emission = gas.density * (gas.temperature / wall.temperature).sqrt();
            }
        }
        let cpu = self.cpu;
        self.values
            .par_iter_mut()
            .zip(&self.set.tiles)
            .for_each(|(values, tile)| {
                *values = cpu.run(Gather {
                    tile,
                    old: values,
                    origins: &origins,
                });
            });
        self.region = region;
    }

    /// Finds the terms of the kinetic equation that the macroscopic state sets.
    pub fn prepare(&mut self, domain: &Domain, profiles: &[Profile]) {
        let scaled = |(emitter, &factor): (&Option<Discrete<D>>, &f64)| {
            emitter.map(|emitter| emitter.scaled(factor))
        };
        let emitted: Vec<_> = self
            .emitters
            .iter()
            .zip(&self.emission)
            .map(scaled)
            .collect();
        let sources = Sources {
            profiles,
            deviations: &self.deviations,
            emitted: &emitted,
        };
        self.terms
            .update(self.cpu, domain, &self.set, &self.region, &sources);
    }

    /// Does `task` to every distribution, with the terms last prepared.
    pub fn transport(&mut self, task: Task) {
        self.transport.run(
            self.cpu,
            task,
            &self.set,
            &self.region,
            &self.terms,
            &mut self.values,
        );
    }

    /// Replaces the fluxes of the kinetic cells' faces with those of the last transport, and has
    /// each wall emit what it received.
    pub fn write_fluxes(&mut self, domain: &Domain, fluxes: &mut [Conserved]) {
        let mut factors = vec![1.0; self.emission.len()];
        self.transport
            .tally
            .write_fluxes(domain, &self.region, fluxes, &mut factors);
        for (emission, factor) in self.emission.iter_mut().zip(factors) {
            *emission = (*emission * factor.max(0.1)).max(1e-30);
        }
    }

    /// The conserved state, stress and heat flux of a slot after the last transport, which had `state`.
    pub fn moments(&self, slot: usize, state: &Primitive) -> (Conserved, Deviation) {
        let (conserved, deviation) = self.transport.tally.moments(slot, &state.velocity);
        // Where the set cannot hold f⁺, it is f⁺ that f must match for collisions to conserve.
        (conserved + self.terms.fits[slot].1, deviation)
    }

    /// The mean size of the corrections that the Maxwellians last needed.
    pub fn misfit(&self) -> f64 {
        let fits = &self.terms.fits;
        fits.iter()
            .map(|(correction, _)| correction.size())
            .sum::<f64>()
            / fits.len().max(1) as f64
    }

    /// For each slot, the mass by which the distribution differs from the Chapman–Enskog form.
    pub fn departures(&self, domain: &Domain, profiles: &[Profile]) -> Vec<f64> {
        let compare = |(slot, cell): (usize, &CellId)| {
            let profile = &profiles[cell.index()];
            let model = self.expanded(
                &profile.value.primitive(),
                &Gks::deviation(&domain.gas, profile),
            );
            departure(self.cpu, &self.set, &self.values, slot, &model)
        };
        self.region
            .cells
            .par_iter()
            .enumerate()
            .map(compare)
            .collect()
    }
}

/// Where a slot's distribution comes from when the map changes.
enum Origin<const D: usize> {
    Slot(usize),
    /// With its stress and heat flux.
    New(Box<Discrete<D>>, Deviation),
}

struct Gather<'a, const D: usize> {
    tile: &'a Tile<D>,
    old: &'a [Reduced],
    origins: &'a [Origin<D>],
}

impl<const D: usize> Kernel for Gather<'_, D> {
    type Output = Vec<Reduced>;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Vec<Reduced> {
        let mut values = vec![Reduced::default(); self.origins.len()];
        for (value, origin) in values.iter_mut().zip(self.origins) {
            match origin {
                Origin::Slot(slot) => *value = self.old[*slot],
                Origin::New(distribution, _) => value.fill(isa, &self.tile.velocity, distribution),
            }
        }
        values
    }
}
