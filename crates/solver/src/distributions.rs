//! The distributions of the kinetic cells: their creation, their update and their measurement.

mod saved;

use super::restless::Restraint;
use super::{CellField, Need, Problem, Solution, Warning, fitness};
use crate::gas::{Conserved, Deviation, Expansion, Primitive};
use crate::mesh::CellId;
use crate::scheme::{
    Domain, Equation, Gks, Profile, Region, Source, Sources, Task, Terms, Transport,
    explicit_share, shakhov,
};
use crate::velocity::{
    Cpu, Discrete, Division, Fit, Isa, Kernel, Precision, Reduced, Sheet, Tile, VelocitySet,
    departure,
};
use rayon::prelude::*;

/// The largest stress and heat flux of a new distribution, over p and p√T. More would make much
/// of it negative.
const LARGEST_DEVIATION: f64 = 0.5;

/// A packed distribution forgets a tile that has less than this share of its cell's mass.
const NEGLIGIBLE: f64 = 1e-8;
/// In single precision a cell does no work on a tile that has less than this share. The tails of
/// dense gas feed thin gas, so no cell counts as more than `THINNER` times the thinnest.
const IDLE: f64 = 3e-9;
const THINNER: f64 = 1e3;

pub struct Distributions<const D: usize, const M: usize> {
    pub cpu: Cpu,
    pub set: VelocitySet<D>,
    pub division: Division,
    pub region: Region<D>,
    /// One for each of this rank's tiles. A continuum cell has no slot in them.
    pub values: Vec<Sheet<M>>,
    packed: bool,
    /// That of the loops over velocities. It may change between passes.
    pub precision: Precision,
    /// As in an [`Equation`].
    floors: Vec<f64>,
    thresholds: Vec<f64>,
    /// For each cell of the mesh: the time for which the last step left it still to collide. That
    /// needs the new state, and is done in the next step's pass.
    deferred: Vec<f64>,
    /// Likewise: the factor by which the last prediction changed its density.
    pub growth: Vec<f64>,
    pub restraint: Restraint,
    /// For each cell of the mesh, or for none: what it gains besides the relaxation towards f⁺.
    pub sources: Vec<Source>,
    most_bytes: usize,
    /// For each cell of the mesh: its stress and heat flux, if it is kinetic.
    pub deviations: Vec<Deviation>,
    /// For each boundary face: the Maxwellian that it emits, and the factor on it. A wall's factor
    /// is its density.
    emitters: Vec<Option<Discrete<D>>>,
    pub emission: Vec<f64>,
    pub terms: Terms<D>,
    transport: Transport<D, M>,
}

