//! The limited gradient of a distribution, and its value at a face.

use super::bundle::{Bundle, Slopes, Visit};
use super::strip::Turns;
use crate::ugks::face_terms::FreeFlight;
use crate::ugks::slots::{Neighbour, Sample, Side};
use crate::velocity::{Isa, Kernel, Lanes, Parts, Real, Reduced, dot, load_all, unroll, vector};

/// The most angular steps round the axis over which molecules are traced back from a face. Beside the
/// axis, the local time steps of a steady run would exceed this, and the sweeps would oscillate.
const FURTHEST_DRIFT: f64 = 0.25;

/// The square of a relative change from tile to tile that is too small to limit.
const QUIET: f64 = 1.0;

/// The limiter's weight on a [lift](crate::gks::Interface::lift), relative to a slope. It is large
/// because a tile may be empty while its image across the axis holds a beam.
const LIFT_WEIGHT: f64 = 20.0;

/// The kernel that finds a cell's slopes: the gradient of the distribution, times h²/(h² + 0.3δ²), where δ bounds its
/// change out to the faces. That factor is smooth, keeps the faces' values positive, and is 1 to second order.
pub(super) struct FindSlopes<'a, 'b, const D: usize, const M: usize, T: Real>(
    pub &'a mut Bundle<'b, D, M, T>,
    pub Visit<'a, D, T>,
);

impl<const D: usize, const M: usize, T: Real> Kernel<T> for FindSlopes<'_, '_, D, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) {
        let Self(bundle, Visit { strip, tiles, slot }) = self;
        let (region, cell) = (bundle.region, &bundle.region.slots[slot]);
        let (links, turns) = (&region.links[cell.links.clone()], strip.turns());
        // An axisymmetric mesh has no gradient along z.
        let is_solid = D == 3 && turns.is_none();
        let (values, halo, all) = (
            &*bundle.values,
            &bundle.work.halo[..],
            &mut *bundle.work.slopes,
        );
        let (zero, smoothness) = (
            isa.splat(0.0),
            isa.splat(bundle.terms.cells[slot].smoothness),
        );
        let (mut per_radius, mut lift, mut skew, mut drift) = (zero, zero, [zero; D], zero);
        if const { D == 3 } && turns.is_some() {
            let (section, ring) = &region.sections[slot];
            per_radius = isa.splat(1.0 / ring.radius);
            lift = isa.splat(LIFT_WEIGHT * ring.lift * ring.lift);
            unroll!(for axis in 0..(D - 1) {
                skew[axis] = isa.splat(-ring.skew[axis]);
            });
            drift = isa.splat(bundle.terms.flights[section.face as usize].drift);
        }
        for tile in tiles {
            let (place, slopes) = (strip.first + tile, &mut all[tile]);
            let own = &values[place][..];
            for at in isa.offsets() {
                let f = own[slot].load(isa, at);
                f.store(&mut slopes.value, at);
                let mut gradient = [Parts::zero(isa); D];
                for (sample, weight) in links {
                    let peer = match *sample {
                        Sample::Slot(other) => &own[other as usize],
                        Sample::Halo(other) => &halo[other as usize][tile],
                        Sample::Mirror(bit) => &values[place ^ bit as usize][slot],
                    };
                    let difference = peer.load(isa, at) - f;
                    unroll!(for axis in 0..D {
                        if axis < 2 || is_solid {
                            gradient[axis] =
                                difference.mul_add(isa.splat(weight[axis]), gradient[axis]);
                        }
                    });
                }
                let (mut change, mut odd) = (isa.splat(1e-3 * T::TINY), Parts::zero(isa));
                if const { D == 3 } && turns.is_some() {
                    odd = (f - values[place ^ 1][slot].load(isa, at)) * (per_radius * 0.5);
                    change = (odd.h() * lift).mul_add(odd.h(), change);
                    unroll!(for axis in 0..(D - 1) {
                        gradient[axis] = odd.mul_add(skew[axis], gradient[axis]);
                    });
                }
                let mut of_mass = [zero; D];
                unroll!(for axis in 0..D {
                    of_mass[axis] = gradient[axis].h();
                });
                unroll!(for axis in 0..D {
                    change = dot(isa, &of_mass, &cell.extent[axis]).mul_add(of_mass[axis], change);
                });
                let mut kept = smoothness;
                if let Some(normal) = &cell.open {
                    let velocity = load_all(isa, &strip.nodes.velocity[tile], at);
                    kept =
                        kept * anchored(isa, &velocity, &region.sides[cell.sides.clone()], normal);
                }
                let square = f.h().max(zero).mul_add(f.h(), isa.splat(T::TINY));
                let limiter = square / change.mul_add(isa.splat(0.3), square) * kept;
                unroll!(for axis in 0..D {
                    (gradient[axis] * limiter).store(&mut slopes.along[axis], at);
                });
                if const { D == 3 }
                    && let Some(turns) = turns
                {
                    (odd * limiter).store(&mut slopes.odd, at);
                    let [behind, ahead] = changes(isa, values, turns, [tile, slot, at], f, kept);
                    ahead
                        .mul_add(isa.splat(0.375), behind * isa.splat(0.125))
                        .store(&mut slopes.turned, at);
                    // A molecule that moves by r·Δω along z has turned by one tile.
                    let per_length = per_radius * turns.per_angle[tile];
                    let tiles =
                        isa.load(&strip.nodes.velocity[tile][D - 1], at) * (per_length * drift);
                    let share = (isa.splat(FURTHEST_DRIFT) / tiles).min(isa.splat(1.0));
                    ((behind + ahead) * (share * (per_length * 0.5)))
                        .store(&mut slopes.along[D - 1], at);
                }
            }
        }
    }
}

/// The changes in a cell's distribution `f` from the previous angle round the axis and to the next, times the share
/// that is `kept`. They pass through van Albada's limiter, unless they are small beside the distribution itself.
#[inline(always)]
fn changes<I: Isa<Real = T>, T: Real, const D: usize, const M: usize>(
    isa: I,
    values: &[Vec<Reduced<M, T>>],
    turns: &Turns<D, T>,
    [tile, slot, at]: [usize; 3],
    f: Parts<I::Lanes, M>,
    kept: I::Lanes,
) -> [Parts<I::Lanes, M>; 2] {
    let behind = f - values[turns.previous[tile]][slot].load(isa, at);
    let ahead = values[turns.next[tile]][slot].load(isa, at) - f;
    let (a, b) = (ahead.h(), behind.h());
    let quiet = (f.h().max(isa.splat(0.0)) * QUIET).mul_add(f.h(), isa.splat(T::TINY));
    let agreement = (a + a).mul_add(b, quiet).max(quiet);
    let share = agreement / a.mul_add(a, b.mul_add(b, quiet));
    let share = share * share * kept;
    [behind * share, ahead * share]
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
        slopes: &Slopes<D, M, I::Real>,
        at: usize,
        velocity: &[I::Lanes; D],
    ) -> Parts<I::Lanes, M> {
        let mut value = slopes.value.load(isa, at);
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
            floored(value, slopes.value.load(isa, at))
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
