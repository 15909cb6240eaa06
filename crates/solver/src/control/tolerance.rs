//! When the kinetic stage has converged, and when it has run out of iterations.

use super::controls::Controls;
use super::history::History;
use super::rule::{Event, Observation, Rule};
use crate::problem::Steady;

pub struct Tolerance(pub Steady);

impl Rule for Tolerance {
    /// A small residual counts only after a step on the same equations, whose change it includes.
    fn apply(
        &mut self,
        observation: Observation,
        history: &History,
        _: &mut Controls,
        events: &mut Vec<Event>,
    ) {
        if matches!(observation, Observation::Residual)
            && history.residual <= self.0.tolerance
            && history.change.is_some()
        {
            events.push(Event::Converged);
        }
    }

    fn is_exhausted(&self, history: &History) -> bool {
        history.kinetic_iterations >= self.0.max_iterations
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::testing::Trial;
    use crate::solution::Stage;

    #[test]
    fn a_small_residual_counts_only_after_a_step() {
        let mut trial = Trial::new(
            Tolerance(Steady {
                tolerance: 1e-6,
                max_iterations: 3,
            }),
            1,
        );
        for (residual, change, converges) in [
            (1e-9, None, false),
            (2e-6, Some(2e-6), false),
            (1e-6, Some(0.0), true),
        ] {
            assert!(!trial.rule.is_exhausted(&trial.history));
            trial.history.record(Stage::Kinetic, residual);
            trial.history.change = change;
            assert_eq!(
                trial.observe(Observation::Residual) == [Event::Converged],
                converges
            );
        }
        assert!(trial.rule.is_exhausted(&trial.history));
    }
}
