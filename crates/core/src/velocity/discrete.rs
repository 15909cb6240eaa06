//! A distribution near a Maxwellian, in the form that the kernels evaluate.

use super::real::either;
use super::unroll::unroll;
use super::{
    Chosen, Cpu, Isa, Kernel, Lanes, OnStrip, Parts, Precision, Real, Reduced, Row, STRIP, Tile,
    components, load_all,
};
use crate::base::comm::{Comm, Wire};
use crate::base::threads;
use crate::gas::{Expansion, Layout, Numbers, Primitive, Scalars, Visitor};
use std::f64::consts::PI;
use std::ops::Range;

/// The coefficients of a polynomial in `D` variables, in the order 1, ξₐ, ξₐξ_b (a ≤ b), ξₐ|ξ|².
/// Those that `D` does not need are zero.
pub type Coefficients<T = f64> = nalgebra::SVector<T, 13>;

/// An [`Expansion`] with the directions w integrated out:
///
/// h = E·P(ξ) and b = ∫ w² f = spread·h + E·L(ξ), where E = exp(−|ξ|²/2). Twice the
/// energy of each internal mode has the same form as b.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Discrete<const D: usize, T = f64> {
    /// The normalised peculiar velocity is ξ = u·scale + shift.
    pub(super) scale: T,
    pub(super) shift: [T; D],
    /// (3 − D)RT: the mean of w² in the Maxwellian.
    pub(super) spread: T,
    /// The constant and linear coefficients of L.
    pub(super) hidden: [T; 4],
    /// The coefficients of the polynomial P.
    pub(super) polynomial: Coefficients<T>,
    /// For each internal mode, the counterpart of `spread`: twice the mode's specific energy e.
    pub(super) mode_spread: Scalars<T>,
    /// For each internal mode, the constant and linear coefficients of its L.
    pub(super) mode_hidden: Scalars<[T; 4]>,
}

augks_mesh::wire!([const D: usize, T: Real] Discrete<D, T> { scale, shift, spread, hidden, polynomial, mode_spread, mode_hidden });

/// The polynomial that makes a Maxwellian's discrete moments exact, per unit of the Maxwellian's peak.
#[derive(Clone, Copy, Debug, Default)]
pub struct Correction(pub(super) Coefficients);

impl Correction {
    #[inline(always)]
    pub fn mean(&self, other: &Self) -> Self {
        Self(0.5 * (self.0 + other.0))
    }

    /// Roughly the relative error of the uncorrected moments.
    pub fn size(&self) -> f64 {
        self.0.norm()
    }
}

augks_mesh::wire!([] Correction { 0 });
crate::numbers!(Correction { 0 } = Self(Numbers::zero()));

impl<const D: usize> Numbers for Discrete<D> {
    #[inline(always)]
    fn zero() -> Self {
        Self {
            scale: 0.0,
            shift: [0.0; D],
            spread: 0.0,
            hidden: [0.0; 4],
            polynomial: Numbers::zero(),
            mode_spread: Numbers::zero(),
            mode_hidden: Numbers::zero(),
        }
    }

    #[inline(always)]
    fn each<const MODES: bool>(&mut self, visit: &mut impl Visitor) {
        visit.number(&mut self.scale);
        self.shift.each::<MODES>(visit);
        visit.number(&mut self.spread);
        self.hidden.each::<MODES>(visit);
        for coefficient in &mut self.polynomial.data.0[0][..Self::TERMS] {
            visit.number(coefficient);
        }
        self.mode_spread.each::<MODES>(visit);
        self.mode_hidden.each::<MODES>(visit);
    }
}

