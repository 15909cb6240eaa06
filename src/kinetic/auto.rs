//! The `Auto` velocity set: rings round u = 0, fine only where cold gas sits.
//!
//! A wall at any angle cuts velocity space along a line through the origin, and the jumps that it
//! leaves in a steady distribution lie on such lines too. Rings treat all of these alike. Along
//! the radius and round each ring the rule is the midpoint rule in a smoothly stretched
//! coordinate, which integrates a Maxwellian well with points a whole √(RT) apart.

use super::quadrature::Node;
use crate::gas::Primitive;
use crate::mesh::Vec3;
use std::f64::consts::TAU;

/// What a velocity set must hold.
#[derive(Clone, Debug, Default)]
pub struct Demand {
    /// The states that the boundaries emit. Their Maxwellians meet the walls unscattered.
    pub emitted: Vec<Primitive>,
    /// The states inside the flow.
    pub interior: Vec<Primitive>,
    /// The mean free path over the size of the body.
    pub knudsen: f64,
    /// The axes that some boundary mirrors.
    pub mirrors: Vec<usize>,
}

/// The spacing at the middle of a Maxwellian, in its √(RT).
const SPACING: f64 = 1.05;
/// The spacing far from a Maxwellian, as a share of the distance from it.
const GROWTH: f64 = 0.28;
/// How far out a Maxwellian is kept, in its √(RT).
const REACH: f64 = 5.4;
/// The fewest points on a ring. They give a half-range flux to 0.5% at any angle.
const ANGLES: f64 = 24.0;
/// How many times finer the angles are in free-molecular flow.
const FREE_MOLECULAR: f64 = 3.0;
/// The extra rings that crowd towards the origin, where the radial rule has its end.
const CORE: f64 = 1.5;

/// A Maxwellian, as a disc in velocity space.
#[derive(Clone, Copy)]
struct Disc {
    center: Vec3,
    spread: f64,
}

impl Disc {
    fn of(state: &Primitive) -> Self {
        Self {
            center: state.velocity,
            spread: state.thermal_speed(),
        }
    }

    /// The points per unit of speed that this needs, at some distance from its centre.
    fn density(&self, distance: f64) -> f64 {
        1.0 / ((SPACING * self.spread).powi(4) + (GROWTH * distance).powi(4))
            .sqrt()
            .sqrt()
    }

    fn holds(&self, velocity: &Vec3) -> bool {
        (velocity - self.center).norm() < REACH * self.spread
    }
}

/// A smooth maximum.
fn envelope(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value.powi(8)).sum::<f64>().powf(0.125)
}

/// Adds to `chosen` each of `discs` that those before it do not resolve, coldest first.
fn add_unresolved(chosen: &mut Vec<Disc>, mut discs: Vec<Disc>, slack: f64) {
    discs.sort_by(|a, b| a.spread.total_cmp(&b.spread));
    for disc in discs {
        let given = envelope(
            chosen
                .iter()
                .map(|other| other.density((other.center - disc.center).norm())),
        );
        if given * slack < disc.density(0.0) {
            chosen.push(disc);
        }
    }
}

/// The inverse of s(x) = ∫ density dx on 0 ≤ x ≤ length.
struct Stretch {
    step: f64,
    cumulative: Vec<f64>,
}

impl Stretch {
    fn new(length: f64, density: impl Fn(f64) -> f64) -> Self {
        let intervals = 2000;
        let step = length / f64::from(intervals);
        let mut cumulative = vec![0.0];
        for i in 0..intervals {
            cumulative.push(cumulative[i as usize] + step * density((f64::from(i) + 0.5) * step));
        }
        Self { step, cumulative }
    }

    fn total(&self) -> f64 {
        self.cumulative[self.cumulative.len() - 1]
    }

    fn position(&self, s: f64) -> f64 {
        let above = self
            .cumulative
            .partition_point(|&value| value <= s)
            .clamp(1, self.cumulative.len() - 1);
        let (low, high) = (self.cumulative[above - 1], self.cumulative[above]);
        self.step * ((above - 1) as f64 + (s - low) / (high - low))
    }
}

