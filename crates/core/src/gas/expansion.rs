//! Distributions near a Maxwellian, with continuous velocities.

use super::chapman_enskog::euler_rate;
use super::constants::R;
use super::linear::linear;
use super::{Gradient, Primitive, Scalars, StressAndHeatFlux};
use crate::base::Vec3;
use nalgebra::Matrix3;

/// The polynomial P in f = g·P(ξ), where g is a Maxwellian and ξ = (u − U)/√(RT):
///
/// P = constant + linear·ξ + ξ·quadratic·ξ + (cubic·ξ)|ξ|².
///
/// The Shakhov equilibrium, the Chapman–Enskog distribution and each term of the gas-kinetic face
/// distribution have this form, so their sums do too. In each internal mode, the molecules
/// carry the energy e·f + g·(scalars + scalar_slopes·ξ).
#[derive(Clone, Copy, Debug, Default)]
pub struct Expansion {
    pub constant: f64,
    pub linear: Vec3,
    /// This matrix is symmetric.
    pub quadratic: Matrix3<f64>,
    pub cubic: Vec3,
    pub scalars: Scalars,
    pub scalar_slopes: Scalars<Vec3>,
}
linear!(Expansion {
    constant,
    linear,
    quadratic,
    cubic,
    scalars,
    scalar_slopes
});

impl Expansion {
    /// The Maxwellian itself.
    pub fn equilibrium() -> Self {
        Self {
            constant: 1.0,
            ..Self::default()
        }
    }

    /// P = 1 + σ:ξξ/(2p) + q·ξ(|ξ|² − 5)/(5p√(RT)), which has this stress and heat flux. With the
    /// Navier–Stokes values it is the Chapman–Enskog distribution, and with (1 − Pr)q alone the Shakhov
    /// equilibrium.
    #[inline(always)]
    pub fn with(state: &Primitive, stress_heat: &StressAndHeatFlux) -> Self {
        let unit = 1.0 / (state.pressure() * state.thermal_speed());
        let heat = stress_heat.heat_flux * unit;
        Self {
            constant: 1.0,
            linear: -heat,
            quadratic: stress_heat.stress * (0.5 / state.pressure()),
            cubic: 0.2 * heat,
            scalars: Default::default(),
            scalar_slopes: stress_heat.scalars * (R * state.temperature * unit),
        }
    }

    /// P = u·∇g/g, the paper's a·u.
    #[inline(always)]
    pub fn space_slope(state: &Primitive, gradient: &Gradient) -> Self {
        let (velocity, speed) = (state.velocity, state.thermal_speed());
        let heating = gradient.temperature / state.temperature;
        let level = gradient.pressure / state.pressure() - 2.5 * heating;
        let strain = 0.5 * (gradient.velocity + gradient.velocity.transpose());
        Self {
            constant: velocity.dot(&level),
            linear: speed * level + gradient.velocity * velocity / speed,
            quadratic: strain + Matrix3::identity() * (0.5 * velocity.dot(&heating)),
            cubic: 0.5 * speed * heating,
            scalars: gradient.scalars.dot(&velocity),
            scalar_slopes: gradient.scalars * speed,
        }
    }

    /// P = (∂g/∂t)/g by the Euler equations, the paper's A.
    #[inline(always)]
    pub fn time_slope(state: &Primitive, gradient: &Gradient) -> Self {
        let rate = euler_rate(state, gradient);
        let heating = rate.temperature / state.temperature;
        Self {
            constant: rate.pressure / state.pressure() - 2.5 * heating,
            linear: rate.velocity / state.thermal_speed(),
            quadratic: Matrix3::identity() * (0.5 * heating),
            scalars: rate.scalars,
            ..Self::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gas::testing::{
        assert_close, expanded, gradient, integrate, maxwellian, state, stress_heat,
    };

    #[test]
    fn a_stress_and_heat_flux_come_back_from_the_moments() {
        let (state, stress_heat) = (state(), stress_heat());
        let f = |u: &Vec3| expanded(&state, &Expansion::with(&state, &stress_heat), u);
        assert_close(integrate(f), state.conserved(), 1e-10);
        let normal = Vec3::new(0.48, 0.6, 0.64);
        let expected = state.flux(&normal) + stress_heat.flux(&state.velocity, &normal);
        assert_close(integrate(|u| u.dot(&normal) * f(u)), expected, 1e-10);
    }

    #[test]
    fn the_time_slope_cancels_the_moments_of_the_space_slope() {
        let (state, gradient) = (state(), gradient());
        let sum =
            Expansion::space_slope(&state, &gradient) + Expansion::time_slope(&state, &gradient);
        assert_close(
            integrate(|u| expanded(&state, &sum, u)),
            Default::default(),
            1e-10,
        );
    }

    #[test]
    fn the_space_slope_is_the_derivative_along_the_trajectory() {
        let (state, gradient) = (state(), gradient());
        let (u, step) = (Vec3::new(0.9, -1.2, 0.4), 1e-5);
        let [ahead, behind] = [step, -step].map(|time| {
            maxwellian(
                &(state.variables() + gradient.along(&u) * time).primitive(),
                &u,
            )
        });
        let space_slope = expanded(&state, &Expansion::space_slope(&state, &gradient), &u);
        assert!((space_slope - (ahead - behind) / (2.0 * step)).norm() < 1e-9);
    }
}
