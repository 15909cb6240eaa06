//! The gas at the centre of a cell, from the molecules that it sees.

use crate::base::Vec3;
use crate::beam::Beam;
use crate::directions::Fans;
use crate::facet::Ray;
use crate::gas::{Conserved, Primitive, Scalars};
use crate::scene::Scene;
use crate::sights::{SMALL, Sight};
use crate::sources::{Source, Sources};
use crate::stream::Stream;
use crate::surface::Kind;
use nalgebra::Matrix3;
use std::f64::consts::PI;

/// The least share of its energy that the sampled gas keeps as heat.
const COLDEST: f64 = 1e-9;

/// The gas in one cell.
#[derive(Clone, Copy, Debug)]
pub struct CellGas {
    pub state: Primitive,
    /// ∫ c c f − p I.
    pub stress: Matrix3<f64>,
    pub heat_flux: Vec3,
    /// The share of all directions in which the cell sees anything but the far field.
    pub enclosure: f64,
    /// The density of the molecules that come from there. A fast stream counts too, unless it is uniform all round.
    pub disturbed_density: f64,
}

/// The moments of a distribution about u = 0.
#[derive(Clone, Copy, Default)]
struct Moments {
    density: f64,
    momentum: Vec3,
    /// ∫ u u f.
    momentum_flux: Matrix3<f64>,
    /// The flux of all the energy, the internal modes' too.
    energy_flux: Vec3,
    modes: Scalars,
}

impl Moments {
    fn of_maxwellian(state: &Primitive) -> Self {
        let momentum = state.density * state.velocity;
        Self {
            density: state.density,
            momentum,
            momentum_flux: momentum * state.velocity.transpose()
                + Matrix3::from_diagonal_element(state.pressure()),
            energy_flux: momentum * state.total_enthalpy(),
            modes: state.scalars * state.density,
        }
    }

    /// The moments of `beam`, spread evenly over all directions.
    fn of_spread(beam: &Beam) -> Self {
        Self {
            density: beam.moments[0],
            momentum_flux: Matrix3::from_diagonal_element(beam.moments[2] / 3.0),
            modes: beam.modes[0],
            ..Self::default()
        }
    }

    #[inline]
    fn add_beam(&mut self, beam: &Beam, direction: &Vec3) {
        let flux = beam.flux(direction);
        self.density += beam.moments[0];
        self.momentum += flux.mass * direction;
        self.momentum_flux += flux.momentum * direction.transpose();
        self.energy_flux += flux.energy * direction;
        self.modes += beam.modes[0];
    }

    fn add(&mut self, other: &Self, factor: f64) {
        self.density += factor * other.density;
        self.momentum += factor * other.momentum;
        self.momentum_flux += factor * other.momentum_flux;
        self.energy_flux += factor * other.energy_flux;
        self.modes += other.modes * factor;
    }

    /// The state, the stress and the heat flux, with nothing that the symmetry of the flow forbids.
    fn gas(&self, free_axes: &Vec3) -> (Primitive, Matrix3<f64>, Vec3) {
        let momentum = self.momentum.component_mul(free_axes);
        let translation = 0.5 * self.momentum_flux.trace();
        let drift = 0.5 * momentum.norm_squared() / self.density;
        let content = Conserved {
            mass: self.density,
            momentum,
            energy: translation.max((1.0 + COLDEST) * drift) + self.modes.sum(),
            scalars: self.modes,
        };
        let state = content.primitive();
        let tensor = Matrix3::from_fn(|a, b| {
            let kept = if a == b {
                1.0
            } else {
                free_axes[a] * free_axes[b]
            };
            kept * self.momentum_flux[(a, b)] - momentum[a] * state.velocity[b]
        });
        let heat_flux = self.energy_flux.component_mul(free_axes)
            - content.energy * state.velocity
            - tensor * state.velocity;
        (
            state,
            tensor - Matrix3::from_diagonal_element(state.pressure()),
            heat_flux,
        )
    }
}

/// All that the cells see.
pub struct Field<'a> {
    pub scene: &'a Scene,
    pub sources: &'a Sources,
    /// The factor on each facet's source.
    pub strengths: &'a [f64],
    /// The rays with which a cell looks for each fast stream.
    pub stream_rays: usize,
    /// A trace of gas that every cell has, so that none is empty.
    pub trace: Primitive,
}

