//! A way out for a steady run in which a few rarefied cells will not settle.
//!
//! Where a beam has an edge that the mesh does not resolve, and no collisions smooth it, the slopes
//! of a distribution can swing for ever. First the sweeps take shorter steps, which leaves the
//! answer alone. If that fails, those cells are taken towards first order.

use super::run::Run;
use super::scales::distance;
use crate::gas::Variables;
use crate::mesh::CellId;

/// The iterations over which the cells are watched.
const WINDOW: usize = 6;
/// The run has stalled if its cells move this share as far in one window as in the last.
const STALLED: f64 = 0.6;
/// Until the residual is below this, the flow as a whole is still moving.
const CALM: f64 = 2e-3;
/// A restless cell travels this many times as far as the root mean square, and ends less than
/// this share of that from where it began.
const RESTLESS: f64 = 1.5;
const ASTRAY: f64 = 0.7;
/// The share of its slopes that it keeps, each time.
const KEPT: f64 = 0.6;

/// The limited second-order flux can respond twice as strongly as the first-order one, so the
/// sweeps always overstate the transport. This is by how much at first, and after a stall.
const CAUTION: [f64; 2] = [1.2, 2.0];

/// What holds the distributions back.
pub struct Restraint {
    pub caution: f64,
    /// For each cell, the share of its slopes that it uses.
    pub slopes: Vec<f64>,
}

impl Restraint {
    pub fn new(cells: usize) -> Self {
        Self {
            caution: CAUTION[0],
            slopes: vec![1.0; cells],
        }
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
    /// Notes the last iteration, and tightens `restraint` if any cell is restless.
    pub fn watch(&mut self, run: &Run, restraint: &mut Restraint) {
        let (domain, states) = (&run.domain, &run.march.states);
        if run.log.residual > CALM {
            return *self = Self::default();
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
            return;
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
            return;
        }
        let is_restless = |&cell: &usize| {
            let ((start, path), state) = (&cells[cell], &states[cell]);
            let size = 2.0 * domain.mesh.cells[cell].volume / domain.surfaces[cell];
            counted(cell) > RESTLESS * mean
                && distance(&state.variables(), start) < ASTRAY * path
                && domain.gas.mean_free_path(state) > size
        };
        let restless: Vec<usize> = (0..cells.len()).filter(is_restless).collect();
        if restless.is_empty() {
            return;
        }
        // The change must be given time to act.
        self.last = None;
        if std::mem::replace(&mut restraint.caution, CAUTION[1]) < CAUTION[1] {
            return;
        }
        let slopes = &mut restraint.slopes;
        for cell in restless {
            slopes[cell] *= KEPT;
            for other in domain.mesh.neighbours(CellId(cell as u32)) {
                slopes[other.index()] = slopes[other.index()].min(slopes[cell] / KEPT.sqrt());
            }
        }
    }
}
