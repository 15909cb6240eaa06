//! The molecules of a Maxwellian that fly in one direction, summed over their speeds.

use crate::base::Vec3;
use crate::gas::{Conserved, Primitive, Scalars};
use std::f64::consts::PI;
use std::ops::{AddAssign, Mul};

/// Moments over the speed v, for a unit of solid angle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Beam {
    /// ∫ vᵏ f v² dv for k from 0 to 3: the density, and the fluxes of mass, of momentum and of twice the energy
    /// of translation.
    pub moments: [f64; 4],
    /// The first two moments, times the energy of each internal mode.
    pub modes: [Scalars; 2],
}

impl Beam {
    /// The molecules of `state` that fly along the unit vector `direction`.
    ///
    /// With speeds in units of √(2RT), and s = U·direction, the integrals Mₙ = ∫ vⁿ exp(−(v − s)²) dv obey
    /// Mₙ₊₁ = s Mₙ + n Mₙ₋₁/2.
    #[inline]
    pub fn of(state: &Primitive, direction: &Vec3) -> Self {
        let speed = state.probable_speed();
        let (ratio, square) = (
            state.velocity.dot(direction) / speed,
            state.velocity.norm_squared() / (speed * speed),
        );
        let mut integrals = [0.0; 6];
        integrals[0] = 0.5 * PI.sqrt() * libm::erfc(-ratio) * (ratio * ratio - square).exp();
        integrals[1] = ratio * integrals[0] + 0.5 * (-square).exp();
        for n in 1..5 {
            integrals[n + 1] = ratio * integrals[n] + 0.5 * n as f64 * integrals[n - 1];
        }
        let (mut moments, mut scale) = ([0.0; 4], state.density / (PI * PI.sqrt()));
        for (moment, integral) in moments.iter_mut().zip(&integrals[2..]) {
            *moment = scale * integral.max(0.0);
            scale *= speed;
        }
        Self {
            moments,
            modes: [0, 1].map(|order| state.scalars * moments[order]),
        }
    }

    /// The flux through a face that is normal to `direction`.
    #[inline]
    pub fn flux(&self, direction: &Vec3) -> Conserved {
        Conserved {
            mass: self.moments[1],
            momentum: self.moments[2] * direction,
            energy: 0.5 * self.moments[3] + self.modes[1].sum(),
            scalars: self.modes[1],
        }
    }
}

impl Mul<f64> for Beam {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self {
            moments: self.moments.map(|moment| moment * factor),
            modes: self.modes.map(|mode| mode * factor),
        }
    }
}

impl AddAssign for Beam {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        (0..4).for_each(|order| self.moments[order] += other.moments[order]);
        (0..2).for_each(|order| self.modes[order] += other.modes[order]);
    }
}
