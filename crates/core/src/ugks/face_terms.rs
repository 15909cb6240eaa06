//! The parts of the distribution at a face that depend on the macroscopic state alone.

use super::cells::{KineticCells, SweepControls};
use super::region::Region;
use crate::base::Vec3;
use crate::base::cache::prefetch;
use crate::boundary::{Reflection, StencilRule};
use crate::gas::{
    Batch, Conserved, Expansion, FaceGas, Gradient, LANES, Numbers, Primitive, Scalars,
    StressAndHeatFlux,
};
use crate::gks::{
    Discretisation, FaceBatch, Gks, Interface, Opposite, Weights, between, face_gas, in_form,
};
use crate::mesh::{CellId, FaceId};
use crate::source::Collisions;
use crate::velocity::{Correction, Discrete, Keep};
use crate::{batch, numbers};
use std::ops::Range;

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

/// The part of the face distribution that has not collided: free·f(face − drift·u).
#[derive(Clone, Copy, Default)]
pub struct FreeFlight {
    pub free: f64,
    pub drift: f32,
}

augks_mesh::wire!([] FreeFlight { free, drift });

/// The Maxwellian that the molecules arriving at a face are compared with, and its image.
#[derive(Clone, Copy)]
pub(super) struct Reference<const D: usize> {
    pub arriving: Discrete<D>,
    pub returning: Discrete<D>,
}

/// What the molecules that collide at a face relax towards, and for how long.
#[derive(Clone, Copy)]
struct Meeting {
    state: Primitive,
    gradient: Gradient,
    weights: Weights,
    collision_time: f64,
}
numbers!(
    Meeting {
        state,
        gradient,
        weights,
        collision_time
    } = Self {
        state: Numbers::zero(),
        gradient: Numbers::zero(),
        weights: Numbers::zero(),
        collision_time: 0.0,
    }
);

impl Meeting {
    #[inline(always)]
    fn new(step: Option<f64>, face: &Interface, gas: &FaceGas) -> Self {
        Self {
            state: gas.equilibrium,
            gradient: gas.gradient,
            weights: Weights::at(step, face, gas),
            collision_time: gas.viscosity / gas.equilibrium.pressure(),
        }
    }
}

/// Calls `then` with the meetings at each [`LANES`] of these faces, and with the place of the first among them.
fn meetings<const TRANSIENT: bool, const MODES: bool>(
    discr: &Discretisation,
    middle: &Gks,
    ids: &[FaceId],
    then: &mut dyn FnMut(usize, &mut batch!(Meeting)),
) {
    let of = |cell: CellId| &middle.reconstructions[cell.index()];
    discr.cpu.compiled(
        #[inline(always)]
        || {
            let (mut batch, mut meetings) = (
                FaceBatch::<TRANSIENT, MODES>::new(discr),
                <batch!(Meeting)>::default(),
            );
            for (first, own) in (0..).step_by(LANES).zip(ids.chunks(LANES)) {
                for (lane, &id) in own.iter().enumerate().take(LANES) {
                    let face_at = |ahead: usize| {
                        discr
                            .domain
                            .interface(ids[(first + lane + ahead).min(ids.len() - 1)])
                    };
                    prefetch(face_at(2 * LANES));
                    if let Opposite::Cell(other) = face_at(LANES).opposite {
                        prefetch(of(face_at(LANES).owner));
                        prefetch(of(other));
                    }
                    let face = discr.domain.interface(id);
                    if let Opposite::Cell(other) = face.opposite {
                        batch.put(lane, face, [of(face.owner), of(other)]);
                    }
                }
                for lane in 0..LANES {
                    let (face, [left, right]) = batch.get(lane);
                    meetings.put(
                        lane,
                        Meeting::new(batch.setting().step, &face, &between(&face, &left, &right)),
                    );
                }
                finish_meetings(discr, middle, own, &mut meetings);
                then(first, &mut meetings);
            }
        },
    );
}

/// Finds the `meetings` at those of the faces that are on a boundary, and adds the source terms to all.
#[inline(never)]
fn finish_meetings(
    discr: &Discretisation,
    middle: &Gks,
    ids: &[FaceId],
    meetings: &mut batch!(Meeting),
) {
    for (lane, &id) in ids.iter().enumerate() {
        let face = discr.domain.interface(id);
        if let Opposite::Boundary(_) = face.opposite {
            let gas = face_gas(&discr.gas, face, |cell| {
                &middle.reconstructions[cell.index()]
            });
            meetings.put(lane, Meeting::new(discr.step, face, &gas));
        }
        if !discr.sources.is_empty() {
            let mut meeting = meetings.get(lane);
            let (time, weights) = (meeting.collision_time, meeting.weights);
            // In ∂g/∂t, the source terms are (f⁺ − g)/τ.
            let share = 1.0 + weights.time_slope / (time * weights.equilibrium + f64::MIN_POSITIVE);
            let collisions = Collisions {
                cell: face.owner,
                gas: &discr.gas,
                time,
                share: share.clamp(0.0, 1.0),
            };
            meeting.state = discr.sources.target(&collisions, meeting.state);
            meetings.put(lane, meeting);
        }
    }
}

