//! How much of a cell's gradient may reach its faces.
//!
//! A steady run needs smooth limiters, because one that switches keeps the residual from falling.
//! A transient needs strict ones, because a jump that travels would ring.

use super::discretisation::Discretisation;
use super::domain::Domain;
use super::interface::Opposite;
use super::stencil::Peer;
use crate::base::Vec3;
use crate::gas::{Gradient, Limiter, Variables};
use crate::mesh::CellId;

/// Differences below this share of the local pressure, speed of sound or temperature are not limited.
const QUIET: f64 = 0.1;
/// The value of Δp/Σp between neighbours at which a cell counts as half inside a shock.
const SHOCK: f64 = 0.5;

/// In a transient, a face value may overshoot the cell's neighbours by this share, so that smooth crests
/// stay round.
const SLACK: f64 = 1e-4;
/// A kink in the pressure, the velocity and the density steepens their slopes by this many times its
/// size, which keeps fans and contacts sharp. Relative changes below `GENTLE` per cell are left alone.
const STEEPENING: [f64; 3] = [0.5, 0.5, 2.0];
const GENTLE: f64 = 0.01;
/// The fall in velocity across a cell, over √T, at which it is half treated as a shock.
const COMPRESSED: f64 = 0.03;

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

/// As [`difference`], with the density in the temperature's place. `density` is the cell's.
#[inline(always)]
fn difference_in_density(
    domain: &Domain,
    values: &[Variables],
    cell: CellId,
    peer: Peer,
    density: f64,
) -> Variables {
    let difference = difference(domain, values, cell, peer);
    Variables {
        temperature: (values[cell.index()] + difference).primitive().density - density,
        ..difference
    }
}

/// The squares of the pressure, the speed and the temperature.
#[inline(always)]
fn squares(v: &Variables) -> Vec3 {
    Vec3::new(
        v.pressure.powi(2),
        v.velocity.norm_squared(),
        v.temperature.powi(2),
    )
}

#[inline(always)]
fn slopes(gradient: &Gradient) -> Vec3 {
    Vec3::new(
        gradient.pressure.norm_squared(),
        gradient.velocity.norm_squared(),
        gradient.temperature.norm_squared(),
    )
}

#[inline(always)]
fn scales(value: &Variables) -> Vec3 {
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
fn within_reach(domain: &Domain, cell: CellId, gradient: &Gradient, scales: &Vec3) -> Vec3 {
    let inverse = Vec3::new(1.0, 0.5, 1.0).component_div(scales);
    let mut reach = Vec3::zeros();
    for &face in &domain.mesh[cell].faces {
        reach += squares(&gradient.along(&domain.offset(cell, face)))
            .component_mul(&inverse)
            .map(|x| x * x);
    }
    reach.map(|reach| 1.0 / (1.0 + reach).sqrt().sqrt())
}

/// The limiter of one cell, whose unlimited gradient is given.
#[inline(always)]
pub(super) fn limiter(
    discr: &Discretisation,
    values: &[Variables],
    cell: CellId,
    gradient: &Gradient,
) -> Limiter {
    let smooth = smooth(&discr.domain, values, cell, gradient);
    match discr.step {
        None => smooth,
        Some(_) => strict(smooth, discr, values, cell, gradient),
    }
}

/// The limiter of a steady run. Its *roughness* compares the misfit of the linear field with the field's
/// slope, as van Albada's limiter does in one dimension. The whole slope counts, not just that along the
/// link, so that a thin, curved wall layer is not taken for rough.
#[inline(always)]
fn smooth(domain: &Domain, values: &[Variables], cell: CellId, gradient: &Gradient) -> Limiter {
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

/// The limiter of a transient. It keeps the `smooth` limiter where the gas is compressed, and elsewhere
/// steepens the slopes. Either way no face goes beyond the cell's neighbours (Barth and Jespersen, 1989).
///
/// Here the density takes the temperature's place in each [`Variables`].
fn strict(
    smooth: Limiter,
    discr: &Discretisation,
    values: &[Variables],
    cell: CellId,
    gradient: &Gradient,
) -> Limiter {
    let domain = &discr.domain;
    let (value, links, faces) = (
        values[cell.index()],
        domain.stencil.of(cell),
        &domain.mesh[cell].faces,
    );
    let density = value.primitive().density;
    let to = |peer| difference_in_density(domain, values, cell, peer, density);
    let gradient = Gradient {
        temperature: links.iter().fold(Vec3::zeros(), |sum, link| {
            sum + to(link.peer).temperature * link.weight
        }),
        ..*gradient
    };
    let (slopes, mut scales) = (slopes(&gradient), scales(&value));
    scales.z = density * density;

    let (mut kinks, mut spans, mut size) = (Vec3::zeros(), Vec3::zeros(), f64::INFINITY);
    for link in links {
        kinks += squares(&(to(link.peer) - gradient.along(&link.displacement)));
        spans += slopes * link.displacement.norm_squared() + GENTLE * GENTLE * scales;
        size = size.min(link.displacement.norm_squared());
    }
    let mut bounds = Vec3::repeat(f64::INFINITY);
    for &id in faces {
        if let Opposite::Boundary(_) = domain.faces[id.index()].opposite
            && discr.boundaries.face(id).properties.state.is_some()
        {
            continue;
        }
        let change = gradient.along(&domain.offset(cell, id));
        let margin = links.iter().fold(Vec3::zeros(), |margin, link| {
            let to = to(link.peer);
            margin.sup(&Vec3::new(
                to.pressure * change.pressure,
                to.velocity.dot(&change.velocity),
                to.temperature * change.temperature,
            ))
        });
        let squares = squares(&change).add_scalar(1e-300);
        let slack = SLACK * squares.component_mul(&scales).map(f64::sqrt);
        bounds = bounds.inf(&(margin + slack).add_scalar(1e-299).component_div(&squares));
    }

    let fall = (-gradient.velocity.trace()).max(0.0).powi(2) * size.min(f64::MAX)
        / value.probable_speed_squared();
    let compressed = fall / (fall + COMPRESSED * COMPRESSED);
    let relative = slopes.component_div(&scales);
    let mut steepening = kinks.zip_map(&spans, |kink, span| (kink / (span + 1e-300)).sqrt());
    // The density is steepened only at a contact, where the pressure does not follow it.
    steepening.z *= relative.z / (relative.z + 10.0 * relative.x + 1e-300);
    let reach = within_reach(domain, cell, &gradient, &scales);
    let shares: [f64; 3] = std::array::from_fn(|i| {
        let steep = reach[i] * (1.0 + STEEPENING[i] * steepening[i]);
        (steep + compressed * (smooth.shares[i].min(reach[i]) - steep))
            .min(bounds[i] * (1.0 - 0.5 * compressed))
    });
    Limiter {
        shares,
        density: Some(gradient.temperature * shares[2]),
        shock: smooth.shock,
        unresolved: smooth.unresolved * compressed,
    }
}
