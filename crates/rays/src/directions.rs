//! How the directions of rays are sampled.
//!
//! A point sends its rays in several *fans*: one over all directions, and others towards whatever is small and
//! matters. A ray's weight is the inverse of the density of all the fans together, which is multiple
//! importance sampling (Veach and Guibas, 1995).

use crate::base::Vec3;
use crate::facet::Space;
use std::f64::consts::{PI, TAU};

/// The most rays in one fan, which is the length of the sequence.
pub const MOST_RAYS: usize = 1 << 16;

/// Point `index` of Sobol's sequence in the unit 4-cube, under the scrambling that `seed` picks. The first pair
/// of numbers is for a direction, and the second for a position. None of them is 0 or 1.
#[inline]
pub fn sobol(index: usize, seed: usize) -> [[f64; 2]; 2] {
    let point = sobol_burley::sample_4d(index as u32, 0, seed as u32);
    let [a, b, c, d] = point.map(|part| f64::from(part) + 0.25 * f64::from(f32::EPSILON));
    [[a, b], [c, d]]
}

/// The power of two nearest to `wanted`, which the sequence spreads most evenly, and at least `least`.
pub fn ray_count(wanted: f64, least: usize) -> usize {
    (wanted.max(1.0).log2().round().exp2() as usize).clamp(least, MOST_RAYS)
}

/// A spread of directions about a unit axis.
#[derive(Clone, Copy, Debug)]
pub enum Fan {
    /// Even, out to the angle whose cosine is 1 − `height`.
    Cone { axis: Vec3, height: f64 },
    /// Even, out to an angle in the xy plane, and at any angle to that plane.
    Wedge { axis: Vec3, angle: f64, cosine: f64 },
    /// With a density in proportion to exp(`sharpness` · cos θ), as a fast stream has.
    Lobe { axis: Vec3, sharpness: f64 },
}

impl Fan {
    /// The directions within `angle` of `axis`.
    pub fn within(space: Space, axis: Vec3, angle: f64) -> Self {
        match space.is_flat() {
            true => Self::Wedge {
                axis,
                angle,
                cosine: angle.cos(),
            },
            false => Self::Cone {
                axis,
                height: 2.0 * (0.5 * angle).sin().powi(2),
            },
        }
    }

    pub fn hemisphere(space: Space, axis: Vec3) -> Self {
        Self::within(space, axis, 0.5 * PI)
    }

    /// Maps the unit square on to the fan.
    #[inline]
    pub fn direction(&self, [u, v]: [f64; 2]) -> Vec3 {
        let (axis, drop) = match *self {
            Self::Wedge { axis, angle, .. } => {
                let ((sin, cos), z) = ((angle * (2.0 * u - 1.0)).sin_cos(), 2.0 * v - 1.0);
                let flat = (1.0 - z * z).sqrt();
                return flat * (cos * axis + sin * Vec3::z().cross(&axis)) + z * Vec3::z();
            }
            Self::Cone { axis, height } => (axis, u * height),
            Self::Lobe { axis, sharpness } => (
                axis,
                -(1.0 - u * (1.0 - (-2.0 * sharpness).exp())).ln() / sharpness,
            ),
        };
        let first = axis
            .cross(&Vec3::ith(usize::from(axis.z.abs() < 0.6) * 2, 1.0))
            .normalize();
        let (sin, cos) = ((TAU * v) as f32).sin_cos();
        let round = (f64::from(cos) * first + f64::from(sin) * axis.cross(&first)).normalize();
        (1.0 - drop) * axis + (drop * (2.0 - drop)).max(0.0).sqrt() * round
    }

    /// The share of the fan's rays in a unit of solid angle.
    #[inline]
    pub fn density(&self, direction: &Vec3) -> f64 {
        // Round-off must not put a ray outside the fan that it came from.
        let slack = 1.0 + 1e-6;
        match *self {
            Self::Cone { axis, height } => {
                f64::from((direction - axis).norm_squared() <= 2.0 * height * slack)
                    / (TAU * height)
            }
            Self::Wedge {
                axis,
                angle,
                cosine,
            } => {
                let least = 1.0 - (1.0 - cosine) * slack - 4.0 * f64::EPSILON;
                f64::from(direction.dot(&axis) >= least * direction.xy().norm()) / (4.0 * angle)
            }
            Self::Lobe { axis, sharpness } => {
                sharpness * (sharpness * (direction.dot(&axis) - 1.0)).exp()
                    / (TAU * (1.0 - (-2.0 * sharpness).exp()))
            }
        }
    }
}

/// A ball round something that rays are aimed at. In a flat space it is a cylinder along z.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub center: Vec3,
    pub radius: f64,
}

impl Target {
    /// The fan that just covers the target from `point`, which lies outside it.
    #[inline]
    pub fn fan_from(&self, space: Space, point: &Vec3) -> Fan {
        let way = self.center - point;
        let (axis, sine) = (way.normalize(), (self.radius / way.norm()).min(1.0));
        let cosine = (1.0 - sine * sine).sqrt();
        match space.is_flat() {
            true => Fan::Wedge {
                axis,
                angle: sine.asin(),
                cosine,
            },
            false => Fan::Cone {
                axis,
                height: sine * sine / (1.0 + cosine),
            },
        }
    }
}

/// The fans of one facet or cell, each with its number of rays.
#[derive(Clone, Debug, Default)]
pub struct Fans {
    pub fixed: Vec<(Fan, usize)>,
    /// The fans that follow a target from each ray's own origin.
    pub aimed: Vec<(Target, usize)>,
}

impl Fans {
    /// Adds `rays` rays, shared among those `targets` that look small from within `margin` of `point`.
    pub fn aim(
        mut self,
        targets: &[Target],
        (point, margin): (Vec3, f64),
        widest: f64,
        rays: usize,
    ) -> Self {
        let is_small =
            |target: &&Target| target.radius + margin < widest * (target.center - point).norm();
        let count = targets.iter().filter(is_small).count().next_power_of_two();
        let each = (rays / count).max(1);
        self.aimed.extend(
            targets
                .iter()
                .filter(is_small)
                .map(|&target| (target, each)),
        );
        self
    }

    /// The rays in a unit of solid angle at `point`.
    #[inline]
    pub fn density(&self, space: Space, point: &Vec3, direction: &Vec3) -> f64 {
        let fixed = self
            .fixed
            .iter()
            .map(|(fan, rays)| *rays as f64 * fan.density(direction));
        let aimed = (self.aimed.iter())
            .map(|(target, rays)| *rays as f64 * target.fan_from(space, point).density(direction));
        fixed.sum::<f64>() + aimed.sum::<f64>()
    }

    /// Calls `visit` with the origin and the direction of every ray. `place` maps the unit square to origins.
    #[inline]
    pub fn each(
        &self,
        space: Space,
        seed: usize,
        place: impl Fn([f64; 2]) -> Vec3,
        mut visit: impl FnMut(Vec3, Vec3),
    ) {
        for number in 0..self.fixed.len() + self.aimed.len() {
            let aimed = number
                .checked_sub(self.fixed.len())
                .map(|aim| self.aimed[aim]);
            for index in 0..aimed.map_or_else(|| self.fixed[number].1, |(_, rays)| rays) {
                let [angles, position] = sobol(index, 32 * seed + number);
                let origin = place(position);
                let fan = match aimed {
                    Some((target, _)) => target.fan_from(space, &origin),
                    None => self.fixed[number].0,
                };
                visit(origin, fan.direction(angles));
            }
        }
    }
}
