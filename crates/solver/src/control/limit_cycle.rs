//! Limit cycles: rarefied cells that swing for ever once the rest of the flow has settled.
//!
//! Where a beam has an edge that the mesh does not resolve, and no collisions smooth it, the slopes of a
//! distribution can oscillate in this way. At first the sweeps are damped, which leaves the answer alone.
//! Then those cells are taken towards first order, and at last all that are as rarefied.

use super::controls::Controls;
use super::history::History;
use super::rule::{Event, Motion, Observation, Rule};
use super::stagnation::SETTLED;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::Variables;
use crate::mesh::CellId;
use crate::scales::distance;

/// The iterations over which the cells are watched.
const WINDOW: usize = 5;
/// The run has stalled if its cells move this share as far in one window as in the last.
const STALLED: f64 = 0.6;
/// A cycling cell travels further than the root mean square, and ends less than this share of its
/// path from where it began.
const RETURNING: f64 = 0.7;
/// The share of its slopes that a cycling cell keeps, each time that a limit cycle is found.
const KEPT: f64 = 0.25;
/// After this many limit cycles every rarefied cell loses some of its slopes.
const LOCAL_TRIES: usize = 3;
/// The diagonal factor of the damped sweeps.
const DAMPED: f64 = 2.0;

#[derive(Default)]
pub struct LimitCycle {
    /// Each cell's state when the window opened, and how far it has travelled since.
    cells: Vec<(Variables, f64)>,
    iterations: usize,
    /// The root mean square of those distances in the last window.
    last: Option<f64>,
    /// The number of limit cycles found so far.
    found: usize,
}

impl LimitCycle {
    fn forget(&mut self) {
        *self = Self {
            found: self.found,
            ..Self::default()
        };
    }

    /// Notes one iteration. If it ends a window in which the run was in a limit cycle, returns the
    /// cells that cycle.
    fn watch(&mut self, motion: &Motion) -> Option<Vec<usize>> {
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
            return None;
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
            return None;
        }
        let is_cycling = |&cell: &usize| {
            let (start, path) = &cells[cell];
            counted(cell) > mean
                && distance(&motion.after[cell].variables(), start) < RETURNING * path
                && (motion.is_rarefied)(cell)
        };
        let cycling: Vec<usize> = (0..cells.len()).filter(is_cycling).collect();
        // Unless the cycling cells account for most of the motion, the stall has another cause.
        let share: f64 = cycling
            .iter()
            .map(|&cell| (counted(cell) / mean).powi(2))
            .sum();
        (share > 0.5 * cells.len() as f64).then_some(cycling)
    }

    fn lower_slopes(&self, motion: &Motion, cycling: Vec<usize>, slopes: &mut [f64]) {
        if self.found > LOCAL_TRIES {
            (0..slopes.len())
                .filter(|&cell| (motion.is_rarefied)(cell))
                .for_each(|cell| slopes[cell] *= KEPT.sqrt());
        }
        for cell in cycling {
            slopes[cell] *= KEPT;
            for other in motion.mesh.neighbours(CellId(cell as u32)) {
                slopes[other.index()] = slopes[other.index()].min(slopes[cell] / KEPT.sqrt());
            }
        }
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
            return self.forget();
        }
        let Some(cycling) = self.watch(motion) else {
            return;
        };
        // The remedy must be given time to act.
        self.last = None;
        self.found += 1;
        controls.sweeps.diagonal_factor = DAMPED;
        // Damped sweeps leave more imbalance, which the synthetic acceleration would otherwise correct in
        // full.
        controls.halve_rarefied_weight();
        controls.restart_anderson();
        if self.found > 1 && 0.0 > 0.0 {
            self.lower_slopes(motion, cycling, &mut controls.sweeps.slopes);
        }
        events.push(Event::LimitCycle);
    }

    fn reset(&mut self, _: &mut Controls) {
        self.forget();
    }

    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        controls: &mut Controls,
    ) -> Result<(), CheckpointError> {
        controls.sweeps.transfer(transfer)?;
        transfer.value("aid.restraint.stalls", &mut self.found)?;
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
    use crate::mesh::samples::line;

    /// The controls after so many iterations in which the first of four cells has this excess of density.
    fn controls_after(iterations: i32, excess: impl Fn(i32) -> f64, is_rarefied: bool) -> Controls {
        let (mut trial, mesh) = (
            Trial::new(LimitCycle::default(), 4),
            &line(&[0.0, 1.0, 2.0, 3.0, 4.0]),
        );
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
                mesh,
                before: &states(iteration),
                after: &states(iteration + 1),
                weight: &|_| 1.0,
                is_rarefied: &|_| is_rarefied,
            }));
        }
        trial.controls
    }

    #[test]
    fn a_cycling_cell_is_first_damped_and_then_loses_its_slopes() {
        let swing = |iteration| 1e-4 * (-1f64).powi(iteration);
        let damped = controls_after(10, swing, true).sweeps;
        assert_eq!(
            (damped.diagonal_factor, damped.slopes),
            (DAMPED, vec![1.0; 4])
        );
        assert_eq!(
            controls_after(20, swing, true).sweeps.slopes,
            [0.25, 0.5, 1.0, 1.0]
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
