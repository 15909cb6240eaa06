//! The molecules of a fast stream, from where they enter until a wall accommodates them.
//!
//! Each facet looks upstream to see how much of the stream is hidden from it. A facet with a clear view
//! receives exactly the Maxwellian's flux.

use crate::base::{Vec3, threads};
use crate::beam::Beam;
use crate::directions::{Fan, Fans};
use crate::facet::Ray;
use crate::gas::{Conserved, HalfRange, Primitive};
use crate::scene::Scene;
use crate::sources::{Source, Sources};
use crate::surface::Kind;
use std::ops::ControlFlow;

/// The sharpness of the lobe of rays, over the square of the speed ratio. The stream's own is 2, and the lobe is
/// wider so that no ray has a large weight.
const SHARPNESS: f64 = 1.4;
/// A facet gets none of the stream if it would get less than this share of ρU.
const NEGLIGIBLE: f64 = 1e-20;
/// The reflected molecules are summed in this many parts, whatever the number of threads.
const PARTS: usize = 16;

/// One of the [fast streams](Sources::streams) in its scene.
pub struct Stream<'a> {
    pub scene: &'a Scene,
    pub sources: &'a Sources,
    pub number: usize,
}

/// What one facet receives straight from the stream.
#[derive(Default)]
struct Exposure {
    flow: Conserved,
    /// The variance that sampling leaves in the mass.
    variance: f64,
    /// If the facet reflects, each ray that arrives, with its molecules.
    rays: Vec<(Ray, Beam)>,
}

