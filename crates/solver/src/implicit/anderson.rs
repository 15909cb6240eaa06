//! Anderson acceleration of the macroscopic state, for a kinetic stage that converges slowly.
//!
//! The synthetic acceleration misjudges a few modes where the mesh barely resolves a boundary layer. The
//! last steps show how the iteration responds to those modes, and so which combination of them minimises
//! the next update.

use crate::base::threads;
use crate::gas::{SCALARS, Scalars, Variables};
use nalgebra::{DMatrix, DVector, SMatrix, SVector};
use std::collections::VecDeque;

/// The number of earlier steps that are combined.
const DEPTH: usize = 8;

/// A relative change in a cell, to as many digits as the history needs.
type Change = SVector<f32, UNKNOWNS>;
const UNKNOWNS: usize = 5 + SCALARS;

fn compact(change: &Variables) -> Change {
    let [x, y, z] = change.velocity.into();
    let flow = [change.pressure, x, y, z, change.temperature];
    Change::from_fn(|row, _| *flow.get(row).unwrap_or_else(|| &change.scalars[row - 5]) as f32)
}

fn whole(change: SVector<f64, UNKNOWNS>) -> Variables {
    Variables {
        pressure: change[0],
        remainder: 0.0,
        velocity: [change[1], change[2], change[3]].into(),
        temperature: change[4],
        scalars: Scalars::from_fn(|scalar| change[5 + scalar]),
    }
}

/// One iteration.
struct Record {
    /// The step that the iteration requested.
    asked: Vec<Change>,

    /// What the acceleration added to that step, if anything.
    extra: Vec<Change>,
}

#[derive(Default)]
pub struct Anderson {
    history: VecDeque<Record>,
}

impl Anderson {
    /// Forgets all but the last `steps`.
    pub fn keep(&mut self, steps: usize) {
        self.history
            .drain(..self.history.len().saturating_sub(steps));
    }

    /// Notes the step that an iteration has `asked` for. If the acceleration `is_on`, returns what to
    /// add to it.
    pub fn extra(&mut self, asked: Vec<Variables>, is_on: bool) -> Option<Vec<Variables>> {
        let cells = asked.len();
        if self.history.len() > DEPTH {
            self.history.pop_front();
        }
        self.history.push_back(Record {
            asked: threads::each(cells, |cell| compact(&asked[cell])),
            extra: Vec::new(),
        });
        if !is_on {
            return None;
        }

        let (history, count) = (&self.history, self.history.len() - 1);
        let asked = |step: usize, cell: usize| history[step].asked[cell].map(f64::from);
        // Column k is how the request changed after step k, and the last is the present request.
        let products = threads::sum(cells, |cell| {
            let mut columns = SMatrix::<f64, UNKNOWNS, { DEPTH + 1 }>::zeros();
            (0..count).for_each(|step| {
                columns.set_column(step, &(asked(step + 1, cell) - asked(step, cell)))
            });
            columns.set_column(DEPTH, &asked(count, cell));
            columns.tr_mul(&columns)
        });
        let gram = DMatrix::from_fn(count, count, |i, j| {
            products[(i, j)] * if i == j { 1.0 + 1e-4 } else { 1.0 }
        });
        let right = DVector::from_fn(count, |i, _| products[(i, DEPTH)]);
        let amounts = gram
            .cholesky()
            .map_or(DVector::zeros(count), |factors| factors.solve(&right));
        let extra = threads::each(cells, |cell| {
            let term = |step: usize| {
                let extra = history[step]
                    .extra
                    .get(cell)
                    .copied()
                    .unwrap_or_else(Change::zeros);
                (extra.map(f64::from) + asked(step + 1, cell)) * -amounts[step]
            };
            whole((0..count).map(term).sum())
        });
        self.history[count].extra = threads::each(cells, |cell| compact(&extra[cell]));
        Some(extra)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_spiral_is_ended_in_a_few_steps() {
        let mut anderson = Anderson::default();
        let mut error = Variables {
            pressure: 1e-3,
            ..Variables::default()
        };
        for step in 0..12 {
            // Alone, each step would shrink the error by 6%.
            let asked = Variables {
                pressure: -0.13 * error.pressure + 0.37 * error.temperature,
                temperature: -0.37 * error.pressure - 0.13 * error.temperature,
                ..error
            };
            error += asked
                + anderson
                    .extra(vec![asked], step >= 4)
                    .map_or(Variables::default(), |extra| extra[0]);
        }
        assert!(error.dot(&error).sqrt() < 1e-8, "{error:?}");
    }
}
