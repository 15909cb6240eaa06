//! Anderson acceleration of the macroscopic state, for a kinetic stage that converges slowly.
//!
//! The prediction misjudges a few modes where the mesh barely resolves a boundary layer. The last
//! steps show how the iteration answered them, and so which step would leave the least to do.

use crate::gas::Variables;
use nalgebra::{DMatrix, DVector};
use std::collections::VecDeque;

/// The number of earlier steps that are combined.
const DEPTH: usize = 8;
/// It begins once a request is over this share of the one `PATIENCE` iterations before.
const SLOW: f64 = 0.4;
const PATIENCE: usize = 4;

/// A relative change in every cell.
type Changes = Vec<Variables>;

#[derive(Default)]
pub struct Anderson {
    /// The step that each recent iteration asked for, and the one that it was given.
    history: VecDeque<(Changes, Changes)>,
    pub active: bool,
}

fn dot(a: &[Variables], b: &[Variables]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.dot(b)).sum()
}

impl Anderson {
    /// What to add to the step that an iteration has `asked` for.
    pub fn extra(&mut self, asked: Changes) -> Changes {
        let mut extra = vec![Variables::default(); asked.len()];
        let size = dot(&asked, &asked);
        let earlier = self.history.iter().rev().nth(PATIENCE - 1);
        self.active |=
            earlier.is_some_and(|(earlier, _)| size > SLOW * SLOW * dot(earlier, earlier));
        if self.active {
            // How the request changed after each step.
            let later = self
                .history
                .iter()
                .map(|(asked, _)| asked)
                .skip(1)
                .chain([&asked]);
            let answers: Vec<Changes> = (self.history.iter().zip(later))
                .map(|((before, _), after)| {
                    after
                        .iter()
                        .zip(before)
                        .map(|(&after, &before)| after - before)
                        .collect()
                })
                .collect();
            let count = answers.len();
            let gram = DMatrix::from_fn(count, count, |i, j| {
                dot(&answers[i], &answers[j]) * if i == j { 1.0 + 1e-4 } else { 1.0 }
            });
            let right = DVector::from_fn(count, |i, _| dot(&answers[i], &asked));
            let amounts = gram
                .cholesky()
                .map_or(DVector::zeros(count), |factors| factors.solve(&right));
            for (((_, given), answer), &amount) in self.history.iter().zip(&answers).zip(&amounts) {
                for (extra, (&given, &answer)) in extra.iter_mut().zip(given.iter().zip(answer)) {
                    *extra -= (given + answer) * amount;
                }
            }
        }
        let given = asked
            .iter()
            .zip(&extra)
            .map(|(&asked, &extra)| asked + extra)
            .collect();
        if self.history.len() == DEPTH {
            self.history.pop_front();
        }
        self.history.push_back((asked, given));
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
