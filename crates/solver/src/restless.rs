//! Ways out for a steady run whose rarefied cells will not settle.
//!
//! A [`Plateau`] is a stall while the flow still moves, and [`Restless`] cells make a later one.
//! Where a beam has an edge that the mesh does not resolve, and no collisions smooth it, the slopes
//! of a distribution can swing for ever. First the sweeps take shorter steps, which leaves the
//! answer alone. Then those cells are taken towards first order, and at last all that are as rarefied.

mod saved;

use super::Warning;
use super::run::Run;
use super::scales::distance;
use crate::gas::{Primitive, Variables};
use crate::mesh::CellId;
use crate::scheme::Domain;

/// The iterations over which the cells are watched.
const WINDOW: usize = 5;
/// The run has stalled if its cells move this share as far in one window as in the last.
const STALLED: f64 = 0.6;
/// Until the residual is below this, the flow as a whole is still moving.
const CALM: f64 = 2e-3;
/// A restless cell travels further than the root mean square, and ends less than this share of its
/// path from where it began.
const ASTRAY: f64 = 0.7;
/// The share of its slopes that it keeps, each time.
const KEPT: f64 = 0.25;
/// After this many stalls every rarefied cell loses some of its slopes.
const LOCAL_TRIES: usize = 3;
/// The share of the cells that may lose any without a warning.
const FEW: f64 = 0.05;

/// The limited second-order flux can respond twice as strongly as the first-order one, so the
/// sweeps always overstate the transport. This is by how much at first, and after a stall.
const CAUTION: [f64; 2] = [1.2, 2.0];

/// The iterations in which a residual above [`CALM`] must fall to [`STALLED`] of its least.
const PATIENCE: usize = 15;
/// The least share of the prediction that a rarefied cell takes.
const LEAST_SHARE: f64 = 0.125;

/// Whether a cell is thinner than its mean free path.
fn is_rarefied(domain: &Domain, cell: usize, state: &Primitive) -> bool {
    domain.gas.mean_free_path(state) > domain.size(cell)
}

/// A stall before the flow has settled. Far from equilibrium the prediction can overshoot, so at
/// each such stall the rarefied cells take half as much of it. That leaves the answer alone.
pub struct Plateau {
    least: f64,
    waited: usize,
    share: f64,
}

impl Default for Plateau {
    fn default() -> Self {
        Self {
            least: f64::INFINITY,
            waited: 0,
            share: 1.0,
        }
    }
}

impl Plateau {
    pub fn watch(&mut self, residual: f64) {
        self.waited += 1;
        // A new start, as after the first sweep or a new map, is no stall.
        let has_jumped = residual > 10.0 * self.least;
        if has_jumped || residual < (STALLED * self.least).max(CALM) {
            (self.least, self.waited) = (residual, 0);
        } else if self.waited == PATIENCE {
            (self.least, self.waited) = (residual, 0);
            self.halve();
        }
    }

    fn halve(&mut self) {
        self.share = (0.5 * self.share).max(LEAST_SHARE);
    }

    /// The share of its predicted change that a cell takes.
    pub fn share(&self, domain: &Domain, cell: usize, state: &Primitive) -> f64 {
        if self.share < 1.0 && is_rarefied(domain, cell, state) {
            self.share
        } else {
            1.0
        }
    }
}

/// What holds the distributions back.
pub struct Restraint {
    pub caution: f64,
    /// For each cell, the share of its slopes that it uses.
    pub slopes: Vec<f64>,
    /// How often it has been tightened.
    stalls: usize,
}

impl Restraint {
    pub fn new(cells: usize) -> Self {
        Self {
            caution: CAUTION[0],
            slopes: vec![1.0; cells],
            stalls: 0,
        }
    }

    /// Owns up to a loss of accuracy that is more than local.
    pub fn warning(&self) -> Option<Warning> {
        let lowered = self.slopes.iter().filter(|&&share| share < 1.0).count();
        (lowered as f64 > FEW * self.slopes.len() as f64).then(|| Warning::new(
            "Some rarefied cells settled only at a lower order of accuracy, so shadows and beams are blurred. \
             Check the loads on a finer mesh, with no long, thin triangles.",
        ))
    }
}

#[derive(Default)]
pub struct Restless {
    /// Each cell's state when the window opened, and how far it has travelled since.
    cells: Vec<(Variables, f64)>,
    iterations: usize,
    /// The root mean square of those distances in the last window.
    last: Option<f64>,
}

impl Restless {
    /// Notes the last iteration, and tightens `restraint` and `plateau` if any cell is restless.
    /// Says whether it did.
    pub fn watch(&mut self, run: &Run, restraint: &mut Restraint, plateau: &mut Plateau) -> bool {
        let (domain, states) = (&run.domain, &run.march.states);
        if run.log.residual > CALM {
            *self = Self::default();
            return false;
        }
        if self.cells.is_empty() {
            self.cells
                .extend(run.log.states.iter().map(|state| (state.variables(), 0.0)));
        }
        for ((_, path), (before, after)) in
            self.cells.iter_mut().zip(run.log.states.iter().zip(states))
        {
            *path += distance(&after.variables(), &before.variables());
        }
        self.iterations += 1;
        if !self.iterations.is_multiple_of(WINDOW) {
            return false;
        }
        let cells = std::mem::take(&mut self.cells);
        let counted = |cell: usize| cells[cell].1 * run.scales.weight(&states[cell]);
        let mean = ((0..cells.len())
            .map(|cell| counted(cell).powi(2))
            .sum::<f64>()
            / cells.len() as f64)
            .sqrt();
        if self
            .last
            .replace(mean)
            .is_none_or(|last| mean < STALLED * last)
        {
            return false;
        }
        let is_rarefied = |&cell: &usize| is_rarefied(domain, cell, &states[cell]);
        let is_restless = |&cell: &usize| {
            let (start, path) = &cells[cell];
            counted(cell) > mean && distance(&states[cell].variables(), start) < ASTRAY * path
        };
        let restless: Vec<usize> = (0..cells.len())
            .filter(is_restless)
            .filter(is_rarefied)
            .collect();
        // Unless they are most of what moves, the stall has another cause.
        let share: f64 = restless
            .iter()
            .map(|&cell| (counted(cell) / mean).powi(2))
            .sum();
        if share <= 0.5 * cells.len() as f64 || share.is_nan() {
            return false;
        }
        // The change must be given time to act.
        self.last = None;
        // Shorter sweeps leave more imbalance, which the prediction would answer in full.
        plateau.halve();
        restraint.caution = CAUTION[1];
        restraint.stalls += 1;
        if restraint.stalls == 1 {
            return true;
        }
        let slopes = &mut restraint.slopes;
        if restraint.stalls > LOCAL_TRIES {
            (0..cells.len())
                .filter(is_rarefied)
                .for_each(|cell| slopes[cell] *= KEPT.sqrt());
        }
        for cell in restless {
            slopes[cell] *= KEPT;
            for other in domain.mesh.neighbours(CellId(cell as u32)) {
                slopes[other.index()] = slopes[other.index()].min(slopes[cell] / KEPT.sqrt());
            }
        }
        true
    }
}
