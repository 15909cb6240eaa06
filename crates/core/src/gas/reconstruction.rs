//! The limited linear field of the gas inside one cell.

use super::{Gradient, Primitive, Scalars, Variables};
use crate::base::Vec3;

/// The least share of a cell's pressure or temperature that a face gets. Round-off can leave nothing of a
/// value that falls steeply.
const LEAST: f64 = 1e-6;

/// The limited gradient of the density in a transient.
#[derive(Clone, Copy, Debug, Default)]
pub struct DensitySlope {
    pub gradient: Vec3,
    /// The most by which a face's density may be below the cell's, and above it.
    pub fall: f64,
    pub rise: f64,
}

/// How much of a cell's gradient may reach its faces.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limiter {
    /// The share of the gradient that reaches the faces, for pressure, velocity and temperature.
    pub shares: [f64; 3],
    /// In a transient, the limited gradient of the density, which stands in for the temperature's.
    pub density: Option<DensitySlope>,
    /// From 0 in smooth flow to 1 in a shock that the mesh does not resolve.
    pub shock: f64,
    /// From 0 in smooth flow to 1 in any jump that needs free flight: a shock and, in a steady run, a
    /// shear layer or a contact.
    pub unresolved: f64,
}

impl Limiter {
    /// The limiter of a [uniform cell](Reconstruction::flat).
    pub const FLAT: Self = Self {
        shares: [0.0; 3],
        density: None,
        shock: 1.0,
        unresolved: 1.0,
    };
}

/// How far the gas in a cell is slow and dense, so that it needs the low-Mach flux.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slowness {
    /// From 0 where the flux is wholly kinetic, to 1 where it is wholly the low-Mach flux. A face has the
    /// product of its cells' shares.
    pub share: f64,
    /// The speed that stands in for that of sound, if `share` is not 0.
    pub speed: f64,
}

/// The linear field in one cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reconstruction {
    pub value: Variables,
    /// The gradient before it is limited.
    pub gradient: Gradient,
    pub limiter: Limiter,
    pub viscosity: f64,
    pub slowness: Slowness,
}

augks_mesh::wire!([] DensitySlope { gradient, fall, rise });
augks_mesh::wire!([] Limiter { shares, density, shock, unresolved });
augks_mesh::wire!([] Slowness { share, speed });
augks_mesh::wire!([] Reconstruction { value, gradient, limiter, viscosity, slowness });

impl Reconstruction {
    /// A uniform cell, all of whose molecules cross its faces in free flight. That is the first-order
    /// scheme: robust in a transient, and with a Jacobian that is safe to factorise on any mesh.
    #[inline]
    pub fn flat(value: Variables, viscosity: f64) -> Self {
        Self {
            value,
            viscosity,
            limiter: Limiter::FLAT,
            ..Self::default()
        }
    }

    /// A uniform cell of this `value`, with the viscosity and the slowness of `self`.
    #[inline]
    pub fn flat_at(&self, value: Variables) -> Self {
        Self {
            slowness: self.slowness,
            ..Self::flat(value, self.viscosity)
        }
    }

    /// From 0 in smooth flow to 1 in a shock that the mesh does not resolve.
    pub fn shock(&self) -> f64 {
        self.limiter.shock
    }

    /// The greatest share of a slope that the limiters take away.
    pub fn limited(&self) -> f64 {
        1.0 - self.limiter.shares.into_iter().fold(1.0, f64::min)
    }

    /// The part of the gradient that reaches the faces.
    pub fn limited_gradient(&self) -> Gradient {
        let (value, shares) = (&self.value, &self.limiter.shares);
        let pressure = self.gradient.pressure * shares[0];
        let temperature = match self.limiter.density {
            Some(density) => {
                value.temperature
                    * (pressure / value.pressure - density.gradient / value.primitive().density)
            }
            None => self.gradient.temperature * shares[2],
        };
        Gradient {
            pressure,
            velocity: self.gradient.velocity * shares[1],
            temperature,
            scalars: self.gradient.scalars.zip(&value.scalars, |slope, energy| {
                slope * shares[2].min(1.0)
                    + (temperature - self.gradient.temperature * shares[2].min(1.0))
                        * (energy / value.temperature)
            }),
        }
    }

    /// The mirror image of the field in a plane with this unit normal.
    pub fn mirrored(&self, normal: &Vec3) -> Self {
        Self {
            value: self.value.mirrored(normal),
            gradient: self.gradient.mirrored(normal),
            limiter: Limiter {
                density: self.limiter.density.map(|slope| DensitySlope {
                    gradient: slope.gradient - 2.0 * slope.gradient.dot(normal) * normal,
                    ..slope
                }),
                ..self.limiter
            },
            ..*self
        }
    }

    /// The pressure of [`Self::at`] less a `datum`, to full precision.
    #[inline(always)]
    pub fn gauge_at(&self, offset: &Vec3, datum: f64) -> f64 {
        let change = self.limiter.shares[0] * self.gradient.pressure.dot(offset);
        self.value.gauge(datum) + change.max((LEAST - 1.0) * self.value.pressure)
    }

    /// The limited state at an offset from the cell's centre. Its pressure and temperature are always
    /// positive.
    ///
    /// In an axisymmetric mesh the radial velocity is carried further out, by `lift`.
    #[inline(always)]
    pub fn at(&self, offset: &Vec3, lift: f64) -> Primitive {
        let positive = |value: f64, change: f64| (value + change).max(LEAST * value);
        let change = self.gradient.along(offset);
        let shares = &self.limiter.shares;
        let pressure = positive(self.value.pressure, shares[0] * change.pressure);
        let temperature = match self.limiter.density {
            Some(slope) => Primitive::temperature_from(
                pressure,
                positive(
                    self.value.primitive().density,
                    slope.gradient.dot(offset).max(-slope.fall).min(slope.rise),
                ),
            ),
            None => positive(self.value.temperature, shares[2] * change.temperature),
        };
        // A mode's energy is reconstructed through its ratio to the temperature. So where the cells are
        // in thermal equilibrium, the faces are too.
        let scalars = Scalars::from_fn(
            #[inline(always)]
            |scalar| {
                let energy = self.value.scalars[scalar];
                if energy > 0.0 {
                    let parting = shares[2].min(1.0)
                        * (change.scalars[scalar] / energy
                            - change.temperature / self.value.temperature);
                    energy
                        * (temperature / self.value.temperature
                            * (1.0 + parting / (1.0 + parting * parting).sqrt()).max(1e-6))
                } else {
                    energy
                }
            },
        );
        let mut velocity = self.value.velocity + shares[1] * change.velocity;
        velocity.y += shares[1] * lift * self.gradient.velocity[(2, 2)];
        Variables {
            pressure,
            remainder: 0.0,
            velocity,
            temperature,
            scalars,
        }
        .primitive()
    }
}
