//! The macroscopic state, in its two forms.

use super::Gas;
use crate::mesh::Vec3;
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

/// Density, velocity and temperature.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Primitive {
    pub density: f64,
    pub velocity: Vec3,
    pub temperature: f64,
}

/// Mass, momentum and total energy: per volume for a state, per area and time for a flux.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conserved {
    pub mass: f64,
    pub momentum: Vec3,
    pub energy: f64,
}

impl Primitive {
    /// p = ρRT.
    pub fn pressure(&self) -> f64 {
        0.5 * self.density * self.temperature
    }

    /// √(γRT).
    pub fn sound_speed(&self) -> f64 {
        (0.5 * Gas::GAMMA * self.temperature).sqrt()
    }

    pub fn mach(&self) -> f64 {
        self.velocity.norm() / self.sound_speed()
    }

    pub fn conserved(&self) -> Conserved {
        Conserved {
            mass: self.density,
            momentum: self.density * self.velocity,
            energy: 0.5 * self.density * self.velocity.norm_squared() + 1.5 * self.pressure(),
        }
    }
}

impl Conserved {
    pub fn primitive(&self) -> Primitive {
        let velocity = self.momentum / self.mass;
        Primitive {
            density: self.mass,
            velocity,
            temperature: (self.energy / self.mass - 0.5 * velocity.norm_squared()) / 0.75,
        }
    }
}

/// Field-by-field sums, differences and multiples.
macro_rules! linear {
    ($name:ident { $($field:ident),* }) => {
        impl Add for $name {
            type Output = Self;
            #[inline(always)]
            fn add(self, other: Self) -> Self {
                Self { $($field: self.$field + other.$field),* }
            }
        }
        impl Sub for $name {
            type Output = Self;
            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                Self { $($field: self.$field - other.$field),* }
            }
        }
        impl Mul<f64> for $name {
            type Output = Self;
            #[inline(always)]
            fn mul(self, factor: f64) -> Self {
                Self { $($field: self.$field * factor),* }
            }
        }
        impl AddAssign for $name {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }
        impl SubAssign for $name {
            #[inline(always)]
            fn sub_assign(&mut self, other: Self) {
                *self = *self - other;
            }
        }
    };
}
linear!(Primitive { density, velocity, temperature });
linear!(Conserved { mass, momentum, energy });
