//! Stagnation: the residual stops falling while the flow as a whole still moves.
//!
//! Far from equilibrium the synthetic acceleration can overshoot. So at each stagnation its weight in
//! the rarefied cells is halved, which leaves the answer alone.

use super::controls::Controls;
use super::history::History;
use super::rule::{Event, Observation, Rule};
use crate::base::checkpoint::{CheckpointError, Transfer};

/// Until the residual is below this, the flow as a whole is still moving.
pub(super) const SETTLED: f64 = 2e-3;
/// A residual above [`SETTLED`] must fall to this share of its least value within [`PATIENCE`] iterations.
const PROGRESS: f64 = 0.6;
const PATIENCE: usize = 15;

pub struct Stagnation {
    least: f64,
    /// The iterations since `least` was set.
    waited: usize,
}

impl Default for Stagnation {
    fn default() -> Self {
        Self {
            least: f64::INFINITY,
            waited: 0,
        }
    }
}

impl Rule for Stagnation {
    fn apply(
        &mut self,
        observation: Observation,
        history: &History,
        controls: &mut Controls,
        events: &mut Vec<Event>,
    ) {
        let (Observation::Acceleration { .. }, residual) = (observation, history.residual) else {
            return;
        };
        self.waited += 1;
        // A new start, as after the first sweep or a new kinetic mask, does not count as stagnation.
        let has_jumped = residual > 10.0 * self.least;
        if has_jumped || residual < (PROGRESS * self.least).max(SETTLED) {
            (self.least, self.waited) = (residual, 0);
        } else if self.waited == PATIENCE {
            (self.least, self.waited) = (residual, 0);
            controls.halve_rarefied_weight();
            events.push(Event::Stagnation);
        }
    }

    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        controls: &mut Controls,
    ) -> Result<(), CheckpointError> {
        transfer.value("aid.plateau.least", &mut self.least)?;
        transfer.value("aid.plateau.waited", &mut self.waited)?;
        transfer.value("aid.plateau.share", &mut controls.rarefied_weight)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::testing::Trial;

    #[test]
    fn only_a_large_flat_residual_lowers_the_weight() {
        let weight_after = |iterations: i32, first: f64, rate: f64| {
            let mut trial = Trial::new(Stagnation::default(), 1);
            for iteration in 0..iterations {
                trial.history.residual = first * rate.powi(iteration);
                trial.observe(Observation::Acceleration { mean_weight: 1.0 });
            }
            trial.controls.rarefied_weight
        };
        assert_eq!(weight_after(100, 0.1, 0.9), 1.0);
        assert_eq!(weight_after(100, 1e-3, 1.0), 1.0);
        assert_eq!(
            [15, 16, 31, 200].map(|count| weight_after(count, 0.1, 1.0)),
            [1.0, 0.5, 0.25, 0.125]
        );
    }
}