/// What a face takes from the distributions of its cells: the heat fluxes of Shakhov's equilibrium, and the correction
/// of the Maxwellian.
#[derive(Clone, Copy)]
struct Inherited {
    heat_flux: Vec3,
    scalars: Scalars<Vec3>,
    correction: Correction,
}
numbers!(
    Inherited {
        heat_flux,
        scalars,
        correction
    } = Self {
        heat_flux: Numbers::zero(),
        scalars: Numbers::zero(),
        correction: Numbers::zero(),
    }
);

/// The inputs to the terms at the faces. `stress_heat` and `fits` are indexed by [`Region::place`].
pub(super) struct Faces<'a, const D: usize> {
    pub discr: &'a Discretisation<'a>,
    pub region: &'a Region<D>,
    pub inputs: &'a TermInputs<'a, D>,
    pub stress_heat: &'a [StressAndHeatFlux],
    pub fits: &'a [(Correction, Conserved)],
}

impl<const D: usize> Faces<'_, D> {
    /// The gas at a face, its weights, and its Maxwellian's correction.
    #[inline(always)]
    fn at(&self, face: &Interface) -> (FaceGas, Weights, Correction) {
        let gas = face_gas(&self.discr.gas, face, |cell| {
            &self.inputs.middle.reconstructions[cell.index()]
        });
        let weights = Weights::at(self.discr.step, face, &gas);
        (gas, weights, self.inherited(face).correction)
    }

    #[inline(always)]
    fn inherited(&self, face: &Interface) -> Inherited {
        let of = |cell: CellId| {
            let place = self.region.place(cell);
            (
                self.stress_heat[place].shakhov(&self.discr.gas),
                &self.fits[place].0,
            )
        };
        let (own, correction) = of(face.owner);
        let along = |flux: Vec3| flux - flux.dot(&face.normal) * face.normal;
        let (heat_flux, scalars, correction) = match face.opposite {
            Opposite::Cell(other) => {
                let (other, theirs) = of(other);
                let heat = own * (1.0 - face.share) + other * face.share;
                (heat.heat_flux, heat.scalars, correction.mean(theirs))
            }
            Opposite::Boundary(StencilRule::Mirror) => {
                (along(own.heat_flux), own.scalars.map(along), *correction)
            }
            Opposite::Boundary(_) => (own.heat_flux, own.scalars, *correction),
        };
        Inherited {
            heat_flux,
            scalars,
            correction,
        }
    }

    /// For each of these `places` among the region's faces: the collided part of the face distribution,
    /// equilibrium·f⁺ + space_slope·(u·∇g) + time_slope·∂g/∂t, and the weights of the free-flight part.
    pub fn collided(&self, places: Range<usize>, keep: &mut Keep<D, FreeFlight>) {
        let (discr, ids) = (self.discr, &self.region.faces[places.clone()]);
        let (mut inherited, mut found) = (
            <batch!(Inherited)>::default(),
            Batch::<Discrete<D>, 32>::default(),
        );
        let mut then = |first: usize, meetings: &mut batch!(Meeting)| {
            discr.cpu.compiled(
                #[inline(always)]
                || {
                    let count = LANES.min(ids.len() - first);
                    for lane in 0..count {
                        inherited.put(
                            lane,
                            self.inherited(discr.domain.interface(ids[first + lane])),
                        );
                    }
                    for lane in 0..LANES {
                        let Meeting {
                            state,
                            gradient,
                            weights,
                            ..
                        } = meetings.get(lane);
                        let Inherited {
                            heat_flux,
                            scalars,
                            correction,
                        } = inherited.get(lane);
                        let heat = StressAndHeatFlux {
                            stress: Numbers::zero(),
                            heat_flux,
                            scalars,
                        };
                        let expansion = Expansion::with(&state, &heat) * weights.equilibrium
                            + Expansion::space_slope(&state, &gradient) * weights.space_slope
                            + Expansion::time_slope(&state, &gradient) * weights.time_slope;
                        found.put(
                            lane,
                            Discrete::corrected(
                                &state,
                                &expansion,
                                &correction,
                                weights.equilibrium,
                            ),
                        );
                    }
                    for lane in 0..count {
                        let Weights { free, drift, .. } = meetings.get(lane).weights;
                        keep(
                            places.start + first + lane,
                            &found.get(lane),
                            FreeFlight {
                                free,
                                drift: drift as f32,
                            },
                        );
                    }
                },
            )
        };
        in_form!(discr, meetings(discr, self.inputs.middle, ids, &mut then));
    }

    /// The Maxwellian that arrives at a reflecting face, and the one that the face returns for it.
    pub fn reference(&self, id: FaceId) -> Reference<D> {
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
    pub fn inflow(&self, id: FaceId) -> Discrete<D> {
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
