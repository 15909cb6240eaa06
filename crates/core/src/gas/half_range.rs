//! Moments over the half of velocity space that crosses a face one way.

use super::constants::R;
use super::elementary::{exp, polynomial};
use super::{Conserved, Primitive, StressAndHeatFlux, Variables};
use crate::base::Vec3;
use std::f64::consts::FRAC_2_SQRT_PI;

/// The molecules of a Maxwellian that move along a normal: those with u·n > 0.
pub struct HalfRange {
    state: Primitive,
    normal: Vec3,
    /// U·n.
    speed: f64,
    /// ⟨uₙᵏ⟩ over the half range, per unit density.
    powers: [f64; 4],
}

/// exp(x²)·erfc(x) for x ≥ 0, to 6e-9, and exactly 1 at x = 0.
///
/// It is t(1 + (t − 1)P(t)) with t = 3/(3 + x), where P is a Chebyshev least-squares fit.
#[inline(always)]
fn scaled_erfc(x: f64) -> f64 {
    const P: [f64; 12] = [
        0.8119368045332845,
        0.6238738731099526,
        0.44624655076503805,
        0.28974429554065356,
        0.16062674591721285,
        0.07904067278044306,
        -0.013042468747709207,
        0.03133013894491933,
        -0.052233953319443326,
        -0.0166546682225271,
        0.033842695679770406,
        -0.009573186965306488,
    ];
    let t = 3.0 / (3.0 + x);
    t * (1.0 + (t - 1.0) * polynomial(&P, t))
}

impl HalfRange {
    #[inline(always)]
    pub fn new(state: &Primitive, normal: &Vec3) -> Self {
        let speed = state.velocity.dot(normal);
        let (root, rt) = (state.probable_speed(), R * state.temperature);
        let ratio = speed / root;
        let gaussian = exp(-ratio * ratio);
        let tail = 0.5 * gaussian * scaled_erfc(ratio.abs());
        let zeroth = if ratio > 0.0 { 1.0 - tail } else { tail };
        let first = speed * zeroth + 0.25 * FRAC_2_SQRT_PI * root * gaussian;
        let second = speed * first + rt * zeroth;
        let third = speed * second + 2.0 * rt * first;
        Self {
            state: *state,
            normal: *normal,
            speed,
            powers: [zeroth, first, second, third],
        }
    }

    /// The share of all the molecules that move this way.
    #[inline]
    pub fn fraction(&self) -> f64 {
        self.powers[0]
    }

    /// The mass, momentum and energy of these molecules, ∫ ψ g, where ψ = (1, u, u²/2).
    #[inline(always)]
    pub fn content(&self) -> Conserved {
        self.moments(self.powers[0], self.powers[1], self.powers[2])
    }

    /// The flux that these molecules carry along the normal, ∫ uₙ ψ g.
    #[inline(always)]
    pub fn flux(&self) -> Conserved {
        self.moments(self.powers[1], self.powers[2], self.powers[3])
    }

    #[inline(always)]
    fn tangential(&self) -> Vec3 {
        self.state.velocity - self.speed * self.normal
    }

    /// The moments ψ of a Maxwellian in the face's plane, given ⟨1⟩, ⟨uₙ⟩ and ⟨uₙ²⟩ across it.
    #[inline(always)]
    fn moments(&self, one: f64, first: f64, second: f64) -> Conserved {
        let tangential = self.tangential();
        let per_density = Conserved {
            mass: one,
            momentum: first * self.normal + one * tangential,
            energy: 0.5
                * (second + one * (tangential.norm_squared() + 2.0 * R * self.state.temperature))
                + one * self.state.scalars.sum(),
            scalars: self.state.scalars * one,
        };
        per_density * self.state.density
    }

    /// The change in [`Self::flux`] that a small change in the state makes.
    ///
    /// The derivative of ⟨uₙᵏ⟩ by RT is half of its second derivative by Uₙ.
    #[inline(always)]
    pub fn flux_change(&self, change: &Variables) -> Conserved {
        let (state, [zeroth, first, second, third]) = (&self.state, self.powers);
        let (push, warming) = (
            change.velocity.dot(&self.normal),
            0.5 * R * change.temperature,
        );
        let edge = (first - self.speed * zeroth) / (R * state.temperature);
        let growth = change.pressure / state.pressure() - change.temperature / state.temperature;
        let across = self.moments(
            growth * first + push * zeroth + warming * edge,
            growth * second + 2.0 * (push * first + warming * zeroth),
            growth * third + 3.0 * (push * second + 2.0 * warming * first),
        );
        let sideways = change.velocity - push * self.normal;
        let along = Conserved {
            mass: 0.0,
            momentum: sideways,
            energy: sideways.dot(&self.tangential())
                + R * change.temperature
                + change.scalars.sum(),
            scalars: change.scalars,
        };
        across + along * (state.density * first)
    }

