//! The distributions of the kinetic cells: their creation, their update and their measurement.

use super::cells::{KineticCells, SweepControls, continuum_stress_heat, plausible};
use super::distribution_source::{DistributionSource, SourceInputs};
use super::equation::Equation;
use super::face_terms::TermInputs;
use super::kernel::Task;
use super::negligible::negligible_masses;
use super::region::Region;
use super::remap::{Gather, Origin};
use super::saved::Tables;
use super::solver::{KineticSolver, MemoryCheck};
use super::terms::Terms;
use super::transport::Transport;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::base::threads;
use crate::gas::{
    Conserved, Expansion, Primitive, Reconstruction, StressAndHeatFlux, explicit_share,
};
use crate::gks::{Discretisation, Gks, Order};

use crate::source::{EquilibriumVisitor, KineticSource};
use crate::velocity::{
    Columns, Cpu, Discrete, Precision, Row, SetView, TileStore, VelocityPartition, VelocitySet,
    departure, fit, transfer_set,
};

/// The largest stress and heat flux of a new distribution, over p and p√(2RT). More would make much
/// of it negative.
const LARGEST_STRESS: f64 = 0.5;

/// The distributions with `D` velocity directions and `M` reduced parts.
pub(super) struct Distributions<const D: usize, const M: usize> {
    cpu: Cpu,
    cells: KineticCells,
    /// One store for each of this rank's tiles. A continuum cell has no slot in them.
    values: Vec<TileStore<M>>,
    packed: bool,
    peak_bytes: usize,
    /// For each boundary face, the state that it emits and that Maxwellian on the set.
    emitters: Vec<Option<(Primitive, Discrete<D>)>>,
    equation: Equation<D>,
    transport: Transport<D, M>,
}

impl<const D: usize, const M: usize> Distributions<D, M> {
    /// Starts with no kinetic cells. `packed` chooses the kind of [`TileStore`].
    pub fn new(
        cpu: Cpu,
        discr: &Discretisation,
        set: VelocitySet<D>,
        source: Option<Box<dyn KineticSource>>,
        packed: bool,
    ) -> Self {
        let (cells, partition) = (
            KineticCells::new(discr),
            VelocityPartition::new(&discr.comm, &set),
        );
        Self {
            cpu,
            values: vec![TileStore::new(packed); partition.own().len()],
            packed,
            peak_bytes: 0,
            emitters: vec![None; cells.emission.len()],
            equation: Equation {
                region: Region::new(discr, &set, &cells.mask()),
                source: source
                    .map(|source| DistributionSource::new(source, &set, discr.mesh.cells.len())),
                set,
                partition,
                terms: Terms::default(),
                floors: Vec::new(),
                thresholds: Vec::new(),
            },
            cells,
            transport: Transport::default(),
        }
    }

    /// The discrete distribution that has this state and the moments of `expansion`.
    fn fitted(&self, state: &Primitive, expansion: &Expansion) -> Discrete<D> {
        fit(self.cpu, &self.equation.set, state, expansion).distribution
    }

    /// What each boundary face emits now. A Maxwellian is fitted anew only when its state has changed.
    fn emitted(&mut self, discr: &Discretisation) -> Vec<Option<Discrete<D>>> {
        let mut emitted = Vec::with_capacity(self.emitters.len());
        for (face, boundary) in discr.boundaries.faces().iter().enumerate() {
            let emitter =
                |state: Primitive| (state, self.fitted(&state, &Expansion::equilibrium()));
            if self.emitters[face].as_ref().map(|emitter| emitter.0) != boundary.incoming.emit {
                self.emitters[face] = boundary.incoming.emit.map(emitter);
            }
            let diffuse = self.emitters[face]
                .map(|(_, maxwellian)| maxwellian.scaled(1.0 - boundary.specular_share()));
            emitted.push(diffuse.map(|maxwellian| maxwellian.scaled(self.cells.emission[face])));
        }
        emitted
    }