impl Stream<'_> {
    pub fn state(&self) -> &Primitive {
        &self.sources.streams[self.number]
    }

    /// The fan that looks upstream.
    pub fn lobe(&self) -> Fan {
        let state = self.state();
        Fan::Lobe {
            axis: -state.velocity.normalize(),
            sharpness: SHARPNESS * state.velocity.norm_squared() / state.probable_speed_squared(),
        }
    }

    fn emits(&self, facet: usize) -> bool {
        let source = self.sources.faces[self.scene.facets[facet].face];
        matches!(source, Source::Stream(number) if number == self.number)
    }

    /// Whether the stream is the same after it has met `facet`.
    pub fn passes(&self, facet: usize) -> bool {
        let (surface, velocity) = (self.scene.surface(facet), &self.state().velocity);
        let is_along =
            velocity.dot(&self.scene.facets[facet].normal).abs() <= 1e-9 * velocity.norm();
        surface.accommodation == 0.0 && (is_along || matches!(surface.kind, Kind::Periodic(_)))
    }

    /// Whether `ray` leads back to where the stream enters, past nothing but facets that it `passes`.
    pub fn is_seen(&self, ray: Ray, passes: impl Fn(usize) -> bool) -> bool {
        let mut is_seen = false;
        self.scene.follow(ray, |hit| {
            is_seen = self.emits(hit.facet);
            match passes(hit.facet) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        });
        is_seen
    }

    fn exposure(&self, place: usize, rays: usize) -> Exposure {
        let (scene, state) = (self.scene, self.state());
        let (facet, space) = (&scene.facets[place], scene.space);
        let whole = HalfRange::new(state, &facet.normal).flux() * facet.area;
        if whole.mass < NEGLIGIBLE * state.density * state.velocity.norm() * facet.area {
            return Exposure::default();
        }
        let fans = Fans {
            fixed: vec![
                (self.lobe(), rays),
                (Fan::hemisphere(space, -facet.normal), rays / 8),
            ],
            aimed: Vec::new(),
        };
        let (fans, mut samples) = (scene.aim_at_inlets(facet, fans, rays), Vec::new());
        let point = |position| facet.point(space, position);
        fans.each(space, place, point, |origin, direction| {
            if direction.dot(&facet.normal) < 0.0 {
                let ray = Ray { origin, direction };
                samples.push((ray, self.is_seen(ray, |facet| self.passes(facet))));
            }
        });
        let reflects = scene.surface(place).accommodation < 1.0 && !self.passes(place);
        let mut exposure = Exposure::default();
        if !reflects && samples.iter().all(|(_, is_seen)| *is_seen) {
            exposure.flow = whole;
        }
        if exposure.flow.mass > 0.0 || !samples.iter().any(|(_, is_seen)| *is_seen) {
            return exposure;
        }
        let (mut hidden, mut squares) = (Conserved::default(), [0.0; 2]);
        for (Ray { origin, direction }, is_seen) in samples {
            let weight = -direction.dot(&facet.normal) * facet.area
                / fans.density(space, &origin, &direction);
            let (direction, beam) = (-direction, Beam::of(state, &-direction) * weight);
            *(if is_seen {
                &mut exposure.flow
            } else {
                &mut hidden
            }) += beam.flux(&direction);
            squares[usize::from(is_seen)] += beam.moments[1].powi(2);
            if is_seen && reflects {
                exposure.rays.push((Ray { origin, direction }, beam));
            }
        }
        // The error of sampling the whole flux is known. It says the more of the error in the seen part, the
        // larger that part is.
        let sampled = exposure.flow + hidden;
        let seen = exposure.flow.mass / sampled.mass.max(f64::MIN_POSITIVE);
        exposure.flow += (whole - sampled) * (seen * seen);
        exposure.variance = squares[0] * seen * seen + squares[1] * (1.0 - seen).powi(2);
        exposure
    }

    /// Makes the facets receive just the mass and the energy that enter. Each takes a part of the difference in
    /// proportion to its variance, so those with a clear view stay exact.
    fn conserve(&self, exposures: &mut [Exposure]) {
        let (mut missing, mut variance) = (Conserved::default(), f64::MIN_POSITIVE);
        let takers = || (0..self.scene.facets.len()).filter(|&facet| !self.passes(facet));
        for facet in takers() {
            missing += self.entering(facet) - exposures[facet].flow;
            variance += exposures[facet].variance;
        }
        let mut surplus = 0.0;
        for facet in takers() {
            let Exposure {
                flow,
                variance: own,
                ..
            } = &mut exposures[facet];
            let gain = (missing.mass * (*own / variance) / flow.mass.max(f64::MIN_POSITIVE))
                .clamp(-0.5, 1.0);
            surplus += gain * flow.energy;
            *flow = *flow * (1.0 + gain);
        }
        for facet in takers() {
            let Exposure {
                flow,
                variance: own,
                ..
            } = &mut exposures[facet];
            let most = 0.1 * flow.energy.abs();
            flow.energy += ((missing.energy - surplus) * (*own / variance)).clamp(-most, most);
        }
    }

    /// What enters the gas through `facet` in unit time.
    pub fn entering(&self, facet: usize) -> Conserved {
        let piece = &self.scene.facets[facet];
        match self.emits(facet) {
            true => HalfRange::new(self.state(), &-piece.normal).flux() * piece.area,
            false => Conserved::default(),
        }
    }

    /// What arrives at each facet in unit time, straight or after specular reflections. Each facet looks upstream
    /// with `rays` rays.
    pub fn arrivals(&self, rays: usize) -> Vec<Conserved> {
        let count = self.scene.facets.len();
        let mut exposures = threads::each_by(count, 8, &|facet| self.exposure(facet, rays));
        self.conserve(&mut exposures);
        let mut arrivals: Vec<Conserved> = exposures.iter().map(|exposure| exposure.flow).collect();
        if exposures.iter().all(|exposure| exposure.rays.is_empty()) {
            return arrivals;
        }
        let parts = threads::each_heavy(PARTS, &|part| {
            let mut arrivals = vec![Conserved::default(); count];
            for facet in (part..count).step_by(PARTS) {
                self.reflect(facet, &exposures[facet], &mut arrivals);
            }
            arrivals
        });
        for part in parts {
            arrivals
                .iter_mut()
                .zip(part)
                .for_each(|(sum, own)| *sum += own);
        }
        arrivals
    }

    /// Adds what `facet` reflects to the `arrivals` further on.
    fn reflect(&self, facet: usize, exposure: &Exposure, arrivals: &mut [Conserved]) {
        let mut sampled = Conserved::default();
        for (_, beam) in &exposure.rays {
            sampled += beam.flux(&Vec3::zeros());
        }
        if sampled.mass < f64::MIN_POSITIVE {
            return;
        }
        let share = 1.0 - self.scene.surface(facet).accommodation;
        let mass = share * exposure.flow.mass / sampled.mass;
        let energy = share * exposure.flow.energy / sampled.energy;
        for (ray, beam) in &exposure.rays {
            self.scene.follow(self.scene.onwards(facet, ray), |hit| {
                let flux = beam.flux(&hit.ray.direction) * hit.share;
                arrivals[hit.facet] += Conserved {
                    energy: flux.energy * energy,
                    ..flux * mass
                };
                ControlFlow::Continue(())
            });
        }
    }
}
