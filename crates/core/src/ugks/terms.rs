//! The parts of the UGKS flux and of the collision term that depend on the macroscopic state
//! alone. They are found once for all velocities.

use super::face_terms::{Faces, FreeFlight, Reference, TermInputs};
use super::region::Region;
use crate::base::cache::prefetch;
use crate::base::threads;
use crate::gas::{Conserved, Expansion, Primitive, StressAndHeatFlux, explicit_share};
use crate::gks::stencil::Peer;
use crate::gks::{Discretisation, Gks};
use crate::source::Collisions;
use crate::velocity::{
    Correction, Cpu, Discrete, Discretes, Fits, Keep, Precision, VelocitySet, components,
};
use std::ops::Range;

/// A target's shortfall does no harm in a cell that has fewer collisions than this for each molecule that crosses it.
const RARE: f64 = 1e-4;

/// The number of cells whose targets are fitted together.
const FITS: usize = 8;

/// What the loops over velocities need of a kinetic cell.
#[derive(Clone, Copy)]
pub struct CellTerms<const D: usize> {
    pub velocity: [f64; D],
    pub volume: f64,
    /// Volume/τ, times the share of a time step's collisions that are explicit.
    pub rate: f64,
    /// The deferred collision time over τ. The stored f stands for (f + due·f⁺)/(1 + due).
    pub due: f64,
    /// 1/(1 + due).
    pub retained: f64,
    pub growth: f64,
    /// The share of the distribution's gradient that is used. It falls to 0 inside a shock.
    pub smoothness: f32,
}

impl<const D: usize> Default for CellTerms<D> {
    fn default() -> Self {
        Self {
            velocity: [0.0; D],
            volume: 0.0,
            rate: 0.0,
            due: 0.0,
            retained: 0.0,
            growth: 0.0,
            smoothness: 0.0,
        }
    }
}

augks_mesh::wire!([const D: usize] CellTerms<D> { velocity, volume, rate, due, retained, growth, smoothness });

/// The terms of one iteration.
#[derive(Default)]
pub struct Terms<const D: usize> {
    /// The precision of the loops over velocities.
    pub precision: Precision,
    /// The factor on the transport terms in the diagonal of the sweeps.
    pub diagonal_factor: f64,
    /// The terms of each kinetic cell, and then of each halo cell.
    pub cells: Vec<CellTerms<D>>,
    /// In the order of `cells`: the Shakhov equilibrium f⁺ of a kinetic cell, or the Chapman–Enskog
    /// distribution of a halo cell.
    pub targets: Discretes<D>,
    /// In the order of `cells`: the correction of the discrete Maxwellian, and the moments that the
    /// target lacks, as far as collisions are frequent enough for them to matter.
    pub fits: Vec<(Correction, Conserved)>,
    /// For each of the region's faces, the part of the face distribution that has collided.
    pub(super) collided: Discretes<D>,
    pub(super) flights: Vec<FreeFlight>,
    /// For each inflow face, what enters in place of a kinetic neighbour's free flight.
    pub(super) inflows: Vec<Discrete<D>>,
    /// The reference Maxwellians of each of the region's reflecting faces.
    pub(super) references: Vec<Reference<D>>,
}

impl<const D: usize> Terms<D> {
    /// Frees what only the loops over velocities read.
    pub fn release(&mut self) {
        (self.targets, self.collided, self.flights) = Default::default();
    }

    pub fn update(
        &mut self,
        cpu: Cpu,
        discr: &Discretisation,
        set: &VelocitySet<D>,
        region: &Region<D>,
        inputs: &TermInputs<D>,
    ) {
        (self.precision, self.diagonal_factor) = (
            cpu.offers(inputs.controls.precision),
            inputs.controls.diagonal_factor,
        );
        let (gas, stress_heat) = (&discr.gas, &stress_and_heat(discr, region, inputs));
        let precision = self.precision;
        let of_cells = |places: Range<usize>, keep: &mut Keep<D, _>| {
            cpu.compiled(
                #[inline(always)]
                || {
                    let (mut fits, mut expansions) =
                        (Fits::<D, FITS>::empty(), [Expansion::default(); FITS]);
                    let mut found = [(CellTerms::default(), 0.0); FITS];
                    for first in places.clone().step_by(FITS) {
                        let count = FITS.min(places.end - first);
                        for (lane, place) in (first..first + count).enumerate() {
                            if let Some(ahead) = region.cells.get(place + 3) {
                                prefetch(&inputs.start.reconstructions[ahead.index()]);
                                prefetch(
                                    &inputs.middle.reconstructions[ahead.index()].limiter.shock,
                                );
                                prefetch(&discr.mesh[*ahead].volume);
                                prefetch(&stress_heat[place + 3]);
                            }
                            let (state, terms) = cell_terms(discr, region, inputs, place);
                            let own = match place < region.cells.len() {
                                true => stress_heat[place].shakhov(gas),
                                false => stress_heat[place],
                            };
                            (found[lane], expansions[lane]) =
                                (terms, Expansion::with(&state, &own));
                            fits.integrate(cpu, precision, set, lane, &state);
                        }
                        fits.apply(
                            &expansions[..count],
                            #[inline(always)]
                            |lane, fitted| {
                                let (terms, collisional) = found[lane];
                                keep(
                                    first + lane,
                                    &fitted.distribution,
                                    (terms, (fitted.correction, fitted.shortfall * collisional)),
                                );
                            },
                        );
                    }
                },
            )
        };
        let (count, mut cells) = (region.cells.len() + region.halo.len(), Vec::new());
        self.targets
            .collect(&discr.comm, self.precision, count, &of_cells, &mut cells);
        (self.cells, self.fits) = cells.into_iter().unzip();

        let faces = Faces {
            discr,
            region,
            inputs,
            stress_heat,
            fits: &self.fits,
        };
        let collided = |places, keep: &mut Keep<D, _>| faces.collided(places, keep);
        self.collided.collect(
            discr.comm.for_light_loop(region.faces.len()),
            self.precision,
            region.faces.len(),
            &collided,
            &mut self.flights,
        );
        let inflow = |place: usize| faces.inflow(region.inflow_faces[place]);
        threads::fill(&mut self.inflows, 0..region.inflow_faces.len(), 128, inflow);
        self.references = region
            .reflecting_faces
            .iter()
            .map(|reflector| faces.reference(reflector.face))
            .collect();
    }
}