impl Field<'_> {
    /// The gas in cell `number`, which has these `sights` from its centre `origin`.
    pub fn cell(&self, number: usize, origin: Vec3, sights: &[Sight]) -> CellGas {
        let (scene, sources) = (self.scene, self.sources);
        let (mut moments, mut sampled) = (Moments::default(), Moments::default());
        let (mut mean, mut squares) = (Beam::default(), 0.0);
        let (mut sky, mut enclosure, mut disturbed) = (f64::MIN_POSITIVE, 0.0, 0.0);
        let (mut heading, mut spread) = (Vec3::zeros(), Matrix3::zeros());
        for sight in sights {
            let (facet, weight) = (sight.facet as usize, f64::from(sight.weight));
            let (face, passing) = (scene.facets[facet].face, sight.passing.cast::<f64>());
            sky += weight;
            match &sources.breeze {
                Some(breeze) => sampled.add_beam(&(Beam::of(breeze, &passing) * weight), &passing),
                None => {
                    heading += weight * passing;
                    spread += weight * passing * passing.transpose();
                }
            }
            let beam = match sources.faces[face] {
                Source::Stream(stream) if sight.is_reflected => {
                    Beam::of(&sources.streams[stream], &sight.leaving.cast())
                }
                Source::Stream(_) | Source::Nothing => Beam::default(),
                _ => sources.beam(face, &sight.leaving.cast()) * self.strengths[facet],
            };
            if sight.is_reflected || scene.surfaces[face].kind != Kind::FarField {
                enclosure += weight;
                disturbed += weight * beam.moments[0];
            }
            if beam.moments[0] > 0.0 {
                squares += weight * beam.moments[0].powi(2);
                mean += beam * weight;
                moments.add_beam(&(beam * weight), &passing);
            }
        }

        // The error with which the rays sample a simple gas is known: a breeze, or one that is the same in all
        // directions. It is taken off as far as the gas is like that one.
        let likeness = moments.density.powi(2) / (squares * sky).max(f64::MIN_POSITIVE);
        let (exact, amount) = match &sources.breeze {
            Some(breeze) => (
                Moments::of_maxwellian(breeze),
                moments.density / sampled.density.max(f64::MIN_POSITIVE),
            ),
            None => {
                let flux = mean.flux(&Vec3::zeros());
                sampled = Moments {
                    density: mean.moments[0] * sky,
                    momentum: flux.mass * heading,
                    momentum_flux: mean.moments[2] * spread,
                    energy_flux: flux.energy * heading,
                    modes: mean.modes[0] * sky,
                };
                (Moments::of_spread(&(mean * (4.0 * PI))), 1.0 / sky)
            }
        };
        moments.add(&exact, likeness * amount);
        moments.add(&sampled, -likeness * amount);

        for stream in 0..sources.streams.len() {
            let stream = Stream {
                scene,
                sources,
                number: stream,
            };
            let streaming = self.streaming(&stream, number, origin);
            moments.add(&streaming, 1.0);
            disturbed += f64::from(!sources.is_unbounded) * streaming.density;
        }
        moments.add(&Moments::of_maxwellian(&self.trace), 1.0);
        let (state, stress, heat_flux) = moments.gas(&sources.free_axes);
        CellGas {
            state,
            stress,
            heat_flux,
            enclosure: enclosure / sky,
            disturbed_density: disturbed,
        }
    }

    /// The molecules that come straight from `stream`. With a clear view they are exactly its Maxwellian.
    fn streaming(&self, stream: &Stream, number: usize, origin: Vec3) -> Moments {
        let (scene, mut samples) = (self.scene, Vec::with_capacity(self.stream_rays));
        let fans = Fans {
            fixed: vec![(stream.lobe(), self.stream_rays)],
            aimed: Vec::new(),
        };
        let fans = fans.aim(&scene.inlets, &origin, 0.5 * SMALL, self.stream_rays);
        let passes = |facet| stream.passes(facet) && scene.surface(facet).kind != Kind::Wall;
        fans.each(
            scene.space,
            number,
            |_| origin,
            |origin, direction| {
                samples.push((direction, stream.is_seen(Ray { origin, direction }, passes)));
            },
        );
        let whole = Moments::of_maxwellian(stream.state());
        if samples.iter().all(|(_, is_seen)| *is_seen) {
            return whole;
        }
        let mut parts = [Moments::default(); 2];
        for (direction, is_seen) in samples {
            let weight = 1.0 / fans.density(scene.space, &origin, &direction);
            parts[usize::from(is_seen)].add_beam(
                &(Beam::of(stream.state(), &-direction) * weight),
                &-direction,
            );
        }
        let [hidden, mut seen] = parts;
        let trust = (seen.density / (seen.density + hidden.density).max(f64::MIN_POSITIVE)).powi(2);
        let sampled = seen;
        seen.add(&sampled, -trust);
        seen.add(&hidden, -trust);
        seen.add(&whole, trust);
        seen
    }
}
