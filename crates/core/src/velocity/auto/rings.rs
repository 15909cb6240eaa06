//! The `Auto` set of a plane flow: rings round u = 0.
//!
//! A wall at any angle cuts velocity space along a line through the origin, and the jumps that it
//! leaves in a steady distribution lie on such lines too. Rings treat all of these alike.

use super::spacing::{Discs, Fineness, Stretch, envelope, half_range};
use crate::base::Vec3;
use crate::velocity::quadrature::Node;
use crate::velocity::{Coverage, Grazing, components};
use std::f64::consts::TAU;

/// The points for each factor of e in the angle to a channel's walls, and the smallest angle that is
/// resolved.
const GRAZING: f64 = 2.0;
const LEAST_GRAZING: f64 = 0.01;
/// How many times finer a transient may make the whole set.
const FINEST_FAN: f64 = 2.5;

/// How densely the points must lie in the xy plane to meet a [`Coverage`].
pub(super) struct Plan {
    pub discs: Discs,
    pub fineness: Fineness,
    pub refinement: f64,
    /// The factor by which the angles are refined because collisions are rare.
    pub sharpen: f64,
    grazing: Vec<Grazing>,
}

fn heading(angle: f64) -> Vec3 {
    Vec3::new(angle.cos(), angle.sin(), 0.0)
}

impl Plan {
    pub fn new(coverage: &Coverage, refinement: f64) -> Self {
        let fineness = Fineness::of(coverage);
        let discs = Discs::new(coverage, fineness);
        // In 3-D each refinement costs its square or its cube, and errors average over more angles.
        let effort = if coverage.dimension == 3 { 0.5 } else { 1.0 };
        let fan =
            (coverage.fan / discs.resolved[0].density(0.0)).clamp(1.0, FINEST_FAN.powf(effort));
        // Fewer collisions leave sharper features in angle.
        let rarity = ((coverage.knudsen / 0.03).ln() / 30f64.ln()).clamp(0.0, 1.0);
        Self {
            discs,
            fineness,
            refinement: refinement * fan,
            sharpen: (fineness.free_molecular.powf(effort * rarity) / fan).max(1.0),
            grazing: coverage.grazing.clone(),
        }
    }

    /// The radii of the rings, as [`half_range`] gives them.
    pub fn radii(&self) -> Vec<(f64, f64, f64)> {
        let ends = self
            .discs
            .all
            .iter()
            .map(|disc| disc.center.norm() + self.fineness.reach * disc.spread);
        half_range(ends.fold(0.0, f64::max), self.refinement, |radius| {
            let discs = self.discs.resolved.iter();
            envelope(discs.map(|disc| disc.density(radius - disc.center.norm())))
        })
    }

    /// The share of the usual angles that a ring needs at the stretched radius `s`. The innermost rings
    /// carry almost no flux.
    pub fn inner(s: f64) -> f64 {
        (0.15 + s).min(1.0)
    }

    /// The points per radian at `angle` on the ring of this `radius`, before refinement.
    pub fn angular(&self, radius: f64, s: f64, angle: f64) -> f64 {
        let heading = heading(angle);
        let discs = self.discs.resolved.iter().enumerate().map(|(index, disc)| {
            let finer = if index < self.discs.beams {
                self.sharpen
            } else {
                1.0
            };
            finer * radius * disc.density((radius * heading - disc.center).norm())
        });
        let least = self.fineness.angles * self.sharpen.sqrt() * Self::inner(s) / TAU;
        // A molecule's flight along a channel grows as the inverse of its angle to the walls.
        let grazing = self.grazing.iter().map(|walls| {
            let angle = heading
                .dot(&walls.normal)
                .hypot(0.5 * walls.angle.max(LEAST_GRAZING));
            GRAZING * Self::inner(s) / angle
        });
        envelope(discs.chain(grazing).chain([least]))
    }
}

