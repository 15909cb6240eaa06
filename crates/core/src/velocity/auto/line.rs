//! The `Auto` rule along one axis, for a flow that varies in one direction.

use super::spacing::{Discs, Fineness, REACH, Stretch, envelope, half_range};
use crate::velocity::{Coverage, Rule};

/// How many times finer the rule is along the mesh, where a distribution has jumps and layers.
const ALONG_THE_MESH: f64 = 2.0;
/// The most points per √(RT) that a transient may ask for.
const FINEST_FAN: f64 = 30.0;

/// The rule along `axis` that meets `coverage`, with `refinement` times the points.
pub fn line(coverage: &Coverage, axis: usize, refinement: f64) -> Rule {
    let discs = Discs::new(coverage, Fineness::USUAL);
    let end = |sign: f64| {
        let ends = discs
            .all
            .iter()
            .map(|disc| sign * disc.center[axis] + REACH * disc.spread);
        ends.fold(f64::NEG_INFINITY, f64::max)
    };
    let along = axis < coverage.dimension;
    let density = |u: f64| {
        envelope(discs.resolved.iter().enumerate().map(|(index, disc)| {
            let fan = if along && index < discs.beams {
                coverage.fan.min(FINEST_FAN / disc.spread)
            } else {
                0.0
            };
            let finer = (fan / (ALONG_THE_MESH * disc.density(0.0))).max(1.0);
            finer * disc.density(u - disc.center[axis])
        }))
    };
    if along {
        let half = |sign: f64| {
            let points = half_range(end(sign).max(0.0), ALONG_THE_MESH * refinement, |u| {
                density(sign * u)
            });
            points
                .into_iter()
                .map(move |(u, _, weight)| (sign * u, weight))
        };
        return half(-1.0).chain(half(1.0)).collect();
    }
    let start = -end(-1.0);
    let stretch = Stretch::new(end(1.0) - start, |x| density(start + x));
    let points = (stretch.total() * refinement).ceil().max(4.0);
    let step = stretch.total() / points;
    let point = |index: u32| {
        let u = start + stretch.position((f64::from(index) + 0.5) * step);
        (u, step / density(u))
    };
    (0..points as u32).map(point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Vec3;
    use crate::gas::{HalfRange, Primitive};
    use std::f64::consts::PI;

    #[test]
    fn both_axes_hold_every_state_and_the_first_its_half_range_flux() {
        for (speed, fan) in [(0.01, 0.0), (7.3, 0.0), (1.0, 40.0), (22.8, 0.0)] {
            let state = |u: f64, temperature: f64| Primitive {
                density: 1.0,
                velocity: Vec3::new(u, 0.3 * u, 0.0),
                temperature,
                scalars: Default::default(),
            };
            let emitted = vec![
                state(speed, 1.0),
                state(0.25 * speed, 1.0 + 0.375 * speed * speed),
            ];
            let coverage = Coverage {
                dimension: 1,
                emitted,
                fan,
                ..Coverage::default()
            };
            for (axis, state) in [0, 1]
                .into_iter()
                .flat_map(|axis| coverage.emitted.iter().map(move |state| (axis, state)))
            {
                let (mean, temperature) = (state.velocity[axis], state.temperature);
                let integral = |factor: &dyn Fn(f64) -> f64| {
                    let term = |(u, weight): (f64, f64)| {
                        weight * factor(u) * (-(u - mean).powi(2) / temperature).exp()
                    };
                    line(&coverage, axis, 1.0)
                        .into_iter()
                        .map(term)
                        .sum::<f64>()
                        / (PI * temperature).sqrt()
                };
                assert!((integral(&|_| 1.0) - 1.0).abs() < 2e-4, "{state:?}");
                assert!(
                    (integral(&|u| 2.0 * (u - mean).powi(2)) / temperature - 1.0).abs() < 1e-3,
                    "{state:?}"
                );
                let flux =
                    integral(&|u| u.max(0.0)) / HalfRange::new(state, &Vec3::x()).flux().mass;
                assert!(axis == 1 || (flux - 1.0).abs() < 1e-4, "{state:?}");
            }
        }
    }
}
