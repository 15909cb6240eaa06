//! The `Auto` set of a 3-D or an axisymmetric flow: spherical shells round u = 0.
//!
//! Each shell is a stack of rings round one *pole*, which is the direction of the stream. So a cold
//! beam needs fine rings only near the pole, where they are short.

use super::rings::Plan;
use super::spacing::{Discs, Fineness, Stretch, half_range};
use crate::base::Vec3;
use crate::gas::Primitive;
use crate::velocity::quadrature::{Node, gauss_legendre};
use crate::velocity::{Coverage, Grazing, Rule, components};
use std::f64::consts::{PI, TAU};

/// The factor by which a ring may under-resolve a state inside the flow. Emitted states get no such slack.
const SLACK: f64 = 1.25;
/// Gas that is slower than this many √(RT) needs no pole of its own.
const SLOW: f64 = 0.5;
/// The cosine within which the mean direction of a flow is taken for that of an axis.
const ALIGNED: f64 = 0.98;

/// A circle of velocities round the pole.
pub struct Ring {
    pub axial: f64,
    pub radius: f64,
    /// The volume of velocity space that one radian of the ring stands for.
    pub weight: f64,
    /// About how many points the ring needs.
    pub points: f64,
}

/// A [`Coverage`] projected on to a half plane through the pole, with the pole along x.
pub struct Meridian {
    pole: Vec3,
    plan: Plan,
    is_mirrored: bool,
    /// The least share of [`Fineness::around`] that a ring near the pole has.
    at_the_pole: f64,
}

/// The pole: the direction of the stream, of a channel or of the mean flow, adjusted to respect the mirrors.
fn pole(coverage: &Coverage) -> Vec3 {
    let ratio = |state: &&Primitive| state.velocity.norm() / state.thermal_speed();
    let fast = |state: &&Primitive| ratio(state) > SLOW;
    let stream = coverage
        .emitted
        .iter()
        .find(fast)
        .map(|state| state.velocity);
    let wanted = stream.or(coverage.grazing.first().map(|walls| walls.axis));
    let wanted = wanted.unwrap_or_else(|| {
        let flow: Vec3 = coverage
            .interior
            .iter()
            .filter(fast)
            .map(|s| s.velocity)
            .sum();
        match flow.amax() >= ALIGNED * flow.norm() {
            true => Vec3::ith(flow.iamax(), 1.0),
            false => flow,
        }
    });
    let mut free = wanted;
    coverage.mirrors.iter().for_each(|&axis| free[axis] = 0.0);
    match free.norm() > 0.5 * wanted.norm() {
        true => free.normalize(),
        false => Vec3::ith(wanted.iamax(), 1.0),
    }
}

impl Meridian {
    pub fn new(coverage: &Coverage, refinement: f64) -> Self {
        let pole = if coverage.axisymmetric {
            Vec3::x()
        } else {
            pole(coverage)
        };
        let project = |vector: &Vec3| Vec3::new(vector.dot(&pole), vector.cross(&pole).norm(), 0.0);
        let states = |states: &[Primitive]| {
            let seen = |state: &Primitive| Primitive {
                velocity: project(&state.velocity),
                ..*state
            };
            states.iter().map(seen).collect()
        };
        let walls = |walls: &Grazing| Grazing {
            normal: project(&walls.normal),
            ..*walls
        };
        let is_mirrored = coverage.mirrors.iter().any(|&axis| pole[axis] != 0.0);
        let seen = Coverage {
            emitted: states(&coverage.emitted),
            interior: states(&coverage.interior),
            mirrors: if is_mirrored { vec![0, 1] } else { vec![1] },
            grazing: coverage.grazing.iter().map(walls).collect(),
            ..*coverage
        };
        Self {
            plan: Plan::new(&seen, refinement),
            at_the_pole: match (coverage.grazing.is_empty(), coverage.axisymmetric) {
                (false, _) => 1.0,
                (true, true) => 0.5,
                (true, false) => 0.25,
            },
            pole,
            is_mirrored,
        }
    }

    /// The ring through a point of the half plane.
    ///
    /// On a ring of radius ζ, a Maxwellian centred at the radius V has the angular width that it would
    /// have on a ring of radius √(ζV) through its centre.
    pub fn ring(&self, axial: f64, radius: f64, weight: f64) -> Ring {
        let (plan, point) = (&self.plan, Vec3::new(axial, radius, 0.0));
        let near = plan
            .discs
            .all
            .iter()
            .enumerate()
            .filter(|(_, disc)| disc.holds(&point));
        let needs = near.map(|(index, disc)| {
            let finer = if index < plan.discs.emitted {
                1.0
            } else {
                1.0 / SLACK
            };
            let arc = TAU * (radius * disc.center.y.abs()).sqrt();
            finer * arc * disc.density((point - disc.center).norm())
        });
        let least = plan.fineness.around
            * plan.sharpen.sqrt()
            * (radius / point.norm()).sqrt().max(self.at_the_pole);
        Ring {
            axial,
            radius,
            weight,
            points: plan.refinement * needs.fold(least, f64::max),
        }
    }