impl<const D: usize, const M: usize> Distributions<D, M> {
    /// No cell is kinetic yet.
    pub fn new(cpu: Cpu, domain: &Domain, set: VelocitySet<D>, packed: bool) -> Self {
        let cells = domain.mesh.cells.len();
        let maxwellian = |state: Primitive| {
            Fit::new(cpu, &set, &state)
                .apply(&Expansion::equilibrium())
                .distribution
        };
        let emitters: Vec<_> = domain
            .boundaries()
            .map(|(_, boundary)| {
                Some(maxwellian(boundary.emitted()?).scaled(1.0 - boundary.specular()))
            })
            .collect();
        let division = Division::new(domain.team, &set);
        Self {
            cpu,
            region: Region::new(domain, &set, &vec![false; cells]),
            values: vec![Sheet::new(packed); division.own().len()],
            division,
            packed,
            precision: Precision::Double,
            floors: Vec::new(),
            thresholds: Vec::new(),
            deferred: vec![0.0; cells],
            growth: vec![1.0; cells],
            restraint: Restraint::new(cells),
            sources: Vec::new(),
            most_bytes: 0,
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

    /// Makes these the kinetic cells. A new one gets the Chapman–Enskog distribution of its profile.
    pub fn remap(&mut self, domain: &Domain, profiles: &[Profile], kinetic: &[bool]) {
        let region = Region::new(domain, &self.set, kinetic);
        let (mut fresh, mut origins) = (Vec::new(), Vec::new());
        for &cell in &region.cells {
            let slot = self.region.slot(cell);
            origins.push(slot.map_or(Origin::New(fresh.len()), Origin::Slot));
            fresh.extend(slot.is_none().then_some(cell));
        }
        let seed = |&cell: &CellId| {
            let profile = &profiles[cell.index()];
            let (state, deviation) = (
                profile.value.primitive(),
                continuum_deviation(domain, profile, cell),
            );
            let deviation = deviation * deviation.bound(&state, LARGEST_DEVIATION);
            (self.expanded(&state, &deviation), deviation)
        };
        let own = &fresh[domain.team.part(fresh.len())];
        let mut seeds: Vec<_> = own.par_iter().map(seed).collect();
        domain.team.complete(&mut seeds, fresh.len());
        for (cell, (_, deviation)) in fresh.iter().zip(&seeds) {
            self.deviations[cell.index()] = *deviation;
            self.deferred[cell.index()] = 0.0;
            self.growth[cell.index()] = 1.0;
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
        self.region = region;
        self.find_floors(domain, profiles);
        let (cpu, floors) = (self.cpu, &self.floors);
        let sheets = self.values.par_iter_mut().zip(self.division.own());
        sheets.for_each_init(Vec::new, |values, (sheet, &tile)| {
            cpu.run(Gather {
                tile: &self.set.tiles[tile],
                sheet,
                values,
                origins: &origins,
                seeds: &seeds,
                floors,
            });
        });
        self.measure();
    }

    /// What these kinetic cells would need, if that is more than the problem may take.
    pub fn excess(&self, problem: &Problem, kinetic: &[bool]) -> Option<Need> {
        let cells = kinetic.iter().filter(|&&kinetic| kinetic).count();
        let need = Need::new(problem, self.packed, self.set.count, cells);
        let team = self.division.team;
        team.any(need.bytes > problem.memory).then_some(need)
    }

    fn find_floors(&mut self, domain: &Domain, profiles: &[Profile]) {
        let density = |cell: &CellId| profiles[cell.index()].value.primitive().density;
        let densities: Vec<f64> = self.region.cells.iter().map(density).collect();
        let most = THINNER * densities.iter().copied().fold(f64::INFINITY, f64::min);
        // A transient forgets nothing: a wave comes into a tile by steps that are each negligible.
        let forgets = self.packed && domain.step.is_none();
        let floors = densities.iter().map(|density| NEGLIGIBLE * density);
        self.floors = floors.filter(|_| forgets).collect();
        let skips = self.cpu.offers(self.precision) == Precision::Single;
        let thresholds = densities.iter().map(|density| IDLE * density.min(most));
        self.thresholds = thresholds.filter(|_| skips).collect();
    }

    fn measure(&mut self) {
        self.most_bytes = self
            .most_bytes
            .max(self.values.iter().map(Sheet::bytes).sum());
    }

    /// Finds the terms of the kinetic equation that the macroscopic state sets. `middle` is the state
    /// half a time step on, and `profiles` again in a steady run.
    pub fn prepare(&mut self, domain: &Domain, profiles: &[Profile], middle: &[Profile]) {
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
            middle,
            deferred: &self.deferred,
            growth: &self.growth,
            slopes: &self.restraint.slopes,
            precision: self.cpu.offers(self.precision),
            caution: self.restraint.caution,
            deviations: &self.deviations,
            emitted: &emitted,
        };
        self.terms
            .update(self.cpu, domain, &self.set, &self.region, &sources);
        self.growth.fill(1.0);
        self.find_floors(domain, profiles);
    }

    /// Does `task` to every distribution, with the terms last prepared.
    pub fn transport(&mut self, task: Task) {
        let equation = Equation {
            set: &self.set,
            division: &self.division,
            region: &self.region,
            terms: &self.terms,
            sources: &self.sources,
            floors: &self.floors,
            thresholds: &self.thresholds,
        };
        self.transport
            .run(self.cpu, task, equation, &mut self.values);
        self.measure();
    }

    /// Replaces the fluxes of the kinetic cells' faces with those of the last transport, and has
    /// each wall emit what it received: in that very step, if it was one.
    pub fn write_fluxes(&mut self, domain: &Domain, fluxes: &mut [Conserved]) {
        let mut factors = vec![1.0; self.emission.len()];
        self.transport
            .write_fluxes(domain, &self.region, fluxes, &mut factors);
        if let Some(step) = domain.step {
            let equation = Equation {
                set: &self.set,
                division: &self.division,
                region: &self.region,
                terms: &self.terms,
                sources: &self.sources,
                floors: &self.floors,
                thresholds: &self.thresholds,
            };
            let factor = |face: usize| factors[face - domain.mesh.interior_faces];
            self.transport
                .refund(self.cpu, step, equation, &mut self.values, factor);
        }
        for (emission, factor) in self.emission.iter_mut().zip(factors) {
            *emission = (*emission * factor.max(0.1)).max(1e-30);
        }
    }

    /// Makes room for the prediction, until the terms are next prepared.
    pub fn rest(&mut self) {
        self.transport.rest();
        self.terms.rest();
    }

    /// Ends a time step that led from `before` to `after`: defers the implicit share of its
    /// collisions, and finds the stress and heat flux that they will leave.
    pub fn end_step(
        &mut self,
        domain: &Domain,
        step: f64,
        before: &[Profile],
        after: &[Primitive],
    ) {
        for (slot, cell) in self
            .region
            .cells
            .iter()
            .map(|cell| cell.index())
            .enumerate()
        {
            let Profile {
                value, viscosity, ..
            } = before[cell];
            self.deferred[cell] = step * (1.0 - explicit_share(step * value.pressure / viscosity));
            let due = self.deferred[cell] / domain.gas.collision_time(&after[cell]);
            let (_, deviation) = self.transport.tally.content[slot].gas(&value.velocity);
            let deviation = Deviation {
                stress: deviation.stress / (1.0 + due),
                heat_flux: deviation.heat_flux / (1.0 + domain.gas.prandtl * due),
                rotation: deviation.rotation
                    / (1.0 + domain.gas.rotation.map_or(1.0, |rotation| rotation.prandtl) * due),
            };
            self.deviations[cell] = sound(deviation, &after[cell]);
        }
    }

    /// The conserved state, stress and heat flux of a slot after the last transport, which had `state`.
    pub fn moments(&self, slot: usize, state: &Primitive) -> (Conserved, Deviation) {
        let (conserved, deviation) = self.transport.tally.content[slot].gas(&state.velocity);
        // Where the set cannot hold f⁺, it is f⁺ that f must match for collisions to conserve.
        (conserved + self.terms.fits[slot].1, deviation)
    }

    /// The mass by which the distribution in each of `slots` differs from the Chapman–Enskog form.
    pub fn departures(&self, domain: &Domain, profiles: &[Profile], slots: &[usize]) -> Vec<f64> {
        let slots = slots
            .par_iter()
            .with_min_len(1 + 200 / self.set.tiles.len());
        let mut masses = slots
            .map(|&slot| self.departure(domain, profiles, slot))
            .collect();
        self.division.team.sum(&mut masses);
        masses
    }

    /// This rank's share of one of those.
    fn departure(&self, domain: &Domain, profiles: &[Profile], slot: usize) -> f64 {
        let cell = self.region.cells[slot];
        let profile = &profiles[cell.index()];
        let state = profile.value.primitive();
        let growth = self.growth[cell.index()];
        // What is stored has yet to relax towards f⁺, so the form is taken back by as much.
        let due = self.deferred[cell.index()] * state.pressure() / profile.viscosity;
        let deviation = continuum_deviation(domain, profile, cell) * (1.0 + due)
            - shakhov(&domain.gas, &self.deviations[cell.index()]) * due;
        let correction = self
            .terms
            .fits
            .get(slot)
            .map(|fit| fit.0)
            .unwrap_or_default();
        let model = Discrete::corrected(
            &state,
            &Expansion::with(&state, &deviation),
            &correction,
            1.0,
        );
        departure(
            self.cpu,
            (&self.set, self.division.own()),
            &self.values,
            slot,
            &model.scaled(1.0 / growth),
        ) * growth
            / (1.0 + due)
    }

    /// Puts the kinetic cells' own stress and heat flux into `cells`.
    pub fn describe(&self, cells: &mut [CellField]) {
        for cell in &self.region.cells {
            let (field, deviation) = (&mut cells[cell.index()], self.deviations[cell.index()]);
            field.kinetic = true;
            if (deviation.stress.norm() + deviation.total_heat_flux().norm()).is_finite() {
                (field.stress, field.heat_flux) = (deviation.stress, deviation.total_heat_flux());
            }
        }
    }

    /// Puts what the distributions know into `solution`.
    pub fn report(&self, problem: &Problem, solution: &mut Solution) {
        let (team, blocks) = (self.division.team, self.set.blocks.len());
        self.describe(&mut solution.cells);
        solution.velocities = self.set.count;
        solution.distribution_bytes = team.gather(self.most_bytes).iter().sum();
        solution
            .warnings
            .extend(fitness::check(problem, self, solution));
        solution.warnings.extend(self.restraint.warning());
        if team.size > blocks {
            solution.warnings.push(Warning::new(format!(
                "The velocity set divides among only {blocks} of the {} ranks, so the others were \
                 mostly idle. Use at most {blocks}.",
                team.size
            )));
        }
    }
}

/// A stress or heat flux beyond a hundred times p or p√T belongs to no sound distribution.
pub fn sound(deviation: Deviation, state: &Primitive) -> Deviation {
    deviation * deviation.bound(state, 100.0)
}

/// The stress and heat flux that a cell has when it is a continuum one.
pub fn continuum_deviation(domain: &Domain, profile: &Profile, cell: CellId) -> Deviation {
    let mut profile = *profile;
    profile.viscosity *= domain.bearable(cell, &profile);
    Gks::deviation(&domain.gas, &profile)
}

/// Where a slot's distribution comes from when the map changes.
enum Origin {
    Slot(usize),
    /// Its place among the seeds.
    New(usize),
}

/// Rearranges one tile in place. The slots that stay keep their order.
struct Gather<'a, const D: usize, const M: usize> {
    tile: &'a Tile<D>,
    sheet: &'a mut Sheet<M>,
    /// Room to open it in.
    values: &'a mut Vec<Reduced<M>>,
    origins: &'a [Origin],
    /// Each new distribution, with its stress and heat flux.
    seeds: &'a [(Discrete<D>, Deviation)],
    floors: &'a [f64],
}

impl<const D: usize, const M: usize> Kernel for Gather<'_, D, M> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = f64>>(self, isa: I) {
        let Self {
            tile,
            sheet,
            values,
            origins,
            seeds,
            floors,
        } = self;
        sheet.open(values);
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
                Origin::New(seed) => values[slot].fill(isa, &tile.velocity, &seeds[*seed].0),
            }
        }
        values.truncate(origins.len());
        if 2 * values.len() < values.capacity() {
            values.shrink_to_fit();
        }
        sheet.close(isa, values, &tile.weight, floors);
    }
}
