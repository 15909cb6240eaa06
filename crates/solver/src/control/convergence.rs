//! When a steady run has converged.
//!
//! A small residual says little where a mode decays slowly: a chamber that fills through a pinhole has a tiny
//! residual at any pressure. So the boundaries' flows must balance as well, and the loads and the totals must
//! have settled. In turn, a run whose loads are final need not wait for a residual that crawls in its wake.

use super::controls::Controls;
use super::history::History;
use super::rule::{Event, Monitors, Observation, Rule};
use super::settling::{Settling, WINDOW};
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::problem::Steady;

/// With the residual below the tolerance, the imbalance and the change still to come may be this many times
/// the tolerance, within these limits.
const PER_TOLERANCE: f64 = 1e3;
const ALLOWED: [f64; 2] = [1e-3, 0.05];
/// The answer is final if both are below `FINAL`, the residual is below `QUIET`, and the residual has not
/// fallen to `CRAWLING` of itself in a [`WINDOW`]. The first value of `QUIET` is for a flow with no walls,
/// whose loads say little of it. A residual below that first value need only have stopped falling for two
/// iterations, as it does at the round-off of single precision in a stream at Mach 20.
const FINAL: f64 = 2e-4;
const QUIET: [f64; 2] = [1e-5, 2e-3];
const CRAWLING: f64 = 0.2;
const SHORT_WINDOW: usize = 3;
/// A drift that does not decay is taken to last for this many iterations.
const HORIZON: f64 = 150.0;

/// The imbalance, and the change still to come, that a run with these `limits` may end with.
pub fn allowed_imbalance(limits: &Steady) -> f64 {
    (PER_TOLERANCE * limits.tolerance).clamp(ALLOWED[0], ALLOWED[1])
}

pub struct Convergence {
    limits: Steady,
    settling: Settling,
}

impl Convergence {
    pub fn new(limits: Steady) -> Self {
        Self {
            limits,
            settling: Settling::default(),
        }
    }

    /// Notes the monitors of an iteration on the true equations, and says whether the run is at its end. A
    /// small residual counts only after a step on the same equations, whose change it includes.
    fn judge(&mut self, monitors: &Monitors, history: &History) -> Option<Event> {
        self.settling.record(&monitors.figures);
        history.change?;
        let (residual, imbalance) = (history.residual, monitors.balance.worst());
        let span = WINDOW.min(history.residuals.len().checked_sub(1)?);
        let decay = residual / history.residuals[history.residuals.len() - 1 - span];
        // While the residual falls, no drift lasts much longer than it does.
        let horizon = (2.0 * span as f64 / (1.0 - decay).max(0.0)).min(HORIZON);
        let remaining = |window| self.settling.remaining(&monitors.figures, window, horizon);
        if residual <= self.limits.tolerance {
            let allowed = allowed_imbalance(&self.limits);
            return (imbalance <= allowed && remaining(1)? <= allowed).then_some(Event::Converged);
        }
        let is_noise = residual <= QUIET[0]
            && history
                .residuals
                .last_chunk()
                .is_some_and(|&[earlier, _, _]| residual >= earlier);
        // A fast mode that has just died away hides a slow one from the longer windows.
        let is_final = residual <= QUIET[usize::from(monitors.has_walls)]
            && (decay > CRAWLING || is_noise || self.limits.ends_at_once)
            && imbalance <= FINAL
            && [SHORT_WINDOW, WINDOW]
                .into_iter()
                .all(|window| remaining(window).is_some_and(|change| change <= FINAL));
        is_final.then_some(if self.limits.may_end_early {
            Event::Converged
        } else {
            Event::Final
        })
    }
}

impl Rule for Convergence {
    fn apply(
        &mut self,
        observation: Observation,
        history: &History,
        _: &mut Controls,
        events: &mut Vec<Event>,
    ) {
        if let Observation::Residual(monitors) = observation {
            events.extend(self.judge(monitors, history));
        }
    }

    fn reset(&mut self, _: &mut Controls) {
        self.settling.clear();
    }

    fn is_exhausted(&self, history: &History) -> bool {
        history.kinetic_iterations >= self.limits.max_iterations
    }

    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        _: &mut Controls,
    ) -> Result<(), CheckpointError> {
        self.settling.transfer(transfer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::testing::{Trial, monitors};
    use crate::solution::Stage;

    /// The first of 100 iterations that converges. Each has a residual, an imbalance and a load.
    fn end(limits: Steady, iteration: impl Fn(i32) -> [f64; 3]) -> Option<i32> {
        let mut trial = Trial::new(Convergence::new(limits), 1);
        (0..100).find(|&number| {
            let [residual, imbalance, load] = iteration(number);
            trial.history.record(Stage::Kinetic, residual);
            trial.history.change = (number > 0).then_some(residual);
            trial.observe(Observation::Residual(&monitors(imbalance, load))) == [Event::Converged]
        })
    }

    #[test]
    fn a_small_residual_counts_only_with_a_closed_balance_and_settled_loads() {
        let limits = Steady::default();
        assert_eq!(
            end(limits, |number| [0.11_f64.powi(number), 0.0, 1.0]),
            Some(7)
        );
        assert_eq!(end(limits, |_| [1e-9, 0.5, 1.0]), None);
        assert_eq!(
            end(limits, |number| [1e-9, 0.0, 1.0 + 1e-4 * f64::from(number)]),
            None
        );
    }

    #[test]
    fn a_residual_at_its_round_off_ends_the_run_within_three_iterations() {
        let floor = |level: f64| move |number| [0.5_f64.powi(number).max(level), 1e-6, 1.0];
        // The residual is at its floor from iteration 19.
        assert_eq!(end(Steady::default(), floor(2e-6)), Some(21));
        let given = Steady {
            may_end_early: false,
            ..Steady::default()
        };
        assert_eq!(end(given, floor(2e-6)), None);
    }

    #[test]
    fn final_loads_end_a_crawling_run_unless_a_tolerance_is_given() {
        let crawl = |number| {
            [
                1e-3 * 0.99_f64.powi(number),
                1e-6,
                1.0 + 0.01 * 0.8_f64.powi(number),
            ]
        };
        // The load is within 2e-4 of its limit from iteration 18.
        assert_eq!(end(Steady::default(), crawl), Some(18));
        let given = Steady {
            may_end_early: false,
            ..Steady::default()
        };
        assert_eq!(end(given, crawl), None);
    }
}
