//! The limiter of a transient run, which keeps travelling jumps sharp and free of oscillations.
//!
//! No face goes beyond the cell's neighbours (Barth and Jespersen, 1989). Within that bound, the slopes are
//! steepened at a kink, and again in a shock that runs away from the gas behind it. A shock that the gas
//! flows into moves slowly over the mesh, and would ring, so it keeps the smooth limiter.
//!
//! Here the density takes the temperature's place in each [`Variables`], and in each vector of three parts.

use super::limiter::{Gradients, Triples, scales, slopes, squares, within_reach};
use super::surroundings::{Centre, Surroundings};
use crate::base::Vec3;
use crate::gas::{DensitySlope, Gradient, LANES, Limiter, Variables};
use crate::{batch, numbers};

/// A face's pressure, velocity and density may overshoot the cell's neighbours by these shares, so that smooth
/// crests stay round.
const SLACK: [f64; 3] = [1e-6, 1e-4, 1e-6];
/// A kink in the pressure, the velocity and the density steepens their slopes by this many times its
/// size, which keeps fans and contacts sharp. Relative changes below `GENTLE` per cell are left alone.
const STEEPENING: [f64; 3] = [0.5, 0.5, 4.0];
const GENTLE: f64 = 0.01;
/// The fall in velocity across a cell, over √T, at which it is half treated as a shock.
const COMPRESSED: f64 = 0.03;
/// A shock runs if its gas moves towards the lower pressure at this share of √(2RT).
const RUNNING: f64 = 0.1;
/// The shares of their bounds that the three slopes lose in a shock that does not run.
const CAUTION: [f64; 3] = [0.5, 0.75, 0.0];
/// The share of the smooth limiter's free flight that a shock keeps, against the carbuncle.
const FREE_FLIGHT: f64 = 0.2;
/// At a contact the slope may be this many times its bound, and each face is then bounded alone. That is stable
/// while the factor is below (1 − ν)/ν, for a Courant number ν. It is kept to `MARGIN` of that.
const STEEPEST: f64 = 5.0;
const MARGIN: f64 = 0.7;

/// The differences along each link of a batch of cells, with the density in the temperature's place.
pub(super) type Differences = Vec<batch!(Variables, false)>;

/// What a cell's links say of its field.
#[derive(Clone, Copy, Default)]
struct Survey {
    /// The sums of the squared misfits of the linear field, and of its squared changes.
    kinks: Vec3,
    spans: Vec3,
    /// The square of the shortest link.
    size: f64,
    /// The most by which a neighbour's density is below the cell's, and above it.
    fall: f64,
    rise: f64,
}
numbers!(Survey {
    kinks,
    spans,
    size,
    fall,
    rise
});

/// The greatest share of each slope with which no bounded face goes beyond the cell's neighbours.
#[inline(always)]
fn bounds(
    cells: &Surroundings,
    differences: &Differences,
    gradients: &Gradients,
    scales: &Triples,
) -> Triples {
    let (mut bounds, mut changes) = (Triples::default(), <batch!(Variables, false)>::default());
    for lane in 0..LANES {
        bounds.put(lane, Vec3::new(f64::INFINITY, f64::INFINITY, f64::INFINITY));
    }
    for borders in cells.borders() {
        let mut margins = Triples::default();
        for lane in 0..LANES {
            changes.put(lane, gradients.get(lane).along(&borders.get(lane).offset));
        }
        for differences in differences {
            for lane in 0..LANES {
                let (to, change) = (differences.get(lane), changes.get(lane));
                let margin = Vec3::new(
                    to.pressure * change.pressure,
                    to.velocity.dot(&change.velocity),
                    to.temperature * change.temperature,
                );
                margins.put(lane, margins.get(lane).zip_map(&margin, f64::max));
            }
        }
        for lane in 0..LANES {
            let squares = squares(&changes.get(lane)).add_scalar(1e-300);
            let slack = squares
                .component_mul(&scales.get(lane))
                .map(f64::sqrt)
                .component_mul(&Vec3::from(SLACK));
            let own = (margins.get(lane) + slack)
                .add_scalar(1e-299)
                .component_div(&squares);
            let (known, is_bounded) = (bounds.get(lane), borders.get(lane).is_bounded > 0.0);
            bounds.put(
                lane,
                known.zip_map(
                    &own,
                    |known, own| if is_bounded { known.min(own) } else { known },
                ),
            );
        }
    }
    bounds
}

