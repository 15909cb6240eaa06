//! The limited gradient of a distribution, and its value at a face.

use super::block::Block;
use crate::ugks::slots::{Neighbour, Sample, Side};
use crate::ugks::terms::FreeFlight;
use crate::velocity::{
    Isa, Kernel, Lanes, Parts, Real, Reduced, Turn, dot, load_all, unroll, vector,
};

/// The most angular steps round the axis over which molecules are traced back from a face. Beside the
/// axis, the local time steps of a steady run would exceed this, and the sweeps would oscillate.
const FURTHEST_DRIFT: f64 = 0.25;

/// The square of a relative change from tile to tile that is too small to limit.
const QUIET: f64 = 1.0;

/// The limiter's weight on a [lift](crate::gks::Interface::lift), relative to a slope. It is large
/// because a tile may be empty while its image across the axis holds a beam.
const LIFT_WEIGHT: f64 = 20.0;

/// The limited gradient of a cell's distribution on one tile.
pub(super) struct Slopes<const D: usize, const M: usize, T> {
    pub along: [Reduced<M, T>; D],
    /// In an axisymmetric flow, the part of the distribution that is odd across the axis, divided by the
    /// radius.
    odd: Reduced<M, T>,
}

impl<const D: usize, const M: usize, T: Real> Default for Slopes<D, M, T> {
    fn default() -> Self {
        Self {
            along: [Reduced::default(); D],
            odd: Reduced::default(),
        }
    }
}

/// The gradient of the distribution, times h²/(h² + 0.3δ²), where δ bounds its change out to the
/// faces. That factor is smooth, keeps the faces' values positive, and is 1 to second order.
#[inline(always)]
fn find_slopes<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &Block<D, M, T>,
    isa: I,
    tile: usize,
    slot: usize,
    slopes: &mut Slopes<D, M, T>,
) {
    let (cell, wide) = (&block.region.slots[slot], isa.wide());
    let is_revolved = block.turn_of(tile).is_some();
    let (values, links) = (
        &block.values[tile][..],
        &block.region.links[cell.links.clone()],
    );
    let (zero, smoothness) = (wide.splat(0.0), block.terms.cells[slot].smoothness);
    for at in wide.offsets() {
        let mut limiter = zero;
        for part in 0..M {
            let f = wide.load(&values[slot].0[part], at);
            let (mut gradient, mut odd) = ([zero; D], zero);
            for (sample, weight) in links {
                let peer = match *sample {
                    Sample::Slot(other) => &values[other as usize],
                    Sample::Halo(place) => &block.work.halo[place as usize],
                    Sample::Mirror(bit) => &block.values[tile ^ bit as usize][slot],
                };
                let difference = wide.load(&peer.0[part], at) - f;
                unroll!(for axis in 0..D {
                    gradient[axis] = difference.mul_add(wide.splat(weight[axis]), gradient[axis]);
                });
            }
            let mut change = wide.splat(1e-3 * T::TINY);
            if const { D == 3 } && is_revolved {
                let ring = &block.region.sections[slot].1;
                odd = (f - wide.load(&block.values[tile ^ 1][slot].0[part], at))
                    * (0.5 / ring.radius);
                change = (odd * (LIFT_WEIGHT * ring.lift * ring.lift)).mul_add(odd, change);
                unroll!(for axis in 0..(D - 1) {
                    gradient[axis] = odd.mul_add(wide.splat(-ring.skew[axis]), gradient[axis]);
                });
            }
            if part == 0 {
                unroll!(for axis in 0..D {
                    change =
                        dot(wide, &gradient, &cell.extent[axis]).mul_add(gradient[axis], change);
                });
                let square = f.max(zero).mul_add(f, wide.splat(T::TINY));
                limiter = square / change.mul_add(wide.splat(0.3), square) * wide.splat(smoothness);
                limiter = anchor(block, wide, [tile, slot, at], limiter);
            }
            unroll!(for axis in 0..D {
                (gradient[axis] * limiter).store(&mut slopes.along[axis].0[part], at);
            });
            if const { D == 3 } && is_revolved {
                (odd * limiter).store(&mut slopes.odd.0[part], at);
            }
        }
    }
    if const { D == 3 } {
        slope_round(block, isa, tile, slot, &mut slopes.along[D - 1]);
    }
}

/// Lowers the `share` of its slopes that a cell keeps, if it is beside an `Outflow`.
#[inline(always)]
fn anchor<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &Block<D, M, T>,
    isa: I,
    [tile, slot, at]: [usize; 3],
    share: I::Lanes,
) -> I::Lanes {
    let cell = &block.region.slots[slot];
    let Some(normal) = &cell.open else {
        return share;
    };
    let velocity = load_all(isa, &block.tiles[tile].velocity, at);
    share
        * anchored(
            isa,
            &velocity,
            &block.region.sides[cell.sides.clone()],
            normal,
        )
}

/// The changes in a cell's distribution from the previous angle round the axis and to the next. They pass
/// through van Albada's limiter, unless they are small beside the distribution itself.
#[inline(always)]
pub(super) fn changes<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &Block<D, M, T>,
    isa: I,
    [tile, slot, at]: [usize; 3],
    turn: &Turn<D, T>,
) -> [Parts<I::Lanes, M>; 2] {
    let f = block.values[tile][slot].load(isa, at);
    let behind = f - block.values[turn.previous][slot].load(isa, at);
    let ahead = block.values[turn.next][slot].load(isa, at) - f;
    let (a, b) = (ahead.h(), behind.h());
    let quiet = (f.h().max(isa.splat(0.0)) * QUIET).mul_add(f.h(), isa.splat(T::TINY));
    let agreement = (a + a).mul_add(b, quiet).max(quiet);
    let share = agreement / a.mul_add(a, b.mul_add(b, quiet));
    let share = share * share * isa.splat(block.terms.cells[slot].smoothness);
    let share = anchor(block, isa, [tile, slot, at], share);
    [behind * share, ahead * share]
}

