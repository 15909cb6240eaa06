//! The parts of the UGKS flux and of the collision term that depend on the macroscopic state
//! alone. They are found once for all velocities.

use super::domain::{Domain, Interface, Opposite};
use super::echo::Reference;
use super::inlet::held;
use super::reconstruction::{FaceGas, Profile};
use super::stencil::Peer;
use super::weights::Weights;
use super::{Boundary, Gks, Region};
use crate::base::Vec3;
use crate::base::team::Wire;
use crate::gas::{Conserved, Deviation, Expansion, Gas};
use crate::mesh::{CellId, FaceId};
use crate::velocity::{
    Correction, Cpu, Discrete, Discretes, Fit, Precision, VelocitySet, components,
};
use rayon::prelude::*;

/// The macroscopic state that the terms are made from.
pub struct Sources<'a, const D: usize> {
    /// One for each cell of the mesh.
    pub profiles: &'a [Profile],
    /// The same, half a step on. In a steady run they are `profiles`.
    pub middle: &'a [Profile],
    /// For each cell of the mesh, the time for which the last step left it still to collide.
    pub deferred: &'a [f64],
    /// Likewise, the factor by which its distribution has yet to grow.
    pub growth: &'a [f64],
    /// Likewise, the share of its slopes that it may use.
    pub slopes: &'a [f64],
    pub precision: Precision,
    /// As [`Terms::caution`].
    pub caution: f64,
    /// One for each cell of the mesh. Only those of kinetic cells are read.
    pub deviations: &'a [Deviation],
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
    /// The collisions that f is still due: it stands for (f + due·f⁺)/(1 + due).
    pub due: f64,
    /// 1/(1 + due).
    pub spared: f64,
    pub growth: f64,
    /// The share of the distribution's gradient that a shock leaves.
    pub smoothness: f32,
}

/// The part of the face distribution that has not collided: free·f(face − drift·u).
#[derive(Clone, Copy)]
pub(super) struct Flight {
    pub free: f64,
    pub drift: f32,
}

impl<const D: usize> Wire for CellTerms<D> {}
impl Wire for Flight {}

/// The terms of one iteration.
#[derive(Default)]
pub struct Terms<const D: usize> {
    /// That of the loops over velocities.
    pub precision: Precision,
    /// The factor by which the sweeps overstate the transport.
    pub caution: f64,
    /// For the kinetic cells, then the halo.
    pub cells: Vec<CellTerms<D>>,
    /// For the same cells: the Shakhov equilibrium f⁺, and in the halo the Chapman–Enskog distribution.
    pub targets: Discretes<D>,
    /// For the same cells: the Maxwellian's correction, and the moments that `target` lacks.
    pub fits: Vec<(Correction, Conserved)>,
    /// For each of the region's faces, the part of the face distribution that has collided.
    pub(super) collided: Discretes<D>,
    pub(super) flights: Vec<Flight>,
    /// For each feed, what enters in place of a kinetic neighbour's free flight.
    pub(super) feeds: Vec<Discrete<D>>,
    /// For each of the region's echoes.
    pub(super) references: Vec<Reference<D>>,
}

impl<const D: usize> Terms<D> {
    /// Frees what only the loops over velocities read.
    pub fn rest(&mut self) {
        (self.targets, self.collided, self.flights) = Default::default();
    }

