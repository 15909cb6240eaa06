//! The gas of a problem: its species, its transport properties and its thermodynamics.

use super::constants::{CP, CV, GAMMA, R};
use super::elementary::power;
use super::layout::Layout;
use super::scalars::Scalars;
use super::species::{Species, Vhs};
use super::state::Primitive;
use std::f64::consts::TAU;

/// The greatest factor on the viscosity of gas below its [freezing](GasModel::freezing) temperature.
const FROZEN: f64 = 1e8;

/// How molecules collide in a kinetic cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collision {
    /// Shakhov's model or BGK, as the gas's Prandtl number says.
    Relaxation,
    Boltzmann,
}

/// A gas, in the solver's units.
#[derive(Clone, Debug)]
pub struct GasModel {
    species: Vec<Species>,
    pub layout: Layout,
    /// The viscosity of the gas as a whole.
    pub viscosity: Vhs,
    /// The Prandtl number of translation of the gas as a whole.
    pub prandtl: f64,
    /// Below this temperature the viscosity rises steeply, so that collisions stop and the distribution freezes.
    /// It is zero unless a velocity set is too coarse for colder gas.
    pub freezing: f64,
}

impl GasModel {
    /// A gas of one species.
    pub fn pure(species: Species) -> Self {
        let (viscosity, prandtl, species) = (species.viscosity, species.prandtl, vec![species]);
        Self {
            layout: Layout::of(&species),
            species,
            viscosity,
            prandtl,
            freezing: 0.0,
        }
    }

    pub fn species(&self) -> &[Species] {
        &self.species
    }

    /// μ = reference · T^omega.
    #[inline(always)]
    pub fn viscosity_at(&self, temperature: f64) -> f64 {
        let viscosity = self.viscosity.reference * power(temperature, self.viscosity.omega);
        match self.freezing {
            0.0 => viscosity,
            freezing => viscosity * (1.0 + (freezing / temperature).powi(8).min(FROZEN)),
        }
    }

    /// The conductivity of translation, c_p μ/Pr.
    #[inline(always)]
    pub fn conductivity(&self, viscosity: f64) -> f64 {
        CP * viscosity / self.prandtl
    }

    /// The kinematic viscosity over the greatest diffusivity: that of heat, or of normal stress.
    #[inline(always)]
    pub fn diffusion_ratio(&self) -> f64 {
        (self.prandtl / GAMMA).min(0.75)
    }

    /// τ = μ/p.
    #[inline(always)]
    pub fn collision_time(&self, state: &Primitive) -> f64 {
        self.viscosity_at(state.temperature) / state.pressure()
    }

    /// λ = 2(5 − 2ω)(7 − 2ω)μ / (15ρ√(2πRT)).
    #[inline(always)]
    pub fn mean_free_path(&self, state: &Primitive) -> f64 {
        let omega = self.viscosity.omega;
        let shape = 2.0 * (5.0 - 2.0 * omega) * (7.0 - 2.0 * omega) / 15.0;
        shape * self.viscosity_at(state.temperature)
            / (state.density * (TAU * R * state.temperature).sqrt())
    }

    /// The scalars of gas whose internal modes are all at this temperature.
    #[inline(always)]
    pub fn scalars_at(&self, temperature: f64) -> Scalars {
        self.layout
            .per_mode(|_, mode| mode.capacity() * temperature)
    }

    /// The temperature of each internal mode.
    pub fn mode_temperatures(&self, state: &Primitive) -> Scalars {
        self.layout
            .per_mode(|scalar, mode| state.scalars[scalar] / mode.capacity())
    }

    /// The heat capacity of all the internal modes.
    #[inline(always)]
    fn mode_capacity(&self) -> f64 {
        self.scalars_at(1.0).sum()
    }

    /// The ratio of specific heats, with the internal modes in equilibrium.
    pub fn gamma(&self) -> f64 {
        (CP + self.mode_capacity()) / (CV + self.mode_capacity())
    }

    /// The speed over √(γRT).
    pub fn mach(&self, state: &Primitive) -> f64 {
        state.velocity.norm() / (R * self.gamma() * state.temperature).sqrt()
    }

    /// T + U²/(2c_p), with the internal modes in equilibrium.
    pub fn stagnation_temperature(&self, state: &Primitive) -> f64 {
        state.temperature + 0.5 * state.velocity.norm_squared() / (CP + self.mode_capacity())
    }

    /// For each mode, e_even − e: the energy that it would gain by sharing a temperature with translation.
    #[inline(always)]
    pub fn mode_deficits(&self, state: &Primitive) -> Scalars {
        self.layout.per_mode(|scalar, mode| {
            (mode.capacity() * state.temperature - state.scalars[scalar])
                * (CV / (CV + mode.capacity()))
        })
    }

    /// The greatest difference of a mode's temperature from that of translation, over the latter.
    #[inline(always)]
    pub fn thermal_nonequilibrium(&self, state: &Primitive) -> f64 {
        let gaps = self.layout.per_mode(|scalar, mode| {
            (state.scalars[scalar] / (mode.capacity() * state.temperature) - 1.0).abs()
        });
        gaps.0.into_iter().fold(0.0, f64::max)
    }
}
