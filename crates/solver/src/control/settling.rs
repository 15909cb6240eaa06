//! The change still to come in the loads and the totals, extrapolated from how their changes have decayed.

use super::rule::Figure;
use crate::base::checkpoint::{CheckpointError, Transfer};
use std::collections::VecDeque;

/// The most iterations in each of the two windows that are compared.
pub const WINDOW: usize = 8;
/// A figure drifts if its net change over both windows is this share of its ranges in them.
const DRIFTING: f64 = 0.9;

#[derive(Default)]
pub struct Settling {
    /// The values of the figures in the last iterations, latest first.
    past: VecDeque<Vec<f64>>,
}

impl Settling {
    pub fn clear(&mut self) {
        self.past.clear();
    }

    pub fn record(&mut self, figures: &[Figure]) {
        self.past.truncate(2 * WINDOW);
        self.past
            .push_front(figures.iter().map(|figure| figure.value).collect());
    }

    /// The largest change still to come in any of the `figures`, over its scale, from two windows of this
    /// length. No drift is taken to last for more than `horizon` iterations. It is `None` until both windows
    /// are full.
    pub fn remaining(&self, figures: &[Figure], window: usize, horizon: f64) -> Option<f64> {
        let longest = horizon / window as f64;
        self.past
            .get(2 * window)
            .filter(|oldest| oldest.len() == figures.len())?;
        let of_figure = |(index, figure): (usize, &Figure)| {
            let value = |age: usize| self.past[age][index];
            let range = |first: usize| {
                let values = || (first..=first + window).map(value);
                values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
            };
            let (recent, earlier) = (range(0), range(window));
            let drifts = (value(0) - value(2 * window)).abs() > DRIFTING * (recent + earlier);
            let windows = match recent < earlier {
                true if drifts => (recent / (earlier - recent)).min(longest),
                false if drifts => longest,
                _ => 1.0,
            };
            recent * windows / figure.scale.max(f64::MIN_POSITIVE)
        };
        Some(
            figures
                .iter()
                .enumerate()
                .map(of_figure)
                .fold(0.0, f64::max),
        )
    }

    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        let mut count = self.past.front().map_or(0, Vec::len);
        let mut values: Vec<f64> = self.past.iter().flatten().copied().collect();
        transfer.value("aid.settling.figures", &mut count)?;
        transfer.list("aid.settling.values", &mut values)?;
        self.past = values
            .chunks_exact(count.max(1))
            .map(<[f64]>::to_vec)
            .collect();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn remaining(value: impl Fn(i32) -> f64) -> f64 {
        let mut settling = Settling::default();
        let figure = |iteration| {
            [Figure {
                value: value(iteration),
                scale: 2.0,
            }]
        };
        (0..=20).for_each(|iteration| settling.record(&figure(iteration)));
        settling.remaining(&figure(20), WINDOW, 800.0).unwrap()
    }

    #[test]
    fn a_geometric_decay_is_summed_exactly() {
        for rate in [0.5, 0.9, 0.995_f64] {
            let found = remaining(|iteration| 1.0 + rate.powi(iteration));
            assert!(
                (found / (0.5 * rate.powi(20)) - 1.0).abs() < 1e-6,
                "{rate}: {found}"
            );
        }
    }

    #[test]
    fn a_swing_counts_as_its_range_and_a_steady_drift_as_far_more() {
        assert_eq!(remaining(|iteration| f64::from(iteration % 2)), 0.5);
        assert_eq!(remaining(f64::from), 0.5 * 800.0);
    }
}