/// The state of the target of the cell at `place` in the region, its terms, and how far its collisions outweigh
/// its transport.
#[inline(always)]
fn cell_terms<const D: usize>(
    discr: &Discretisation,
    region: &Region<D>,
    inputs: &TermInputs<D>,
    place: usize,
) -> (Primitive, (CellTerms<D>, f64)) {
    let cell =
        *(region.cells.get(place)).unwrap_or_else(|| &region.halo[place - region.cells.len()]);
    let reconstruction = &inputs.start.reconstructions[cell.index()];
    let mut state = reconstruction.value.primitive();
    let frequency = state.pressure() / reconstruction.viscosity;
    if place < region.cells.len() {
        let collisions = Collisions {
            cell,
            gas: &discr.gas,
            time: 1.0 / frequency,
            share: 1.0,
        };
        state = discr.sources.target(&collisions, state);
    }
    let volume = discr.mesh[cell].volume;
    let explicit = discr
        .step
        .map_or(1.0, |step| explicit_share(step * frequency));
    let due = inputs.cells.deferred[cell.index()] * frequency;
    let smoothness = 1.0 - inputs.middle.reconstructions[cell.index()].shock();
    let terms = CellTerms {
        velocity: components(&state.velocity),
        volume,
        rate: volume * frequency * explicit,
        due,
        retained: 1.0 / (1.0 + due),
        growth: inputs.cells.growth[cell.index()],
        smoothness: smoothness as f32,
    };
    let transport = RARE * state.probable_speed() * discr.domain.surfaces[cell.index()];
    (
        state,
        (terms, volume * frequency / (volume * frequency + transport)),
    )
}

/// The stress and heat flux of the kinetic cells, then of the halo.
///
/// A halo cell has the Navier–Stokes stress and heat flux. But where the cell is thinner than the mean
/// free path, its gradient would turn a small difference from its kinetic neighbours into a large stress,
/// and feed that back to them. There it takes the neighbours' values, which are the same in smooth flow.
fn stress_and_heat<const D: usize>(
    discr: &Discretisation,
    region: &Region<D>,
    inputs: &TermInputs<D>,
) -> Vec<StressAndHeatFlux> {
    let mut stress_heat: Vec<StressAndHeatFlux> = region
        .cells
        .iter()
        .map(|cell| inputs.cells.stress_heat[cell.index()])
        .collect();
    let mut neighbours = vec![(StressAndHeatFlux::default(), 0.0, 0.0); region.halo.len()];
    let beside_halo = region
        .cells
        .iter()
        .zip(&stress_heat)
        .filter(|_| !region.halo.is_empty());
    for (&cell, &stress_heat) in beside_halo {
        for link in discr.domain.stencil.of(cell) {
            if let Peer::Cell(other) = link.peer
                && let Some(place) = region.place(other).checked_sub(region.cells.len())
            {
                let ((sum, total, nearest), weight) = (
                    &mut neighbours[place],
                    1.0 / link.displacement.norm_squared(),
                );
                *sum += stress_heat * weight;
                *total += weight;
                *nearest = weight.max(*nearest);
            }
        }
    }
    stress_heat.extend(
        region
            .halo
            .iter()
            .zip(neighbours)
            .map(|(cell, (sum, total, nearest))| {
                let reconstruction = &inputs.start.reconstructions[cell.index()];
                let own = 1.0
                    / (1.0
                        + discr
                            .gas
                            .mean_free_path(&reconstruction.value.primitive())
                            .powi(2)
                            * nearest);
                // A cell that only a widened stencil reaches has no neighbours here, and keeps its own.
                let share = (1.0 - own) / total.max(f64::MIN_POSITIVE);
                Gks::stress_heat(&discr.gas, reconstruction) * own + sum * share
            }),
    );
    stress_heat
}
