//! How much of a cell's gradient may reach its faces.
//!
//! A steady run needs smooth limiters, because one that switches keeps the residual from falling.
//! A transient needs [strict ones](super::strict_limiter), because a jump that travels would ring.

use super::surroundings::{Neighbour, Surroundings};
use crate::base::Vec3;
use crate::batch;
use crate::gas::{Gradient, LANES, Limiter, Variables};

/// Differences below this share of the local pressure, speed of sound or temperature are not limited.
const QUIET: f64 = 0.1;
/// The value of Δp/Σp between neighbours at which a cell counts as half inside a shock.
const SHOCK: f64 = 0.5;

/// For each cell of a batch, a number for each of the pressure, the velocity and the temperature.
pub(super) type Triples = batch!(Vec3);
pub(super) type Gradients = batch!(Gradient, false);

/// The squares of the pressure, the speed and the temperature.
#[inline(always)]
pub(super) fn squares(v: &Variables) -> Vec3 {
    Vec3::new(
        v.pressure.powi(2),
        v.velocity.norm_squared(),
        v.temperature.powi(2),
    )
}

#[inline(always)]
pub(super) fn slopes(gradient: &Gradient) -> Vec3 {
    Vec3::new(
        gradient.pressure.norm_squared(),
        gradient.velocity.norm_squared(),
        gradient.temperature.norm_squared(),
    )
}

#[inline(always)]
pub(super) fn scales(value: &Variables) -> Vec3 {
    Vec3::new(
        value.pressure.powi(2),
        value.probable_speed_squared(),
        value.temperature.powi(2),
    )
}

/// The share of each slope that keeps the face values physical. No face may get a change as large as the
/// pressure or the temperature itself. Nor may the velocity vary by much more than the speed of sound,
/// because that kinetic energy comes out of the thermal energy.
#[inline(always)]
pub(super) fn within_reach(
    cells: &Surroundings,
    gradients: &Gradients,
    scales: &Triples,
) -> Triples {
    let (mut inverses, mut reaches) = (Triples::default(), Triples::default());
    for lane in 0..LANES {
        inverses.put(
            lane,
            Vec3::new(1.0, 0.5, 1.0).component_div(&scales.get(lane)),
        );
    }
    for borders in cells.borders() {
        for lane in 0..LANES {
            let change = gradients.get(lane).along(&borders.get(lane).offset);
            let relative = squares(&change).component_mul(&inverses.get(lane));
            reaches.put(lane, reaches.get(lane) + relative.component_mul(&relative));
        }
    }
    for lane in 0..LANES {
        reaches.put(
            lane,
            reaches
                .get(lane)
                .map(|reach| 1.0 / (1.0 + reach).sqrt().sqrt()),
        );
    }
    reaches
}

/// The limiters of a steady run. Their *roughness* compares the misfit of the linear field with the field's
/// slope, as van Albada's limiter does in one dimension. The whole slope counts, not just that along the
/// link, so that a thin, curved wall layer is not taken for rough.
#[inline(always)]
pub(super) fn smooth(cells: &Surroundings, limiters: &mut batch!(Limiter)) {
    let (mut all_slopes, mut all_scales) = (Triples::default(), Triples::default());
    for lane in 0..LANES {
        all_slopes.put(lane, slopes(&cells.gradients.get(lane)));
        all_scales.put(lane, scales(&cells.centres.get(lane).value));
    }
    let (mut jumps, mut roughness) = ([0.0; LANES], Triples::default());
    for neighbours in cells.neighbours() {
        for (lane, jumps) in jumps.iter_mut().enumerate() {
            let Neighbour {
                difference,
                displacement,
                ..
            } = neighbours.get(lane);
            let smooth = all_slopes.get(lane) * displacement.norm_squared()
                + QUIET * QUIET * all_scales.get(lane);
            let misfit = squares(&(difference - cells.gradients.get(lane).along(&displacement)));
            roughness.put(lane, roughness.get(lane) + misfit.component_div(&smooth));
            let pressure = cells.centres.get(lane).value.pressure;
            *jumps += (difference.pressure / (2.0 * pressure + difference.pressure)).powi(2);
        }
    }
    let reaches = within_reach(cells, &cells.gradients, &all_scales);
    for (lane, jumps) in jumps.iter().enumerate() {
        // A wide stencil counts for no more than the faces would.
        let centre = cells.centres.get(lane);
        let per_link = (centre.faces / centre.links).min(1.0);
        let (jumps, roughness) = (per_link * jumps, per_link * roughness.get(lane));
        let calm = 1.0 / (1.0 + (jumps / (SHOCK * SHOCK)).powi(2));
        let shares = roughness.zip_map(&reaches.get(lane), |rough, reach| {
            calm * reach / (1.0 + 2.0 * rough * rough)
        });
        let limiter = Limiter {
            shares: [shares.x, shares.y, shares.z],
            density: None,
            shock: 1.0 - calm,
            unresolved: 1.0 - calm / (1.0 + (roughness.y + roughness.z).powi(2)),
        };
        limiters.put(lane, limiter);
    }
}
