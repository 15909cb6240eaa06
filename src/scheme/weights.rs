//! The integral solution of the kinetic equation at a face, averaged over a time step:
//!
//! f̄ = equilibrium·f⁺ + streaming·(u·∇g) + free·(f₀ − drift·u·∇f₀).
//!
//! The step is the face's own CFL step. It sets the scale on which the gas is observed, and has
//! nothing to do with the pseudo-time of the iteration. In steady flow ∂g/∂t is zero.

use super::domain::Interface;
use super::reconstruction::FaceGas;

/// The weights of the terms of f̄.
#[derive(Clone, Copy, Debug)]
pub struct Weights {
    pub equilibrium: f64,
    pub streaming: f64,
    pub free: f64,
    /// The mean time for which the molecules that arrive without a collision have flown.
    pub drift: f64,
}

impl Weights {
    /// The weights for `gas` at `face`.
    #[inline(always)]
    pub fn at(face: &Interface, gas: &FaceGas) -> Self {
        let state = &gas.equilibrium;
        // The fastest molecules that matter cross one cell: those of the gas here, at three times
        // √(RT) or so, and those of the stream, which reach even the cold gas beside a wall.
        let speed =
            (2.0 * state.velocity.norm_squared() + 4.0 * state.temperature + face.stream.powi(2))
                .sqrt();
        Self::new(face.size / speed, gas.viscosity / state.pressure()).unresolved(gas.unresolved)
    }

    #[inline(always)]
    fn new(step: f64, collision_time: f64) -> Self {
        let x = step / collision_time;
        // The averages of 1 − exp(−t/τ) and of t·exp(−t/τ).
        let (collided, flight) = if x < 0.01 {
            let series = |terms: [f64; 6]| {
                terms
                    .iter()
                    .rev()
                    .fold(0.0, |sum, term| 1.0 / term - x * sum)
            };
            (
                x * series([2.0, 6.0, 24.0, 120.0, 720.0, 5040.0]),
                step * series([2.0, 3.0, 8.0, 30.0, 144.0, 840.0]),
            )
        } else {
            let survivors = (-x).exp();
            let free = (1.0 - survivors) / x;
            (1.0 - free, collision_time * (free - survivors))
        };
        let free = 1.0 - collided;
        Self {
            equilibrium: collided,
            streaming: flight - collision_time * collided,
            free,
            drift: flight / free,
        }
    }

    /// Inside a shock or a shear layer that is thinner than a cell the gas is far from equilibrium,
    /// however small τ is, so that share of the molecules crosses the face without colliding.
    #[inline(always)]
    fn unresolved(self, share: f64) -> Self {
        let kept = 1.0 - share;
        let free = share + kept * self.free;
        Self {
            equilibrium: kept * self.equilibrium,
            streaming: kept * self.streaming,
            free,
            drift: kept * self.free * self.drift / free,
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
                    weights.streaming,
                    average(&|t| tau * (-t / tau).exp_m1() + t * (-t / tau).exp()),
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