    pub fn update(
        &mut self,
        cpu: Cpu,
        domain: &Domain,
        set: &VelocitySet<D>,
        region: &Region<D>,
        sources: &Sources<D>,
    ) {
        (self.precision, self.caution) = (sources.precision, sources.caution);
        let (gas, deviations) = (&domain.gas, &deviations(domain, region, sources));
        let cell_terms = |place: usize| {
            let cell = *(region.cells.get(place))
                .unwrap_or_else(|| &region.halo[place - region.cells.len()]);
            let profile = &sources.profiles[cell.index()];
            let state = profile.value.primitive();
            let frequency = state.pressure() / profile.viscosity;
            let (state, deviation) = if place < region.cells.len() {
                (gas.collided(&state, 1.0), shakhov(gas, &deviations[place]))
            } else {
                (state, deviations[place])
            };
            let fit = Fit::with(cpu, sources.precision, set, &state);
            let fitted = fit.apply(&Expansion::with(&state, &deviation));
            let volume = domain.mesh[cell].volume;
            let explicit = domain
                .step
                .map_or(1.0, |step| explicit_share(step * frequency));
            let due = sources.deferred[cell.index()] * frequency;
            let smoothness =
                sources.slopes[cell.index()] * (1.0 - sources.middle[cell.index()].shock());
            let terms = CellTerms {
                velocity: components(&state.velocity),
                volume,
                rate: volume * frequency * explicit,
                due,
                spared: 1.0 / (1.0 + due),
                growth: sources.growth[cell.index()],
                smoothness: smoothness as f32,
            };
            (
                fitted.distribution,
                (terms, (fit.correction(), fitted.shortfall)),
            )
        };
        let (count, mut cells) = (region.cells.len() + region.halo.len(), Vec::new());
        self.targets
            .collect(domain.team, self.precision, count, &cell_terms, &mut cells);
        (self.cells, self.fits) = cells.into_iter().unzip();

        let faces = Faces {
            domain,
            region,
            sources,
            deviations,
            fits: &self.fits,
        };
        let collided = |place: usize| faces.collided(region.faces[place]);
        self.collided.collect(
            domain.team.for_light(region.faces.len()),
            self.precision,
            region.faces.len(),
            &collided,
            &mut self.flights,
        );
        let feeds = region
            .feeds
            .par_iter()
            .with_min_len(128)
            .map(|&id| faces.feed(id));
        feeds.collect_into_vec(&mut self.feeds);
        self.references = region
            .echoes
            .iter()
            .map(|echo| faces.reference(echo.face))
            .collect();
    }
}

/// The share of a step of `x` collision times that is taken at its start, the rest being implicit.
/// It is ½ for short steps, and makes the decay exactly exp(−x) for any.
pub fn explicit_share(x: f64) -> f64 {
    if x < 1e-3 {
        0.5 - x / 12.0
    } else {
        1.0 / x - 1.0 / x.exp_m1()
    }
}

/// How the Shakhov equilibrium departs from the Maxwellian.
#[inline(always)]
pub fn shakhov(gas: &Gas, deviation: &Deviation) -> Deviation {
    Deviation {
        rotation: deviation.rotation * gas.rotation.map_or(0.0, |rotation| 1.0 - rotation.prandtl),
        ..Deviation::of_heat((1.0 - gas.prandtl) * deviation.heat_flux)
    }
}

/// The stress and heat flux of the kinetic cells, then of the halo.
///
/// A halo cell has those of Navier–Stokes. But where it is thinner than the mean free path, its
/// gradient would turn a small difference from its kinetic neighbours into a large stress, and
/// feed that back to them. There it takes their stress and heat flux, which are the same in smooth flow.
fn deviations<const D: usize>(
    domain: &Domain,
    region: &Region<D>,
    sources: &Sources<D>,
) -> Vec<Deviation> {
    let mut deviations: Vec<Deviation> = region
        .cells
        .iter()
        .map(|cell| sources.deviations[cell.index()])
        .collect();
    let mut neighbours = vec![(Deviation::default(), 0.0, 0.0); region.halo.len()];
    for (&cell, &deviation) in region.cells.iter().zip(&deviations) {
        for link in domain.stencil.of(cell) {
            if let Peer::Cell(other) = link.peer
                && let Some(place) = region.place(other).checked_sub(region.cells.len())
            {
                let ((sum, total, nearest), weight) = (
                    &mut neighbours[place],
                    1.0 / link.displacement.norm_squared(),
                );
                *sum += deviation * weight;
                *total += weight;
                *nearest = weight.max(*nearest);
            }
        }
    }
    deviations.extend(
        region
            .halo
            .iter()
            .zip(neighbours)
            .map(|(cell, (sum, total, nearest))| {
                let profile = &sources.profiles[cell.index()];
                let own = 1.0
                    / (1.0
                        + domain
                            .gas
                            .mean_free_path(&profile.value.primitive())
                            .powi(2)
                            * nearest);
                // A cell that only a widened stencil reaches has no neighbours here, and keeps its own.
                let share = (1.0 - own) / total.max(f64::MIN_POSITIVE);
                Gks::deviation(&domain.gas, profile) * own + sum * share
            }),
    );
    deviations
}

