//! The parts of the UGKS flux and of the collision term that depend on the macroscopic state
//! alone. They are found once for all velocities.

use super::cells::{KineticCells, SweepControls};
use super::region::Region;
use crate::base::{Vec3, threads};
use crate::boundary::{Reflection, StencilRule};
use crate::gas::{Conserved, Expansion, FaceGas, StressAndHeatFlux, explicit_share};
use crate::gks::stencil::Peer;
use crate::gks::{Discretisation, Gks, Interface, Opposite, Weights, face_gas};
use crate::mesh::{CellId, FaceId};
use crate::source::Collisions;
use crate::velocity::{
    Correction, Cpu, Discrete, Discretes, Fit, Precision, VelocitySet, components,
};

/// A target's shortfall does no harm in a cell that has fewer collisions than this for each molecule that crosses it.
const RARE: f64 = 1e-4;

/// The macroscopic state that the terms are made from.
pub struct TermInputs<'a, const D: usize> {
    /// The state at the start of a time step.
    pub start: &'a Gks,
    /// The state half a step later. In a steady run it is `start`.
    pub middle: &'a Gks,
    pub cells: &'a KineticCells,
    pub controls: &'a SweepControls,
    /// What each boundary face emits, in the mesh's order.
    pub emitted: &'a [Option<Discrete<D>>],
}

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

/// The part of the face distribution that has not collided: free·f(face − drift·u).
#[derive(Clone, Copy)]
pub struct FreeFlight {
    pub free: f64,
    pub drift: f32,
}

augks_mesh::wire!([const D: usize] CellTerms<D> { velocity, volume, rate, due, retained, growth, smoothness });
augks_mesh::wire!([] FreeFlight { free, drift });

/// The Maxwellian that the molecules arriving at a face are compared with, and its image.
#[derive(Clone, Copy)]
pub(super) struct Reference<const D: usize> {
    pub arriving: Discrete<D>,
    pub returning: Discrete<D>,
}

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
        let cell_terms = |place: usize| {
            let cell = *(region.cells.get(place))
                .unwrap_or_else(|| &region.halo[place - region.cells.len()]);
            let reconstruction = &inputs.start.reconstructions[cell.index()];
            let state = reconstruction.value.primitive();
            let frequency = state.pressure() / reconstruction.viscosity;
            let collisions = Collisions {
                cell,
                gas,
                time: 1.0 / frequency,
                share: 1.0,
            };
            let (state, stress_heat) = if place < region.cells.len() {
                (
                    discr.sources.target(&collisions, state),
                    stress_heat[place].shakhov(gas),
                )
            } else {
                (state, stress_heat[place])
            };
            let fit = Fit::with(cpu, precision, set, &state);
            let fitted = fit.apply(&Expansion::with(&state, &stress_heat));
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
            let collisional = volume * frequency / (volume * frequency + transport);
            (
                fitted.distribution,
                (terms, (fit.correction(), fitted.shortfall * collisional)),
            )
        };
        let (count, mut cells) = (region.cells.len() + region.halo.len(), Vec::new());
        self.targets
            .collect(&discr.comm, self.precision, count, &cell_terms, &mut cells);
        (self.cells, self.fits) = cells.into_iter().unzip();

        let faces = Faces {
            discr,
            region,
            inputs,
            stress_heat,
            fits: &self.fits,
        };
        let collided = |place: usize| faces.collided(region.faces[place]);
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
    for (&cell, &stress_heat) in region.cells.iter().zip(&stress_heat) {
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

/// The inputs to the terms at the faces. `stress_heat` and `fits` are indexed by [`Region::place`].
struct Faces<'a, const D: usize> {
    discr: &'a Discretisation<'a>,
    region: &'a Region<D>,
    inputs: &'a TermInputs<'a, D>,
    stress_heat: &'a [StressAndHeatFlux],
    fits: &'a [(Correction, Conserved)],
}

