//! Which cells are kinetic.
//!
//! Each cell gets an *urgency*: the paper's criterion B, or its distribution's measured distance
//! from the Chapman–Enskog form if that is larger. Molecules carry a departure from equilibrium
//! for some mean free paths, so urgency spreads to neighbours, decaying on that scale.

use super::scales::imposed;
use super::{Problem, Scheme};
use crate::gas::{Gradient, HalfRange, breakdown};
use crate::mesh::CellId;
use crate::scheme::{Domain, Profile};
use std::collections::{BTreeSet, BinaryHeap};

/// The default threshold on B, for a disturbance of 1.
const THRESHOLD: f64 = 0.02;
/// By default, a cell within this many of a wall is also kinetic if its limiters take this share of
/// a slope. The mesh barely resolves the boundary layer there, and GKS then overstates the heat flux
/// by more than UGKS does.
const WALL_LAYERS: usize = 6;
const LIMITED: f64 = 0.01;

/// Once one cell must be promoted, all above this share of the threshold go with it.
const PROMOTE: f64 = 0.7;
/// A cell is dropped only below this share of the threshold.
const DROP: f64 = 0.3;
/// The interface never lies between cells that are closer than this many mean free paths. On finer
/// scales Navier–Stokes is far stiffer than the gas, and the two sides would not settle together.
const CLOSEST: f64 = 0.5;

/// B in each cell. The jump to a wall or an inlet counts as a gradient, because the gas beside one
/// is out of equilibrium even where it is uniform.
pub fn criterion(domain: &Domain, profiles: &[Profile]) -> Vec<f64> {
    let of = |profile: &Profile, gradient: &Gradient| {
        breakdown(&domain.gas, &profile.value.primitive(), gradient)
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

/// The map of kinetic cells.
pub struct Map {
    pub kinetic: Vec<bool>,
    threshold: f64,
    /// The cells that have been dropped once. If promoted again they stay, so the map settles.
    dropped: Vec<bool>,
    /// The cells whose limiters count.
    watched: Vec<usize>,
}

impl Map {
    /// No cell is kinetic yet.
    pub fn new(problem: &Problem, domain: &Domain, disturbance: f64) -> Self {
        let (threshold, watched) = match (problem.scheme, problem.adaptation.threshold) {
            // B grows with the disturbance, but the error of Navier–Stokes relative to it does not.
            (Scheme::Augks, None) => (THRESHOLD * disturbance, near_walls(domain)),
            (Scheme::Augks, Some(threshold)) => (threshold, Vec::new()),
            (Scheme::Ugks, _) => (0.0, Vec::new()),
            (Scheme::Gks, _) => (f64::INFINITY, Vec::new()),
        };
        let none = vec![false; domain.mesh.cells.len()];
        Self {
            kinetic: none.clone(),
            threshold,
            dropped: none,
            watched,
        }
    }

    /// Whether every cell is kinetic, and must stay so.
    pub fn is_final(&self) -> bool {
        self.threshold == 0.0 && self.kinetic.iter().all(|&kinetic| kinetic)
    }

    /// Redraws the map, and says whether it changed. `urgency` is each cell's own.
    pub fn adapt(
        &mut self,
        domain: &Domain,
        profiles: &[Profile],
        mut urgency: Vec<f64>,
        may_drop: bool,
    ) -> bool {
        self.spread(domain, profiles, &mut urgency);
        for &cell in &self.watched {
            urgency[cell] = urgency[cell].max(self.threshold * profiles[cell].limited() / LIMITED);
        }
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

    /// Dijkstra's search, from the most urgent cell outwards.
    fn spread(&self, domain: &Domain, profiles: &[Profile], urgency: &mut [f64]) {
        let flight = |profile: &Profile| {
            let state = profile.value.primitive();
            let speed = state.velocity.norm() + state.temperature.sqrt();
            (
                domain.gas.collision_time(&state) * speed,
                domain.gas.mean_free_path(&state),
            )
        };
        let (flights, paths): (Vec<f64>, Vec<f64>) = profiles.iter().map(flight).unzip();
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
            for other in domain.mesh.neighbours(CellId(cell)) {
                let distance =
                    (domain.mesh[other].center - domain.mesh[CellId(cell)].center).norm();
                let depth =
                    0.5 * distance * (1.0 / flights[cell as usize] + 1.0 / flights[other.index()]);
                let carried = if distance < CLOSEST * paths[cell as usize].min(paths[other.index()])
                {
                    source
                } else {
                    // No distribution is more than wholly out of equilibrium.
                    source.min(1.0) * (-depth).exp()
                };
                if carried > urgency[other.index()] {
                    urgency[other.index()] = carried;
                    queue.push((carried.to_bits(), other.0));
                }
            }
        }
    }
}