    /// ∫ uₙ ψ f, where f is the Chapman–Enskog distribution with this stress and heat flux.
    pub fn chapman_enskog_flux(&self, stress_heat: &StressAndHeatFlux) -> Conserved {
        self.flux() + self.viscous_flux(stress_heat)
    }

    /// What a stress and a heat flux add to [`Self::flux`], in the Chapman–Enskog distribution.
    ///
    /// Integrated over the face's plane, that distribution is a sum of Hermite polynomials in
    /// cₙ/√(RT), and each of those is a derivative of the Maxwellian with respect to Uₙ.
    pub fn viscous_flux(&self, stress_heat: &StressAndHeatFlux) -> Conserved {
        let rt = R * self.state.temperature;
        let [zeroth, first, second, _] = self.powers;
        // Row k holds the first three derivatives of ⟨uₙᵏ⁺¹⟩.
        let edge = (first - self.speed * zeroth) / rt;
        let derivatives = [
            [zeroth, edge, -edge * self.speed / rt],
            [2.0 * first, 2.0 * zeroth, 2.0 * edge],
            [3.0 * second, 6.0 * first, 6.0 * zeroth],
        ];
        let traction = stress_heat.stress * self.normal;
        let (stress, heat) = (
            traction.dot(&self.normal),
            stress_heat.heat_flux.dot(&self.normal),
        );
        let (shear, creep) = (
            traction - stress * self.normal,
            stress_heat.heat_flux - heat * self.normal,
        );

        let density = self.state.density;
        let [one, first, second] =
            derivatives.map(|d| (0.5 * stress * d[1] + 0.2 * heat * d[2]) / density);
        let sideways = shear * derivatives[0][0] + 0.2 * creep * derivatives[0][1];
        let thermal = 0.4 * heat * derivatives[0][0] - 0.5 * stress * self.powers[1];
        let scalars = stress_heat.scalars.dot(&self.normal) * zeroth;
        self.moments(one, first, second)
            + Conserved {
                mass: 0.0,
                momentum: sideways,
                energy: sideways.dot(&self.tangential()) + thermal + scalars.sum(),
                scalars,
            }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gas::Expansion;
    use crate::gas::testing::{
        assert_close, expanded, integrate_half, maxwellian, state, stress_heat,
    };

    #[test]
    fn the_error_function_is_right_far_into_its_tail() {
        assert_eq!(scaled_erfc(0.0), 1.0);
        for x in (0..2500).map(|step| f64::from(step) * 0.01) {
            assert!(
                (scaled_erfc(x) * (-x * x).exp() / libm::erfc(x) - 1.0).abs() < 6e-9,
                "at {x}"
            );
        }
    }

    #[test]
    fn half_range_moments_match_quadrature() {
        let (state, stress_heat) = (state(), stress_heat());
        let half = HalfRange::new(&state, &Vec3::x());
        assert_close(
            half.content(),
            integrate_half(|u| maxwellian(&state, u)),
            1e-6,
        );
        assert_close(
            half.flux(),
            integrate_half(|u| u.x * maxwellian(&state, u)),
            1e-6,
        );
        let expansion = Expansion::with(&state, &stress_heat);
        assert_close(
            half.flux() + half.viscous_flux(&stress_heat),
            integrate_half(|u| u.x * expanded(&state, &expansion, u)),
            1e-6,
        );
    }

    #[test]
    fn the_change_in_a_flux_is_its_derivative() {
        let (normal, change) = (
            Vec3::new(0.48, -0.6, 0.64),
            crate::gas::testing::gradient().along(&Vec3::x()),
        );
        let flux = |step: f64| {
            HalfRange::new(&(state().variables() + change * step).primitive(), &normal).flux()
        };
        let found = HalfRange::new(&state(), &normal).flux_change(&change);
        assert_close(found, (flux(1e-4) - flux(-1e-4)) * 5e3, 1e-6);
    }

    #[test]
    fn two_halves_make_the_whole_flux() {
        let (state, stress_heat, normal) = (state(), stress_heat(), Vec3::new(0.48, -0.6, 0.64));
        let [forward, backward] = [normal, -normal].map(|normal| {
            let half = HalfRange::new(&state, &normal);
            half.flux() + half.viscous_flux(&stress_heat)
        });
        let whole = state.flux(&normal) + stress_heat.flux(&state.velocity, &normal);
        assert_close(forward - backward, whole, 1e-14);
    }
}