    fn find_floors(&mut self, discr: &Discretisation, reconstructions: &[Reconstruction]) {
        // A transient drops nothing: a wave comes into a tile by steps that are each negligible.
        let drops = self.packed && discr.step.is_none();
        let skips = self.equation.terms.precision == Precision::Single;
        [self.equation.floors, self.equation.thresholds] =
            negligible_masses(&self.cells.list, reconstructions, [drops, skips]);
    }

    fn note_memory(&mut self) {
        self.peak_bytes = self
            .peak_bytes
            .max(self.values.iter().map(TileStore::bytes).sum());
    }

    /// This rank's share of one of the [departures](KineticSolver::departures).
    fn departure(
        &self,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
        slot: usize,
    ) -> f64 {
        let (cell, equation) = (self.cells.list[slot], &self.equation);
        let reconstruction = &reconstructions[cell.index()];
        let (state, growth) = (
            reconstruction.value.primitive(),
            self.cells.growth[cell.index()],
        );
        // The stored distribution has yet to relax towards f⁺, so the same relaxation is undone in the model.
        let due = self.cells.deferred[cell.index()] * state.pressure() / reconstruction.viscosity;
        let stress_heat = continuum_stress_heat(discr, reconstruction, cell) * (1.0 + due)
            - self.cells.stress_heat[cell.index()].shakhov(&discr.gas) * due;
        let correction = equation
            .terms
            .fits
            .get(slot)
            .map(|fit| fit.0)
            .unwrap_or_default();
        let model = Discrete::corrected(
            &state,
            &Expansion::with(&state, &stress_heat),
            &correction,
            1.0,
        );
        let tiles = (&equation.set, equation.partition.own());
        departure(
            self.cpu,
            tiles,
            &self.values,
            slot,
            &model.scaled(1.0 / growth),
        ) * growth
            / (1.0 + due)
    }
}

impl<const D: usize, const M: usize> KineticSolver for Distributions<D, M> {
    fn set(&self) -> &dyn SetView {
        &self.equation.set
    }

    fn cells(&self) -> &KineticCells {
        &self.cells
    }

    fn cells_mut(&mut self) -> &mut KineticCells {
        &mut self.cells
    }

    fn pack(&mut self) {
        self.packed = true;
        self.values.fill(TileStore::new(true));
    }

    fn remap(&mut self, discr: &Discretisation, reconstructions: &[Reconstruction], mask: &[bool]) {
        let region = Region::new(discr, &self.equation.set, mask);
        let (mut fresh, mut origins) = (Vec::new(), Vec::new());
        for &cell in &region.cells {
            let slot = self.cells.slot(cell);
            origins.push(slot.map_or(Origin::New(fresh.len()), Origin::Slot));
            fresh.extend(slot.is_none().then_some(cell));
        }
        let own = &fresh[discr.comm.part(fresh.len())];
        let mut seeds = threads::each_by(own.len(), 16, &|place| {
            let (cell, reconstruction) = (own[place], &reconstructions[own[place].index()]);
            let state = reconstruction.value.primitive();
            let stress_heat =
                continuum_stress_heat(discr, reconstruction, cell).bounded(&state, LARGEST_STRESS);
            (
                self.fitted(&state, &Expansion::with(&state, &stress_heat)),
                stress_heat,
            )
        });
        discr.comm.complete(&mut seeds, fresh.len());
        for (cell, (_, stress_heat)) in fresh.iter().zip(&seeds) {
            self.cells.stress_heat[cell.index()] = *stress_heat;
            self.cells.deferred[cell.index()] = 0.0;
            self.cells.growth[cell.index()] = 1.0;
        }
        self.cells.replace(discr, reconstructions, &region.cells);
        self.equation.region = region;
        self.find_floors(discr, reconstructions);
        let (cpu, equation) = (self.cpu, &self.equation);
        let tiles_per_task = self
            .values
            .len()
            .div_ceil(4 * rayon::current_num_threads())
            .max(1);
        threads::update_chunks(&mut self.values, tiles_per_task, &|places, stores| {
            let values = &mut Vec::new();
            for (&tile, store) in equation.partition.own()[places].iter().zip(stores) {
                cpu.run(Gather {
                    tile: &equation.set.tiles[tile],
                    store,
                    values,
                    origins: &origins,
                    seeds: &seeds,
                    floors: &equation.floors,
                });
            }
        });
        self.note_memory();
    }

