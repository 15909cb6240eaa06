//! The Chapman–Enskog expansion f = g[1 − τ(a·u + A)]: its slopes, its stress and heat flux, and
//! the criterion that says where it holds.

use super::constants::GAMMA;
use super::linear::linear;
use super::{Conserved, GasModel, Gradient, Primitive, Scalars, Variables};
use crate::base::Vec3;
use nalgebra::Matrix3;

/// The stress and the heat flux: the first moments in which a gas departs from equilibrium.
#[derive(Clone, Copy, Debug, Default)]
pub struct StressAndHeatFlux {
    /// ∫ c c f − p I.
    pub stress: Matrix3<f64>,
    /// The heat flux of translation.
    pub heat_flux: Vec3,
    /// The diffusive flux of each scalar: the heat flux in each internal mode.
    pub scalars: Scalars<Vec3>,
}

augks_mesh::wire!([] StressAndHeatFlux { stress, heat_flux, scalars });
linear!(StressAndHeatFlux {
    stress,
    heat_flux,
    scalars
});

impl StressAndHeatFlux {
    /// σ = −μ(∇U + ∇Uᵀ − ⅔ ∇·U I) and q = −(c_p μ/Pr) ∇T.
    #[inline(always)]
    pub fn navier_stokes(gas: &GasModel, viscosity: f64, gradient: &Gradient) -> Self {
        let shear = gradient.velocity + gradient.velocity.transpose();
        Self {
            stress: (Matrix3::identity() * (shear.trace() * (1.0 / 3.0)) - shear) * viscosity,
            heat_flux: -gas.conductivity(viscosity) * gradient.temperature,
            scalars: gas
                .layout
                .per_mode(|scalar, mode| gradient.scalars[scalar] * (-viscosity / mode.prandtl)),
        }
    }

    /// A heat flux with no stress.
    pub fn of_heat(heat_flux: Vec3) -> Self {
        Self {
            heat_flux,
            ..Self::default()
        }
    }

    /// The heat fluxes of Shakhov's equilibrium: 1 − Pr times each heat flux of `self`, with no stress.
    #[inline(always)]
    pub fn shakhov(&self, gas: &GasModel) -> Self {
        Self {
            scalars: gas
                .layout
                .per_mode(|scalar, mode| self.scalars[scalar] * (1.0 - mode.prandtl)),
            ..Self::of_heat((1.0 - gas.prandtl) * self.heat_flux)
        }
    }

    /// The stress and heat flux that remain after an implicit relaxation over `collisions` times τ, in
    /// Shakhov's model.
    pub fn relaxed(&self, gas: &GasModel, collisions: f64) -> Self {
        Self {
            stress: self.stress / (1.0 + collisions),
            heat_flux: self.heat_flux / (1.0 + gas.prandtl * collisions),
            scalars: gas
                .layout
                .per_mode(|scalar, mode| self.scalars[scalar] / (1.0 + mode.prandtl * collisions)),
        }
    }

    /// The heat flux of translation and of the internal modes together.
    pub fn total_heat_flux(&self) -> Vec3 {
        self.heat_flux + self.scalars.sum()
    }

    /// The size of the departure from equilibrium: the root of the sum of the squares of |σ|/p and
    /// |q|/(p√(2RT)).
    #[inline(always)]
    pub fn size(&self, state: &Primitive) -> f64 {
        self.squared_size(state).sqrt()
    }

    #[inline(always)]
    fn squared_size(&self, state: &Primitive) -> f64 {
        (self.stress.norm_squared()
            + (self.heat_flux.norm_squared() + self.scalars.map(|flux| flux.norm_squared()).sum())
                / state.probable_speed_squared())
            / state.pressure().powi(2)
    }

    /// This stress and heat flux, scaled down so that [`Self::size`] stays below `limit`. The factor is 1
    /// to fourth order.
    #[inline(always)]
    pub fn bounded(&self, state: &Primitive, limit: f64) -> Self {
        let ratio = self.squared_size(state) / (limit * limit);
        *self * (1.0 / (1.0 + ratio * ratio).sqrt().sqrt())
    }

    /// What this stress and heat flux add to the Euler flux of gas moving at `velocity`.
    #[inline(always)]
    pub fn flux(&self, velocity: &Vec3, normal: &Vec3) -> Conserved {
        let (momentum, scalars) = (self.stress * normal, self.scalars.dot(normal));
        Conserved {
            mass: 0.0,
            momentum,
            energy: momentum.dot(velocity) + self.heat_flux.dot(normal) + scalars.sum(),
            scalars,
        }
    }
}

