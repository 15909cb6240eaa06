//! The gradient and the limited linear field in each cell.

use super::discretisation::Discretisation;
use super::domain::Domain;
use super::limiter::smooth;
use super::low_mach::slowness;
use super::strict_limiter::strict;
use super::surroundings::{Surroundings, difference};
use crate::base::Vec3;
use crate::gas::{Gradient, LANES, Limiter, Reconstruction, Variables};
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
    let mut gradient = Gradient::default();
    for link in domain.stencil.of(cell) {
        gradient += Gradient::outer(&difference(domain, values, cell, link.peer), &link.weight);
    }
    if let Some(ring) = domain.rings.get(cell.index()) {
        let spreading = values[cell.index()].velocity.y / ring.radius;
        gradient.velocity -= Vec3::y() * (spreading * ring.skew).transpose();
        gradient.velocity[(2, 2)] = spreading;
    }
    gradient
}

/// The second-order reconstruction of `values` in every cell, found by this thread alone.
pub fn reconstruct_all(discr: &Discretisation, values: &[Variables]) -> Vec<Reconstruction> {
    let mut found = vec![Reconstruction::default(); values.len()];
    reconstruct_each(
        discr,
        values,
        &|cell| CellId(cell as u32),
        Order::Second,
        &mut found,
    );
    found
}

/// Sets each of `found` to the reconstruction of `values` in the cell that `cell_at` gives for its place.
pub(super) fn reconstruct_each(
    discr: &Discretisation,
    values: &[Variables],
    cell_at: &dyn Fn(usize) -> CellId,
    order: Order,
    found: &mut [Reconstruction],
) {
    discr.cpu.compiled(
        #[inline(always)]
        || {
            let (mut batch, mut differences) = (Surroundings::default(), Vec::new());
            let (mut limiters, mut slopes, mut slow) = Default::default();
            let (gas, is_second_order) = (discr.gas.clone(), order == Order::Second);
            for (first, found) in (0..).step_by(LANES).zip(found.chunks_mut(LANES)) {
                let mut cells = [CellId(0); LANES];
                for (lane, (cell, found)) in cells.iter_mut().zip(&mut *found).enumerate() {
                    *cell = cell_at(first + lane);
                    discr.domain.prefetch(cell.index() + LANES);
                    found.gradient = match is_second_order {
                        true => gradient(&discr.domain, values, *cell),
                        false => Gradient::default(),
                    };
                    batch.gradients.put(lane, found.gradient);
                }
                let cells = &cells[..found.len()];
                batch.gather(discr, values, cells);
                let mut viscosities = [0.0; LANES];
                for (lane, viscosity) in viscosities.iter_mut().enumerate() {
                    *viscosity = gas.viscosity_at(batch.centres.get(lane).value.temperature);
                }
                slowness(&batch, &viscosities, discr.least_speed, &mut slow);
                if is_second_order {
                    smooth(&batch, &mut limiters);
                    if let Some(step) = discr.step {
                        strict(&batch, step, &mut differences, &mut limiters, &mut slopes);
                    }
                }
                for (lane, (cell, found)) in cells.iter().zip(found).enumerate() {
                    found.value = values[cell.index()];
                    (found.viscosity, found.slowness) = (viscosities[lane], slow.get(lane));
                    found.limiter = match is_second_order {
                        true => Limiter {
                            density: discr.step.map(|_| slopes.get(lane)),
                            ..limiters.get(lane)
                        },
                        false => Limiter::FLAT,
                    };
                }
            }
        },
    );
}
