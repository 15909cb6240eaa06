//! The integral solution of the kinetic equation at a face, averaged over a time step:
//!
//! f̄ = equilibrium·f⁺ + space_slope·(u·∇g) + time_slope·∂g/∂t + free·(f₀ − drift·u·∇f₀).
//!
//! In a transient, f₀ belongs to the start of the step, and f⁺ and g to its middle. In steady flow
//! ∂g/∂t is zero and the step is the face's own CFL step. That sets the scale on which the gas is
//! observed, and has nothing to do with the pseudo-time of the iteration.

use super::interface::Interface;
use crate::gas::FaceGas;
use crate::gas::elementary::exp;

/// The weights of the terms of f̄.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weights {
    pub equilibrium: f64,
    pub space_slope: f64,
    pub time_slope: f64,
    pub free: f64,
    /// The mean time for which the molecules that arrive without a collision have flown.
    pub drift: f64,
}

/// In a transient, a cell that takes this many collision times to cross blends its weights half way to
/// the Navier–Stokes limit.
const COARSE: f64 = 10.0;

crate::numbers!(Weights {
    equilibrium,
    space_slope,
    time_slope,
    free,
    drift
});

/// 1/a − x/b + x²/c and so on.
#[inline(always)]
fn series([a, b, c, d, e, f]: [f64; 6], x: f64) -> f64 {
    1.0 / a - x * (1.0 / b - x * (1.0 / c - x * (1.0 / d - x * (1.0 / e - x * (1.0 / f)))))
}

impl Weights {
    /// The weights for `gas` at `face`. `step` is the time step of a transient run.
    #[inline(always)]
    pub fn at(step: Option<f64>, face: &Interface, gas: &FaceGas) -> Self {
        let own = face.crossing_time(&gas.equilibrium);
        let tau = gas.viscosity / gas.equilibrium.pressure();
        match step {
            None => Self {
                time_slope: 0.0,
                ..Self::new(own, tau).blended(Self::free_flight(0.0), gas.unresolved)
            },
            // The smallest cell sets the time step. That short step must not put a large cell into free
            // flight.
            Some(step) => Self::new(step, tau)
                .blended(
                    Self::navier_stokes(tau),
                    1.0 / (1.0 + (COARSE * tau / own).powi(4)),
                )
                .blended(Self::free_flight(step), gas.unresolved),
        }
    }

    #[inline(always)]
    fn new(step: f64, collision_time: f64) -> Self {
        let x = step / collision_time;
        // The averages of 1 − exp(−t/τ) and of t·exp(−t/τ).
        let (collided, flight) = if x < 0.01 {
            (
                x * series([2.0, 6.0, 24.0, 120.0, 720.0, 5040.0], x),
                step * series([2.0, 3.0, 8.0, 30.0, 144.0, 840.0], x),
            )
        } else {
            let survivors = exp(-x);
            let free = (1.0 - survivors) / x;
            (1.0 - free, collision_time * (free - survivors))
        };
        let free = 1.0 - collided;
        let space_slope = flight - collision_time * collided;
        Self {
            equilibrium: collided,
            space_slope,
            time_slope: space_slope + 0.5 * step * free - flight,
            free,
            drift: flight / free,
        }
    }

    /// The limit of long steps: the Chapman–Enskog distribution.
    #[inline(always)]
    fn navier_stokes(collision_time: f64) -> Self {
        Self {
            equilibrium: 1.0,
            space_slope: -collision_time,
            time_slope: -collision_time,
            free: 0.0,
            drift: 0.0,
        }
    }

    /// Inside a shock or a shear layer that is thinner than a cell the gas is far from equilibrium,
    /// however small τ is, so a share of the molecules crosses the face without colliding.
    #[inline(always)]
    fn free_flight(step: f64) -> Self {
        Self {
            equilibrium: 0.0,
            space_slope: 0.0,
            time_slope: 0.0,
            free: 1.0,
            drift: 0.5 * step,
        }
    }

    /// The weights of the mixture that has this share of `other`.
    #[inline(always)]
    fn blended(self, other: Self, share: f64) -> Self {
        let mixed = |own: f64, other: f64| (1.0 - share) * own + share * other;
        let free = mixed(self.free, other.free);
        Self {
            equilibrium: mixed(self.equilibrium, other.equilibrium),
            space_slope: mixed(self.space_slope, other.space_slope),
            time_slope: mixed(self.time_slope, other.time_slope),
            free,
            drift: mixed(self.free * self.drift, other.free * other.drift)
                / free.max(f64::MIN_POSITIVE),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_are_the_time_averages_of_the_integral_solution() {
        for tau in [0.02, 0.7, 99.0, 101.0, 1e4] {
            let average = |term: &dyn Fn(f64) -> f64| {
                (0..100_000)
                    .map(|i| term((f64::from(i) + 0.5) * 1e-5))
                    .sum::<f64>()
                    * 1e-5
            };
            let weights = Weights::new(1.0, tau);
            let pairs = [
                (weights.equilibrium, average(&|t| -(-t / tau).exp_m1())),
                (
                    weights.space_slope,
                    average(&|t| tau * (-t / tau).exp_m1() + t * (-t / tau).exp()),
                ),
                (
                    weights.time_slope + 0.5 * weights.equilibrium,
                    average(&|t| t + tau * (-t / tau).exp_m1()),
                ),
                (weights.free, average(&|t| (-t / tau).exp())),
                (
                    weights.free * weights.drift,
                    average(&|t| t * (-t / tau).exp()),
                ),
            ];
            for (found, expected) in pairs {
                assert!(
                    (found / expected - 1.0).abs() < 1e-6,
                    "τ = {tau}: {found} against {expected}"
                );
            }
        }
    }
}