/// The nodes that meet `coverage`, with `refinement` times the points in each direction.
pub fn rings<const D: usize>(coverage: &Coverage, refinement: f64) -> Vec<Node<D>> {
    let plan = Plan::new(coverage, refinement);
    // A set that is symmetric about the stream gives a symmetric body no lift.
    let stream = coverage
        .emitted
        .first()
        .map_or(Vec3::zeros(), |state| state.velocity);
    let start = if coverage.mirrors.is_empty() {
        stream.y.atan2(stream.x)
    } else {
        0.0
    };

    let mut nodes = Vec::new();
    for (radius, s, width) in plan.radii() {
        let area = radius * width;
        // The density of points is averaged over the mirror images, so that the ring is symmetric in each
        // mirror.
        let angular = |angle: f64| {
            let images = [angle, 0.5 * TAU - angle, -angle, 0.5 * TAU + angle];
            let wanted = |image: &usize| {
                (0..2).all(|axis| image & (1 << axis) == 0 || coverage.mirrors.contains(&axis))
            };
            let count = (0..4).filter(wanted).count() as f64;
            (0..4)
                .filter(wanted)
                .map(|image| plan.angular(radius, s, start + images[image]))
                .sum::<f64>()
                / count
        };
        // With a mirror normal to x, the ring starts on the y axis.
        let offset = if coverage.mirrors == [0] {
            0.25 * TAU
        } else {
            0.0
        };
        let angles = Stretch::new(TAU, |angle| angular(angle + offset));
        let points = 4 * (0.25 * angles.total() * plan.refinement).round().max(1.0) as u32;
        let step = angles.total() / f64::from(points);
        for point in 0..points {
            let angle = offset + angles.position((f64::from(point) + 0.5) * step);
            let velocity = radius * heading(start + angle);
            if plan.discs.hold(&velocity) {
                nodes.push(Node {
                    velocity: components(&velocity),
                    weight: area * step / angular(angle),
                });
            }
        }
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gas::{HalfRange, Primitive};

    fn state(u: f64, v: f64, temperature: f64) -> Primitive {
        Primitive {
            density: 1.0,
            velocity: Vec3::new(u, v, 0.0),
            temperature,
            scalars: Default::default(),
        }
    }

    fn integral(nodes: &[Node<2>], state: &Primitive, factor: impl Fn(&Vec3) -> f64) -> f64 {
        let term = |node: &Node<2>| {
            let u = crate::velocity::vector(&node.velocity);
            let gauss = (-(u - state.velocity).norm_squared() / state.temperature).exp();
            node.weight * factor(&u) * gauss / (0.5 * TAU * state.temperature)
        };
        nodes.iter().map(term).sum()
    }

    #[test]
    fn every_state_is_held_and_every_wall_angle_is_alike() {
        for (speed, most) in [(0.001, 400), (4.56, 1100), (22.8, 2600)] {
            let hot = 1.0 + 0.4 * speed * speed;
            let coverage = Coverage {
                emitted: vec![state(0.8 * speed, 0.6 * speed, 1.0), state(0.0, 0.0, 1.0)],
                interior: vec![
                    state(0.0, 0.0, hot),
                    state(0.5 * speed, 0.0, 0.7 * hot + 0.3),
                ],
                knudsen: 10.0,
                ..Coverage::default()
            };
            let nodes = rings::<2>(&coverage, 1.0);
            assert!(
                nodes.len() < most,
                "{} velocities at speed {speed}",
                nodes.len()
            );
            for state in coverage.emitted.iter().chain(&coverage.interior) {
                let mass = integral(&nodes, state, |_| 1.0);
                let heat = integral(&nodes, state, |u| (u - state.velocity).norm_squared())
                    / state.temperature;
                assert!(
                    (mass - 1.0).abs() < 1e-3 && (heat - 1.0).abs() < 1e-3,
                    "{state:?}: {mass}, {heat}"
                );
            }
            for state in &coverage.emitted {
                for angle in (0..90).map(|step| f64::from(step) * TAU / 90.0) {
                    let normal = Vec3::new(angle.cos(), angle.sin(), 0.0);
                    let exact = HalfRange::new(state, &normal).flux().mass;
                    let found = integral(&nodes, state, |u| u.dot(&normal).max(0.0));
                    assert!(
                        (found - exact).abs() < 0.006 * exact.max(0.28),
                        "{state:?} at {angle}"
                    );
                }
            }
        }
    }
}
