//! The macroscopic state, in its forms.

use super::constants::{CP, CV, GAMMA, R};
use super::linear::linear;
use super::scalars::Scalars;
use crate::base::Vec3;
use nalgebra::Matrix3;

/// Density, velocity and temperature.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Primitive {
    pub density: f64,
    pub velocity: Vec3,
    /// The temperature of translation.
    pub temperature: f64,
    /// The energy e of a unit of mass in each internal mode.
    pub scalars: Scalars,
}

/// Mass, momentum and total energy: per volume for a state, per area and time for a flux.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conserved {
    pub mass: f64,
    pub momentum: Vec3,
    pub energy: f64,
    /// The part of `energy` that is in each internal mode.
    pub scalars: Scalars,
}

/// Pressure, velocity and temperature, or a change in them. These are reconstructed, because
/// the pressure stays smooth across a boundary layer where the density does not.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Variables {
    pub pressure: f64,
    /// The part of the pressure that is lost to round-off in `pressure`. At Mach 1e-7 the differences that
    /// drive a flow are no larger than that.
    pub remainder: f64,
    pub velocity: Vec3,
    pub temperature: f64,
    pub scalars: Scalars,
}

/// The gradient of [`Variables`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Gradient {
    pub pressure: Vec3,
    /// Entry (i, j) is ∂Uᵢ/∂xⱼ.
    pub velocity: Matrix3<f64>,
    pub temperature: Vec3,
    pub scalars: Scalars<Vec3>,
}

/// A density or a temperature this many times the free stream's means that a run has diverged.
const ABSURD: f64 = 1e12;

impl Primitive {
    /// Whether the density and the temperature are positive and of a believable size.
    pub fn is_valid(&self) -> bool {
        let bounded = |value: f64| value > 0.0 && value < ABSURD;
        bounded(self.density) && bounded(self.temperature)
    }

    /// p = ρRT.
    #[inline(always)]
    pub fn pressure(&self) -> f64 {
        R * self.density * self.temperature
    }

    /// The temperature of gas with this pressure and density.
    #[inline(always)]
    pub fn temperature_from(pressure: f64, density: f64) -> f64 {
        pressure / R / density
    }

    /// The internal energy per volume.
    pub fn internal_energy(&self) -> f64 {
        1.5 * self.pressure() + self.density * self.scalars.sum()
    }

    /// T + U²/(2c_p), with the internal modes frozen.
    pub fn frozen_stagnation_temperature(&self) -> f64 {
        self.temperature + 0.5 / CP * self.velocity.norm_squared()
    }

    /// The temperature at which 2RT, the square of the most probable speed, is `square`.
    pub fn temperature_of_probable_speed(square: f64) -> f64 {
        square / (2.0 * R)
    }

    /// The speed that gas of this stagnation temperature reaches in a vacuum, √(2c_p T).
    pub fn limiting_speed(temperature: f64) -> f64 {
        (2.0 * CP * temperature).sqrt()
    }

    /// This state with the temperatures of translation and of every mode multiplied by `factor`.
    pub fn heated_by(self, factor: f64) -> Self {
        Self {
            temperature: self.temperature * factor,
            scalars: self.scalars * factor,
            ..self
        }
    }

    /// This state after each internal mode has taken this energy per unit mass from translation.
    #[inline(always)]
    pub fn with_energy_moved(self, gains: Scalars) -> Self {
        Self {
            temperature: self.temperature - gains.sum() / CV,
            scalars: self.scalars + gains,
            ..self
        }
    }

    /// √(RT).
    #[inline(always)]
    pub fn thermal_speed(&self) -> f64 {
        (R * self.temperature).sqrt()
    }

    /// √(γRT), with the internal modes frozen.
    #[inline(always)]
    pub fn sound_speed(&self) -> f64 {
        (R * GAMMA * self.temperature).sqrt()
    }

    #[inline(always)]
    pub fn variables(&self) -> Variables {
        Variables {
            pressure: self.pressure(),
            remainder: 0.0,
            velocity: self.velocity,
            temperature: self.temperature,
            scalars: self.scalars,
        }
    }

