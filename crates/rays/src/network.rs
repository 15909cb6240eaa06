//! The view factors, as a network of links between facets.
//!
//! A link is one path, and carries molecules both ways with the same weight. So reciprocity holds exactly, and
//! no molecule is lost however often it bounces.

use crate::base::{Vec3, threads};
use crate::directions::{Fan, Fans, ray_count};
use crate::facet::Ray;
use crate::scene::Scene;
use crate::surface::Kind;
use nalgebra::Vector3;
use std::f64::consts::PI;
use std::ops::ControlFlow;

/// Each opening sends at least this share of all the rays, because the whole flow passes through it.
const OPENING_SHARE: f64 = 0.04;
/// A face whose loads matter little sends this share of a wall's rays.
const MINOR: f64 = 0.125;
/// The passes that scale the weights. Each halves the error in their sums.
const PASSES: usize = 10;

/// A path from one facet to another.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// The facet at the far end.
    pub to: u32,
    /// The path's part of the area times the view factor.
    pub weight: f32,
    /// The direction in which the path leaves each of its ends.
    pub leaves: [Vector3<f32>; 2],
}

/// One end of a link.
pub struct End {
    pub facet: usize,
    pub other: usize,
    /// The link's weight, times the share of the molecules that the other end accommodates.
    pub weight: f64,
    /// The directions in which the path leaves this end, and the other.
    pub leaves: Vec3,
    pub other_leaves: Vec3,
}

pub struct Network {
    /// The links that each facet has traced.
    links: Vec<Vec<Link>>,
    /// The accommodation of each facet.
    accommodations: Vec<f64>,
}

/// The fans of every facet, given the `rays` of a wall's facet on each boundary face.
fn fans(scene: &Scene, rays: &(dyn Fn(usize) -> f64 + Sync)) -> Vec<Fans> {
    let patches = scene.surfaces.iter().map(|surface| surface.patch + 1).max();
    let mut sizes = vec![0.0; patches.unwrap_or_default()];
    (0..scene.facets.len()).for_each(|facet| sizes[scene.surface(facet).patch] += 1.0);
    threads::each(scene.facets.len(), |place| {
        let (facet, surface) = (&scene.facets[place], scene.surface(place));
        let rays = rays(facet.face);
        let own = match surface.kind {
            Kind::FarField | Kind::Mirror => MINOR,
            _ => 1.0,
        };
        let of_opening = OPENING_SHARE * scene.facets.len() as f64 / sizes[surface.patch];
        let count = ray_count(
            rays * own.max(of_opening * f64::from(surface.is_opening())),
            8,
        );
        let fans = Fans {
            fixed: vec![(Fan::hemisphere(scene.space, -facet.normal), count)],
            aimed: Vec::new(),
        };
        scene.aim_at_inlets(facet, fans, ray_count(rays * own, 8))
    })
}

/// The links that one facet traces. A link's weight is the inverse of the density with which its two ends
/// together sample it, so a small facet, whose rays are dense, decides its own links.
///
/// Directions are even in solid angle, and not by Lambert's law. That favours the long, grazing flights which
/// carry much of the flow through a duct.
fn trace(scene: &Scene, fans: &[Fans], from: usize) -> Vec<Link> {
    let density = |facet: usize, point: &Vec3, direction: &Vec3| {
        let piece = &scene.facets[facet];
        PI * fans[facet].density(scene.space, point, direction)
            / (piece.area * direction.dot(&piece.normal).abs())
    };
    let (facet, mut links) = (&scene.facets[from], Vec::new());
    // A facet that accommodates nothing is on no other facet's links.
    let is_passive = scene.surface(from).accommodation == 0.0;
    let place = |position| facet.point(scene.space, position);
    fans[from].each(scene.space, from, place, |origin, direction| {
        if direction.dot(&facet.normal) >= 0.0 {
            return;
        }
        let own = density(from, &origin, &direction);
        scene.follow(Ray { origin, direction }, |hit| {
            if scene.surface(hit.facet).accommodation > 0.0 {
                let back = -hit.ray.direction;
                let other = match is_passive {
                    true => 0.0,
                    false => density(hit.facet, &hit.ray.origin, &back),
                };
                links.push(Link {
                    to: hit.facet as u32,
                    weight: (hit.share / (own + other) / facet.area) as f32,
                    leaves: [direction.cast(), back.cast()],
                });
            }
            ControlFlow::Continue(())
        });
    });
    links.shrink_to_fit();
    links
}

impl Network {
    /// Traces the links, given the `rays` of a wall's facet on each boundary face.
    pub fn new(scene: &Scene, rays: &(dyn Fn(usize) -> f64 + Sync)) -> Self {
        let (fans, count) = (fans(scene, rays), scene.facets.len());
        let mut network = Self {
            links: threads::each_by(count, 8, &|from| trace(scene, &fans, from)),
            accommodations: threads::each(count, |facet| scene.surface(facet).accommodation),
        };
        network.normalise(scene);
        network
    }

    /// Scales the weights alike from both ends, until each facet's view factors add up to 1 (Sinkhorn's
    /// iteration). A far field is left free, so that a convex body in it is exact.
    fn normalise(&mut self, scene: &Scene) {
        let (count, shares) = (self.links.len(), &self.accommodations);
        let mut factors = vec![1.0; count];
        for _ in 0..PASSES {
            let mut sums = vec![0.0; count];
            let seen: Vec<f64> = (0..count)
                .map(|facet| factors[facet] * shares[facet])
                .collect();
            for (from, links) in self.links.iter().enumerate() {
                let (area, mut own) = (scene.facets[from].area, 0.0);
                for link in links {
                    let weight = f64::from(link.weight) * area;
                    own += weight * seen[link.to as usize];
                    sums[link.to as usize] += weight * seen[from];
                }
                sums[from] += own;
            }
            for (facet, (factor, sum)) in factors.iter_mut().zip(sums).enumerate() {
                if sum > 0.0 && scene.surface(facet).kind != Kind::FarField {
                    *factor = (*factor * scene.facets[facet].area / sum).sqrt();
                }
            }
        }
        threads::update(&mut self.links, |from, links| {
            let own = factors[from] * scene.facets[from].area;
            for link in links {
                link.weight *= (own * factors[link.to as usize]) as f32;
            }
        });
    }

    /// Calls `visit` with each end of each link that brings it molecules, always in the same order.
    #[inline]
    pub fn each_end(&self, mut visit: impl FnMut(&End)) {
        for (from, links) in self.links.iter().enumerate() {
            for link in links {
                let (ends, leaves) = ([from, link.to as usize], link.leaves.map(|way| way.cast()));
                for (own, far) in [(0, 1), (1, 0)] {
                    let weight = f64::from(link.weight) * self.accommodations[ends[far]];
                    if weight > 0.0 {
                        visit(&End {
                            facet: ends[own],
                            other: ends[far],
                            weight,
                            leaves: leaves[own],
                            other_leaves: leaves[far],
                        });
                    }
                }
            }
        }
    }
}
