//! Which cells are kinetic.
//!
//! Each cell gets an *urgency*: the paper's criterion B, or its distribution's measured distance
//! from the Chapman–Enskog form if that is larger. Molecules carry a departure from equilibrium
//! for some mean free paths, so urgency spreads to neighbours, decaying on that scale.

use super::scales::{Scales, imposed};
use super::{Problem, Scheme};
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::{Gradient, HalfRange, breakdown};
use crate::mesh::CellId;
use crate::scheme::{Domain, Profile};
use std::collections::{BTreeSet, BinaryHeap};

/// The default threshold on B, for a disturbance of 1.
const THRESHOLD: f64 = 0.02;
/// In a steady run it rises to this as the stream's speed rises to `HYPERSONIC` times √(2RT). With
/// rotation it does not, since it also bounds the gap between a continuum cell's two temperatures.
const FAST_THRESHOLD: f64 = 0.05;
const HYPERSONIC: f64 = 4.0;
/// By default, a cell within this many of a wall is also kinetic if its limiters take this share of
/// a slope. The mesh barely resolves the boundary layer there, and GKS then overstates the heat flux
/// by more than UGKS does.
const WALL_LAYERS: usize = 6;
const LIMITED: f64 = 0.01;

/// So is a cell in a channel, if its mean free path is over this share of the gap.
const RAREFIED_CHANNEL: f64 = 0.02;
/// Once one cell must be promoted, all above this share of the threshold go with it.
const PROMOTE: f64 = 0.7;
/// A cell is dropped only below this share of the threshold.
const DROP: f64 = 0.3;
/// The interface never lies between cells that are closer than this many mean free paths. On finer
/// scales Navier–Stokes is far stiffer than the gas, and the two sides would not settle together.
const CLOSEST: f64 = 0.5;

/// In a transient, cells about as thin as the mean free path are too stiff for an explicit step of
/// Navier–Stokes. They are continuum cells only below this threshold, in gas that no wave has reached.
const UNDISTURBED: f64 = 1e-4;

/// B in each cell. The jump to a wall or an inlet counts as a gradient, because the gas beside one
/// is out of equilibrium even where it is uniform. So does a difference between the two temperatures.
pub fn criterion(domain: &Domain, profiles: &[Profile]) -> Vec<f64> {
    let of = |profile: &Profile, gradient: &Gradient| {
        let state = profile.value.primitive();
        breakdown(&domain.gas, &state, gradient).max(domain.gas.split(&state))
    };
    let mut criterion: Vec<f64> = profiles
        .iter()
        .map(|profile| of(profile, &profile.gradient))
        .collect();
    for (face, boundary) in domain.boundaries() {
        let profile = &profiles[face.owner.index()];
        let Some(outside) = imposed(boundary, &profile.value) else {
            continue;
        };
        // Nothing enters against a supersonic stream, so there the jump has no effect.
        let entering = |value: &crate::gas::Variables| {
            HalfRange::new(&value.primitive(), &-face.normal).fraction()
        };
        let felt = (2.0 * entering(&outside).max(entering(&profile.value))).min(1.0);
        let jump = Gradient::outer(
            &(outside - profile.value),
            &(face.normal * (2.0 * felt / face.gap)),
        );
        criterion[face.owner.index()] = criterion[face.owner.index()].max(of(profile, &jump));
    }
    criterion
}

/// The cells within [`WALL_LAYERS`] of a wall.
fn near_walls(domain: &Domain) -> Vec<usize> {
    let walls = domain
        .boundaries()
        .filter(|(_, boundary)| boundary.is_wall());
    let mut cells: BTreeSet<CellId> = walls.map(|(face, _)| face.owner).collect();
    for _ in 1..WALL_LAYERS {
        let next: Vec<CellId> = cells
            .iter()
            .flat_map(|&cell| domain.mesh.neighbours(cell))
            .collect();
        cells.extend(next);
    }
    cells.into_iter().map(CellId::index).collect()
}

/// About the share of molecules that fly from one cell's centre to another's without a collision.
fn survival(profiles: &[Profile], from: CellId, to: CellId, distance: f64) -> f64 {
    let per_length = |cell: CellId| {
        let Profile {
            value, viscosity, ..
        } = &profiles[cell.index()];
        value.pressure / (viscosity * (value.velocity.norm() + value.temperature.sqrt()))
    };
    (-0.5 * distance * (per_length(from) + per_length(to))).exp()
}

/// The map of kinetic cells.
pub struct Map {
    pub kinetic: Vec<bool>,
    threshold: f64,
    disturbance: f64,
    /// The cells that have been dropped once. If promoted again they stay, so the map settles.
    dropped: Vec<bool>,
    /// The cells whose limiters count.
    watched: Vec<usize>,
    /// The cells in channels that count, with their gaps.
    confined: Vec<(usize, f64)>,
}