    fn prepare(
        &mut self,
        discr: &Discretisation,
        start: &Gks,
        middle: &Gks,
        controls: &SweepControls,
    ) {
        let emitted = &self.emitted(discr);
        let inputs = TermInputs {
            start,
            middle,
            cells: &self.cells,
            controls,
            emitted,
        };
        let Equation {
            terms, set, region, ..
        } = &mut self.equation;
        terms.update(self.cpu, discr, set, region, &inputs);
        self.cells.growth.fill(1.0);
        self.find_floors(discr, &start.reconstructions);
    }

    fn update_source(
        &mut self,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
    ) -> bool {
        let Some(mut source) = self.equation.source.take() else {
            return false;
        };
        source.update(
            discr,
            reconstructions,
            &self.cells,
            &self.equation.partition,
            self,
        );
        self.equation.source = Some(source);
        true
    }

    fn transport(&mut self, task: Task) {
        self.transport
            .run(self.cpu, task, &self.equation, &mut self.values);
        self.note_memory();
    }

    fn write_fluxes(&mut self, discr: &Discretisation, fluxes: &mut [Conserved]) {
        let mut factors = vec![1.0; self.cells.emission.len()];
        self.transport
            .write_fluxes(discr, &self.equation.region, fluxes, &mut factors);
        self.transport.moments.write_incident(
            discr,
            &self.equation.region,
            &mut self.cells.incident,
        );
        for face in &self.equation.region.faces {
            if let Some(flux) = fluxes.get_mut(face.index()) {
                flux.momentum -= discr.datum * discr.domain.faces[face.index()].normal;
            }
        }
        if let Some(step) = discr.step {
            let factor = |face: usize| factors[face - discr.mesh.interior_faces];
            self.transport
                .reflux(self.cpu, step, &self.equation, &mut self.values, &factor);
        }
        for (emission, factor) in self.cells.emission.iter_mut().zip(factors) {
            *emission = (*emission * factor.max(0.1)).max(1e-30);
        }
    }

    fn turning_force(&self, slot: usize) -> f64 {
        self.transport
            .moments
            .turning_forces
            .get(slot)
            .copied()
            .unwrap_or(0.0)
    }

    fn moments(&self, slot: usize, state: &Primitive) -> (Conserved, StressAndHeatFlux) {
        let (conserved, stress_heat) = self.transport.moments.content[slot].gas(&state.velocity);
        // Where the set cannot represent f⁺ exactly, collisions conserve only if f matches the discrete
        // moments of f⁺. So the moments that f⁺ lacks are added.
        (conserved + self.equation.terms.fits[slot].1, stress_heat)
    }

    fn release(&mut self) {
        self.transport.release();
        self.equation.terms.release();
    }

    fn end_step(
        &mut self,
        discr: &Discretisation,
        step: f64,
        before: &[Reconstruction],
        after: &[Primitive],
    ) {
        let cells = &mut self.cells;
        for (cell, content) in cells
            .list
            .iter()
            .map(|cell| cell.index())
            .zip(&self.transport.moments.content)
        {
            let Reconstruction {
                value, viscosity, ..
            } = before[cell];
            cells.deferred[cell] = step * (1.0 - explicit_share(step * value.pressure / viscosity));
            let due = cells.deferred[cell] / discr.gas.collision_time(&after[cell]);
            let (_, stress_heat) = content.gas(&value.velocity);
            cells.stress_heat[cell] = plausible(stress_heat.relaxed(&discr.gas, due), &after[cell]);
        }
    }

