//! The pseudo-time step, and the other choices that trade an iteration's speed against its safety.
//! None of them changes the converged answer.

mod saved;

use super::newton::Step;
use crate::base::threads;
use crate::gas::Variables;
use crate::mesh::{CellId, Mesh};

/// The first pseudo-time step, the least and the greatest, in CFL steps.
const FIRST: f64 = 5.0;
const LEAST: f64 = 0.5;
const GREATEST: f64 = 1e8;

/// The steps aim at this mean relative change, and at cutting short this share of the cells.
const TARGET_CHANGE: f64 = 0.33;
const TARGET_CUTS: f64 = 0.03;
/// A step that is too large for more of the cells than this is taken again, shorter.
const REJECTED_CUTS: f64 = 0.08;

/// After a mean change below this, the limiters and the viscosity are differentiated too.
const NEAR: f64 = 0.03;
/// The preconditioner is renewed once the changes since it was made add up to this.
const STALE: f64 = 0.02;

pub struct Pace {
    /// Each cell's step, in CFL steps. It is cut where a step was too large for the cell.
    pub courant: Vec<f64>,
    /// The step that no cell passes.
    ceiling: f64,
    /// Each cell's last predicted change, and the share of its changes that it takes.
    history: Vec<(Variables, f64)>,
    last_change: f64,
    staleness: f64,
    /// Whether steps are being extrapolated from, and so must be precise and undamped.
    pub precise: bool,
}

impl Pace {
    pub fn new(cells: usize) -> Self {
        Self {
            courant: vec![FIRST; cells],
            ceiling: FIRST,
            history: vec![(Variables::default(), 1.0); cells],
            last_change: 1.0,
            staleness: f64::INFINITY,
            precise: false,
        }
    }

    /// Forgets the past, for new equations, and keeps the step below `most`.
    pub fn restart(&mut self, most: f64) {
        self.ceiling = self.ceiling.min(most);
        self.courant.fill(self.ceiling);
        self.history.fill((Variables::default(), 1.0));
        self.staleness = f64::INFINITY;
    }

    /// Whether the step is so long that a small change means a settled state.
    pub fn is_long(&self) -> bool {
        self.ceiling > 100.0
    }

    /// Whether the step has stopped growing, so that one iteration is like the next.
    pub fn is_unbounded(&self) -> bool {
        self.ceiling == GREATEST
    }

    /// Whether the state is near enough to the solution for the exact derivative to be safe.
    pub fn is_near(&self) -> bool {
        self.last_change < NEAR
    }

    /// The share of the residual that a step may leave.
    pub fn tolerance(&self) -> f64 {
        if self.precise { 0.01 } else { 0.1 }
    }

    /// Whether the caller must renew the preconditioner now.
    pub fn take_stale(&mut self) -> bool {
        let stale = self.staleness > STALE;
        if stale {
            self.staleness = 0.0;
        }
        stale
    }

    /// Shortens the step if `step` is too wild to take, and says so. `cuts` is the share of the
    /// cells for which it is too large.
    pub fn rejects(&mut self, step: &Step, cuts: f64) -> bool {
        let rejected = self.ceiling >= FIRST && (cuts > REJECTED_CUTS || step.unsolved > 0.9);
        if rejected {
            self.last_change = 1.0;
            self.ceiling = (0.3 * self.ceiling).min(10.0 * self.ceiling.sqrt());
            self.courant
                .iter_mut()
                .for_each(|courant| *courant = courant.min(self.ceiling));
        }
        rejected
    }

    /// Sets the next step from this one, and damps the cells whose changes swing to and fro.
    pub fn accept(&mut self, step: &mut Step, cuts: f64) {
        let squares = step
            .changes
            .iter()
            .map(|change| change.dot(change).min(1.0));
        let mean = (squares.sum::<f64>() / step.changes.len() as f64).sqrt();
        let growth: f64 = match step.unsolved {
            left if left > 0.7 => 0.3,
            left if left > 0.3 => 0.8,
            _ if mean < NEAR => 4.0,
            _ => 2.0,
        };
        let growth = growth.min(
            (TARGET_CHANGE / mean)
                .min((TARGET_CUTS / cuts).sqrt())
                .max(0.5),
        );
        self.ceiling = (self.ceiling * growth).clamp(LEAST, GREATEST);
        self.last_change = mean;
        self.staleness += if step.unsolved > 0.3 { 1.0 } else { mean };

        for (change, (last, share)) in step.changes.iter_mut().zip(&mut self.history) {
            let size = last.dot(last);
            let swings = change.dot(last) < -0.6 * size && size > 0.1 * mean * mean;
            *share = (*share * if swings { 0.7 } else { 1.03 }).clamp(0.3, 1.0);
            *last = *change;
            *change = *change * if self.precise { 1.0 } else { *share };
        }
    }

    /// Lengthens the step of each cell that took its change whole, and shortens it round the rest.
    pub fn follow(&mut self, mesh: &Mesh, whole: &[bool]) {
        let growth = if self.is_near() { 4.0 } else { 2.0 };
        let own = threads::each(whole.len(), |cell| {
            (self.courant[cell] * if whole[cell] { growth } else { 0.3 }).clamp(LEAST, self.ceiling)
        });
        threads::update(&mut self.courant, |cell, courant| {
            let near = mesh
                .neighbours(CellId(cell as u32))
                .map(|other| 3.0 * own[other.index()]);
            *courant = near.fold(own[cell], f64::min);
        });
    }
}