impl<const D: usize> Discrete<D> {
    /// The values of g·P at the discrete velocities.
    #[inline(always)]
    pub fn sampled(state: &Primitive, expansion: &Expansion) -> Self {
        let (speed, unresolved) = (state.thermal_speed(), (3 - D) as f64);
        let peak = Self::peak(state);
        // In the directions w, P is (flat + cubic·ξ)|w|²/(RT) on average.
        let flat = (D..3)
            .map(|axis| expansion.quadratic[(axis, axis)])
            .sum::<f64>()
            / unresolved.max(1.0);
        let spread = unresolved * speed * speed;
        let (mut polynomial, mut hidden) = (Coefficients::zeros(), [0.0; 4]);
        polynomial[0] = peak * (expansion.constant + unresolved * flat);
        hidden[0] = peak * 2.0 * spread * flat;
        let mode_hidden = expansion
            .scalars
            .zip(&expansion.scalar_slopes, |constant, slope| {
                let mut terms = [2.0 * peak * constant, 0.0, 0.0, 0.0];
                for a in 0..D {
                    terms[1 + a] = 2.0 * peak * slope[a];
                }
                terms
            });
        let mut next = 1 + D;
        for a in 0..D {
            polynomial[1 + a] = peak * (expansion.linear[a] + unresolved * expansion.cubic[a]);
            hidden[1 + a] = peak * 2.0 * spread * expansion.cubic[a];
            polynomial[Self::TERMS - D + a] = peak * expansion.cubic[a];
            for b in a..D {
                polynomial[next] =
                    peak * expansion.quadratic[(a, b)] * if a == b { 1.0 } else { 2.0 };
                next += 1;
            }
        }
        Self {
            scale: 1.0 / speed,
            shift: components(&(state.velocity / -speed)),
            spread,
            hidden,
            polynomial,
            mode_spread: state.scalars * 2.0,
            mode_hidden,
        }
    }

    /// As [`Self::sampled`], with `share` of a Maxwellian's correction taken from a nearby state.
    #[inline(always)]
    pub fn corrected(
        state: &Primitive,
        expansion: &Expansion,
        correction: &Correction,
        share: f64,
    ) -> Self {
        let mut discrete = Self::sampled(state, expansion);
        discrete.polynomial += correction.0 * (share * Self::peak(state));
        discrete
    }

    /// The greatest value of the reduced Maxwellian.
    #[inline(always)]
    pub(super) fn peak(state: &Primitive) -> f64 {
        state.density / (PI * state.probable_speed_squared()).sqrt().powi(D as i32)
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.polynomial *= factor;
        self.hidden = self.hidden.map(|coefficient| coefficient * factor);
        self.mode_hidden = self
            .mode_hidden
            .map(|terms| terms.map(|coefficient| coefficient * factor));
        self
    }

    /// The reduced distributions on one tile, for use outside the kernels.
    pub fn on_tile<const M: usize>(&self, cpu: Cpu, tile: &Tile<D>) -> Reduced<M> {
        let mut values = Reduced::default();
        cpu.run(Fill {
            distribution: self,
            velocity: &tile.velocity,
            values: &mut values,
        });
        values
    }

    /// This distribution in the precision `T`.
    #[inline(always)]
    pub fn to<T: Real>(self) -> Discrete<D, T> {
        Discrete {
            scale: T::of(self.scale),
            shift: self.shift.map(T::of),
            spread: T::of(self.spread),
            hidden: self.hidden.map(T::of),
            polynomial: self.polynomial.data.0[0].map(T::of).into(),
            mode_spread: self.mode_spread.map(T::of),
            mode_hidden: self.mode_hidden.map(|terms| terms.map(T::of)),
        }
    }
}

impl<const D: usize, T: Real> Discrete<D, T> {
    /// The number of coefficients in use.
    pub(super) const TERMS: usize = 1 + 2 * D + D * (D + 1) / 2;

    /// The place of the coefficient of ξₐξ_b, for a ≤ b.
    #[inline(always)]
    pub(super) const fn quadratic_term(a: usize, b: usize) -> usize {
        1 + D + a * D + b - a * (a + 1) / 2
    }