impl<const D: usize> Faces<'_, D> {
    /// The gas at a face, its weights, and its Maxwellian's correction.
    #[inline(always)]
    fn at(&self, face: &Interface) -> (FaceGas, Weights, Correction) {
        let gas = face_gas(&self.discr.gas, face, |cell| {
            &self.inputs.middle.reconstructions[cell.index()]
        });
        let own = self.fits[self.region.place(face.owner)].0;
        let correction = match face.opposite {
            Opposite::Cell(other) => own.mean(&self.fits[self.region.place(other)].0),
            Opposite::Boundary(_) => own,
        };
        let weights = Weights::at(self.discr.step, face, &gas);
        (gas, weights, correction)
    }

    /// The collided part of the face distribution, equilibrium·f⁺ + space_slope·(u·∇g) +
    /// time_slope·∂g/∂t, and the weights of the free-flight part.
    fn collided(&self, id: FaceId) -> (Discrete<D>, FreeFlight) {
        let face = self.discr.domain.interface(id);
        let (gas, weights, correction) = self.at(face);
        let of = |cell: CellId| &self.stress_heat[self.region.place(cell)];
        let at_face = |flux: &dyn Fn(&StressAndHeatFlux) -> Vec3| {
            let own = flux(of(face.owner));
            match face.opposite {
                Opposite::Cell(other) => own.lerp(&flux(of(other)), face.share),
                Opposite::Boundary(StencilRule::Mirror) => {
                    own - own.dot(&face.normal) * face.normal
                }
                Opposite::Boundary(_) => own,
            }
        };
        let heat = StressAndHeatFlux {
            scalars: self
                .discr
                .gas
                .layout
                .per_mode(|scalar, _| at_face(&|cell| cell.scalars[scalar])),
            ..StressAndHeatFlux::of_heat(at_face(&|cell| cell.heat_flux))
        };
        // In ∂g/∂t, the source terms are (f⁺ − g)/τ.
        let tau = gas.viscosity / gas.equilibrium.pressure();
        let share = (1.0 + weights.time_slope / (tau * weights.equilibrium + f64::MIN_POSITIVE))
            .clamp(0.0, 1.0);
        let collisions = Collisions {
            cell: face.owner,
            gas: &self.discr.gas,
            time: tau,
            share,
        };
        let state = &self.discr.sources.target(&collisions, gas.equilibrium);
        let mut expansion = Expansion::with(state, &heat.shakhov(&self.discr.gas))
            * weights.equilibrium
            + Expansion::space_slope(state, &gas.gradient) * weights.space_slope;
        if self.discr.step.is_some() {
            expansion += Expansion::time_slope(state, &gas.gradient) * weights.time_slope;
        }
        let Weights { free, drift, .. } = weights;
        (
            Discrete::corrected(state, &expansion, &correction, weights.equilibrium),
            FreeFlight {
                free,
                drift: drift as f32,
            },
        )
    }

    /// The Maxwellian that arrives at a reflecting face, and the one that the face returns for it.
    fn reference(&self, id: FaceId) -> Reference<D> {
        let face = &self.discr.domain.faces[id.index()];
        let (gas, _, correction) = self.at(face);
        let states = match self.discr.boundaries.face(id).incoming.reflect {
            Reflection::AntiBounceBack => {
                let middle = self.inputs.middle;
                let adjacent = middle.adjacent(
                    self.discr,
                    face,
                    &gas,
                    &middle.reconstructions[face.owner.index()].value,
                );
                [self.discr
                    .boundaries
                    .condition(id)
                    .held(&self.discr.mesh[id], &adjacent); 2]
            }
            _ => [
                gas.equilibrium,
                gas.equilibrium
                    .variables()
                    .mirrored(&face.normal)
                    .primitive(),
            ],
        };
        let [arriving, returning] = states
            .map(|state| Discrete::corrected(&state, &Expansion::equilibrium(), &correction, 1.0));
        Reference {
            arriving,
            returning,
        }
    }

    /// What a boundary emits, or a continuum cell's free·(f − drift·u·∇g) with f in the
    /// Chapman–Enskog form.
    fn inflow(&self, id: FaceId) -> Discrete<D> {
        let face = &self.discr.domain.faces[id.index()];
        let Opposite::Cell(other) = face.opposite else {
            return self.inputs.emitted[id.index() - self.discr.mesh.interior_faces]
                .expect("an inflow face emits");
        };
        let (gas, weights, correction) = self.at(face);
        let (cell, state) = if self.region.slot(other).is_some() {
            (face.owner, gas.left)
        } else {
            (other, gas.right)
        };
        let reconstruction = &self.inputs.middle.reconstructions[cell.index()];
        let mut expansion = Expansion::with(&state, &self.stress_heat[self.region.place(cell)]);
        expansion -= match self.discr.step {
            None => Expansion::space_slope(&state, &reconstruction.gradient) * weights.drift,
            // The reconstruction is that of mid-step, so it is taken back to the start of the step.
            Some(step) => {
                let gradient = reconstruction.limited_gradient();
                Expansion::space_slope(&state, &gradient) * weights.drift
                    + Expansion::time_slope(&state, &gradient) * (0.5 * step)
            }
        };
        Discrete::corrected(
            &state,
            &(expansion * weights.free),
            &correction,
            weights.free,
        )
    }
}
