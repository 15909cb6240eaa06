//! The macroscopic state, in its forms.

use super::Gas;
use crate::base::Vec3;
use nalgebra::Matrix3;

/// Density, velocity and temperature.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Primitive {
    pub density: f64,
    pub velocity: Vec3,
    /// That of translation.
    pub temperature: f64,
    /// The rotational energy of a unit of mass, e. It is 0 in a monatomic gas.
    pub rotation: f64,
}

/// Mass, momentum and total energy: per volume for a state, per area and time for a flux.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conserved {
    pub mass: f64,
    pub momentum: Vec3,
    pub energy: f64,
    /// The part of `energy` that is rotational.
    pub rotation: f64,
}

/// Pressure, velocity and temperature, or a change in them. These are reconstructed, because
/// the pressure stays smooth across a boundary layer where the density does not.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Variables {
    pub pressure: f64,
    pub velocity: Vec3,
    pub temperature: f64,
    pub rotation: f64,
}

/// The gradient of [`Variables`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Gradient {
    pub pressure: Vec3,
    /// Entry (i, j) is ∂Uᵢ/∂xⱼ.
    pub velocity: Matrix3<f64>,
    pub temperature: Vec3,
    pub rotation: Vec3,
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
    pub fn pressure(&self) -> f64 {
        0.5 * self.density * self.temperature
    }

    /// √(RT).
    pub fn thermal_speed(&self) -> f64 {
        (0.5 * self.temperature).sqrt()
    }

    /// √(γRT), with the rotation frozen.
    pub fn sound_speed(&self) -> f64 {
        (0.5 * Gas::GAMMA * self.temperature).sqrt()
    }

    pub fn variables(&self) -> Variables {
        Variables {
            pressure: self.pressure(),
            velocity: self.velocity,
            temperature: self.temperature,
            rotation: self.rotation,
        }
    }

    /// The Euler flux through a face with this unit normal.
    #[inline(always)]
    pub fn flux(&self, normal: &Vec3) -> Conserved {
        let mass = self.density * self.velocity.dot(normal);
        Conserved {
            mass,
            momentum: mass * self.velocity + self.pressure() * normal,
            energy: mass
                * (0.5 * self.velocity.norm_squared() + 1.25 * self.temperature + self.rotation),
            rotation: mass * self.rotation,
        }
    }

    #[inline(always)]
    pub fn conserved(&self) -> Conserved {
        Conserved {
            mass: self.density,
            momentum: self.density * self.velocity,
            energy: self.density * (0.5 * self.velocity.norm_squared() + self.rotation)
                + 1.5 * self.pressure(),
            rotation: self.density * self.rotation,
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
            temperature: ((self.energy - self.rotation) * volume - 0.5 * velocity.norm_squared())
                * (4.0 / 3.0),
            rotation: self.rotation * volume,
        }
    }
}

impl Variables {
    #[inline(always)]
    pub fn primitive(&self) -> Primitive {
        Primitive {
            density: 2.0 * self.pressure / self.temperature,
            velocity: self.velocity,
            temperature: self.temperature,
            rotation: self.rotation,
        }
    }

    /// The change in the conserved state that a small `change` in these variables makes.
    pub fn conserved_change(&self, change: &Variables) -> Conserved {
        let density = self.primitive().density;
        let mass =
            density * (change.pressure / self.pressure - change.temperature / self.temperature);
        let rotation = mass * self.rotation + density * change.rotation;
        Conserved {
            mass,
            momentum: mass * self.velocity + density * change.velocity,
            energy: self
                .velocity
                .dot(&(0.5 * mass * self.velocity + density * change.velocity))
                + 1.5 * change.pressure
                + rotation,
            rotation,
        }
    }

    /// δp/p, δU/√T, δT/T and δe/(T + e), for a change from these variables to `other`.
    pub fn relative_change(&self, other: &Variables) -> Variables {
        Variables {
            pressure: other.pressure / self.pressure - 1.0,
            velocity: (other.velocity - self.velocity) / self.temperature.sqrt(),
            temperature: other.temperature / self.temperature - 1.0,
            rotation: (other.rotation - self.rotation) / (self.temperature + self.rotation),
        }
    }

    /// The scalar product of two relative changes.
    pub fn dot(&self, other: &Variables) -> f64 {
        self.pressure * other.pressure
            + self.velocity.dot(&other.velocity)
            + self.temperature * other.temperature
            + self.rotation * other.rotation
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
            rotation: change.rotation * direction,
        }
    }

    /// The change over a displacement.
    #[inline(always)]
    pub fn along(&self, displacement: &Vec3) -> Variables {
        Variables {
            pressure: self.pressure.dot(displacement),
            velocity: self.velocity * displacement,
            temperature: self.temperature.dot(displacement),
            rotation: self.rotation.dot(displacement),
        }
    }

    /// The gradient of the field's mirror image in a plane with this unit normal.
    pub fn mirrored(&self, normal: &Vec3) -> Self {
        let mirror = Matrix3::identity() - 2.0 * normal * normal.transpose();
        Self {
            pressure: mirror * self.pressure,
            velocity: mirror * self.velocity * mirror,
            temperature: mirror * self.temperature,
            rotation: mirror * self.rotation,
        }
    }
}

/// Field-by-field sums, differences and multiples.
macro_rules! linear {
    ($name:ident { $($field:ident),* }) => {
        impl std::ops::Add for $name {
            type Output = Self;
            #[inline(always)]
            fn add(self, other: Self) -> Self {
                Self { $($field: self.$field + other.$field),* }
            }
        }
        impl std::ops::Sub for $name {
            type Output = Self;
            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                Self { $($field: self.$field - other.$field),* }
            }
        }
        impl std::ops::Mul<f64> for $name {
            type Output = Self;
            #[inline(always)]
            fn mul(self, factor: f64) -> Self {
                Self { $($field: self.$field * factor),* }
            }
        }
        impl std::ops::AddAssign for $name {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }
        impl std::ops::SubAssign for $name {
            #[inline(always)]
            fn sub_assign(&mut self, other: Self) {
                *self = *self - other;
            }
        }
    };
}
pub(super) use linear;

linear!(Primitive {
    density,
    velocity,
    temperature,
    rotation
});
linear!(Conserved {
    mass,
    momentum,
    energy,
    rotation
});
linear!(Variables {
    pressure,
    velocity,
    temperature,
    rotation
});
linear!(Gradient {
    pressure,
    velocity,
    temperature,
    rotation
});
