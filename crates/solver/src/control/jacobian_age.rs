//! Renews the preconditioner's Jacobian once the state has moved away from where it was assembled.

use super::controls::Controls;
use super::history::History;
use super::rule::{Event, Observation, Rule};

/// The Jacobian is renewed once the mean changes since its assembly add up to this.
const STALE: f64 = 0.02;
/// It is also renewed if the linear solver leaves this share of the residual.
const UNSOLVED: f64 = 0.3;

#[derive(Default)]
pub struct JacobianAge {
    total_change: f64,
}

impl Rule for JacobianAge {
    fn apply(
        &mut self,
        observation: Observation,
        _: &History,
        controls: &mut Controls,
        _: &mut Vec<Event>,
    ) {
        if let Observation::AcceptedStep(step) = observation {
            self.total_change += step.mean_change;
            if self.total_change > STALE || step.unsolved > UNSOLVED {
                self.reset(controls);
            }
        }
    }

    fn reset(&mut self, controls: &mut Controls) {
        (self.total_change, controls.renew_jacobian) = (0.0, true);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Step;
    use crate::control::testing::{Trial, step};

    #[test]
    fn the_jacobian_is_renewed_after_enough_change_or_a_poor_solve() {
        let mut trial = Trial::new(JacobianAge::default(), 1);
        let mut is_renewed_after = |step: Step| {
            trial.controls.renew_jacobian = false;
            trial.observe(Observation::AcceptedStep(&step));
            trial.controls.renew_jacobian
        };
        assert_eq!(
            [(); 4].map(|()| is_renewed_after(step(&[0.008]))),
            [false, false, true, false]
        );
        assert!(is_renewed_after(Step {
            unsolved: 0.5,
            ..step(&[0.0])
        }));
    }
}
