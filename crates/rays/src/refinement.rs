//! Splits the facets of walls until each is much shorter than the flights of its molecules.
//!
//! A facet emits evenly, so it moves each molecule that it accommodates by about its own size. In a long duct
//! that would add to the conductance.

use crate::base::threads;
use crate::directions::{Fan, sobol};
use crate::facet::{Facet, Ray, Space};
use crate::scene::Scene;
use crate::surface::Kind;
use std::ops::ControlFlow;

/// The rays with which a facet measures its flights.
const PILOTS: usize = 16;
/// The longest edge that is wanted, over the typical flight: of a segment, and of a triangle.
const LONGEST: [f64; 2] = [0.06, 0.2];
/// A facet of that length adds about this share to the conductance of a duct. The share grows with its square.
const ERROR: f64 = 0.0015;
/// About the most facets that splitting adds: segments, and triangles.
const MOST_ADDED: [usize; 2] = [20_000, 40_000];
/// The most times that a facet is halved.
const DEEPEST: u32 = 14;

/// What a few rays from each facet show of a scene.
pub struct Survey {
    /// For each boundary face, the longest edge that its facets should have.
    wanted: Vec<f64>,
    /// For each boundary face, whether its rays have met nothing but the far field.
    pub is_exposed: Vec<bool>,
    /// The mean number of facets that a path meets.
    pub legs: f64,
}

/// The flights of the pilots of one facet, shortest first, and the number of facets that they meet. A flight is
/// endless if most of its molecules escape to the far field.
fn pilots(scene: &Scene, place: usize) -> ([f64; PILOTS], usize) {
    let facet = &scene.facets[place];
    let fan = Fan::hemisphere(scene.space, -facet.normal);
    let (mut flights, mut legs) = ([f64::INFINITY; PILOTS], 0);
    for (index, flight) in flights.iter_mut().enumerate() {
        let [[u, v], position] = sobol(index, place);
        // The square root gives a cone's directions Lambert's cosine law.
        let u = if scene.space.is_flat() {
            u
        } else {
            1.0 - (1.0 - u).sqrt()
        };
        let ray = Ray {
            origin: facet.point(scene.space, position),
            direction: fan.direction([u, v]),
        };
        let (mut flown, mut caught) = (0.0, 0.0);
        scene.follow(ray, |hit| {
            let surface = scene.surface(hit.facet);
            let share = hit.share * surface.accommodation;
            flown += hit.length * share;
            caught += share * f64::from(surface.kind != Kind::FarField);
            legs += 1;
            ControlFlow::Continue(())
        });
        if caught > 0.5 {
            *flight = flown;
        }
    }
    flights.sort_by(f64::total_cmp);
    (flights, legs)
}

impl Survey {
    pub fn new(scene: &Scene) -> Self {
        let (count, faces) = (scene.facets.len(), scene.surfaces.len());
        let longest = LONGEST[usize::from(scene.space == Space::Solid)];
        let (mut wanted, mut is_exposed, mut all_legs) =
            (vec![f64::INFINITY; faces], vec![true; faces], 0);
        let found = threads::each_by(count, 64, &|facet| pilots(scene, facet));
        for (Facet { face, .. }, (flights, legs)) in scene.facets.iter().zip(found) {
            let surface = &scene.surfaces[*face];
            if surface.kind == Kind::Wall && surface.accommodation > 0.0 {
                wanted[*face] =
                    wanted[*face].min(longest * flights[PILOTS / 2].max(1e-9 * scene.size()));
            }
            is_exposed[*face] &= flights[0].is_infinite();
            all_legs += legs;
        }
        Self {
            wanted,
            is_exposed,
            legs: (all_legs as f64 / (PILOTS * count) as f64).max(1.0),
        }
    }

    /// About the share of the exchange at `facet` that is due to its size alone.
    pub fn error(&self, facet: &Facet) -> f64 {
        let added = ERROR * (facet.longest_edge() / self.wanted[facet.face]).powi(2);
        added / (1.0 + added)
    }

    /// The facets of `scene`, each halved at most `depth` times, unless they would be more than `most`.
    fn split(&self, scene: &Scene, depth: u32, most: usize) -> Option<Vec<Facet>> {
        let mut facets = Vec::new();
        let mut waiting: Vec<(Facet, u32)> =
            scene.facets.iter().rev().map(|&facet| (facet, 0)).collect();
        while let Some((facet, cuts)) = waiting.pop().filter(|_| facets.len() <= most) {
            match cuts < depth && facet.longest_edge() > self.wanted[facet.face] {
                true => waiting.extend(facet.halves(scene.space).map(|half| (half, cuts + 1))),
                false => facets.push(facet),
            }
        }
        (facets.len() <= most).then_some(facets)
    }

    /// The scene with its walls split. If the facets would be too many, those that need the most cuts get fewer.
    pub fn refine(&self, scene: Scene) -> Scene {
        let most = scene.facets.len() + MOST_ADDED[usize::from(scene.space == Space::Solid)];
        match (1..=DEEPEST)
            .rev()
            .find_map(|depth| self.split(&scene, depth, most))
        {
            Some(facets) if facets.len() > scene.facets.len() => {
                Scene::new(scene.space, facets, scene.surfaces)
            }
            _ => scene,
        }
    }
}