    fn departures(
        &self,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
        slots: &[usize],
    ) -> Vec<f64> {
        let slots_per_task = 4 + 400 / self.equation.set.tiles.len();
        let mut masses = threads::each_by(slots.len(), slots_per_task, &|place| {
            self.departure(discr, reconstructions, slots[place])
        });
        discr.comm.sum(&mut masses);
        masses
    }

    fn quadrature_errors(&self) -> Vec<f64> {
        let fits = self.equation.terms.fits.iter().take(self.cells.list.len());
        fits.map(|(correction, _)| correction.size()).collect()
    }

    fn peak_bytes(&self) -> usize {
        self.peak_bytes
    }

    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        discr: &Discretisation,
        states: &[Primitive],
        fits: &MemoryCheck,
    ) -> Result<(), CheckpointError> {
        let mut form = (D, M);
        transfer.value("distribution", &mut form)?;
        transfer.validate(|| form == (D, M), "distribution")?;
        let mut mask = self.cells.mask();
        transfer.cells("cells.kinetic", &mut mask)?;
        if let Some(set) = transfer_set(transfer, &self.equation.set, discr.mesh)? {
            fits(
                set.count,
                mask.iter().filter(|&&is_kinetic| is_kinetic).count(),
            )?;
            let source = self.equation.source.take();
            *self = Self::new(self.cpu, discr, set, None, self.packed);
            self.equation.source = source;
        }
        let columns = &Columns::transfer(transfer, &self.equation.set)?;
        if transfer.is_loading() {
            let (values, mut gks): (Vec<_>, _) = (
                states.iter().map(Primitive::variables).collect(),
                Gks::default(),
            );
            gks.reconstruct(discr, &values, Order::Second);
            self.remap(discr, &gks.reconstructions, &mask);
            self.prepare(discr, &gks, &gks, &SweepControls::default());
        }
        self.cells.transfer(transfer)?;

        let Equation {
            set,
            partition,
            region,
            floors,
            ..
        } = &self.equation;
        let tables = Tables {
            columns,
            set,
            partition,
            region,
        };
        tables.transfer_values(
            transfer,
            self.cpu,
            (&mut self.values, self.packed),
            floors,
            discr.step.is_none(),
        )?;
        if discr.step.is_none() {
            let reflections = &mut self.transport.reflections;
            let mut is_held = !reflections.faces.is_empty();
            transfer.value("arriving", &mut is_held)?;
            if is_held {
                if transfer.is_loading() {
                    reflections.fit(self.cpu, &self.equation);
                }
                tables.transfer_arriving(transfer, reflections, discr.mesh)?;
            }
        }
        self.note_memory();
        let Equation {
            set,
            partition,
            source,
            ..
        } = &mut self.equation;
        source.as_mut().map_or(Ok(()), |source| {
            source.transfer(transfer, discr, set, columns, partition)
        })
    }

    fn set_cpu(&mut self, cpu: Cpu) {
        self.cpu = cpu;
    }
}

impl<const D: usize, const M: usize> SourceInputs for Distributions<D, M> {
    fn stored(&self, slot: usize, place: usize) -> Row {
        self.values[place].get::<f64>(slot).0[0]
    }

    fn due(&self, slot: usize) -> f64 {
        self.equation.terms.cells[slot].due
    }

    fn equilibria(&self, slot: usize, state: &Primitive, visit: &mut EquilibriumVisitor) {
        let terms = &self.equation.terms;
        let maxwellian =
            Discrete::corrected(state, &Expansion::equilibrium(), &terms.fits[slot].0, 1.0);
        let both = [&maxwellian, &terms.targets.get()[slot]];
        for (number, tile) in self.equation.set.tiles.iter().enumerate() {
            let [maxwellian, target] =
                both.map(|distribution| distribution.on_tile::<M>(self.cpu, tile));
            visit(number, &maxwellian.0[0], &target.0[0]);
        }
    }
}