/// The nodes that meet `demand`, with `refinement` times the points in each direction.
pub fn nodes<const D: usize>(demand: &Demand, refinement: f64) -> Vec<Node<D>> {
    let with_images = |states: &[Primitive]| {
        let mut discs: Vec<Disc> = states.iter().map(Disc::of).collect();
        for &axis in &demand.mirrors {
            for original in 0..discs.len() {
                let mut image = discs[original];
                image.center[axis] *= -1.0;
                discs.push(image);
            }
        }
        discs
    };
    let (emitted, interior) = (with_images(&demand.emitted), with_images(&demand.interior));
    let everything = [&emitted[..], &interior[..]].concat();
    let mut resolved = Vec::new();
    add_unresolved(&mut resolved, emitted, 1.05);
    let beams = resolved.len();
    add_unresolved(&mut resolved, interior, 1.25);

    let outermost = everything
        .iter()
        .map(|disc| disc.center.norm() + REACH * disc.spread)
        .fold(0.0, f64::max);
    let radial = |radius: f64| {
        envelope(
            resolved
                .iter()
                .map(|disc| disc.density(radius - disc.center.norm())),
        )
    };
    let radii = Stretch::new(outermost, radial);

    // Fewer collisions leave sharper features in angle.
    let rarity = ((demand.knudsen / 0.03).ln() / 30f64.ln()).clamp(0.0, 1.0);
    let sharpen = FREE_MOLECULAR.powf(rarity);
    // A set that is symmetric about the stream gives a symmetric body no lift.
    let stream = demand
        .emitted
        .first()
        .map_or(Vec3::zeros(), |state| state.velocity);
    let start = if demand.mirrors.is_empty() {
        stream.y.atan2(stream.x)
    } else {
        0.0
    };
    let heading = |angle: f64| Vec3::new(angle.cos(), angle.sin(), 0.0);

    let mut nodes = Vec::new();
    for ring in 0.. {
        let t = (f64::from(ring) + 0.5) / refinement;
        let (s, crowding) = (t - CORE * (t / CORE).tanh(), (t / CORE).tanh().powi(2));
        if s > radii.total() {
            break;
        }
        let radius = radii.position(s);
        let area = radius * crowding / (refinement * radial(radius));
        let needed = |angle: f64| {
            let velocity = radius * heading(angle);
            let discs = resolved.iter().enumerate().map(|(index, disc)| {
                let finer = if index < beams { sharpen } else { 1.0 };
                finer * radius * disc.density((velocity - disc.center).norm())
            });
            // The innermost rings carry almost no flux.
            let least = ANGLES * sharpen.sqrt() * (0.15 + s).min(1.0) / TAU;
            envelope(discs.chain([least]))
        };
        // Symmetric in both of its axes or in neither, as the mirrors require.
        let angular = |angle: f64| {
            let images = [angle, 0.5 * TAU - angle, -angle, 0.5 * TAU + angle];
            let wanted = |image: &usize| {
                (0..2).all(|axis| image & (1 << axis) == 0 || demand.mirrors.contains(&axis))
            };
            let count = (0..4).filter(wanted).count() as f64;
            (0..4)
                .filter(wanted)
                .map(|image| needed(start + images[image]))
                .sum::<f64>()
                / count
        };
        // With a mirror normal to x, the ring starts on the y axis.
        let offset = if demand.mirrors == [0] {
            0.25 * TAU
        } else {
            0.0
        };
        let angles = Stretch::new(TAU, |angle| angular(angle + offset));
        let points = 4 * (0.25 * angles.total() * refinement).round().max(1.0) as u32;
        let step = angles.total() / f64::from(points);
        for point in 0..points {
            let angle = offset + angles.position((f64::from(point) + 0.5) * step);
            let velocity = radius * heading(start + angle);
            if everything.iter().any(|disc| disc.holds(&velocity)) {
                nodes.push(Node {
                    velocity: super::components(&velocity),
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
    use crate::gas::HalfRange;

    fn state(u: f64, v: f64, temperature: f64) -> Primitive {
        Primitive {
            density: 1.0,
            velocity: Vec3::new(u, v, 0.0),
            temperature,
        }
    }

    fn integral(nodes: &[Node<2>], state: &Primitive, factor: impl Fn(&Vec3) -> f64) -> f64 {
        let term = |node: &Node<2>| {
            let u = crate::kinetic::vector(&node.velocity);
            let gauss = (-(u - state.velocity).norm_squared() / state.temperature).exp();
            node.weight * factor(&u) * gauss / (0.5 * TAU * state.temperature)
        };
        nodes.iter().map(term).sum()
    }

    #[test]
    fn every_state_is_held_and_every_wall_angle_is_alike() {
        for (speed, most) in [(0.001, 400), (4.56, 1100), (22.8, 2600)] {
            let hot = 1.0 + 0.4 * speed * speed;
            let demand = Demand {
                emitted: vec![state(0.8 * speed, 0.6 * speed, 1.0), state(0.0, 0.0, 1.0)],
                interior: vec![
                    state(0.0, 0.0, hot),
                    state(0.5 * speed, 0.0, 0.7 * hot + 0.3),
                ],
                knudsen: 10.0,
                mirrors: vec![],
            };
            let nodes = nodes::<2>(&demand, 1.0);
            assert!(
                nodes.len() < most,
                "{} velocities at speed {speed}",
                nodes.len()
            );
            for state in demand.emitted.iter().chain(&demand.interior) {
                let mass = integral(&nodes, state, |_| 1.0);
                let heat = integral(&nodes, state, |u| (u - state.velocity).norm_squared())
                    / state.temperature;
                assert!(
                    (mass - 1.0).abs() < 1e-3 && (heat - 1.0).abs() < 1e-3,
                    "{state:?}: {mass}, {heat}"
                );
            }
            for state in &demand.emitted {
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
