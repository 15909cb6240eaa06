//! How the directions of rays are sampled.
//!
//! A point sends its rays in several *fans*: one over all directions, and others towards whatever is small and
//! matters. A ray's weight is the inverse of the density of all the fans together, which is multiple
//! importance sampling (Veach and Guibas, 1995).

use crate::base::Vec3;
use crate::facet::Space;
use std::f64::consts::{PI, TAU};

/// The most rays in one fan, which is the length of the sequence.
const MOST_RAYS: usize = 1 << 16;
/// The scramblings that each facet or cell has to itself, which are more than its fans.
const SEEDS: usize = 32;
/// A flat target is not aimed at from within this angle of its plane.
const EDGE_ON: f64 = 1e-6;

/// Point `index` of Sobol's sequence in the unit 4-cube, under the scrambling that `seed` picks. The first pair
/// of numbers is for a direction, and the second for a position. None of them is 0 or 1.
#[inline]
pub fn sobol(index: usize, seed: usize) -> [[f64; 2]; 2] {
    let point = sobol_burley::sample_4d(index as u32, 0, seed as u32);
    let [a, b, c, d] = point.map(|part| f64::from(part) + 0.25 * f64::from(f32::EPSILON));
    [[a, b], [c, d]]
}

/// Makes `points` the first `count` points of the sequence, which is a power of two. Their directions then have one
/// point in each square of a grid. They are listed row by row, because rays that lie together are traced faster.
fn fill_in_rows(points: &mut Vec<[[f64; 2]; 2]>, count: usize, seed: usize) {
    let rows = 1 << (count.ilog2() / 2);
    let columns = count / rows;
    points.resize(count, Default::default());
    for point in (0..count).map(|index| sobol(index, seed)) {
        let [u, v] = point[0];
        points[(u * rows as f64) as usize * columns + (v * columns as f64) as usize] = point;
    }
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
    /// Even, out to such an `angle` in the xy plane, and at any angle to that plane.
    Wedge { axis: Vec3, angle: f64, height: f64 },
    /// Towards points that cover a disc evenly. `way` leads to its centre.
    Disc {
        way: Vec3,
        normal: Vec3,
        radius: f64,
    },
    /// With a density in proportion to exp(`sharpness` · cos θ), as a fast stream has.
    Lobe { axis: Vec3, sharpness: f64 },
}

/// The unit vector normal to `axis` that lies at a `share` of a full turn round it.
#[inline]
fn round(axis: &Vec3, share: f64) -> Vec3 {
    let first = axis.cross(&Vec3::ith(usize::from(axis.z.abs() < 0.6) * 2, 1.0));
    let (sin, cos) = ((TAU * share) as f32).sin_cos();
    (f64::from(cos) * first + f64::from(sin) * axis.cross(&first)).normalize()
}

impl Fan {
    /// The directions within the acute angle of `axis` that has this `sine`.
    #[inline]
    fn of_sine(space: Space, axis: Vec3, sine: f64) -> Self {
        let height = sine * sine / (1.0 + (1.0 - sine * sine).sqrt());
        match space.is_flat() {
            true => Self::Wedge {
                axis,
                angle: sine.asin(),
                height,
            },
            false => Self::Cone { axis, height },
        }
    }

    pub fn hemisphere(space: Space, axis: Vec3) -> Self {
        Self::of_sine(space, axis, 1.0)
    }

    pub fn sphere(space: Space) -> Self {
        let (axis, angle, height) = (Vec3::x(), PI, 2.0);
        match space.is_flat() {
            true => Self::Wedge {
                axis,
                angle,
                height,
            },
            false => Self::Cone { axis, height },
        }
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
            Self::Disc {
                way,
                normal,
                radius,
            } => return (way + radius * u.sqrt() * round(&normal, v)).normalize(),
            Self::Cone { axis, height } => (axis, u * height),
            Self::Lobe { axis, sharpness } => (
                axis,
                -(1.0 - u * (1.0 - (-2.0 * sharpness).exp())).ln() / sharpness,
            ),
        };
        (1.0 - drop) * axis + (drop * (2.0 - drop)).max(0.0).sqrt() * round(&axis, v)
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
                height,
            } => {
                let (flat, off) = (
                    direction.xy().norm(),
                    direction.xy() - direction.xy().norm() * axis.xy(),
                );
                f64::from(off.norm_squared() <= 2.0 * height * slack * flat * flat) / (4.0 * angle)
            }
            Self::Disc {
                way,
                normal,
                radius,
            } => {
                let cosine = direction.dot(&normal);
                let distance = way.dot(&normal) / cosine;
                match distance > 0.0
                    && (distance * direction - way).norm_squared() <= radius * radius * slack
                {
                    true => distance * distance / (PI * radius * radius * cosine.abs()),
                    false => 0.0,
                }
            }
            Self::Lobe { axis, sharpness } => {
                sharpness * (sharpness * (direction.dot(&axis) - 1.0)).exp()
                    / (TAU * (1.0 - (-2.0 * sharpness).exp()))
            }
        }
    }
}

/// Something that rays are aimed at. It lies within a ball, which in a flat space is a cylinder along z.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub center: Vec3,
    pub radius: f64,
    /// The normal out of the gas, if the target is flat. Only a disc or a strip of the ball is then aimed at.
    pub normal: Option<Vec3>,
}

impl Target {
    /// Whether the target faces `point`, and fills less than the angle whose sine is `widest`.
    fn looks_small(&self, point: &Vec3, widest: f64) -> bool {
        let way = self.center - point;
        self.radius < widest * way.norm()
            && self
                .normal
                .is_none_or(|normal| way.dot(&normal) > EDGE_ON * way.norm())
    }

    /// The fan that just covers the target from `point`.
    #[inline]
    fn fan_from(&self, space: Space, point: &Vec3) -> Fan {
        let way = self.center - point;
        match (self.normal, space.is_flat()) {
            (Some(normal), false) => Fan::Disc {
                way,
                normal,
                radius: self.radius,
            },
            (Some(normal), true) => {
                let half = self.radius * Vec3::z().cross(&normal);
                let [first, last] = [way - half, way + half].map(|end| end.normalize());
                let sine = (0.5 * (last - first).norm()).clamp(1e-12, 1.0);
                Fan::of_sine(space, (first + last).normalize(), sine)
            }
            (None, _) => Fan::of_sine(space, way.normalize(), (self.radius / way.norm()).min(1.0)),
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
    /// Adds `rays` rays, shared among those `targets` that fill less than the angle whose sine is `widest`, as seen
    /// from `point`.
    pub fn aim(mut self, targets: &[Target], point: &Vec3, widest: f64, rays: usize) -> Self {
        let is_small = |target: &&Target| target.looks_small(point, widest);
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
        let mut points = Vec::new();
        for number in 0..self.fixed.len() + self.aimed.len() {
            let aimed = number
                .checked_sub(self.fixed.len())
                .map(|aim| self.aimed[aim]);
            let rays = aimed.map_or_else(|| self.fixed[number].1, |(_, rays)| rays);
            fill_in_rows(&mut points, rays, SEEDS * seed + number);
            for &[angles, position] in &points {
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
