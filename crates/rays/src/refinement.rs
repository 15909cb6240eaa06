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
/// About the most facets that splitting adds: segments, and triangles.
const MOST_ADDED: [f64; 2] = [20_000.0, 40_000.0];

/// What a few rays from each facet show of a scene.
pub struct Survey {
    /// For each facet, the typical distance that its molecules fly to the next wall.
    flights: Vec<f64>,
    /// The mean number of facets that a path meets.
    pub legs: f64,
}

impl Survey {
    pub fn new(scene: &Scene) -> Self {
        let pilots = threads::each_by(scene.facets.len(), 64, &|place| {
            let facet = &scene.facets[place];
            let fan = Fan::hemisphere(scene.space, -facet.normal);
            let (mut lengths, mut legs) = ([f64::INFINITY; PILOTS], 0);
            for (index, length) in lengths.iter_mut().enumerate() {
                let [angles, position] = sobol(index, place);
                // The square root gives the directions Lambert's cosine law.
                let angles = match scene.space.is_flat() {
                    true => angles,
                    false => [1.0 - (1.0 - angles[0]).sqrt(), angles[1]],
                };
                let ray = Ray {
                    origin: facet.point(scene.space, position),
                    direction: fan.direction(angles),
                };
                let mut flown = 0.0;
                scene.follow(ray, |hit| {
                    let surface = scene.surface(hit.facet);
                    flown += hit.length * hit.share * surface.accommodation;
                    if surface.kind != Kind::FarField || hit.share < 0.5 {
                        *length = flown;
                    }
                    legs += 1;
                    ControlFlow::Continue(())
                });
            }
            lengths.sort_by(f64::total_cmp);
            (lengths[PILOTS / 2], legs)
        });
        let legs: usize = pilots.iter().map(|(_, legs)| legs).sum();
        Self {
            legs: (legs as f64 / (PILOTS * pilots.len()) as f64).max(1.0),
            flights: pilots.into_iter().map(|(flight, _)| flight).collect(),
        }
    }

    /// The scene with its walls split, and how many times longer than wanted their facets have stayed.
    pub fn refine(&self, scene: Scene) -> (Scene, f64) {
        let (space, shape) = (scene.space, usize::from(scene.space == Space::Solid));
        let wanted = |place: usize| match scene.surface(place) {
            wall if wall.kind == Kind::Wall && wall.accommodation > 0.0 => {
                LONGEST[shape] * self.flights[place].max(1e-9 * scene.size())
            }
            _ => f64::INFINITY,
        };
        let mut coarseness = 1.0;
        loop {
            let (mut facets, most) = (Vec::new(), scene.facets.len() + MOST_ADDED[shape] as usize);
            for (place, &facet) in scene.facets.iter().enumerate() {
                let mut waiting: Vec<Facet> = vec![facet];
                while let Some(facet) = waiting.pop().filter(|_| facets.len() <= most) {
                    match facet.longest_edge() > coarseness * wanted(place) {
                        true => waiting.extend(facet.halves(space).into_iter().rev()),
                        false => facets.push(facet),
                    }
                }
            }
            if facets.len() == scene.facets.len() {
                return (scene, coarseness);
            } else if facets.len() <= most {
                return (Scene::new(space, facets, scene.surfaces), coarseness);
            }
            coarseness *= 1.25;
        }
    }
}
