//! The exact loads of a free-molecular stream of argon on a face that no other face sees.

use crate::flows::ARGON;
use crate::support::number;
use serde_json::Value;
use std::f64::consts::PI;

pub struct Stream {
    density: f64,
    temperature: f64,
    velocity: [f64; 3],
}

impl Stream {
    /// The free stream, from the `flow` in a run's summary.
    pub fn of(summary: &Value) -> Self {
        Self {
            density: number(summary, "/flow/density"),
            temperature: number(summary, "/flow/temperature"),
            velocity: [0, 1, 2].map(|axis| number(summary, &format!("/flow/velocity/{axis}"))),
        }
    }

    /// The drag and the heat of a unit sphere, summed over a thousand bands.
    pub fn on_sphere(&self, wall: f64, accommodation: f64) -> [f64; 2] {
        let mut exact = [0.0; 2];
        for band in 0..1000 {
            let x = (f64::from(band) + 0.5) / 500.0 - 1.0;
            let (force, heat) = self.on([x, (1.0 - x * x).sqrt(), 0.0], wall, accommodation);
            exact = [
                exact[0] + force[0] * PI / 250.0,
                exact[1] + heat * PI / 250.0,
            ];
        }
        exact
    }

    /// The force and the heat per area on a Maxwell wall at the temperature `wall`. `normal` points
    /// out of the gas.
    pub fn on(&self, normal: [f64; 3], wall: f64, accommodation: f64) -> ([f64; 3], f64) {
        let Self {
            density,
            temperature,
            velocity,
        } = *self;
        let dot = |other: [f64; 3]| (0..3).map(|axis| velocity[axis] * other[axis]).sum::<f64>();
        let thermal = (2.0 * ARGON * temperature).sqrt();
        let ratio = dot(normal) / thermal;
        let (gauss, half) = ((-ratio * ratio).exp(), 1.0 + libm::erf(ratio));
        let mass = density * thermal * (gauss / PI.sqrt() + ratio * half) / 2.0;
        let arriving = thermal * (mass * ratio + density * thermal * half / 4.0);
        let pressure = (2.0 - accommodation) * arriving
            + accommodation * mass * (PI * ARGON * wall / 2.0).sqrt();
        let along = |axis: usize| velocity[axis] - dot(normal) * normal[axis];
        let carried = dot(velocity) / 2.0 + ARGON * (2.5 * temperature - 2.0 * wall);
        (
            [0, 1, 2].map(|axis| pressure * normal[axis] + accommodation * mass * along(axis)),
            accommodation
                * (mass * carried - density * thermal.powi(3) * gauss / (8.0 * PI.sqrt())),
        )
    }
}
