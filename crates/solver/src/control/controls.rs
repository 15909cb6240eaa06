//! The settings of the next iteration. None changes the converged answer.

use crate::gks::Order;
use crate::ugks::SweepControls;

/// The first pseudo-time step, the least and the greatest, as CFL numbers.
pub(super) const FIRST_CFL: f64 = 5.0;
pub(super) const LEAST_CFL: f64 = 0.5;
pub(super) const GREATEST_CFL: f64 = 1e8;
/// The least weight of the synthetic acceleration in a rarefied cell.
const LEAST_RAREFIED_WEIGHT: f64 = 0.125;

pub struct Controls {
    /// The order of the GKS fluxes.
    pub order: Order,
    /// The viscosity at T = 1, which the continuation brings to that of the gas.
    pub viscosity: f64,
    /// The CFL number of each cell's pseudo-time step.
    pub cfl: Vec<f64>,
    /// The upper limit on every cell's CFL number.
    pub cfl_ceiling: f64,
    /// The most that the ceiling may grow to.
    pub greatest_cfl: f64,
    /// For each cell, the share of its Newton step that it takes.
    pub relaxation: Vec<f64>,
    /// Whether the preconditioner's Jacobian must be assembled anew. The stepper clears it.
    pub renew_jacobian: bool,
    /// Whether Newton's method differentiates the limiters and the viscosity too.
    pub exact_jacobian: bool,
    /// A factor on the synthetic acceleration in the cells that are thinner than their mean free path.
    pub rarefied_weight: f64,
    /// Whether Anderson acceleration is on. It needs steps that are precise and not under-relaxed.
    pub anderson: bool,
    /// The number of past steps that were taken on the present equations, and that Anderson acceleration
    /// may combine.
    pub anderson_steps: usize,
    pub sweeps: SweepControls,
}

impl Controls {
    /// The initial settings for a mesh of `cells` cells and a gas of this viscosity.
    pub fn new(cells: usize, viscosity: f64) -> Self {
        Self {
            order: Order::Second,
            viscosity,
            cfl: vec![FIRST_CFL; cells],
            cfl_ceiling: FIRST_CFL,
            greatest_cfl: GREATEST_CFL,
            relaxation: vec![1.0; cells],
            renew_jacobian: true,
            exact_jacobian: false,
            rarefied_weight: 1.0,
            anderson: false,
            anderson_steps: 0,
            sweeps: SweepControls::default(),
        }
    }

    /// Whether the pseudo-time step is so long that a small change means a settled state.
    pub(super) fn is_step_long(&self) -> bool {
        self.cfl_ceiling > 100.0
    }

    /// The share of the residual that the linear solver may leave.
    pub fn linear_tolerance(&self) -> f64 {
        if self.anderson { 0.01 } else { 0.1 }
    }

    /// Turns Anderson acceleration off, and discards its past steps.
    pub(super) fn restart_anderson(&mut self) {
        (self.anderson, self.anderson_steps) = (false, 0);
    }

    pub(super) fn halve_rarefied_weight(&mut self) {
        self.rarefied_weight = (0.5 * self.rarefied_weight).max(LEAST_RAREFIED_WEIGHT);
    }
}
