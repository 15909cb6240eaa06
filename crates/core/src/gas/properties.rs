//! Transport properties of a variable-hard-sphere gas.

use super::{Primitive, Rotation};
use std::f64::consts::PI;

/// A gas with μ = viscosity · T^omega.
#[derive(Clone, Copy, Debug)]
pub struct Gas {
    /// The viscosity at T = 1.
    pub viscosity: f64,
    pub omega: f64,
    /// The Prandtl number of translation: 1 is BGK, anything else Shakhov.
    pub prandtl: f64,
    /// None for a monatomic gas.
    pub rotation: Option<Rotation>,
}

impl Gas {
    /// The ratio of specific heats of translation alone.
    pub const GAMMA: f64 = 5.0 / 3.0;

    /// μ = viscosity · T^omega.
    pub fn viscosity_at(&self, temperature: f64) -> f64 {
        self.viscosity * temperature.powf(self.omega)
    }

    /// c_p μ/Pr, for translation.
    pub fn conductivity(&self, viscosity: f64) -> f64 {
        1.25 * viscosity / self.prandtl
    }

    /// τ = μ/p.
    pub fn collision_time(&self, state: &Primitive) -> f64 {
        self.viscosity_at(state.temperature) / state.pressure()
    }

    /// λ = 2(5 − 2ω)(7 − 2ω)μ / (15ρ√(2πRT)).
    pub fn mean_free_path(&self, state: &Primitive) -> f64 {
        let shape = 2.0 * (5.0 - 2.0 * self.omega) * (7.0 - 2.0 * self.omega) / 15.0;
        shape * self.viscosity_at(state.temperature)
            / (state.density * (PI * state.temperature).sqrt())
    }
}
