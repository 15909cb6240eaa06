//! The turning of the molecules in an axisymmetric flow: their flux from one angle round the axis to the next.

use super::bundle::{Bundle, Slopes, Task, Visit};
use super::slopes::{Path, floored};
use crate::velocity::{Isa, Parts, Real, Row, Sum, load_all};

/// The distribution that turns to the next angle in free flight, at the `velocity` half way there.
#[inline(always)]
fn free_turning<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    isa: I,
    path: &Path<I, D>,
    slopes: &Slopes<D, M, T>,
    velocity: &[Row<T>; D],
    at: usize,
) -> Parts<I::Lanes, M> {
    let upwind = path.upwind(isa, slopes, at, &load_all(isa, velocity, at));
    floored(
        upwind + slopes.turned.load(isa, at),
        slopes.value.load(isa, at),
    )
}

/// Moves the molecules that turn to the next tile, and sums the radial momentum that they gain.
#[inline(always)]
pub(super) fn turn<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    Visit { strip, tiles, slot }: Visit<D, T>,
) {
    let Some(turns) = strip.turns() else { return };
    let (side, tiles) = (&bundle.region.sections[slot].0, tiles & turns.turning);
    let (flight, work) = (bundle.terms.flights[side.face as usize], &mut *bundle.work);
    bundle.collided[side.face as usize].sample_strip(isa, &turns.velocity, tiles, &mut work.sample);
    let window = work.window;
    let (mut push, whole) = (isa.sum(), matches!(bundle.task, Task::Step(_)));
    let (path, free, area) = (
        Path::new(isa, side, flight),
        isa.splat(flight.free),
        isa.splat(side.normal[1 % D]),
    );
    let (stride, residuals, slopes) = (work.stride, &mut work.residuals[..], &*work.slopes);
    for tile in tiles {
        for at in isa.offsets() {
            let (flow, collided) = (
                isa.load(&turns.rate[tile], at) * area,
                work.sample[tile].load(isa, at),
            );
            let flux = free_turning(isa, &path, &slopes[tile], &turns.velocity[tile], at)
                .mul_add(free, collided)
                * flow;
            push.add_product(
                if whole { flux.h() } else { collided.h() * flow },
                isa.load(&turns.gain[tile], at),
            );
            let own = &mut residuals[(strip.first + tile) * stride + (slot & window)];
            (own.load(isa, at) - flux).store(own, at);
            let next = &mut residuals[turns.next[tile] * stride + (slot & window)];
            (next.load(isa, at) + flux).store(next, at);
        }
    }
    work.moments.turning_forces[slot] += push.total();
}

/// Sums the radial momentum gained by the molecules that turn in free flight.
#[inline(always)]
pub(super) fn sum_turning<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    bundle: &mut Bundle<D, M, T>,
    isa: I,
    Visit { strip, tiles, slot }: Visit<D, T>,
) {
    let Some(turns) = strip.turns() else { return };
    let side = &bundle.region.sections[slot].0;
    let flight = bundle.terms.flights[side.face as usize];
    let (path, mut push) = (Path::new(isa, side, flight), isa.sum());
    for tile in tiles & turns.turning {
        for at in isa.offsets() {
            let face = free_turning(
                isa,
                &path,
                &bundle.work.slopes[tile],
                &turns.velocity[tile],
                at,
            );
            push.add_product(
                face.h() * isa.load(&turns.rate[tile], at),
                isa.load(&turns.gain[tile], at),
            );
        }
    }
    bundle.work.moments.turning_forces[slot] += push.total() * flight.free * side.normal[1 % D];
}