/// Makes the smooth `limiters` of a batch of cells strict, for this time `step`, and gives the cells their density
/// slopes. `differences` is scratch space.
#[inline(always)]
pub(super) fn strict(
    cells: &Surroundings,
    step: f64,
    differences: &mut Differences,
    limiters: &mut batch!(Limiter),
    density_slopes: &mut batch!(DensitySlope),
) {
    let (mut gradients, mut densities) = (Gradients::default(), [0.0; LANES]);
    let (mut all_scales, mut all_slopes) = (Triples::default(), Triples::default());
    let mut surveys = <batch!(Survey)>::default();
    for (lane, density) in densities.iter_mut().enumerate() {
        let value = cells.centres.get(lane).value;
        *density = value.primitive().density;
        let mut scales = scales(&value);
        scales.z = *density * *density;
        all_scales.put(lane, scales);
        let (temperature, size) = (Vec3::new(0.0, 0.0, 0.0), f64::MAX);
        gradients.put(
            lane,
            Gradient {
                temperature,
                ..cells.gradients.get(lane)
            },
        );
        surveys.put(
            lane,
            Survey {
                size,
                ..Survey::default()
            },
        );
    }
    differences.resize_with(cells.neighbours().len(), Default::default);
    for ((neighbours, weights), differences) in cells
        .neighbours()
        .iter()
        .zip(cells.weights())
        .zip(&mut *differences)
    {
        for (lane, density) in densities.iter().enumerate() {
            let (mut difference, mut gradient) =
                (neighbours.get(lane).difference, gradients.get(lane));
            difference.temperature = (cells.centres.get(lane).value + difference)
                .primitive()
                .density
                - density;
            gradient.temperature += difference.temperature * weights.get(lane);
            differences.put(lane, difference);
            gradients.put(lane, gradient);
        }
    }
    for lane in 0..LANES {
        all_slopes.put(lane, slopes(&gradients.get(lane)));
    }
    for (neighbours, differences) in cells.neighbours().iter().zip(&*differences) {
        for lane in 0..LANES {
            let (link, to, mut survey) = (
                neighbours.get(lane),
                differences.get(lane),
                surveys.get(lane),
            );
            let length = link.displacement.norm_squared();
            (survey.fall, survey.rise) = (
                survey.fall.max(-to.temperature),
                survey.rise.max(to.temperature),
            );
            survey.kinks += squares(&(to - gradients.get(lane).along(&link.displacement)));
            survey.spans += all_slopes.get(lane) * length
                + GENTLE * GENTLE * link.presence * all_scales.get(lane);
            survey.size = survey.size.min(if link.presence > 0.0 {
                length
            } else {
                f64::MAX
            });
            surveys.put(lane, survey);
        }
    }
    let bounds = bounds(cells, differences, &gradients, &all_scales);
    let reaches = within_reach(cells, &gradients, &all_scales);
    for lane in 0..LANES {
        let relative = all_slopes.get(lane).component_div(&all_scales.get(lane));
        let (limiter, slope) = of_cell(
            limiters.get(lane),
            (
                &cells.centres.get(lane),
                &gradients.get(lane),
                &surveys.get(lane),
            ),
            [relative, bounds.get(lane), reaches.get(lane)],
            step,
        );
        limiters.put(lane, limiter);
        density_slopes.put(lane, slope);
    }
}

/// The limiter of one cell, given its `smooth` one. `relative` holds its squared slopes over their scales.
#[inline(always)]
fn of_cell(
    smooth: Limiter,
    (centre, gradient, survey): (&Centre, &Gradient, &Survey),
    [relative, mut bounds, reach]: [Vec3; 3],
    step: f64,
) -> (Limiter, DensitySlope) {
    let (value, size, is_free) = (centre.value, survey.size, centre.bounded < centre.faces);
    let compression =
        (-gradient.velocity.trace()).max(0.0).powi(2) * size / value.probable_speed_squared();
    let compressed = compression / (compression + COMPRESSED * COMPRESSED);
    let tailwind = -value.velocity.dot(&gradient.pressure)
        / (gradient.pressure.norm_squared().sqrt() * value.probable_speed() + 1e-300);
    let running = compressed * (tailwind / RUNNING).clamp(0.0, 1.0);
    let held = compressed - running;

    let mut kinks = survey
        .kinks
        .zip_map(&survey.spans, |kink, span| (kink / (span + 1e-300)).sqrt());
    // The density is steepened only at a contact, where the pressure does not follow it.
    let evenness = relative.z / (relative.z + 10.0 * relative.x + 1e-300);
    kinks.z *= evenness;
    let jump = relative.z * size / (relative.z * size + GENTLE * GENTLE);
    let contact = f64::from(!is_free) * evenness * evenness * jump * (3.0 * kinks.z).min(1.0);
    let courant = value.velocity.norm_squared().sqrt() * step / centre.size;
    bounds.z *= 1.0 + contact * ((MARGIN * (1.0 - courant) / courant).clamp(1.0, STEEPEST) - 1.0);

    let mut shares = [0.0; 3];
    for (i, share) in shares.iter_mut().enumerate() {
        let steep = reach[i] * (1.0 + STEEPENING[i] * kinks[i]) * (1.0 + running);
        *share = (steep + held * (smooth.shares[i].min(reach[i]) - steep))
            .min(bounds[i] * (1.0 - CAUTION[i] * held));
    }
    let slack = if is_free {
        f64::MAX
    } else {
        SLACK[2] * value.primitive().density
    };
    let limiter = Limiter {
        shares,
        unresolved: smooth.unresolved * FREE_FLIGHT * compressed,
        ..smooth
    };
    let slope = DensitySlope {
        gradient: gradient.temperature * shares[2],
        fall: survey.fall + slack,
        rise: survey.rise + slack,
    };
    (limiter, slope)
}
