//! The boundary of a mesh, as rays see it.

use crate::base::Vec3;
use crate::directions::{Fans, Target};
use crate::facet::{Facet, Ray, Space};
use crate::hierarchy::Hierarchy;
use crate::surface::{Kind, Surface};
use std::collections::BTreeMap;
use std::ops::ControlFlow;

/// A path that has met this many facets is given up. It lies almost parallel to a pair of mirrors or periodic
/// sides, and so carries next to nothing.
const MOST_LEGS: usize = 20_000;
/// Once this share of its molecules is left, a path ends on the next wall.
const FAINT: f64 = 3e-3;
/// Rays are aimed at no more than this many patches of one kind, the smallest first.
const MOST_TARGETS: usize = 8;
/// A facet aims rays at an inlet if the sine of the angle that it fills is below this.
const SMALL: f64 = 0.3;

/// Where a ray meets a facet.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub facet: usize,
    /// The point, and the direction in which the ray arrives.
    pub ray: Ray,
    /// The length of the whole path so far.
    pub length: f64,
    /// The share of the path's molecules that get here. On the last hit it is raised, so that those which the
    /// wall accommodates are all that were left.
    pub share: f64,
}

pub struct Scene {
    pub space: Space,
    pub facets: Vec<Facet>,
    /// The surface of each boundary face.
    pub surfaces: Vec<Surface>,
    /// A ball round each patch through which gas enters.
    pub inlets: Vec<Target>,
    hierarchy: Hierarchy,
}

impl Scene {
    pub fn new(space: Space, facets: Vec<Facet>, surfaces: Vec<Surface>) -> Self {
        let mut scene = Self {
            space,
            hierarchy: Hierarchy::new(space, &facets),
            facets,
            surfaces,
            inlets: Vec::new(),
        };
        scene.inlets = scene.targets(&[Kind::Inlet, Kind::FarField]);
        scene
    }

    #[inline]
    pub fn surface(&self, facet: usize) -> &Surface {
        &self.surfaces[self.facets[facet].face]
    }

    /// About the radius of the whole mesh.
    pub fn size(&self) -> f64 {
        self.hierarchy.size
    }

    /// A ball round each patch of these `kinds`, and round its image in any mirror that it touches.
    pub fn targets(&self, kinds: &[Kind]) -> Vec<Target> {
        let mut patches = BTreeMap::<usize, Vec<&Facet>>::new();
        for facet in self.facets.iter().filter(|_| self.space != Space::Line) {
            let surface = &self.surfaces[facet.face];
            if kinds.contains(&surface.kind) {
                patches.entry(surface.patch).or_default().push(facet);
            }
        }
        let mut mirrors: Vec<&Facet> = Vec::new();
        for facet in &self.facets {
            let is_known = |known: &&Facet| known.normal.dot(&facet.normal) > 0.999;
            if self.surfaces[facet.face].kind == Kind::Mirror && !mirrors.iter().any(is_known) {
                mirrors.push(facet);
            }
        }
        let ball = |facets: Vec<&Facet>| {
            let points: Vec<Vec3> = facets.iter().flat_map(|facet| facet.corners()).collect();
            let low = points.iter().fold(points[0], |low, point| low.inf(point));
            let high = points.iter().fold(low, |high, point| high.sup(point));
            let mut center = 0.5 * (low + high);
            for mirror in &mirrors {
                let height = |point: &Vec3| (point - mirror.corner).dot(&mirror.normal);
                if points
                    .iter()
                    .any(|point| height(point).abs() < 1e-6 * self.size())
                {
                    center -= height(&center) * mirror.normal;
                }
            }
            if self.space == Space::Revolved {
                center.y = 0.0;
            }
            let reaches = points.iter().map(|point| (point - center).norm());
            let (radius, normal) = (reaches.fold(0.0, f64::max), facets[0].normal);
            let is_flat = facets.iter().all(|facet| facet.normal.dot(&normal) > 0.0)
                && points
                    .iter()
                    .all(|point| (point - center).dot(&normal).abs() < 1e-6 * radius)
                && (self.space != Space::Revolved || normal.y.abs() < 1e-6);
            Target {
                center,
                radius,
                normal: is_flat.then_some(normal),
            }
        };
        let mut targets: Vec<Target> = patches.into_values().map(ball).collect();
        targets.sort_by(|a, b| a.radius.total_cmp(&b.radius));
        targets.truncate(MOST_TARGETS);
        targets
    }

    /// `fans`, with `rays` more that `facet` aims at the inlets which look small from it.
    pub fn aim_at_inlets(&self, facet: &Facet, fans: Fans, rays: usize) -> Fans {
        let middle = facet.point(self.space, [0.5; 2]);
        let is_ahead = |inlet: &&Target| (middle - inlet.center).dot(&facet.normal) > -inlet.radius;
        let inlets: Vec<Target> = self.inlets.iter().filter(is_ahead).copied().collect();
        fans.aim(&inlets, &middle, SMALL, rays)
    }

    /// The ray that leaves `facet` after `arriving` at it, if it is not accommodated.
    #[inline]
    pub fn onwards(&self, facet: usize, arriving: &Ray) -> Ray {
        let (normal, mut ray) = (&self.facets[facet].normal, *arriving);
        match self.surface(facet).kind {
            Kind::Periodic(shift) => ray.origin += shift,
            _ => ray.direction -= 2.0 * ray.direction.dot(normal) * normal,
        }
        ray
    }

    /// Follows `ray` through mirrors, periodic sides and specular reflections, and calls `visit` at each facet.
    #[inline]
    pub fn follow(&self, mut ray: Ray, mut visit: impl FnMut(&Hit) -> ControlFlow<()>) {
        let (mut share, mut length) = (1.0, 0.0);
        for _ in 0..MOST_LEGS {
            let Some((facet, distance)) = self.hierarchy.first(&self.facets, &ray) else {
                return;
            };
            (ray, length) = (ray.advanced(self.space, distance), length + distance);
            let accommodation = self.surface(facet).accommodation;
            let left = share * (1.0 - accommodation);
            let is_last = left < FAINT;
            let hit = Hit {
                facet,
                ray,
                length,
                share: if is_last {
                    share / accommodation
                } else {
                    share
                },
            };
            if visit(&hit).is_break() || is_last {
                return;
            }
            (ray, share) = (self.onwards(facet, &ray), left);
        }
    }
}