/// Sets the slope round the axis. A molecule that moves by r·Δω along z has turned by one tile.
#[inline(always)]
fn slope_round<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    block: &Block<D, M, T>,
    isa: I,
    tile: usize,
    slot: usize,
    slope: &mut Reduced<M, T>,
) {
    let Some(turn) = block.turn_of(tile) else {
        return;
    };
    let drift = block.terms.flights[block.region.sections[slot].0.face as usize].drift;
    let per_length = 1.0 / (block.region.sections[slot].1.radius * turn.angle);
    for at in isa.offsets() {
        let [behind, ahead] = changes(block, isa, [tile, slot, at], turn);
        let tiles =
            isa.load(&block.tiles[tile].velocity[D - 1], at) * (per_length * f64::from(drift));
        let share = (isa.splat(FURTHEST_DRIFT) / tiles).min(isa.splat(1.0));
        ((behind + ahead) * (share * (0.5 * per_length))).store(slope, at);
    }
}

/// The kernel that finds the slopes of one cell on one tile, given as `[tile, slot]`.
pub(super) struct FindSlopes<'a, 'b, const D: usize, const M: usize, T: Real>(
    pub &'a Block<'b, D, M, T>,
    pub [usize; 2],
    pub &'a mut Slopes<D, M, T>,
);

impl<const D: usize, const M: usize, T: Real> Kernel<T> for FindSlopes<'_, '_, D, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) {
        let Self(block, [tile, slot], slopes) = self;
        find_slopes(block, isa, tile, slot, slopes);
    }
}

/// The share of its slope that a cell may keep beside an `Outflow` with this unit normal.
///
/// Molecules that enter through an outflow face copy the cell's own distribution, so only those that
/// enter by its other faces determine it. The slope along the boundary must not move more molecules than
/// those faces bring in.
#[inline(always)]
fn anchored<I: Isa, const D: usize>(
    isa: I,
    velocity: &[I::Lanes; D],
    sides: &[Side<D>],
    normal: &[f64; D],
) -> I::Lanes {
    let (zero, across) = (isa.splat(0.0), dot(isa, velocity, normal));
    let (mut brought, mut moved) = (zero, isa.splat(I::Real::TINY));
    for side in sides {
        if !matches!(side.neighbour, Neighbour::Open) {
            let flow = dot(isa, velocity, &side.normal);
            brought = brought - flow.min(zero);
            moved = moved + (flow - across * vector(&side.normal).dot(&vector(normal))).max(zero);
        }
    }
    (brought / moved).min(isa.splat(1.0))
}

/// The geometry for extrapolating a distribution from a cell's centre to one of its sides.
pub(super) struct Path<I: Isa, const D: usize> {
    normal: [I::Real; D],
    /// The lower bound on A·uₙ: zero, except at an outflow face, where entering molecules count too.
    least: f32,
    offset: [f32; D],
    lift: f32,
    drift: f32,
}

impl<I: Isa, const D: usize> Path<I, D> {
    #[inline(always)]
    pub fn new(_: I, side: &Side<D>, flight: FreeFlight) -> Self {
        let mut normal = [I::Real::default(); D];
        unroll!(for axis in 0..D {
            normal[axis] = I::Real::of(side.normal[axis]);
        });
        Self {
            normal,
            least: if let Neighbour::Open = side.neighbour {
                f32::MIN
            } else {
                0.0
            },
            offset: side.offset,
            lift: side.lift,
            drift: flight.drift,
        }
    }

    /// A·uₙ for the molecules whose state the side's own cell decides, and zero for the rest.
    #[inline(always)]
    pub fn outflow(&self, isa: I, velocity: &[I::Lanes; D]) -> I::Lanes {
        dot(isa, velocity, &self.normal).max(isa.splat(self.least))
    }

    /// The distribution at the point from which molecules drift to the face.
    #[inline(always)]
    pub fn upwind<const M: usize>(
        &self,
        isa: I,
        f: &Reduced<M, I::Real>,
        slopes: &Slopes<D, M, I::Real>,
        at: usize,
        velocity: &[I::Lanes; D],
    ) -> Parts<I::Lanes, M> {
        let mut value = f.load(isa, at);
        unroll!(for axis in 0..D {
            let offset =
                velocity[axis].mul_add(isa.splat(-self.drift), isa.splat(self.offset[axis]));
            value = slopes.along[axis].load(isa, at).mul_add(offset, value);
        });
        if const { D == 3 } && self.lift != 0.0 {
            value = slopes
                .odd
                .load(isa, at)
                .mul_add(isa.splat(self.lift), value);
        }
        if const { D == 3 } {
            floored(value, f.load(isa, at))
        } else {
            value
        }
    }
}

/// Keeps a face's value above a tenth of its cell's. In three directions, changes that are each limited
/// can add up to more than the cell's value, and a negative distribution would swamp a near vacuum.
#[inline(always)]
pub(super) fn floored<L: Lanes, const M: usize>(
    mut face: Parts<L, M>,
    cell: Parts<L, M>,
) -> Parts<L, M> {
    unroll!(for part in 0..M {
        let cell = cell.0[part];
        face.0[part] = face.0[part].max(cell.min(cell * 0.1));
    });
    face
}
