//! The kinetic mask: which cells have a distribution.

use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::{GasModel, Primitive, Reconstruction};
use crate::gks::Discretisation;
use crate::mesh::CellId;
use crate::problem::{Problem, Scheme};
use crate::scales::Scales;
use std::collections::{BTreeSet, BinaryHeap};

/// The default threshold on B, for a disturbance of 1.
const THRESHOLD: f64 = 0.02;
/// In a steady run the threshold rises to this as the stream's speed rises to `HYPERSONIC` times √(2RT).
/// It does not rise for a gas with internal modes, because it also bounds the gap between a continuum
/// cell's temperatures.
const FAST_THRESHOLD: f64 = 0.05;
const HYPERSONIC: f64 = 4.0;
/// By default, a cell within `WALL_LAYERS` cells of a wall is also kinetic if its limiters remove
/// `LIMITED` of a slope. The mesh barely resolves the boundary layer there, and GKS then overstates the
/// heat flux by more than UGKS does.
const WALL_LAYERS: usize = 6;
const LIMITED: f64 = 0.01;

/// By default, a cell in a channel is also kinetic if its mean free path is over this share of the gap.
const RAREFIED_CHANNEL: f64 = 0.02;
/// By default, the indicator fades out where a distribution would have less than this share of the flux,
/// because the gas is slow and dense.
const SLAVED: f64 = 0.5;
/// Once one cell must become kinetic, so does every cell whose indicator is above this share of the
/// threshold.
const PROMOTE: f64 = 0.7;
/// A kinetic cell returns to the continuum only if its indicator is below this share of the threshold.
const DROP: f64 = 0.3;
/// The interface never lies between cells that are closer than this many mean free paths. On finer
/// scales Navier–Stokes is far stiffer than the gas, and the two sides would not settle together.
const CLOSEST: f64 = 0.5;

/// In gas below this share of the stagnation temperature, the gap between two temperatures is measured against that share.
const COLD: f64 = 0.1;

/// In a transient, cells about as thin as the mean free path are too stiff for an explicit step of
/// Navier–Stokes. They are continuum cells only below this threshold, in gas that no wave has reached.
const UNDISTURBED: f64 = 1e-4;

/// The cells within [`WALL_LAYERS`] of a wall.
fn near_walls(discr: &Discretisation) -> Vec<usize> {
    let mut cells: BTreeSet<CellId> = discr.walls().map(|(face, _)| face.owner).collect();
    for _ in 1..WALL_LAYERS {
        let next: Vec<CellId> = cells
            .iter()
            .flat_map(|&cell| discr.mesh.neighbours(cell))
            .collect();
        cells.extend(next);
    }
    cells.into_iter().map(CellId::index).collect()
}

/// About the share of molecules that fly from one cell's centre to another's without a collision.
fn survival(reconstructions: &[Reconstruction], from: CellId, to: CellId, distance: f64) -> f64 {
    let per_length = |cell: CellId| {
        let Reconstruction {
            value, viscosity, ..
        } = &reconstructions[cell.index()];
        value.pressure / (viscosity * (value.velocity.norm() + value.probable_speed()))
    };
    (-0.5 * distance * (per_length(from) + per_length(to))).exp()
}

/// How far a `state` is from a supersonic `stream`, relative to the mass, the momentum and the energy that the stream
/// carries. A cold stream is put far out of equilibrium by a few hot molecules, which have no effect on the loads.
fn disturbance(gas: &GasModel, stream: &Primitive, state: &Primitive) -> f64 {
    let density = (state.density / stream.density).ln().abs();
    let velocity = (state.velocity - stream.velocity).norm() / stream.velocity.norm();
    let stagnation = stream.frozen_stagnation_temperature();
    let heat = (state.temperature - stream.temperature).abs() / stagnation;
    let gap =
        gas.thermal_nonequilibrium(state) * (state.temperature / (COLD * stagnation)).min(1.0);
    density.max(velocity).max(heat).max(gap)
}

/// Which cells are kinetic, and what decides it.
pub struct KineticMask {
    pub kinetic: Vec<bool>,
    threshold: f64,
    /// Whether the threshold is the default one.
    is_default: bool,
    disturbance: f64,
    /// With the default threshold, the free stream if it is supersonic and meets a wall.
    stream: Option<Primitive>,
    /// The cells that have been dropped once. If promoted again they stay, so the mask settles.
    dropped: Vec<bool>,
    /// The cells near walls, which their limiters can make kinetic.
    watched: Vec<usize>,
    /// The cells in channels, which their Knudsen number can make kinetic, each with its channel's gap.
    confined: Vec<(usize, f64)>,
}

