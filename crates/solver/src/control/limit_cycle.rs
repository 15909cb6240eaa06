//! Limit cycles: rarefied cells that swing for ever once the rest of the flow has settled.
//!
//! Where a beam has an edge that the mesh does not resolve, and no collisions smooth it, the slopes of a
//! distribution can oscillate in this way. The sweeps are then damped, which leaves the answer alone. A
//! cycle that outlasts the damping is too small to move the loads, so the run ends once those are final.

use super::controls::Controls;
use super::history::History;
use super::rule::{Event, Motion, Observation, Rule};
use super::stagnation::SETTLED;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::Variables;
use crate::scales::distance;

/// The iterations over which the cells are watched.
const WINDOW: usize = 5;
/// The run has stalled if its cells move this share as far in one window as in the last.
const STALLED: f64 = 0.6;
/// A cycling cell travels further than the root mean square, and ends less than this share of its
/// path from where it began.
const RETURNING: f64 = 0.7;
/// The diagonal factor of the damped sweeps.
const DAMPED: f64 = 2.0;

#[derive(Default)]
pub struct LimitCycle {
    /// Each cell's state when the window opened, and how far it has travelled since.
    cells: Vec<(Variables, f64)>,
    iterations: usize,
    /// The root mean square of those distances in the last window.
    last: Option<f64>,
}

impl LimitCycle {
    /// Notes one iteration. Says whether it ends a window in which the run was in a limit cycle.
    fn watch(&mut self, motion: &Motion) -> bool {
        if self.cells.is_empty() {
            self.cells
                .extend(motion.before.iter().map(|state| (state.variables(), 0.0)));
        }
        for ((_, path), (before, after)) in self
            .cells
            .iter_mut()
            .zip(motion.before.iter().zip(motion.after))
        {
            *path += distance(&after.variables(), &before.variables());
        }
        self.iterations += 1;
        if !self.iterations.is_multiple_of(WINDOW) {
            return false;
        }
        let cells = std::mem::take(&mut self.cells);
        let counted = |cell: usize| cells[cell].1 * (motion.weight)(cell);
        let squares = (0..cells.len()).map(|cell| counted(cell).powi(2));
        let mean = (squares.sum::<f64>() / cells.len() as f64).sqrt();
        if self
            .last
            .replace(mean)
            .is_none_or(|last| mean < STALLED * last)
        {
            return false;
        }
        let is_cycling = |&cell: &usize| {
            let (start, path) = &cells[cell];
            counted(cell) > mean
                && distance(&motion.after[cell].variables(), start) < RETURNING * path
                && (motion.is_rarefied)(cell)
        };
        // Unless the cycling cells account for most of the motion, the stall has another cause.
        let share: f64 = (0..cells.len())
            .filter(is_cycling)
            .map(|cell| (counted(cell) / mean).powi(2))
            .sum();
        share > 0.5 * cells.len() as f64
    }
}

impl Rule for LimitCycle {
    fn apply(
        &mut self,
        observation: Observation,
        history: &History,
        controls: &mut Controls,
        events: &mut Vec<Event>,
    ) {
        let Observation::Motion(motion) = observation else {
            return;
        };
        if history.residual > SETTLED {
            return self.reset(controls);
        }
        if !self.watch(motion) {
            return;
        }
        // The remedy must be given time to act.
        self.last = None;
        controls.sweeps.diagonal_factor = DAMPED;
        // Damped sweeps leave more imbalance, which the synthetic acceleration would otherwise correct in
        // full.
        controls.halve_rarefied_weight();
        controls.restart_anderson();
        events.push(Event::LimitCycle);
    }

    fn reset(&mut self, _: &mut Controls) {
        *self = Self::default();
    }

    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        controls: &mut Controls,
    ) -> Result<(), CheckpointError> {
        controls.sweeps.transfer(transfer)?;
        transfer.cells_or_none("aid.restless.cells", &mut self.cells)?;
        transfer.value("aid.restless.iterations", &mut self.iterations)?;
        transfer.value("aid.restless.last", &mut self.last)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::testing::Trial;
    use crate::gas::Primitive;

    /// The controls after so many iterations in which the first of four cells has this excess of density.
    fn controls_after(iterations: i32, excess: impl Fn(i32) -> f64, is_rarefied: bool) -> Controls {
        let mut trial = Trial::new(LimitCycle::default(), 4);
        trial.history.residual = 1e-4;
        let states = |iteration| {
            [excess(iteration), 0.0, 0.0, 0.0].map(|excess| Primitive {
                density: 1.0 + excess,
                temperature: 1.0,
                ..Primitive::default()
            })
        };
        for iteration in 0..iterations {
            trial.observe(Observation::Motion(&Motion {
                before: &states(iteration),
                after: &states(iteration + 1),
                weight: &|_| 1.0,
                is_rarefied: &|_| is_rarefied,
            }));
        }
        trial.controls
    }

    #[test]
    fn a_cycling_cell_has_its_sweeps_damped() {
        let swing = |iteration| 1e-4 * (-1f64).powi(iteration);
        let damped = controls_after(10, swing, true);
        assert_eq!(
            (damped.sweeps.diagonal_factor, damped.rarefied_weight),
            (DAMPED, 0.5)
        );
    }

    #[test]
    fn a_drift_a_decaying_swing_and_dense_gas_are_left_alone() {
        for controls in [
            controls_after(40, |iteration| 1e-4 * f64::from(iteration), true),
            controls_after(40, |iteration| 1e-4 * (-0.8f64).powi(iteration), true),
            controls_after(40, |iteration| 1e-4 * (-1f64).powi(iteration), false),
        ] {
            assert!(controls.sweeps.diagonal_factor < DAMPED && controls.rarefied_weight == 1.0);
        }
    }
}
