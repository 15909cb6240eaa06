//! A distribution near a Maxwellian, in the form that the kernels evaluate.

use super::{Correction, Isa, Kernel, Lanes, Parts, Reduced, Row, components, load_all, rotates};
use crate::gas::{Expansion, Primitive};
use std::f64::consts::TAU;

/// The coefficients of a polynomial in `D` variables, in the order 1, ξₐ, ξₐξ_b (a ≤ b), ξₐ|ξ|².
/// Those that `D` does not need are zero.
pub type Coefficients = nalgebra::SVector<f64, 13>;

/// An [`Expansion`] with the directions w integrated out:
///
/// h = E·P(ξ) and b = ∫ w² f = spread·h + E·L(ξ), where E = exp(−|ξ|²/2). Twice the
/// rotational energy has the same form as b.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Discrete<const D: usize> {
    /// ξ = u·scale + shift.
    pub(super) scale: f64,
    pub(super) shift: [f64; D],
    /// (3 − D)RT.
    pub(super) spread: f64,
    /// The constant and linear coefficients of L.
    pub(super) hidden: [f64; 4],
    /// P.
    pub(super) polynomial: Coefficients,
    /// As `spread` and `hidden`, for the rotation.
    pub(super) spin: f64,
    pub(super) turning: [f64; 4],
}

impl<const D: usize> Discrete<D> {
    /// The number of coefficients in use.
    pub(super) const TERMS: usize = 1 + 2 * D + D * (D + 1) / 2;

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

    /// E on a tile.
    ///
    /// It is (1 − y + y²/2 − … + y⁸/8!)⁶⁴ with y = |ξ|²/128: smooth, free of branches, and off the
    /// Gaussian only by round-off. It stops falling at 1e-28, short of the denormals.
    #[inline(always)]
    pub(super) fn bell<I: Isa>(&self, isa: I, velocity: &[Row; D]) -> Row {
        const SERIES: [f64; 9] = {
            let mut series = [1.0; 9];
            let mut k = 1;
            while k < 9 {
                series[k] = series[k - 1] / (-128.0 * k as f64);
                k += 1;
            }
            series
        };
        let (isa, mut bell) = (isa.wide(), Row::default());
        for at in isa.offsets() {
            let (_, square) = self.peculiar(isa, &load_all(isa, velocity, at));
            let capped = square.min(isa.splat(128.0));
            let mut value = isa.splat(SERIES[8]);
            for k in (0..8).rev() {
                value = value.mul_add(capped, isa.splat(SERIES[k]));
            }
            for _ in 0..6 {
                value = value * value;
            }
            value.store(&mut bell, at);
        }
        bell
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
pub(super) struct Fill<'a, const D: usize, const M: usize> {
    pub distribution: &'a Discrete<D>,
    pub velocity: &'a [Row; D],
    pub values: &'a mut Reduced<M>,
}

impl<const D: usize, const M: usize> Kernel for Fill<'_, D, M> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let bell = self.distribution.bell(isa, self.velocity);
        for at in isa.offsets() {
            let velocity = load_all(isa, self.velocity, at);
            self.distribution
                .at(isa, &velocity, isa.load(&bell, at))
                .store(self.values, at);
        }
    }
}
