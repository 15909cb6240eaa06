//! How much of a cell's gradient may reach its faces.
//!
//! A steady run needs smooth limiters, because one that switches keeps the residual from falling.
//! A transient needs [strict ones](super::strict_limiter), because a jump that travels would ring.

use super::domain::Domain;
use super::stencil::Peer;
use crate::base::Vec3;
use crate::gas::{Gradient, Limiter, Variables};
use crate::mesh::CellId;

/// Differences below this share of the local pressure, speed of sound or temperature are not limited.
const QUIET: f64 = 0.1;
/// The value of Δp/Σp between neighbours at which a cell counts as half inside a shock.
const SHOCK: f64 = 0.5;

/// The value at the far end of a link, less that of the cell.
#[inline(always)]
pub(super) fn difference(
    domain: &Domain,
    values: &[Variables],
    cell: CellId,
    peer: Peer,
) -> Variables {
    let value = values[cell.index()];
    match peer {
        Peer::Cell(other) => values[other.index()].less(&value),
        Peer::Mirror(face) => value.mirrored(&domain.faces[face.index()].normal) - value,
    }
}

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
    domain: &Domain,
    cell: CellId,
    gradient: &Gradient,
    scales: &Vec3,
) -> Vec3 {
    let inverse = Vec3::new(1.0, 0.5, 1.0).component_div(scales);
    let mut reach = Vec3::zeros();
    for &face in &domain.mesh[cell].faces {
        reach += squares(&gradient.along(&domain.offset(cell, face)))
            .component_mul(&inverse)
            .map(|x| x * x);
    }
    reach.map(|reach| 1.0 / (1.0 + reach).sqrt().sqrt())
}

/// The limiter of a steady run. Its *roughness* compares the misfit of the linear field with the field's
/// slope, as van Albada's limiter does in one dimension. The whole slope counts, not just that along the
/// link, so that a thin, curved wall layer is not taken for rough.
#[inline(always)]
pub(super) fn smooth(
    domain: &Domain,
    values: &[Variables],
    cell: CellId,
    gradient: &Gradient,
) -> Limiter {
    let (value, links) = (values[cell.index()], domain.stencil.of(cell));
    // A wide stencil counts for no more than the faces would.
    let per_link = (domain.mesh[cell].faces.len() as f64 / links.len() as f64).min(1.0);
    let (slopes, scales) = (slopes(gradient), scales(&value));
    let (mut jumps, mut roughness) = (0.0, Vec3::zeros());
    for link in links {
        let difference = difference(domain, values, cell, link.peer);
        let smooth = slopes * link.displacement.norm_squared() + QUIET * QUIET * scales;
        roughness += per_link
            * squares(&(difference - gradient.along(&link.displacement))).component_div(&smooth);
        jumps +=
            per_link * (difference.pressure / (2.0 * value.pressure + difference.pressure)).powi(2);
    }
    let calm = 1.0 / (1.0 + (jumps / (SHOCK * SHOCK)).powi(2));
    let reach = within_reach(domain, cell, gradient, &scales);
    Limiter {
        shares: roughness
            .zip_map(&reach, |rough, reach| {
                calm * reach / (1.0 + 2.0 * rough * rough)
            })
            .into(),
        density: None,
        shock: 1.0 - calm,
        unresolved: 1.0 - calm / (1.0 + (roughness.y + roughness.z).powi(2)),
    }
}
