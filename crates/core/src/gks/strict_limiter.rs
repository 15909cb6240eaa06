//! The limiter of a transient run, which keeps travelling jumps sharp and free of oscillations.
//!
//! No face goes beyond the cell's neighbours (Barth and Jespersen, 1989). Within that bound, the slopes are
//! steepened at a kink, and again in a shock that runs away from the gas behind it. A shock that the gas
//! flows into moves slowly over the mesh, and would ring, so it keeps the smooth limiter.
//!
//! Here the density takes the temperature's place in each [`Variables`], and in each vector of three parts.

use super::discretisation::Discretisation;
use super::domain::Domain;
use super::interface::Opposite;
use super::limiter::{difference, scales, slopes, squares, within_reach};
use super::stencil::Peer;
use crate::base::Vec3;
use crate::gas::{DensitySlope, Gradient, Limiter, Variables};
use crate::mesh::CellId;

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

/// The greatest share of each slope with which no face goes beyond the cell's neighbours, and whether some
/// face is free of that bound, because its boundary sets the state. `to` gives the difference to a neighbour.
#[inline(always)]
fn bounds(
    discr: &Discretisation,
    cell: CellId,
    gradient: &Gradient,
    scales: &Vec3,
    to: impl Fn(Peer) -> Variables,
) -> (Vec3, bool) {
    let domain = &discr.domain;
    let (mut bounds, mut is_free) = (Vec3::repeat(f64::INFINITY), false);
    for &id in &domain.mesh[cell].faces {
        if let Opposite::Boundary(_) = domain.faces[id.index()].opposite
            && discr.boundaries.face(id).properties.state.is_some()
        {
            is_free = true;
            continue;
        }
        let change = gradient.along(&domain.offset(cell, id));
        let margin = domain
            .stencil
            .of(cell)
            .iter()
            .fold(Vec3::zeros(), |margin, link| {
                let to = to(link.peer);
                margin.sup(&Vec3::new(
                    to.pressure * change.pressure,
                    to.velocity.dot(&change.velocity),
                    to.temperature * change.temperature,
                ))
            });
        let squares = squares(&change).add_scalar(1e-300);
        let slack = squares
            .component_mul(scales)
            .map(f64::sqrt)
            .component_mul(&Vec3::from(SLACK));
        bounds = bounds.inf(&(margin + slack).add_scalar(1e-299).component_div(&squares));
    }
    (bounds, is_free)
}

/// The limiter of one cell, given its `smooth` limiter, its unlimited gradient and the time `step`.
pub(super) fn strict(
    smooth: Limiter,
    discr: &Discretisation,
    values: &[Variables],
    cell: CellId,
    gradient: &Gradient,
    step: f64,
) -> Limiter {
    let domain = &discr.domain;
    let (value, links) = (values[cell.index()], domain.stencil.of(cell));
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

    let (mut kinks, mut spans, mut size) = (Vec3::zeros(), Vec3::zeros(), f64::MAX);
    let (mut fall, mut rise) = (0.0_f64, 0.0_f64);
    for link in links {
        let to = to(link.peer);
        (fall, rise) = (fall.max(-to.temperature), rise.max(to.temperature));
        kinks += squares(&(to - gradient.along(&link.displacement)));
        spans += slopes * link.displacement.norm_squared() + GENTLE * GENTLE * scales;
        size = size.min(link.displacement.norm_squared());
    }
    let (mut bounds, is_free) = bounds(discr, cell, &gradient, &scales, to);

    let compression =
        (-gradient.velocity.trace()).max(0.0).powi(2) * size / value.probable_speed_squared();
    let compressed = compression / (compression + COMPRESSED * COMPRESSED);
    let tailwind = -value.velocity.dot(&gradient.pressure)
        / (gradient.pressure.norm() * value.probable_speed() + 1e-300);
    let running = compressed * (tailwind / RUNNING).clamp(0.0, 1.0);
    let held = compressed - running;

    let relative = slopes.component_div(&scales);
    let mut kinks = kinks.zip_map(&spans, |kink, span| (kink / (span + 1e-300)).sqrt());
    // The density is steepened only at a contact, where the pressure does not follow it.
    let evenness = relative.z / (relative.z + 10.0 * relative.x + 1e-300);
    kinks.z *= evenness;
    let jump = relative.z * size / (relative.z * size + GENTLE * GENTLE);
    let contact = f64::from(!is_free) * evenness * evenness * jump * (3.0 * kinks.z).min(1.0);
    let courant = value.velocity.norm() * step / domain.size(cell.index());
    bounds.z *= 1.0 + contact * ((MARGIN * (1.0 - courant) / courant).clamp(1.0, STEEPEST) - 1.0);

    let reach = within_reach(domain, cell, &gradient, &scales);
    let shares: [f64; 3] = std::array::from_fn(|i| {
        let steep = reach[i] * (1.0 + STEEPENING[i] * kinks[i]) * (1.0 + running);
        (steep + held * (smooth.shares[i].min(reach[i]) - steep))
            .min(bounds[i] * (1.0 - CAUTION[i] * held))
    });
    let slack = if is_free {
        f64::MAX
    } else {
        SLACK[2] * density
    };
    Limiter {
        shares,
        density: Some(DensitySlope {
            gradient: gradient.temperature * shares[2],
            fall: fall + slack,
            rise: rise + slack,
        }),
        shock: smooth.shock,
        unresolved: smooth.unresolved * FREE_FLIGHT * compressed,
    }
}
