//! Runaway: a state that is still finite, but that no boundary could have caused.

use super::controls::Controls;
use super::history::History;
use super::rule::{Event, Observation, Rule};

/// The share of the gas's energy that may be in cells with an impossible total enthalpy.
const IMPOSSIBLE_SHARE: f64 = 0.01;
/// The outflow of mass runs away if it is this many times both the inflow and its own least value.
const GROWN: f64 = 30.0;
/// The iterations in a row for which either sign must show.
const PATIENCE: usize = 3;

pub struct Runaway {
    least_outflow: f64,
    signs: usize,
}

impl Default for Runaway {
    fn default() -> Self {
        Self {
            least_outflow: f64::INFINITY,
            signs: 0,
        }
    }
}

impl Rule for Runaway {
    fn apply(
        &mut self,
        observation: Observation,
        _: &History,
        _: &mut Controls,
        events: &mut Vec<Event>,
    ) {
        let Observation::Residual(monitors) = observation else {
            return;
        };
        let mass = monitors.balance.mass;
        self.least_outflow = self.least_outflow.min(mass.leaving);
        let usual = self.least_outflow.max(mass.entering).max(mass.negligible);
        let is_sign = monitors.impossible_share > IMPOSSIBLE_SHARE
            || (usual > 0.0 && mass.leaving > GROWN * usual);
        self.signs = if is_sign { self.signs + 1 } else { 0 };
        if self.signs >= PATIENCE {
            events.push(Event::Runaway);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::testing::{Trial, monitors};

    /// The first iteration that runs away, given each one's outflow and impossible share. The inflow is 1.
    fn end(iteration: impl Fn(i32) -> [f64; 2]) -> Option<i32> {
        let mut trial = Trial::new(Runaway::default(), 1);
        (0..30).find(|&number| {
            let mut monitors = monitors(0.0, 1.0);
            [monitors.balance.mass.leaving, monitors.impossible_share] = iteration(number);
            trial.observe(Observation::Residual(&monitors)) == [Event::Runaway]
        })
    }

    #[test]
    fn a_growing_outflow_runs_away_and_an_emptying_chamber_does_not() {
        assert_eq!(end(|number| [2_f64.powi(number), 0.0]), Some(7));
        assert_eq!(end(|number| [1e4 * 0.99_f64.powi(number), 0.0]), None);
    }

    #[test]
    fn an_impossible_enthalpy_runs_away_only_if_it_lasts() {
        assert_eq!(end(|number| [1.0, f64::from(number >= 5)]), Some(7));
        assert_eq!(end(|number| [1.0, f64::from(number % 2)]), None);
    }
}