impl KineticMask {
    /// Chooses the threshold, and starts with no kinetic cells.
    pub fn new(problem: &Problem, discr: &Discretisation, scales: &Scales) -> Self {
        let disturbance = scales.disturbance;
        let steady = discr.step.is_none();
        let fast = f64::from(steady && discr.gas.layout.scalars() == 0)
            * (scales.speed / HYPERSONIC).min(1.0).powi(2);
        let usual = THRESHOLD + fast * (FAST_THRESHOLD - THRESHOLD);
        let (threshold, watched) = match (problem.scheme, problem.adaptation.threshold) {
            // B grows with the disturbance, but the error of Navier–Stokes relative to it does not.
            (Scheme::Augks, None) => (usual * disturbance, near_walls(discr)),
            (Scheme::Augks, Some(threshold)) => (threshold, Vec::new()),
            (Scheme::Ugks, _) => (0.0, Vec::new()),
            (Scheme::Gks | Scheme::FreeMolecular, _) => (f64::INFINITY, Vec::new()),
        };
        let none = vec![false; discr.mesh.cells.len()];
        let gaps = (0..none.len()).map(|cell| (cell, scales.channels.gap(CellId(cell as u32))));
        let is_default = problem.scheme == Scheme::Augks && problem.adaptation.threshold.is_none();
        Self {
            stream: Some(problem.flow)
                .filter(|flow| is_default && problem.gas.mach(flow) > 1.0 && !watched.is_empty()),
            confined: gaps
                .filter(|(_, gap)| steady && !watched.is_empty() && gap.is_finite())
                .collect(),
            kinetic: none.clone(),
            threshold,
            is_default,
            disturbance,
            dropped: none,
            watched,
        }
    }

    /// Saves or loads the mask's state. `kinetic` says which cells have a distribution.
    pub fn transfer(
        &mut self,
        transfer: &mut Transfer,
        kinetic: Vec<bool>,
    ) -> Result<(), CheckpointError> {
        if transfer.is_loading() {
            self.kinetic = kinetic;
        }
        transfer.cells("aid.dropped", &mut self.dropped)
    }

    /// Whether every cell is kinetic, and must stay so.
    pub fn is_final(&self) -> bool {
        self.threshold == 0.0 && self.kinetic.iter().all(|&kinetic| kinetic)
    }

    /// Redraws the mask of a steady run, and says whether it changed. `indicator` has not yet been
    /// spread between cells.
    pub fn adapt(
        &mut self,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
        mut indicator: Vec<f64>,
        may_drop: bool,
    ) -> bool {
        let bounds = self.bounds(discr, reconstructions);
        for (indicator, bound) in indicator.iter_mut().zip(&bounds) {
            *indicator = indicator.min(*bound);
        }
        self.spread(discr, reconstructions, &mut indicator);
        self.watch(discr, reconstructions, &mut indicator);
        // A new mask costs iterations, which a cell that is still the free stream is not worth.
        let promote = (0..indicator.len())
            .any(|cell| !self.kinetic[cell] && indicator[cell].min(bounds[cell]) >= self.threshold);
        let mut changed = promote;
        for ((kinetic, dropped), indicator) in self
            .kinetic
            .iter_mut()
            .zip(&mut self.dropped)
            .zip(indicator)
        {
            if promote && indicator >= PROMOTE * self.threshold {
                *kinetic = true;
            } else if may_drop && *kinetic && !*dropped && indicator < DROP * self.threshold {
                (*kinetic, *dropped, changed) = (false, true, true);
            }
        }
        changed
    }