    /// The Euler flux through a face with this unit normal.
    #[inline(always)]
    pub fn flux(&self, normal: &Vec3) -> Conserved {
        self.gauge_flux(normal, self.pressure())
    }

    /// The Euler flux, with `gauge` as the pressure in its momentum.
    #[inline(always)]
    pub fn gauge_flux(&self, normal: &Vec3, gauge: f64) -> Conserved {
        let mass = self.density * self.velocity.dot(normal);
        Conserved {
            mass,
            momentum: mass * self.velocity + gauge * normal,
            energy: mass * self.total_enthalpy(),
            scalars: self.scalars * mass,
        }
    }

    #[inline(always)]
    pub fn conserved(&self) -> Conserved {
        Conserved {
            mass: self.density,
            momentum: self.density * self.velocity,
            energy: self.density * (0.5 * self.velocity.norm_squared() + self.scalars.sum())
                + 1.5 * self.pressure(),
            scalars: self.scalars * self.density,
        }
    }
}

impl Conserved {
    #[inline(always)]
    pub fn primitive(&self) -> Primitive {
        let volume = 1.0 / self.mass;
        let velocity = self.momentum * volume;
        Primitive {
            density: self.mass,
            velocity,
            temperature: ((self.energy - self.scalars.sum()) * volume
                - 0.5 * velocity.norm_squared())
                * (1.0 / CV),
            scalars: self.scalars * volume,
        }
    }
}

impl Variables {
    #[inline(always)]
    pub fn primitive(&self) -> Primitive {
        Primitive {
            density: self.pressure / R / self.temperature,
            velocity: self.velocity,
            temperature: self.temperature,
            scalars: self.scalars,
        }
    }

    /// The flux that goes with a unit flux of mass.
    #[inline(always)]
    pub fn carried(&self) -> Conserved {
        Conserved {
            mass: 1.0,
            momentum: self.velocity,
            energy: self.total_enthalpy(),
            scalars: self.scalars,
        }
    }

    /// The pressure less a `datum`, to full precision.
    #[inline(always)]
    pub fn gauge(&self, datum: f64) -> f64 {
        (self.pressure - datum) + self.remainder
    }

    /// These variables less `other`, with the whole difference of the pressures in `pressure`.
    #[inline(always)]
    pub fn less(&self, other: &Variables) -> Variables {
        let difference = *self - *other;
        Variables {
            pressure: difference.pressure + difference.remainder,
            remainder: 0.0,
            ..difference
        }
    }

    /// These variables plus `change`, with none of the change in pressure lost to round-off.
    #[inline(always)]
    pub fn plus(&self, change: &Variables) -> Variables {
        let sum = *self + *change;
        Variables {
            remainder: sum.remainder + ((self.pressure - sum.pressure) + change.pressure),
            ..sum
        }
    }

    /// The change in the conserved state that a small `change` in these variables makes.
    #[inline(always)]
    pub fn conserved_change(&self, change: &Variables) -> Conserved {
        let density = self.primitive().density;
        let mass =
            density * (change.pressure / self.pressure - change.temperature / self.temperature);
        let scalars = self.scalars * mass + change.scalars * density;
        Conserved {
            mass,
            momentum: mass * self.velocity + density * change.velocity,
            energy: self
                .velocity
                .dot(&(0.5 * mass * self.velocity + density * change.velocity))
                + 1.5 * change.pressure
                + scalars.sum(),
            scalars,
        }
    }

    /// δp/p, δU/√(2RT), δT/T and δe/(2RT + e), for a change from these variables to `other`.
    #[inline(always)]
    pub fn relative_change(&self, other: &Variables) -> Variables {
        Variables {
            pressure: other.pressure / self.pressure - 1.0,
            remainder: 0.0,
            velocity: (other.velocity - self.velocity) / self.probable_speed(),
            temperature: other.temperature / self.temperature - 1.0,
            scalars: (other.scalars - self.scalars)
                .zip(&self.scalar_scales(), |change, scale| change / scale),
        }
    }