/// The derivative of a Maxwellian along one coordinate, as ∂g/g = a₁ + a₂·u + a₃u²/2.
struct Slope {
    a1: f64,
    a2: Vec3,
    a3: f64,
}

impl Slope {
    #[inline(always)]
    fn new(state: &Primitive, change: &Variables) -> Self {
        let Primitive {
            velocity,
            temperature,
            ..
        } = *state;
        let heating = change.temperature / temperature;
        let a3 = 2.0 * heating / temperature;
        let a2 = 2.0 * change.velocity / temperature - a3 * velocity;
        let a1 = change.pressure / state.pressure()
            - 2.5 * heating
            - velocity.dot(&(a2 + 0.5 * a3 * velocity));
        Self { a1, a2, a3 }
    }

    #[inline(always)]
    fn norm_squared(&self) -> f64 {
        self.a1 * self.a1 + self.a2.norm_squared() + self.a3 * self.a3
    }
}

/// The rate of change that the Euler equations give, with the internal modes frozen.
#[inline(always)]
pub(super) fn euler_rate(state: &Primitive, gradient: &Gradient) -> Variables {
    let dilation = gradient.velocity.trace();
    let compression = Variables {
        pressure: -GAMMA * state.pressure() * dilation,
        velocity: -gradient.pressure / state.density,
        temperature: -(GAMMA - 1.0) * state.temperature * dilation,
        ..Variables::default()
    };
    compression - gradient.along(&state.velocity)
}

/// The paper's criterion B = τ max(|a|, |A|), with the Euclidean norm over coefficients and
/// directions.
#[inline(always)]
pub fn breakdown(gas: &GasModel, state: &Primitive, gradient: &Gradient) -> f64 {
    let in_space = Slope::new(state, &gradient.along(&Vec3::x())).norm_squared()
        + Slope::new(state, &gradient.along(&Vec3::y())).norm_squared()
        + Slope::new(state, &gradient.along(&Vec3::z())).norm_squared();
    let in_time = Slope::new(state, &euler_rate(state, gradient)).norm_squared();
    gas.collision_time(state) * in_space.max(in_time).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::gas::testing::{Sample, assert_close, gas, gradient, integrate, maxwellian, state};

    fn derivative(state: &Primitive, change: &Variables, u: &Vec3) -> Sample {
        let (Slope { a1, a2, a3 }, g) = (Slope::new(state, change), maxwellian(state, u));
        g * (a1 + a2.dot(u) + 0.5 * a3 * u.norm_squared())
            + Sample::new(0.0, g.x * change.scalars[0])
    }

    #[test]
    fn the_moments_of_a_slope_are_the_change_in_the_state() {
        let (state, change) = (state(), gradient().along(&Vec3::x()));
        let moments = integrate(|u| derivative(&state, &change, u));
        let step = 1e-5;
        let [above, below] =
            [step, -step].map(|step| (state.variables() + change * step).primitive().conserved());
        assert_close(moments, (above - below) * (0.5 / step), 1e-8);
        assert_close(moments, state.variables().conserved_change(&change), 1e-10);
    }

    #[test]
    fn the_expansion_has_no_moments_and_carries_the_bgk_viscous_flux() {
        let (state, gradient) = (state(), gradient());
        let bgk = gas(1.0, 1.0);
        let correction = |u: &Vec3| {
            let change = gradient.along(u) + euler_rate(&state, &gradient);
            -bgk.collision_time(&state) * derivative(&state, &change, u)
        };
        assert_close(integrate(correction), Conserved::default(), 1e-10);
        let normal = Vec3::new(0.6, 0.0, 0.8);
        let expected =
            StressAndHeatFlux::navier_stokes(&bgk, bgk.viscosity_at(state.temperature), &gradient);
        assert_close(
            integrate(|u| u.dot(&normal) * correction(u)),
            expected.flux(&state.velocity, &normal),
            1e-10,
        );
    }

    #[test]
    fn turning_the_axes_leaves_the_criterion_unchanged() {
        let (state, gradient) = (state(), gradient());
        let turn = nalgebra::Rotation3::from_euler_angles(0.3, 1.1, -0.7).into_inner();
        let turned_state = Primitive {
            velocity: turn * state.velocity,
            ..state
        };
        let turned_gradient = Gradient {
            pressure: turn * gradient.pressure,
            velocity: turn * gradient.velocity * turn.transpose(),
            temperature: turn * gradient.temperature,
            scalars: gradient.scalars.map(|slope| turn * slope),
        };
        let ratio = breakdown(&gas(2.0 / 3.0, 0.8), &turned_state, &turned_gradient)
            / breakdown(&gas(2.0 / 3.0, 0.8), &state, &gradient);
        assert!((ratio - 1.0).abs() < 1e-13);
    }
}
