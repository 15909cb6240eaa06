//! The gradient and the limited linear field in each cell.

use super::discretisation::Discretisation;
use super::domain::Domain;
use super::limiter::{difference, smooth};
use super::low_mach::slowness;
use super::stencil::Link;
use super::strict_limiter::strict;
use crate::base::Vec3;
use crate::gas::{Gradient, Reconstruction, Variables};
use crate::mesh::CellId;

/// The order of accuracy in space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    First,
    Second,
}

/// The gradient of `values` in one cell.
#[inline(always)]
pub fn gradient(domain: &Domain, values: &[Variables], cell: CellId) -> Gradient {
    let term =
        |link: &Link| Gradient::outer(&difference(domain, values, cell, link.peer), &link.weight);
    let links = domain.stencil.of(cell).iter();
    let mut gradient = links.fold(Gradient::default(), |sum, link| sum + term(link));
    if let Some(ring) = domain.rings.get(cell.index()) {
        let spreading = values[cell.index()].velocity.y / ring.radius;
        gradient.velocity -= Vec3::y() * (spreading * ring.skew).transpose();
        gradient.velocity[(2, 2)] = spreading;
    }
    gradient
}

/// The reconstruction of `values` in one cell.
pub fn reconstruct(
    discr: &Discretisation,
    values: &[Variables],
    cell: CellId,
    order: Order,
) -> Reconstruction {
    let value = values[cell.index()];
    let viscosity = discr.gas.viscosity_at(value.temperature);
    if order == Order::First {
        return Reconstruction {
            slowness: slowness(discr, values, cell, &Gradient::default(), viscosity),
            ..Reconstruction::flat(value, viscosity)
        };
    }
    let gradient = gradient(&discr.domain, values, cell);
    let smooth = smooth(&discr.domain, values, cell, &gradient);
    let limiter = discr.step.map_or(smooth, |step| {
        strict(smooth, discr, values, cell, &gradient, step)
    });
    Reconstruction {
        value,
        gradient,
        limiter,
        viscosity,
        slowness: slowness(discr, values, cell, &gradient, viscosity),
    }
}