    /// ξ and |ξ|² at these velocities.
    #[inline(always)]
    pub(super) fn peculiar<I: Isa>(
        &self,
        isa: I,
        velocity: &[I::Lanes; D],
    ) -> ([I::Lanes; D], I::Lanes) {
        let mut xi = *velocity;
        unroll!(for a in 0..D {
            xi[a] = velocity[a].mul_add(isa.splat(self.scale), isa.splat(self.shift[a]));
        });
        let mut square = xi[0] * xi[0];
        unroll!(for a in 1..D {
            square = xi[a].mul_add(xi[a], square);
        });
        (xi, square)
    }

    /// The reduced distributions at these velocities, where E is `gaussian`.
    #[inline(always)]
    fn at<I: Isa, const M: usize>(
        &self,
        isa: I,
        velocity: &[I::Lanes; D],
        gaussian: I::Lanes,
    ) -> Parts<I::Lanes, M> {
        let (xi, square) = self.peculiar(isa, velocity);
        let p = &self.polynomial.data.0[0];
        let (mut visible, mut hidden) = (isa.splat(p[0]), isa.splat(self.hidden[0]));
        unroll!(for a in 0..D {
            let mut slope = square.mul_add(isa.splat(p[Self::TERMS - D + a]), isa.splat(p[1 + a]));
            unroll!(for b in 0..D {
                if b >= a {
                    slope = xi[b].mul_add(isa.splat(p[Self::quadratic_term(a, b)]), slope);
                }
            });
            visible = xi[a].mul_add(slope, visible);
            hidden = xi[a].mul_add(isa.splat(self.hidden[1 + a]), hidden);
        });
        let mut parts = Parts([gaussian * visible; M]);
        if D < 3 {
            parts.0[1] = gaussian * visible.mul_add(isa.splat(self.spread), hidden);
        }
        unroll!(for scalar in 0..(Layout::scalars_in(D, M)) {
            let terms = &self.mode_hidden[scalar];
            let mut hidden = isa.splat(terms[0]);
            unroll!(for a in 0..D {
                hidden = xi[a].mul_add(isa.splat(terms[1 + a]), hidden);
            });
            parts.0[Layout::part_of(scalar, D)] =
                gaussian * visible.mul_add(isa.splat(self.mode_spread[scalar]), hidden);
        });
        parts
    }

    /// Sets `values` to the reduced distributions at the velocities of a tile.
    #[inline(always)]
    pub fn sample<I: Isa<Real = T>, const M: usize>(
        &self,
        isa: I,
        velocity: &[Row<T>; D],
        values: &mut Reduced<M, T>,
    ) {
        isa.run_outlined(Fill {
            distribution: self,
            velocity,
            values,
        });
    }

    /// As [`Self::sample`], on some `tiles` of a strip.
    #[inline(always)]
    pub fn sample_strip<I: Isa<Real = T>, const M: usize>(
        &self,
        isa: I,
        velocities: &[[Row<T>; D]; STRIP],
        tiles: Chosen,
        values: &mut OnStrip<M, T>,
    ) {
        if !tiles.is_empty() {
            isa.run_outlined(FillStrip(self, velocities, tiles, values));
        }
    }
}

/// The kernel of [`Discrete::sample_strip`], with its arguments.
struct FillStrip<'a, const D: usize, const M: usize, T>(
    &'a Discrete<D, T>,
    &'a [[Row<T>; D]; STRIP],
    Chosen,
    &'a mut OnStrip<M, T>,
);

impl<const D: usize, const M: usize, T: Real> Kernel<T> for FillStrip<'_, D, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) {
        let (Self(&shape, velocities, tiles, values), wide) = (self, isa.wide());
        // In a loop of their own, the exponentials have the registers that they need to overlap.
        for tile in tiles {
            for at in wide.offsets() {
                let (_, square) = shape.peculiar(wide, &load_all(wide, &velocities[tile], at));
                square.gaussian().store(&mut values[tile].0[0], at);
            }
        }
        for tile in tiles {
            for at in isa.offsets() {
                let gaussian = isa.load(&values[tile].0[0], at);
                shape
                    .at(isa, &load_all(isa, &velocities[tile], at), gaussian)
                    .store(&mut values[tile], at);
            }
        }
    }
}

