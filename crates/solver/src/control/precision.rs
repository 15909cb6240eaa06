//! When the sweeps of a steady run leave single precision for double.

use super::controls::Controls;
use super::history::History;
use super::rule::{Event, Observation, Rule};
use crate::velocity::Precision;

/// Single precision ends if a residual below `SETTLING` has not fallen to `PROGRESS` of itself in
/// `PATIENCE` iterations.
const SETTLING: f64 = 1e-3;
const PROGRESS: f64 = 0.85;
const PATIENCE: usize = 5;

pub struct PrecisionRule {
    /// The residual at which single precision ends. With `None` it has ended, or never began.
    single_until: Option<f64>,
    /// The residual when it last made progress. It is `None` before the first sweep on the present equations.
    mark: Option<f64>,
    /// The iterations since the residual last made progress.
    waited: usize,
}

impl PrecisionRule {
    pub fn new(single_until: Option<f64>) -> Self {
        Self {
            single_until,
            mark: None,
            waited: 0,
        }
    }
}

impl Rule for PrecisionRule {
    fn apply(
        &mut self,
        observation: Observation,
        history: &History,
        controls: &mut Controls,
        _: &mut Vec<Event>,
    ) {
        let (Observation::Sweep { fits_single }, residual) = (observation, history.residual) else {
            return;
        };
        let is_first = self.mark.is_none();
        (self.mark, self.waited) = match self.mark {
            // The residual before the first sweep is that of other equations.
            None => (Some(f64::MAX), 0),
            Some(mark) if residual > SETTLING || residual < PROGRESS * mark => (Some(residual), 0),
            mark => (mark, self.waited + 1),
        };
        self.single_until
            .take_if(|until| self.waited >= PATIENCE || !(is_first || residual > *until));
        controls.sweeps.precision = match self.single_until.is_some() && fits_single {
            true => Precision::Single,
            false => Precision::Double,
        };
    }

    fn reset(&mut self, _: &mut Controls) {
        self.mark = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::testing::Trial;

    #[test]
    fn single_precision_gives_way_to_weak_flows_near_vacuums_and_stalls() {
        let first_double = |until: Option<f64>, fits_single: bool, rate: f64| {
            let mut trial = Trial::new(PrecisionRule::new(until), 1);
            (0..20).position(|iteration| {
                trial.history.residual = 9e-4 * rate.powi(iteration);
                trial.observe(Observation::Sweep { fits_single });
                trial.controls.sweeps.precision == Precision::Double
            })
        };
        assert_eq!(first_double(Some(0.0), true, 0.5), None);
        assert_eq!(first_double(None, true, 0.5), Some(0));
        assert_eq!(first_double(Some(8e-5), true, 0.5), Some(4));
        assert_eq!(first_double(Some(0.0), false, 0.5), Some(0));
        assert_eq!(first_double(Some(0.0), true, 1.0), Some(6));
    }
}
