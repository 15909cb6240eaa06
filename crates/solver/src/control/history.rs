//! The counts and the residuals of a run so far.

use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::solution::Stage;

/// Fewer iterations than this show no trend.
const SHORTEST_TREND: usize = 40;
/// The residual is still falling if the last quarter of its history lies wholly below the second
/// quarter, by this factor.
const FALLING: f64 = 0.9;

pub struct History {
    /// The residual of the last iteration or time step.
    pub residual: f64,
    /// Every residual of a steady run's present stage.
    pub residuals: Vec<f64>,
    /// How far the last step moved the state, if there has been one on the present equations.
    pub change: Option<f64>,
    /// The physical time: 0 in a steady run.
    pub time: f64,
    pub continuum_iterations: usize,
    /// The time steps of a transient count here too, in every scheme.
    pub kinetic_iterations: usize,
}

impl Default for History {
    fn default() -> Self {
        Self {
            residual: 1.0,
            residuals: Vec::new(),
            change: None,
            time: 0.0,
            continuum_iterations: 0,
            kinetic_iterations: 0,
        }
    }
}

impl History {
    /// Counts one iteration or time step.
    pub fn record(&mut self, stage: Stage, residual: f64) {
        self.residual = residual;
        if self.time == 0.0 {
            if stage == Stage::Kinetic && self.kinetic_iterations == 0 {
                self.residuals.clear();
            }
            self.residuals.push(residual);
        }
        if stage == Stage::Kinetic || self.time > 0.0 {
            self.kinetic_iterations += 1;
        } else {
            self.continuum_iterations += 1;
        }
    }

    /// Whether the residual has stopped falling.
    pub fn has_stalled(&self) -> bool {
        let least = |part: &[f64]| part.iter().copied().fold(f64::INFINITY, f64::min);
        let (earlier, later) = self.residuals.split_at(self.residuals.len() / 2);
        let (second, last) = (&earlier[earlier.len() / 2..], &later[later.len() / 2..]);
        let is_falling = last.iter().all(|&late| late < FALLING * least(second));
        self.residuals.len() >= SHORTEST_TREND && !is_falling
    }

    /// Saves or loads all but [`Self::change`], which only a steady run has.
    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        transfer.value("iterations.continuum", &mut self.continuum_iterations)?;
        transfer.value("iterations.kinetic", &mut self.kinetic_iterations)?;
        transfer.value("residual", &mut self.residual)?;
        transfer.value("time", &mut self.time)?;
        transfer.list("aid.residuals", &mut self.residuals)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_flat_history_has_stalled() {
        let has_stalled = |iterations: i32, residual: &dyn Fn(i32) -> f64| {
            let mut history = History::default();
            (0..iterations)
                .for_each(|iteration| history.record(Stage::Kinetic, residual(iteration)));
            history.has_stalled()
        };
        assert!(!has_stalled(100, &|iteration| 0.98f64.powi(iteration)));
        assert!(!has_stalled(20, &|_| 1e-3));
        assert!(has_stalled(100, &|iteration| 0.5f64
            .powi(iteration)
            .max(1e-3)));
    }
}
