//! When Anderson acceleration is on: once the iteration is nearly linear, and converges slowly.

use super::controls::Controls;
use super::history::History;
use super::rule::{Event, Observation, Rule};
use std::collections::VecDeque;

/// Below this residual, steps add up as if the equations were linear.
const LINEAR: f64 = 3e-3;
/// A synthetic acceleration with a lower mean weight than this cannot carry an extrapolation.
const LEAST_WEIGHT: f64 = 0.25;
/// Convergence is slow if the requested change is over this share of the one [`PATIENCE`] iterations before.
const SLOW: f64 = 0.4;
const PATIENCE: usize = 4;
/// It is also slow if each of those iterations has kept over this share of the change. One mode is then left, which a
/// single extrapolation removes.
const STEADILY_SLOW: f64 = 2.0 / 3.0;

#[derive(Default)]
pub struct AndersonRule {
    /// The squared sizes of the last requested changes, latest first.
    sizes: VecDeque<f64>,
}

impl Rule for AndersonRule {
    fn apply(
        &mut self,
        observation: Observation,
        history: &History,
        controls: &mut Controls,
        _: &mut Vec<Event>,
    ) {
        match observation {
            // Until the pseudo-time step has stopped growing, one iteration is not like the next.
            Observation::Acceleration { mean_weight }
                if history.residual > LINEAR
                    || controls.cfl_ceiling < controls.greatest_cfl
                    || mean_weight <= LEAST_WEIGHT =>
            {
                controls.restart_anderson()
            }
            Observation::Request { squared_size } => {
                self.sizes.truncate(controls.anderson_steps.min(PATIENCE));
                let earlier = self.sizes.get(PATIENCE - 1);
                controls.anderson |=
                    earlier.is_some_and(|earlier| squared_size > SLOW * SLOW * earlier);
                self.sizes.push_front(squared_size);
                let is_kept =
                    |age: usize| self.sizes[age] > STEADILY_SLOW.powi(2) * self.sizes[age + 1];
                controls.anderson |= self.sizes.len() > PATIENCE && (0..PATIENCE).all(is_kept);
                controls.anderson_steps += 1;
            }
            _ => {}
        }
    }

    fn reset(&mut self, controls: &mut Controls) {
        controls.restart_anderson();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::controls::GREATEST_CFL;
    use crate::control::testing::Trial;

    #[test]
    fn it_starts_only_for_a_slow_and_nearly_linear_iteration() {
        let start = |residual: f64, ceiling: f64, mean_weight: f64, rate: f64| {
            let mut trial = Trial::new(AndersonRule::default(), 1);
            (trial.history.residual, trial.controls.cfl_ceiling) = (residual, ceiling);
            (0..20).position(|iteration| {
                trial.observe(Observation::Acceleration { mean_weight });
                trial.observe(Observation::Request {
                    squared_size: rate.powi(2 * iteration),
                });
                trial.controls.anderson
            })
        };
        assert_eq!(start(1e-3, GREATEST_CFL, 1.0, 0.9), Some(PATIENCE));
        assert_eq!(start(1e-3, GREATEST_CFL, 1.0, 0.7), Some(PATIENCE));
        assert_eq!(start(1e-3, GREATEST_CFL, 1.0, 0.6), None);
        assert_eq!(start(1e-2, GREATEST_CFL, 1.0, 0.9), None);
        assert_eq!(start(1e-3, 1e4, 1.0, 0.9), None);
        assert_eq!(start(1e-3, GREATEST_CFL, 0.1, 0.9), None);
    }
}
