//! Under-relaxes the cells whose Newton steps swing to and fro.

use super::controls::Controls;
use super::history::History;
use super::rule::{Event, Observation, Rule};
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::Variables;

/// The least share of its step that a cell takes.
const LEAST_RELAXATION: f64 = 0.3;

pub struct Oscillation {
    /// The last step of each cell.
    last: Vec<Variables>,
}

impl Oscillation {
    pub fn new(cells: usize) -> Self {
        Self {
            last: vec![Variables::default(); cells],
        }
    }
}

impl Rule for Oscillation {
    fn apply(
        &mut self,
        observation: Observation,
        _: &History,
        controls: &mut Controls,
        _: &mut Vec<Event>,
    ) {
        let Observation::AcceptedStep(step) = observation else {
            return;
        };
        let mean = step.mean_change;
        for ((change, last), share) in step
            .changes
            .iter()
            .zip(&mut self.last)
            .zip(&mut controls.relaxation)
        {
            let size = last.dot(last);
            let swings = change.dot(last) < -0.6 * size && size > 0.1 * mean * mean;
            *share = (*share * if swings { 0.7 } else { 1.03 }).clamp(LEAST_RELAXATION, 1.0);
            *last = *change;
        }
    }

    fn reset(&mut self, controls: &mut Controls) {
        self.last.fill(Variables::default());
        controls.relaxation.fill(1.0);
    }

    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        controls: &mut Controls,
    ) -> Result<(), CheckpointError> {
        let mut both: Vec<_> = self
            .last
            .iter()
            .copied()
            .zip(controls.relaxation.clone())
            .collect();
        transfer.cells("aid.pace.history", &mut both)?;
        (self.last, controls.relaxation) = both.into_iter().unzip();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::testing::{Trial, step};

    #[test]
    fn only_the_cell_that_swings_is_under_relaxed() {
        let mut trial = Trial::new(Oscillation::new(2), 2);
        for sign in [1.0, -1.0].repeat(5) {
            trial.observe(Observation::AcceptedStep(&step(&[0.1 * sign, 0.1])));
        }
        assert_eq!(trial.controls.relaxation, [LEAST_RELAXATION, 1.0]);
        trial.rule.reset(&mut trial.controls);
        assert_eq!(trial.controls.relaxation, [1.0; 2]);
    }
}
