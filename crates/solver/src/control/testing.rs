//! Runs one rule on a made-up history.

use super::controls::Controls;
use super::history::History;
use super::rule::{Event, Figure, Monitors, Observation, Rule, Step};
use crate::balance::Balance;
use crate::gas::Variables;

pub struct Trial<R> {
    pub rule: R,
    pub history: History,
    pub controls: Controls,
}

impl<R: Rule> Trial<R> {
    pub fn new(rule: R, cells: usize) -> Self {
        Self {
            rule,
            history: History::default(),
            controls: Controls::new(cells, 1.0),
        }
    }

    pub fn observe(&mut self, observation: Observation) -> Vec<Event> {
        let mut events = Vec::new();
        self.rule
            .apply(observation, &self.history, &mut self.controls, &mut events);
        events
    }
}

/// Monitors with a unit inflow of mass, an outflow that is short of it by `imbalance`, and one `load`.
pub fn monitors(imbalance: f64, load: f64) -> Monitors {
    let mut balance = Balance::default();
    (balance.mass.entering, balance.mass.leaving) = (1.0, 1.0 - imbalance);
    Monitors {
        balance,
        figures: vec![Figure {
            value: load,
            scale: 1.0,
        }],
        has_walls: true,
        impossible_share: 0.0,
    }
}

/// A step that changes the pressure of each cell by these shares, and that was solved well.
pub fn step(pressures: &[f64]) -> Step {
    let squares = pressures.iter().map(|pressure| pressure * pressure);
    Step {
        changes: pressures
            .iter()
            .map(|&pressure| Variables {
                pressure,
                ..Variables::default()
            })
            .collect(),
        mean_change: (squares.sum::<f64>() / pressures.len() as f64).sqrt(),
        unsolved: 0.05,
        cut_share: 0.0,
    }
}
