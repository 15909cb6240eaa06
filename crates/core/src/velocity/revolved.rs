//! The velocity set of an axisymmetric flow: rings round the x axis, u = (u, ζ cos ω, ζ sin ω).
//!
//! A molecule keeps its u and ζ, while its angle ω to the outward direction falls at the rate ζ sin ω /
//! r. Each ring has equal steps in ω from π to 0, and the other half is its image. The turning rates
//! between the steps are those that keep a uniform stream uniform (Mieussens, 2000).

use super::auto::{Meridian, Ring, radii, rule};
use super::quadrature::Node;
use super::set::keep_one_side;
use super::tile::{Tile, Turn, row};
use super::{Coverage, TILE, VelocityChoice, VelocitySet, components};
use crate::base::{Vec3, sort};
use std::f64::consts::PI;

/// With fewer steps, the correction of a Maxwellian would depend on ω.
const FEWEST_STEPS: usize = 4;

/// The rings that `choice` names. Its axes y and z together give the radii.
fn rings(choice: &VelocityChoice, coverage: &Coverage) -> Vec<Ring> {
    let across = 1..choice.axes();
    let radial = match choice {
        VelocityChoice::Auto { refinement } => return Meridian::new(coverage, *refinement).rings(),
        VelocityChoice::Uniform { points, min, max } => {
            let steps = across
                .clone()
                .map(|a| (max[a] - min[a]) / (points[a] - 1) as f64);
            let reach = across.map(|a| max[a].max(-min[a])).fold(0.0, f64::max);
            radii(reach, steps.fold(f64::INFINITY, f64::min))
        }
        VelocityChoice::GaussHermite { points } => {
            let finest = across.max_by_key(|&axis| points[axis]).unwrap_or(1);
            let mut radial = rule(choice, coverage, finest);
            radial.retain(|&(radius, _)| radius > 0.0);
            radial
        }
    };
    let (meridian, mut rings) = (Meridian::new(coverage, 1.0), Vec::new());
    for (axial, length) in rule(choice, coverage, 0) {
        let ring =
            |&(radius, width): &(f64, f64)| meridian.ring(axial, radius, length * width * radius);
        rings.extend(radial.iter().map(ring));
    }
    rings
}

fn velocity<const D: usize>(ring: &Ring, angle: f64) -> [f64; D] {
    let (sin, cos) = angle.sin_cos();
    components(&Vec3::new(ring.axial, ring.radius * cos, ring.radius * sin))
}

/// The even number of steps in ω that is enough for all of `rings`.
fn steps(rings: &[Ring]) -> usize {
    let most = rings.iter().map(|ring| ring.points).fold(0.0, f64::max);
    (2 * (0.25 * most).round() as usize).max(FEWEST_STEPS)
}

/// The axisymmetric set that `choice` names.
pub(super) fn revolved<const D: usize>(
    choice: &VelocityChoice,
    coverage: &Coverage,
) -> VelocitySet<D> {
    let mirrored = coverage.mirrors.contains(&0);
    let mut set = VelocitySet::empty(if mirrored { vec![1, 0] } else { vec![1] });
    set.even = vec![2];
    let mut rings = rings(choice, coverage);
    let reach = rings
        .iter()
        .map(|ring| ring.axial.abs())
        .fold(0.0, f64::max);
    rings.retain_mut(|ring| !mirrored || keep_one_side(&mut ring.axial, &mut ring.weight, reach));
    let polar = |ring: &Ring| ring.radius.atan2(ring.axial);
    sort::by_real(&mut rings, polar);

    // Threads add up their blocks in order, and so wait least if blocks of similar size are adjacent.
    let mut chunks: Vec<&[Ring]> = rings.chunks(TILE).collect();
    sort::by_key(&mut chunks, |chunk| !(steps(chunk) as u64));
    chunks
        .into_iter()
        .for_each(|chunk| add_rings(&mut set, chunk));
    set
}

/// Adds a block that holds every angle of at most a tile of `rings`.
pub(super) fn add_rings<const D: usize>(set: &mut VelocitySet<D>, rings: &[Ring]) {
    let (steps, images) = (steps(rings), 1 << set.mirrors.len());
    let (angle, first) = (PI / steps as f64, set.tiles.len());
    let tile = |step: usize| {
        let node = |ring: &Ring| Node {
            velocity: velocity(ring, (step as f64 + 0.5) * angle),
            weight: 2.0 * angle * ring.weight,
        };
        Tile::in_a_wedge(&rings.iter().map(node).collect::<Vec<_>>())
    };
    set.add_block((0..steps / 2).map(tile));
    set.count += rings.len() * steps * images / 2;

    for (backwards, sign) in [(0, 1.0), (2, -1.0)].into_iter().take(images / 2) {
        // The tiles beyond ω = π/2 are the images of those before it.
        let place = |step: usize| {
            backwards + images * step.min(steps - 1 - step) + usize::from(2 * step >= steps)
        };
        for step in 0..steps {
            let edge = step as f64 * angle;
            let mut velocity: [_; D] =
                std::array::from_fn(|axis| row(rings, |ring| velocity::<D>(ring, edge)[axis]));
            velocity[0].0 = velocity[0].0.map(|u| sign * u);
            set.tiles[first + place(step)].turn = Some(Box::new(Turn {
                previous: place((step + 1).min(steps - 1)),
                next: place(step.saturating_sub(1)),
                rank: steps - 1 - step,
                angle,
                velocity,
                rate: row(rings, |ring| {
                    ring.radius * edge.sin() / (2.0 * (0.5 * angle).sin())
                }),
            }));
        }
    }
}