    /// The rings of every shell, at the Gauss points of a stretched angle from the pole.
    pub fn rings(&self) -> Vec<Ring> {
        let (plan, mut rings) = (&self.plan, Vec::new());
        for (speed, s, width) in plan.radii() {
            let density = |angle: f64| {
                let images = [angle, -angle, PI - angle, angle - PI];
                let images = &images[..if self.is_mirrored { 4 } else { 2 }];
                let needs = images.iter().map(|&image| plan.angular(speed, s, image));
                needs.sum::<f64>() / images.len() as f64
            };
            let angles = Stretch::new(PI, density);
            let count = 2 * (0.5 * angles.total() * plan.refinement).round().max(1.0) as usize;
            for (stretched, weight) in gauss_legendre(count) {
                let angle = angles.position(stretched * angles.total() / PI);
                let (sin, cos) = angle.sin_cos();
                let span = weight * sin * angles.total() / (PI * stretched.sin() * density(angle));
                if plan.discs.hold(&Vec3::new(speed * cos, speed * sin, 0.0)) {
                    let mut ring =
                        self.ring(speed * cos, speed * sin, speed * speed * width * span);
                    ring.points *= Plan::inner(s).max(0.5);
                    rings.push(ring);
                }
            }
        }
        rings
    }
}

/// Radii about `step` apart out to `reach`, with their widths. The first few crowd towards 0.
pub fn radii(reach: f64, step: f64) -> Rule {
    let points = half_range(reach + 0.5 * step, 1.0, |_| 1.0 / step).into_iter();
    points.map(|(radius, _, width)| (radius, width)).collect()
}

/// The nodes that meet a 3-D `coverage`, with `refinement` times the points in each direction.
pub fn shells<const D: usize>(coverage: &Coverage, refinement: f64) -> Vec<Node<D>> {
    let (meridian, discs) = (
        Meridian::new(coverage, refinement),
        Discs::new(coverage, Fineness::of(coverage)),
    );
    let pole = meridian.pole;
    let mirror = coverage.mirrors.iter().find(|&&axis| pole[axis] == 0.0);
    let aside = Vec3::ith(mirror.copied().unwrap_or(pole.abs().imin()), 1.0);
    let first = pole.cross(&aside).normalize();
    let second = pole.cross(&first);

    let mut nodes = Vec::new();
    for ring in meridian.rings() {
        let points = 4 * (0.25 * ring.points).round().max(1.0) as u32;
        let step = TAU / f64::from(points);
        for point in 0..points {
            let (sin, cos) = ((f64::from(point) + 0.5) * step).sin_cos();
            let velocity = ring.axial * pole + ring.radius * (cos * first + sin * second);
            if discs.hold(&velocity) {
                nodes.push(Node {
                    velocity: components(&velocity),
                    weight: ring.weight * step,
                });
            }
        }
    }
    nodes
}

#[cfg(test)]
mod tests {
    use crate::base::Vec3;
    use crate::gas::{HalfRange, Primitive};
    use crate::velocity::{Coverage, VelocityChoice, VelocitySet};
    use std::f64::consts::PI;

    fn integral(set: &VelocitySet<3>, state: &Primitive, factor: impl Fn(&Vec3) -> f64) -> f64 {
        let weights = set.tiles.iter().flat_map(|tile| tile.weight.0);
        let term = |(u, weight): (Vec3, f64)| {
            weight * factor(&u) * (-(u - state.velocity).norm_squared() / state.temperature).exp()
        };
        set.velocities().zip(weights).map(term).sum::<f64>() / (PI * state.temperature).powf(1.5)
    }

    #[test]
    fn every_state_is_held_and_every_wall_is_alike() {
        let state = |velocity: Vec3, temperature: f64| Primitive {
            density: 1.0,
            velocity,
            temperature,
            scalars: Default::default(),
        };
        for (speed, axisymmetric, most) in [
            (0.01, true, 1300),
            (0.01, false, 1600),
            (2.74, false, 3500),
            (16.0, true, 9000),
        ] {
            let way = if axisymmetric {
                Vec3::x()
            } else {
                Vec3::new(0.48, 0.6, 0.64)
            };
            let hot = 1.0 + 0.4 * speed * speed;
            let coverage = Coverage {
                dimension: 3 - usize::from(axisymmetric),
                axisymmetric,
                emitted: vec![state(speed * way, 1.0), state(Vec3::zeros(), 1.0)],
                interior: vec![
                    state(Vec3::zeros(), hot),
                    state(Vec3::new(0.4, 0.3, 0.0) * speed, 0.6 * hot + 0.4),
                ],
                ..Coverage::default()
            };
            let set = crate::velocity::generate::<3>(
                &VelocityChoice::Auto { refinement: 1.0 },
                &coverage,
            );
            assert!(
                set.count < most,
                "{} velocities at speed {speed}",
                set.count
            );
            for state in coverage.emitted.iter().chain(&coverage.interior) {
                let mass = integral(&set, state, |_| 1.0);
                let heat = integral(&set, state, |u| (u - state.velocity).norm_squared());
                let heat = heat / (1.5 * state.temperature);
                assert!(
                    (mass - 1.0).abs() < 2e-3 && (heat - 1.0).abs() < 2e-3,
                    "{state:?}: {mass}, {heat}"
                );
            }
            for (state, step) in coverage
                .emitted
                .iter()
                .flat_map(|state| (0..40).map(move |step| (state, step)))
            {
                let (sin, cos) = (f64::from(step) * PI / 20.0).sin_cos();
                let normal = Vec3::new(cos, sin, 0.0);
                let exact = HalfRange::new(state, &normal).flux().mass;
                let found = integral(&set, state, |u| u.dot(&normal).max(0.0));
                assert!(
                    (found - exact).abs() < 0.01 * exact.max(0.28 * (1.0 + speed)),
                    "{state:?} at {normal}: {found}, {exact}"
                );
            }
        }
    }
}
