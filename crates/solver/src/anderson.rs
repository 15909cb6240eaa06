//! Anderson acceleration of the macroscopic state, for a kinetic stage that converges slowly.
//!
//! The prediction misjudges a few modes where the mesh barely resolves a boundary layer. The last
//! steps show how the iteration answered them, and so which step would leave the least to do.

use crate::base::threads;
use crate::gas::Variables;
use nalgebra::{DMatrix, DVector, SMatrix, SVector};
use std::collections::VecDeque;

/// The number of earlier steps that are combined.
const DEPTH: usize = 8;
/// It begins once a request is over this share of the one `PATIENCE` iterations before.
const SLOW: f64 = 0.4;
const PATIENCE: usize = 4;

/// A relative change in a cell, to as many digits as the history needs.
type Change = SVector<f32, 6>;

fn compact(change: &Variables) -> Change {
    let [x, y, z] = change.velocity.into();
    [
        change.pressure,
        x,
        y,
        z,
        change.temperature,
        change.rotation,
    ]
    .map(|part| part as f32)
    .into()
}

fn whole(change: SVector<f64, 6>) -> Variables {
    let [pressure, x, y, z, temperature, rotation] = change.into();
    Variables {
        pressure,
        velocity: [x, y, z].into(),
        temperature,
        rotation,
    }
}

/// One iteration.
struct Record {
    /// The step that it asked for, and its square.
    asked: Vec<Change>,
    size: f64,
    /// What was added to that, if anything.
    extra: Vec<Change>,
}

#[derive(Default)]
pub struct Anderson {
    history: VecDeque<Record>,
    pub active: bool,
}

impl Anderson {
    /// What to add to the step that an iteration has `asked` for.
    pub fn extra(&mut self, asked: Vec<Variables>) -> Vec<Variables> {
        let cells = asked.len();
        let size = threads::sum(cells, |cell| asked[cell].dot(&asked[cell]));
        let earlier = self.history.iter().rev().nth(PATIENCE - 1);
        self.active |= earlier.is_some_and(|earlier| size > SLOW * SLOW * earlier.size);
        if self.history.len() > DEPTH {
            self.history.pop_front();
        }
        self.history.push_back(Record {
            asked: threads::each(cells, |cell| compact(&asked[cell])),
            size,
            extra: Vec::new(),
        });
        if !self.active {
            return vec![Variables::default(); cells];
        }

        let (history, count) = (&self.history, self.history.len() - 1);
        let asked = |step: usize, cell: usize| history[step].asked[cell].map(f64::from);
        // Column k is how the request changed after step k, and the last is the present request.
        let products = threads::sum(cells, |cell| {
            let mut columns = SMatrix::<f64, 6, { DEPTH + 1 }>::zeros();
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
        extra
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
        for _ in 0..12 {
            // Alone, each step would shrink the error by 6%.
            let asked = Variables {
                pressure: -0.13 * error.pressure + 0.37 * error.temperature,
                temperature: -0.37 * error.pressure - 0.13 * error.temperature,
                ..error
            };
            error += asked + anderson.extra(vec![asked])[0];
        }
        assert!(error.dot(&error).sqrt() < 1e-8, "{error:?}");
    }
}