    /// Redraws the mask for one time step, and says whether it changed. `indicator` has not yet been
    /// spread between cells.
    ///
    /// No molecule gets further than the next cell in a step, so neither does the indicator. Of the cells
    /// that might be dropped, `close` picks those whose distribution departs from the Chapman–Enskog form
    /// by less than the bound that comes with each cell.
    pub fn follow(
        &mut self,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
        mut indicator: Vec<f64>,
        close: impl FnOnce(Vec<(CellId, f64)>) -> Vec<CellId>,
    ) -> bool {
        let (own, lowest) = (
            indicator.clone(),
            self.threshold.min(UNDISTURBED * self.disturbance),
        );
        for cell in (0..own.len() as u32)
            .map(CellId)
            .filter(|cell| own[cell.index()] >= DROP * lowest)
        {
            for (other, offset) in discr.mesh.around(cell) {
                let source = own[cell.index()].min(1.0);
                if source > indicator[other.index()] {
                    let carried = source * survival(reconstructions, cell, other, offset.norm());
                    indicator[other.index()] = indicator[other.index()].max(carried);
                }
            }
        }
        self.watch(discr, reconstructions, &mut indicator);

        let (mut changed, mut calm) = (false, Vec::new());
        for ((cell, kinetic), indicator) in (0..).map(CellId).zip(&mut self.kinetic).zip(indicator)
        {
            let stiff = discr.stable_share(cell, &reconstructions[cell.index()]) < 1.0;
            let threshold = if stiff { lowest } else { self.threshold };
            if !*kinetic && indicator >= threshold {
                (*kinetic, changed) = (true, true);
            } else if *kinetic && indicator < DROP * threshold {
                calm.push((cell, DROP * threshold));
            }
        }
        for cell in close(calm) {
            (self.kinetic[cell.index()], changed) = (false, true);
        }
        changed
    }

    /// The most that each cell's indicator counts for. Dense gas that is nearly the supersonic free stream can be wrong by
    /// no more than its [`disturbance`].
    fn bounds(&self, discr: &Discretisation, reconstructions: &[Reconstruction]) -> Vec<f64> {
        let bound = |(cell, reconstruction): (usize, &Reconstruction)| {
            let state = reconstruction.value.primitive();
            let is_dense = || discr.gas.mean_free_path(&state) < discr.domain.size(cell);
            let own = self
                .stream
                .map(|stream| disturbance(&discr.gas, &stream, &state));
            own.filter(|&own| own < 1.0 && is_dense())
                .unwrap_or(f64::INFINITY)
        };
        let mut bounds: Vec<f64> = reconstructions.iter().enumerate().map(bound).collect();
        self.watched
            .iter()
            .for_each(|&cell| bounds[cell] = f64::INFINITY);
        bounds
    }

    fn watch(
        &self,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
        indicator: &mut [f64],
    ) {
        for &(cell, gap) in &self.confined {
            let knudsen = discr
                .gas
                .mean_free_path(&reconstructions[cell].value.primitive())
                / gap;
            indicator[cell] = indicator[cell].max(self.threshold * knudsen / RAREFIED_CHANNEL);
        }
        for &cell in &self.watched {
            indicator[cell] =
                indicator[cell].max(self.threshold * reconstructions[cell].limited() / LIMITED);
        }
        if self.is_default {
            for (indicator, cell) in indicator.iter_mut().zip(reconstructions) {
                *indicator *= ((1.0 - cell.slowness.share) / SLAVED).powi(2).min(1.0);
            }
        }
    }

    /// Spreads the indicator to neighbours by Dijkstra's search, from the cell with the highest value
    /// outwards.
    fn spread(
        &self,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
        indicator: &mut [f64],
    ) {
        let path = |reconstruction: &Reconstruction| {
            discr.gas.mean_free_path(&reconstruction.value.primitive())
        };
        let paths: Vec<f64> = reconstructions.iter().map(path).collect();
        // The bits of a positive number sort as it does.
        let mut queue: BinaryHeap<(u64, u32)> = (0..)
            .zip(&*indicator)
            .map(|(cell, indicator)| (indicator.to_bits(), cell))
            .collect();
        while let Some((bits, cell)) = queue.pop() {
            let source = f64::from_bits(bits);
            if source < DROP * self.threshold {
                break;
            }
            if source < indicator[cell as usize] {
                continue;
            }
            for (other, offset) in discr.mesh.around(CellId(cell)) {
                let distance = offset.norm();
                let carried = if distance < CLOSEST * paths[cell as usize].min(paths[other.index()])
                {
                    source
                } else {
                    // A departure from equilibrium cannot exceed 1, however large B is.
                    source.min(1.0) * survival(reconstructions, CellId(cell), other, distance)
                };
                if carried > indicator[other.index()] {
                    indicator[other.index()] = carried;
                    queue.push((carried.to_bits(), other.0));
                }
            }
        }
    }
}