    /// The change that a [relative change](Self::relative_change) stands for.
    #[inline(always)]
    pub fn absolute_change(&self, relative: &Variables) -> Variables {
        Variables {
            pressure: self.pressure * relative.pressure,
            remainder: 0.0,
            velocity: self.probable_speed() * relative.velocity,
            temperature: self.temperature * relative.temperature,
            scalars: self
                .scalar_scales()
                .zip(&relative.scalars, |scale, change| scale * change),
        }
    }

    /// The scalar product of two relative changes.
    #[inline(always)]
    pub fn dot(&self, other: &Variables) -> f64 {
        self.pressure * other.pressure
            + self.velocity.dot(&other.velocity)
            + self.temperature * other.temperature
            + self
                .scalars
                .zip(&other.scalars, |own, other| own * other)
                .sum()
    }

    /// The mirror image in a plane with this unit normal.
    #[inline(always)]
    pub fn mirrored(mut self, normal: &Vec3) -> Self {
        self.velocity -= 2.0 * self.velocity.dot(normal) * normal;
        self
    }
}

impl Gradient {
    /// The outer product of a change and a direction.
    #[inline(always)]
    pub fn outer(change: &Variables, direction: &Vec3) -> Self {
        Self {
            pressure: change.pressure * direction,
            velocity: change.velocity * direction.transpose(),
            temperature: change.temperature * direction,
            scalars: change.scalars.map(|change| change * direction),
        }
    }

    /// The change over a displacement.
    #[inline(always)]
    pub fn along(&self, displacement: &Vec3) -> Variables {
        Variables {
            pressure: self.pressure.dot(displacement),
            remainder: 0.0,
            velocity: self.velocity * displacement,
            temperature: self.temperature.dot(displacement),
            scalars: self.scalars.dot(displacement),
        }
    }

    /// The gradient of the field's mirror image in a plane with this unit normal.
    pub fn mirrored(&self, normal: &Vec3) -> Self {
        let mirror = Matrix3::identity() - 2.0 * normal * normal.transpose();
        Self {
            pressure: mirror * self.pressure,
            velocity: mirror * self.velocity * mirror,
            temperature: mirror * self.temperature,
            scalars: self.scalars.map(|gradient| mirror * gradient),
        }
    }
}

/// Methods that [`Primitive`] and [`Variables`] share.
macro_rules! thermal_methods {
    ($($name:ident),*) => {$(
        impl $name {
            /// 2RT, the square of the most probable molecular speed.
            #[inline(always)]
            pub fn probable_speed_squared(&self) -> f64 {
                2.0 * R * self.temperature
            }

            /// √(2RT).
            #[inline(always)]
            pub fn probable_speed(&self) -> f64 {
                self.probable_speed_squared().sqrt()
            }

            /// U²/2 + c_p T + e.
            #[inline(always)]
            pub fn total_enthalpy(&self) -> f64 {
                0.5 * self.velocity.norm_squared() + CP * self.temperature + self.scalars.sum()
            }

            /// The size against which a change in each scalar is measured, 2RT + e.
            #[inline(always)]
            pub fn scalar_scales(&self) -> Scalars {
                self.scalars.map(|energy| self.probable_speed_squared() + energy)
            }
        }
    )*};
}
thermal_methods!(Primitive, Variables);

augks_mesh::wire!([] Conserved { mass, momentum, energy, scalars });
augks_mesh::wire!([] Variables { pressure, remainder, velocity, temperature, scalars });
augks_mesh::wire!([] Gradient { pressure, velocity, temperature, scalars });

linear!(Primitive {
    density,
    velocity,
    temperature,
    scalars
});
linear!(Conserved {
    mass,
    momentum,
    energy,
    scalars
});
linear!(Variables {
    pressure,
    remainder,
    velocity,
    temperature,
    scalars
});
linear!(Gradient {
    pressure,
    velocity,
    temperature,
    scalars
});
