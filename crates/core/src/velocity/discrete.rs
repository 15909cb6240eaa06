//! A distribution near a Maxwellian, in the form that the kernels evaluate.

use super::real::either;
use super::{
    Correction, Isa, Kernel, Lanes, Parts, Precision, Real, Reduced, Row, components, load_all,
    rotates,
};
use crate::base::team::{Team, Wire};
use crate::gas::{Expansion, Primitive};
use rayon::prelude::*;
use std::f64::consts::TAU;

/// The coefficients of a polynomial in `D` variables, in the order 1, ξₐ, ξₐξ_b (a ≤ b), ξₐ|ξ|².
/// Those that `D` does not need are zero.
pub type Coefficients<T = f64> = nalgebra::SVector<T, 13>;

/// An [`Expansion`] with the directions w integrated out:
///
/// h = E·P(ξ) and b = ∫ w² f = spread·h + E·L(ξ), where E = exp(−|ξ|²/2). Twice the
/// rotational energy has the same form as b.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Discrete<const D: usize, T = f64> {
    /// ξ = u·scale + shift.
    pub(super) scale: T,
    pub(super) shift: [T; D],
    /// (3 − D)RT.
    pub(super) spread: T,
    /// The constant and linear coefficients of L.
    pub(super) hidden: [T; 4],
    /// P.
    pub(super) polynomial: Coefficients<T>,
    /// As `spread` and `hidden`, for the rotation.
    pub(super) spin: T,
    pub(super) turning: [T; 4],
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
        let mut turning = [2.0 * peak * expansion.rotation, 0.0, 0.0, 0.0];
        let mut next = 1 + D;
        for a in 0..D {
            turning[1 + a] = 2.0 * peak * expansion.rotation_slope[a];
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
            spin: 2.0 * state.rotation,
            turning,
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
    pub(super) fn peak(state: &Primitive) -> f64 {
        state.density / (0.5 * TAU * state.temperature).sqrt().powi(D as i32)
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.polynomial *= factor;
        self.hidden = self.hidden.map(|coefficient| coefficient * factor);
        self.turning = self.turning.map(|coefficient| coefficient * factor);
        self
    }

    /// The same in another precision.
    #[inline(always)]
    pub fn to<T: Real>(self) -> Discrete<D, T> {
        Discrete {
            scale: T::of(self.scale),
            shift: self.shift.map(T::of),
            spread: T::of(self.spread),
            hidden: self.hidden.map(T::of),
            polynomial: self.polynomial.data.0[0].map(T::of).into(),
            spin: T::of(self.spin),
            turning: self.turning.map(T::of),
        }
    }
}

impl<const D: usize, T: Real> Discrete<D, T> {
    /// The number of coefficients in use.
    pub(super) const TERMS: usize = 1 + 2 * D + D * (D + 1) / 2;

    /// ξ and |ξ|² at these velocities.
    #[inline(always)]
    pub(super) fn peculiar<I: Isa>(
        &self,
        isa: I,
        velocity: &[I::Lanes; D],
    ) -> ([I::Lanes; D], I::Lanes) {
        let mut xi = *velocity;
        for a in 0..D {
            xi[a] = velocity[a].mul_add(isa.splat(self.scale), isa.splat(self.shift[a]));
        }
        let mut square = xi[0] * xi[0];
        for &component in &xi[1..] {
            square = component.mul_add(component, square);
        }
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
        let mut next = 1 + D;
        for a in 0..D {
            let mut slope = square.mul_add(isa.splat(p[Self::TERMS - D + a]), isa.splat(p[1 + a]));
            for &component in &xi[a..] {
                slope = component.mul_add(isa.splat(p[next]), slope);
                next += 1;
            }
            visible = xi[a].mul_add(slope, visible);
            hidden = xi[a].mul_add(isa.splat(self.hidden[1 + a]), hidden);
        }
        let mut parts = Parts([gaussian * visible; M]);
        if D < 3 {
            parts.0[1] = gaussian * visible.mul_add(isa.splat(self.spread), hidden);
        }
        if rotates(D, M) {
            let mut turning = isa.splat(self.turning[0]);
            for (&component, &slope) in xi.iter().zip(&self.turning[1..]) {
                turning = component.mul_add(isa.splat(slope), turning);
            }
            parts.0[M - 1] = gaussian * visible.mul_add(isa.splat(self.spin), turning);
        }
        parts
    }
}

/// Puts a distribution's values on a tile into `values`.
pub(super) struct Fill<'a, const D: usize, const M: usize, T> {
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
            square.bell().store(&mut self.values.0[0], at);
        }
        // Merged with the rest, the bell's chains run out of registers and go one after another.
        let values = std::hint::black_box(self.values);
        for at in isa.offsets() {
            let gaussian = isa.load(&values.0[0], at);
            shape
                .at(isa, &load_all(isa, self.velocity, at), gaussian)
                .store(values, at);
        }
    }
}

/// A list of distributions, in the precision of the kernels that read it.
#[derive(Default)]
pub struct Discretes<const D: usize> {
    singles: Vec<Discrete<D, f32>>,
    doubles: Vec<Discrete<D>>,
}

impl<const D: usize> Discretes<D> {
    /// Becomes the first halves of `count` items, and makes `rest` the second.
    pub fn collect<R: Wire>(
        &mut self,
        team: Team,
        precision: Precision,
        count: usize,
        item: &(dyn Fn(usize) -> (Discrete<D>, R) + Sync),
        rest: &mut Vec<R>,
    ) {
        let items = team.part(count).into_par_iter().with_min_len(32).map(item);
        match precision {
            Precision::Single => {
                self.doubles = Vec::new();
                let items = items.map(|(discrete, rest)| (discrete.to(), rest));
                items.unzip_into_vecs(&mut self.singles, rest);
                team.complete(&mut self.singles, count);
            }
            Precision::Double => {
                self.singles = Vec::new();
                items.unzip_into_vecs(&mut self.doubles, rest);
                team.complete(&mut self.doubles, count);
            }
        }
        team.complete(rest, count);
    }

    /// It is empty in the other precision.
    pub fn get<T: Real>(&self) -> &[Discrete<D, T>] {
        either::<Vec<_>>([&self.singles, &self.doubles])
    }
}
