//! Slow, dense gas beside a boundary face, as a condition's low-Mach flux sees it.

use super::properties::PatchSummary;
use crate::base::Vec3;
use crate::gas::{Conserved, GasModel, Gradient, Primitive, StressAndHeatFlux, Variables};

/// The gas beside a boundary face. Its pressures and its fluxes are measured from the datum.
pub struct SlowGas<'a> {
    pub model: &'a GasModel,
    /// The face's normal, which points out of the gas.
    pub normal: Vec3,
    /// The state at the centre of the face's cell.
    pub cell: &'a Variables,
    /// The cell's limited reconstruction at the face, and its pressure less the datum.
    pub state: Primitive,
    pub gauge: f64,
    pub datum: f64,
    /// The cell's linear field at the face, with no limiter, and the gradient of that field.
    pub linear: Variables,
    pub gradient: &'a Gradient,
    /// The distance of the cell's centre from the face, along the normal.
    pub depth: f64,
    /// The pressure that stops a unit of normal velocity, and the pressure that makes one.
    pub velocity_impedance: f64,
    pub pressure_impedance: f64,
    /// The share of the viscosity with which an explicit time step is stable.
    pub stable_share: f64,
    /// The low-Mach flux, with the gas beyond the face as the [stencil rule](super::StencilRule) has it.
    pub flux: Conserved,
    pub summary: PatchSummary,
}

impl SlowGas<'_> {
    /// The distance over which a difference between the boundary's value and [`Self::linear`] makes a gradient.
    /// With it the gradient of a parabola is exact, on cells of equal width.
    pub fn reach(&self) -> f64 {
        2.0 / 3.0 * self.depth
    }

    /// The viscosity between the cell and a boundary at this temperature.
    pub fn viscosity(&self, temperature: f64) -> f64 {
        let between = 0.5 * (temperature + self.state.temperature);
        self.stable_share * self.model.viscosity_at(between)
    }

    /// The stress and the heat flux at the face, if the gas there has the velocity and the temperatures of
    /// `held`.
    pub fn stress_heat(&self, held: &Variables) -> StressAndHeatFlux {
        let correction = Gradient::outer(&(*held - self.linear), &(self.normal / self.reach()));
        let viscosity = self.viscosity(held.temperature);
        StressAndHeatFlux::navier_stokes(self.model, viscosity, &(*self.gradient + correction))
    }

    /// The pressure on the face, less the datum, if the gas crosses it at this speed.
    pub fn gauge_at(&self, speed: f64) -> f64 {
        self.gauge + self.velocity_impedance * (self.state.velocity.dot(&self.normal) - speed)
    }

    /// The share of its diffusion that an opening has, if this mass flux leaves through it. What the
    /// opening holds cannot diffuse against a stream that is fast on the scale of the cell.
    pub fn upstream_share(&self, mass_flux: f64) -> f64 {
        let peclet = mass_flux.max(0.0) * self.reach() / self.viscosity(self.state.temperature);
        1.0 / (1.0 + peclet * peclet)
    }
}
