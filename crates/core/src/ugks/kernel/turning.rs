//! The turning of the molecules in an axisymmetric flow: their flux from one angle round the axis to the next.

use super::block::{Block, Task};
use super::slopes::{Path, Slopes, changes, floored};
use crate::ugks::slots::Side;
use crate::velocity::{Isa, Parts, Real, Sum, Turn, load_all};

/// The free-flight part of the distribution that turns to the next angle, from a parabola through three
/// tiles.
#[inline(always)]
fn free_turning<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &Block<D, M, T>,
    isa: I,
    [tile, slot, at]: [usize; 3],
    turn: &Turn<D, T>,
    slopes: &Slopes<D, M, T>,
) -> Parts<I::Lanes, M> {
    let side: &Side<D> = &block.region.sections[slot].0;
    let (own, flight) = (
        &block.values[tile][slot],
        block.terms.flights[side.face as usize],
    );
    let [behind, ahead] = changes(block, isa, [tile, slot, at], turn);
    let change = ahead.mul_add(isa.splat(0.375), behind * isa.splat(0.125));
    let velocity = load_all(isa, &turn.velocity, at);
    floored(
        Path::new(isa, side, flight).upwind(isa, own, slopes, at, &velocity) + change,
        own.load(isa, at),
    ) * isa.splat(flight.free)
}

/// The radial momentum that unit mass gains by a turn, times the weight.
#[inline(always)]
fn gain<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &Block<D, M, T>,
    isa: I,
    tile: usize,
    turn: &Turn<D, T>,
    at: usize,
) -> I::Lanes {
    let (own, next) = (&block.tiles[tile], &block.tiles[turn.next]);
    (isa.load(&next.velocity[1 % D], at) - isa.load(&own.velocity[1 % D], at))
        * isa.load(&own.weight, at)
}

/// Moves the molecules that turn to the next tile, and sums the radial momentum that they gain.
#[inline(always)]
pub(super) fn turn<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    tile: usize,
    slot: usize,
    slopes: &Slopes<D, M, T>,
) {
    let Some(turn) = block.turn_of(tile).filter(|turn| turn.next != tile) else {
        return;
    };
    let side = &block.region.sections[slot].0;
    block.collided[side.face as usize].sample(isa, &turn.velocity, &mut block.work.sample);
    let (mut push, whole) = (isa.sum(), matches!(block.task, Task::Step(_)));
    for at in isa.offsets() {
        let flow = isa.load(&turn.rate, at) * side.normal[1 % D];
        let collided = block.work.sample.load(isa, at) * flow;
        let flux = free_turning(block, isa, [tile, slot, at], turn, slopes).mul_add(flow, collided);
        push.add_product(
            if whole { flux.h() } else { collided.h() },
            gain(block, isa, tile, turn, at),
        );
        block.work.residuals[tile][slot].add_scaled(isa, at, flux, isa.splat(-1.0));
        block.work.residuals[turn.next][slot].add_scaled(isa, at, flux, isa.splat(1.0));
    }
    block.work.moments.turning_forces[slot] += push.total();
}

/// Sums the radial momentum gained by the molecules that turn in free flight.
#[inline(always)]
pub(super) fn sum_turning<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &mut Block<D, M, T>,
    isa: I,
    tile: usize,
    slot: usize,
    slopes: &Slopes<D, M, T>,
) {
    let Some(turn) = block.turn_of(tile).filter(|turn| turn.next != tile) else {
        return;
    };
    let mut push = isa.sum();
    for at in isa.offsets() {
        let flux =
            free_turning(block, isa, [tile, slot, at], turn, slopes).h() * isa.load(&turn.rate, at);
        push.add_product(flux, gain(block, isa, tile, turn, at));
    }
    block.work.moments.turning_forces[slot] +=
        push.total() * block.region.sections[slot].0.normal[1 % D];
}
