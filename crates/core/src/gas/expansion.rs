//! Distributions near a Maxwellian, with continuous velocities.

use super::chapman_enskog::euler_rate;
use super::state::linear;
use super::{Deviation, Gradient, Primitive};
use crate::base::Vec3;
use nalgebra::Matrix3;

/// The polynomial P in f = g·P(ξ), where g is a Maxwellian and ξ = (u − U)/√(RT):
///
/// P = constant + linear·ξ + ξ·quadratic·ξ + (cubic·ξ)|ξ|².
///
/// The Shakhov equilibrium, the Chapman–Enskog distribution and each term of the gas-kinetic face
/// distribution have this form, so their sums do too. The rotational energy that the molecules
/// carry is e·f + g·(rotation + rotation_slope·ξ).
#[derive(Clone, Copy, Debug, Default)]
pub struct Expansion {
    pub constant: f64,
    pub linear: Vec3,
    /// Symmetric.
    pub quadratic: Matrix3<f64>,
    pub cubic: Vec3,
    pub rotation: f64,
    pub rotation_slope: Vec3,
}
linear!(Expansion {
    constant,
    linear,
    quadratic,
    cubic,
    rotation,
    rotation_slope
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
    /// Navier–Stokes ones it is the Chapman–Enskog distribution, and with (1 − Pr)q alone the
    /// Shakhov equilibrium.
    #[inline(always)]
    pub fn with(state: &Primitive, deviation: &Deviation) -> Self {
        let unit = 1.0 / (state.pressure() * state.thermal_speed());
        let heat = deviation.heat_flux * unit;
        Self {
            constant: 1.0,
            linear: -heat,
            quadratic: deviation.stress * (0.5 / state.pressure()),
            cubic: 0.2 * heat,
            rotation: 0.0,
            rotation_slope: deviation.rotation * (0.5 * state.temperature * unit),
        }
    }

    /// P = u·∇g/g, the paper's a·u.
    #[inline(always)]
    pub fn streaming(state: &Primitive, gradient: &Gradient) -> Self {
        let (velocity, speed) = (state.velocity, state.thermal_speed());
        let heating = gradient.temperature / state.temperature;
        let level = gradient.pressure / state.pressure() - 2.5 * heating;
        let strain = 0.5 * (gradient.velocity + gradient.velocity.transpose());
        Self {
            constant: velocity.dot(&level),
            linear: speed * level + gradient.velocity * velocity / speed,
            quadratic: strain + Matrix3::identity() * (0.5 * velocity.dot(&heating)),
            cubic: 0.5 * speed * heating,
            rotation: velocity.dot(&gradient.rotation),
            rotation_slope: speed * gradient.rotation,
        }
    }

    /// P = (∂g/∂t)/g by the Euler equations, the paper's A.
    #[inline(always)]
    pub fn ageing(state: &Primitive, gradient: &Gradient) -> Self {
        let rate = euler_rate(state, gradient);
        let heating = rate.temperature / state.temperature;
        Self {
            constant: rate.pressure / state.pressure() - 2.5 * heating,
            linear: rate.velocity / state.thermal_speed(),
            quadratic: Matrix3::identity() * (0.5 * heating),
            rotation: rate.rotation,
            ..Self::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gas::testing::{
        assert_close, deviation, expanded, gradient, integrate, maxwellian, state,
    };

    #[test]
    fn a_deviation_comes_back_from_the_moments() {
        let (state, deviation) = (state(), deviation());
        let f = |u: &Vec3| expanded(&state, &Expansion::with(&state, &deviation), u);
        assert_close(integrate(f), state.conserved(), 1e-10);
        let normal = Vec3::new(0.48, 0.6, 0.64);
        let expected = state.flux(&normal) + deviation.flux(&state.velocity, &normal);
        assert_close(integrate(|u| u.dot(&normal) * f(u)), expected, 1e-10);
    }

    #[test]
    fn ageing_cancels_the_moments_of_streaming() {
        let (state, gradient) = (state(), gradient());
        let sum = Expansion::streaming(&state, &gradient) + Expansion::ageing(&state, &gradient);
        assert_close(
            integrate(|u| expanded(&state, &sum, u)),
            Default::default(),
            1e-10,
        );
    }

    #[test]
    fn streaming_is_the_derivative_along_the_trajectory() {
        let (state, gradient) = (state(), gradient());
        let (u, step) = (Vec3::new(0.9, -1.2, 0.4), 1e-5);
        let [ahead, behind] = [step, -step].map(|time| {
            maxwellian(
                &(state.variables() + gradient.along(&u) * time).primitive(),
                &u,
            )
        });
        let streaming = expanded(&state, &Expansion::streaming(&state, &gradient), &u);
        assert!((streaming - (ahead - behind) / (2.0 * step)).norm() < 1e-9);
    }
}