/// Puts a distribution's values on a tile into `values`.
struct Fill<'a, const D: usize, const M: usize, T> {
    pub distribution: &'a Discrete<D, T>,
    pub velocity: &'a [Row<T>; D],
    pub values: &'a mut Reduced<M, T>,
}

impl<const D: usize, const M: usize, T: Real> Kernel<T> for Fill<'_, D, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) {
        let (wide, shape) = (isa.wide(), self.distribution);
        for at in wide.offsets() {
            let (_, square) = shape.peculiar(wide, &load_all(wide, self.velocity, at));
            square.gaussian().store(&mut self.values.0[0], at);
        }
        // The barrier keeps the two loops apart. Merged, they run out of registers, and the exponentials
        // are evaluated one after another.
        let values = std::hint::black_box(self.values);
        for at in isa.offsets() {
            let gaussian = isa.load(&values.0[0], at);
            shape
                .at(isa, &load_all(isa, self.velocity, at), gaussian)
                .store(values, at);
        }
    }
}

/// Takes the number of an item, its distribution and what comes with it.
pub type Keep<'a, const D: usize, R> = dyn FnMut(usize, &Discrete<D>, R) + 'a;
/// Finds the items with some numbers, and hands each over.
type Items<'a, const D: usize, R> = dyn Fn(Range<usize>, &mut Keep<D, R>) + Sync + 'a;

/// A list of distributions, in the precision of the kernels that read it.
#[derive(Default)]
pub struct Discretes<const D: usize> {
    singles: Vec<Discrete<D, f32>>,
    doubles: Vec<Discrete<D>>,
}

impl<const D: usize> Discretes<D> {
    /// Replaces the list with the distributions of `count` items, and `rest` with what comes with each. The ranks and
    /// the threads share the work.
    pub fn collect<R: Wire + Default>(
        &mut self,
        comm: &Comm,
        precision: Precision,
        count: usize,
        items: &Items<D, R>,
        rest: &mut Vec<R>,
    ) {
        fn collect_in<const D: usize, T: Real, R: Wire + Default>(
            comm: &Comm,
            count: usize,
            items: &Items<D, R>,
            list: &mut Vec<Discrete<D, T>>,
            rest: &mut Vec<R>,
        ) {
            const TASK: usize = 128;
            let own = comm.part(count);
            list.reserve_exact(own.len().saturating_sub(list.len()));
            rest.reserve_exact(own.len().saturating_sub(rest.len()));
            list.resize(own.len(), Discrete::zero().to());
            rest.resize(own.len(), R::default());
            let mut tasks: Vec<_> = list.chunks_mut(TASK).zip(rest.chunks_mut(TASK)).collect();
            threads::update_chunks(&mut tasks, 1, &|task, lists| {
                let ((list, rest), first) = (&mut lists[0], own.start + task.start * TASK);
                items(first..first + list.len(), &mut |number, discrete, more| {
                    (list[number - first], rest[number - first]) = (discrete.to(), more);
                });
            });
            comm.complete(list, count);
            comm.complete(rest, count);
        }
        match precision {
            Precision::Single => {
                self.doubles = Vec::new();
                collect_in(comm, count, items, &mut self.singles, rest);
            }
            Precision::Double => {
                self.singles = Vec::new();
                collect_in(comm, count, items, &mut self.doubles, rest);
            }
        }
    }

    /// The list, which is empty unless it was collected in the precision `T`.
    pub fn get<T: Real>(&self) -> &[Discrete<D, T>] {
        either::<Vec<_>>([&self.singles, &self.doubles])
    }
}