impl Map {
    /// No cell is kinetic yet.
    pub fn new(problem: &Problem, domain: &Domain, scales: &Scales) -> Self {
        let disturbance = scales.disturbance;
        let steady = domain.step.is_none();
        let fast = f64::from(steady && domain.gas.rotation.is_none())
            * (scales.speed / HYPERSONIC).min(1.0).powi(2);
        let usual = THRESHOLD + fast * (FAST_THRESHOLD - THRESHOLD);
        let (threshold, watched) = match (problem.scheme, problem.adaptation.threshold) {
            // B grows with the disturbance, but the error of Navier–Stokes relative to it does not.
            (Scheme::Augks, None) => (usual * disturbance, near_walls(domain)),
            (Scheme::Augks, Some(threshold)) => (threshold, Vec::new()),
            (Scheme::Ugks, _) => (0.0, Vec::new()),
            (Scheme::Gks, _) => (f64::INFINITY, Vec::new()),
        };
        let none = vec![false; domain.mesh.cells.len()];
        let gaps = (0..none.len()).map(|cell| (cell, scales.channels.gap(CellId(cell as u32))));
        Self {
            confined: gaps
                .filter(|(_, gap)| steady && !watched.is_empty() && gap.is_finite())
                .collect(),
            kinetic: none.clone(),
            threshold,
            disturbance,
            dropped: none,
            watched,
        }
    }

    /// `kinetic` are the cells that have a distribution.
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

    /// Redraws the map of a steady run, and says whether it changed. `urgency` is each cell's own.
    pub fn adapt(
        &mut self,
        domain: &Domain,
        profiles: &[Profile],
        mut urgency: Vec<f64>,
        may_drop: bool,
    ) -> bool {
        self.spread(domain, profiles, &mut urgency);
        self.watch(domain, profiles, &mut urgency);
        let promote = urgency
            .iter()
            .zip(&self.kinetic)
            .any(|(&urgency, &kinetic)| !kinetic && urgency >= self.threshold);
        let mut changed = promote;
        for ((kinetic, dropped), urgency) in
            self.kinetic.iter_mut().zip(&mut self.dropped).zip(urgency)
        {
            if promote && urgency >= PROMOTE * self.threshold {
                *kinetic = true;
            } else if may_drop && *kinetic && !*dropped && urgency < DROP * self.threshold {
                (*kinetic, *dropped, changed) = (false, true, true);
            }
        }
        changed
    }

    /// Redraws the map for one time step, and says whether it changed. `urgency` is each cell's own.
    ///
    /// No molecule gets further than the next cell in a step, so neither does urgency. Of the cells
    /// that might be dropped, `close` picks those whose distribution departs by less than the number given.
    pub fn follow(
        &mut self,
        domain: &Domain,
        profiles: &[Profile],
        mut urgency: Vec<f64>,
        close: impl FnOnce(Vec<(CellId, f64)>) -> Vec<CellId>,
    ) -> bool {
        let (own, lowest) = (
            urgency.clone(),
            self.threshold.min(UNDISTURBED * self.disturbance),
        );
        for cell in (0..own.len() as u32)
            .map(CellId)
            .filter(|cell| own[cell.index()] >= DROP * lowest)
        {
            for (other, offset) in domain.mesh.around(cell) {
                let source = own[cell.index()].min(1.0);
                if source > urgency[other.index()] {
                    let carried = source * survival(profiles, cell, other, offset.norm());
                    urgency[other.index()] = urgency[other.index()].max(carried);
                }
            }
        }
        self.watch(domain, profiles, &mut urgency);

        let (mut changed, mut calm) = (false, Vec::new());
        for ((cell, kinetic), urgency) in (0..).map(CellId).zip(&mut self.kinetic).zip(urgency) {
            let stiff = domain.bearable(cell, &profiles[cell.index()]) < 1.0;
            let threshold = if stiff { lowest } else { self.threshold };
            if !*kinetic && urgency >= threshold {
                (*kinetic, changed) = (true, true);
            } else if *kinetic && urgency < DROP * threshold {
                calm.push((cell, DROP * threshold));
            }
        }
        for cell in close(calm) {
            (self.kinetic[cell.index()], changed) = (false, true);
        }
        changed
    }

    fn watch(&self, domain: &Domain, profiles: &[Profile], urgency: &mut [f64]) {
        for &(cell, gap) in &self.confined {
            let knudsen = domain.gas.mean_free_path(&profiles[cell].value.primitive()) / gap;
            urgency[cell] = urgency[cell].max(self.threshold * knudsen / RAREFIED_CHANNEL);
        }
        for &cell in &self.watched {
            urgency[cell] = urgency[cell].max(self.threshold * profiles[cell].limited() / LIMITED);
        }
    }

    /// Dijkstra's search, from the most urgent cell outwards.
    fn spread(&self, domain: &Domain, profiles: &[Profile], urgency: &mut [f64]) {
        let path = |profile: &Profile| domain.gas.mean_free_path(&profile.value.primitive());
        let paths: Vec<f64> = profiles.iter().map(path).collect();
        // The bits of a positive number sort as it does.
        let mut queue: BinaryHeap<(u64, u32)> = (0..)
            .zip(&*urgency)
            .map(|(cell, urgency)| (urgency.to_bits(), cell))
            .collect();
        while let Some((bits, cell)) = queue.pop() {
            let source = f64::from_bits(bits);
            if source < DROP * self.threshold {
                break;
            }
            if source < urgency[cell as usize] {
                continue;
            }
            for (other, offset) in domain.mesh.around(CellId(cell)) {
                let distance = offset.norm();
                let carried = if distance < CLOSEST * paths[cell as usize].min(paths[other.index()])
                {
                    source
                } else {
                    // No distribution is more than wholly out of equilibrium.
                    source.min(1.0) * survival(profiles, CellId(cell), other, distance)
                };
                if carried > urgency[other.index()] {
                    urgency[other.index()] = carried;
                    queue.push((carried.to_bits(), other.0));
                }
            }
        }
    }
}