/// What the terms of the faces are made from. The last two go by [`Region::place`].
struct Faces<'a, const D: usize> {
    domain: &'a Domain<'a>,
    region: &'a Region<D>,
    sources: &'a Sources<'a, D>,
    deviations: &'a [Deviation],
    fits: &'a [(Correction, Conserved)],
}

impl<const D: usize> Faces<'_, D> {
    /// The gas at a face, its weights, and its Maxwellian's correction.
    #[inline(always)]
    fn at(&self, face: &Interface) -> (FaceGas, Weights, Correction) {
        let gas = FaceGas::new(&self.domain.gas, face, |cell| {
            &self.sources.middle[cell.index()]
        });
        let own = self.fits[self.region.place(face.owner)].0;
        let correction = match face.opposite {
            Opposite::Cell(other) => own.mean(&self.fits[self.region.place(other)].0),
            Opposite::Boundary(_) => own,
        };
        let weights = Weights::at(self.domain, face, &gas);
        (gas, weights, correction)
    }

    /// equilibrium·f⁺ + streaming·(u·∇g) + ageing·∂g/∂t, and the weights of the rest.
    fn collided(&self, id: FaceId) -> (Discrete<D>, Flight) {
        let face = self.domain.interface(id);
        let (gas, weights, correction) = self.at(face);
        let of = |cell: CellId| &self.deviations[self.region.place(cell)];
        let at_face = |flux: fn(&Deviation) -> Vec3| {
            let own = flux(of(face.owner));
            match face.opposite {
                Opposite::Cell(other) => own.lerp(&flux(of(other)), face.share),
                Opposite::Boundary(Boundary::Symmetry) => own - own.dot(&face.normal) * face.normal,
                Opposite::Boundary(_) => own,
            }
        };
        let heat = Deviation {
            rotation: at_face(|deviation| deviation.rotation),
            ..Deviation::of_heat(at_face(|deviation| deviation.heat_flux))
        };
        // In ∂g/∂t, the exchange with rotation is (f⁺ − g)/τ.
        let tau = gas.viscosity / gas.equilibrium.pressure();
        let share = (1.0 + weights.ageing / (tau * weights.equilibrium + f64::MIN_POSITIVE))
            .clamp(0.0, 1.0);
        let state = &self.domain.gas.collided(&gas.equilibrium, share);
        let mut expansion = Expansion::with(state, &shakhov(&self.domain.gas, &heat))
            * weights.equilibrium
            + Expansion::streaming(state, &gas.gradient) * weights.streaming;
        if self.domain.step.is_some() {
            expansion += Expansion::ageing(state, &gas.gradient) * weights.ageing;
        }
        let Weights { free, drift, .. } = weights;
        (
            Discrete::corrected(state, &expansion, &correction, weights.equilibrium),
            Flight {
                free,
                drift: drift as f32,
            },
        )
    }

    /// The Maxwellian at an echo's face, and what the face makes of it.
    fn reference(&self, id: FaceId) -> Reference<D> {
        let face = &self.domain.faces[id.index()];
        let (gas, _, correction) = self.at(face);
        let states = match face.opposite {
            Opposite::Boundary(Boundary::Pressure(set)) => {
                [held(&set, face, &gas, &self.sources.middle[face.owner.index()]); 2]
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
    fn feed(&self, id: FaceId) -> Discrete<D> {
        let face = &self.domain.faces[id.index()];
        let Opposite::Cell(other) = face.opposite else {
            return self.sources.emitted[id.index() - self.domain.mesh.interior_faces]
                .expect("a feed emits");
        };
        let (gas, weights, correction) = self.at(face);
        let (cell, state) = if self.region.slot(other).is_some() {
            (face.owner, gas.left)
        } else {
            (other, gas.right)
        };
        let profile = &self.sources.middle[cell.index()];
        let mut expansion = Expansion::with(&state, &self.deviations[self.region.place(cell)]);
        expansion -= match self.domain.step {
            None => Expansion::streaming(&state, &profile.gradient) * weights.drift,
            // Back from the middle of the step to its start.
            Some(step) => {
                let gradient = profile.limited_gradient();
                Expansion::streaming(&state, &gradient) * weights.drift
                    + Expansion::ageing(&state, &gradient) * (0.5 * step)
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
