//! The memory that a run needs, known before it is taken.

use crate::base::comm::Comm;
use crate::boundary::Boundaries;
use crate::coverage;
use crate::gas::Collision;
use crate::problem::{Goal, Problem, Scheme};
use crate::rarefied::expects_rays;
use crate::scales::Scales;
use crate::velocity::{TILE, VelocityChoice, lattice, preview};

/// The bytes of a cell and of a face that do not depend on the velocity set: for any cell, and more
/// for a kinetic one. They are measured.
const CELL: [f64; 2] = [5000.0, 2500.0];
const FACE: [f64; 2] = [1100.0, 500.0];

/// The bytes of the rays that one boundary face traces.
const RAYS_OF_A_FACE: f64 = 4e4;

/// At this Knudsen number, about all the cells of a disturbed flow are kinetic.
const ALL_KINETIC: f64 = 0.1;

/// More points along an axis than `Auto` gives an ordinary flow.
const AMPLE: f64 = 64.0;

/// A distribution is packed if the residual need not fall below this, which is far above its round-off.
const PACKED_RESIDUAL: f64 = 1e-7;

/// The memory that the ranks on one machine need, for a velocity set and a count of kinetic cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Need {
    pub bytes: f64,
    pub velocities: usize,
    pub kinetic_cells: usize,
    /// The number of ranks on the machine.
    pub local_ranks: usize,
    is_packed: bool,
}

/// Whether a steady run keeps its distributions [packed](crate::velocity::TileStore).
pub(crate) fn packs(problem: &Problem, scales: &Scales) -> bool {
    matches!(problem.goal, Goal::Steady(steady) if steady.tolerance * scales.expected_velocity >= PACKED_RESIDUAL)
        && !scales.is_undisturbed
        && problem.collision == Collision::Relaxation
}

impl Need {
    pub(crate) fn new(
        problem: &Problem,
        comm: &Comm,
        packed: bool,
        velocities: usize,
        kinetic_cells: usize,
    ) -> Self {
        let mesh = &problem.mesh;
        let faces = mesh.faces.len() as f64 / mesh.cells.len() as f64;
        let [plain, kinetic] = [0, 1].map(|kind| CELL[kind] + faces * FACE[kind]);
        let parts = problem.gas.layout.parts(mesh.space()) as f64;
        let value = match (problem.collision, packed) {
            // Each value comes with its source, and in a transient with the source of the step before.
            (Collision::Boltzmann, _) => 24.0,
            (_, true) => 4.0 * parts + 0.25,
            (_, false) => 8.0 * parts + 0.125,
        };
        // Each thread unpacks one block of tiles, and holds that block's residual.
        let block = if mesh.axisymmetric { 12 } else { 2 };
        let threads = rayon::current_num_threads().min(velocities / (block * TILE) + 1);
        let scratch = threads as f64 * ((block * TILE) as f64 * 16.0 * parts + 450.0);
        let set = 80.0 * velocities as f64;

        let blocks = velocities.div_ceil(block * TILE);
        let own = velocities.min(blocks.div_ceil(comm.size) * block * TILE);
        let each = mesh.cells.len() as f64 * plain
            + kinetic_cells as f64 * (kinetic + scratch + value * own as f64)
            + set;
        Self {
            bytes: each * comm.local_ranks as f64,
            velocities,
            kinetic_cells,
            local_ranks: comm.local_ranks,
            is_packed: packed,
        }
    }

    /// Fails with the need of these kinetic cells, if on any rank it is more than the problem may take.
    pub(crate) fn check(
        problem: &Problem,
        comm: &Comm,
        packed: bool,
        velocities: usize,
        kinetic_cells: usize,
    ) -> Result<(), Self> {
        let need = Self::new(problem, comm, packed, velocities, kinetic_cells);
        match comm.any(need.bytes > problem.memory) {
            true => Err(need),
            false => Ok(()),
        }
    }

    /// Whether the problem fits with a far larger set than is usual, so that no estimate is worth its time.
    pub fn surely_fits(problem: &Problem, comm: &Comm) -> bool {
        let directions = match problem.collision {
            Collision::Boltzmann => 3,
            Collision::Relaxation => problem.mesh.space().max(2),
        };
        let points = |axis: usize| match &problem.velocities {
            VelocityChoice::Auto { refinement } => (AMPLE * refinement) as usize,
            VelocityChoice::Uniform { points, .. } | VelocityChoice::GaussHermite { points } => {
                points.get(axis).copied().unwrap_or(AMPLE as usize)
            }
        };
        let velocities = (0..directions).map(points).product();
        Self::new(problem, comm, false, velocities, problem.mesh.cells.len()).bytes < problem.memory
    }

    /// An estimate from the case alone. `Auto` is fitted to its states, at rest and moving, and AUGKS is taken
    /// to make more cells kinetic the more rarefied the gas is.
    pub fn estimate(problem: &Problem, comm: &Comm) -> Self {
        let cells = problem.mesh.cells.len();
        if problem.scheme == Scheme::Gks {
            return Self::new(problem, comm, false, 0, 0);
        }
        let boundaries = Boundaries::new(&problem.mesh, &problem.boundaries);
        let scales = Scales::rough(problem, &boundaries);
        if expects_rays(problem, &boundaries, &scales) {
            let mut need = Self::new(problem, comm, false, 0, 0);
            need.bytes += RAYS_OF_A_FACE * (boundaries.faces().len() * comm.local_ranks) as f64;
            return need;
        }
        let coverage = coverage::expected(problem, &boundaries, &scales);
        let velocities = match &problem.velocities {
            choice if problem.collision == Collision::Boltzmann => {
                lattice(choice, &coverage).size()
            }
            VelocityChoice::Uniform { points, .. } | VelocityChoice::GaussHermite { points }
                if !coverage.axisymmetric =>
            {
                points.iter().product()
            }
            choice => preview(choice, &coverage, problem.mesh.space()).count(),
        };
        let share =
            match problem.scheme == Scheme::Ugks || problem.adaptation.threshold == Some(0.0) {
                true => 1.0,
                false if scales.is_undisturbed => 0.0,
                false => (scales.knudsen / ALL_KINETIC).min(1.0),
            };
        Self::new(
            problem,
            comm,
            packs(problem, &scales),
            velocities,
            (share * cells as f64) as usize,
        )
    }

    /// The bytes that the estimate comes to if every cell turns kinetic.
    pub fn if_all_kinetic(&self, problem: &Problem, comm: &Comm) -> f64 {
        Self::new(
            problem,
            comm,
            self.is_packed,
            self.velocities,
            problem.mesh.cells.len(),
        )
        .bytes
    }

    /// A phrase for the user, which compares this need with the memory that the problem may take.
    pub fn excess(&self, problem: &Problem) -> String {
        let gigabytes = |bytes: f64| match bytes / 1e9 {
            amount if amount < 10.0 => format!("{amount:.3}"),
            amount => format!("{amount:.0}"),
        };
        let cells = problem.mesh.cells.len();
        let parts = match self.velocities {
            0 => format!("{cells} cells"),
            count => format!(
                "{count} velocities in {} of its {cells} cells",
                self.kinetic_cells
            ),
        };
        format!(
            "the run needs about {} GB of memory for {parts}, and the machine has {} GB",
            gigabytes(self.bytes),
            gigabytes(problem.memory)
        )
    }

    /// A phrase for the user, which says what to reduce.
    pub fn remedy(&self, problem: &Problem) -> String {
        let mut ways = vec!["fewer cells, or half of the mesh with a `Symmetry`"];
        if self.velocities > 0 {
            ways.push(match problem.velocities {
                VelocityChoice::Auto { .. } => {
                    "fewer velocities, as with `velocities: Auto(refinement: 0.7)`"
                }
                _ => "fewer `points`, or `velocities: Auto`",
            });
        }
        if problem.scheme == Scheme::Ugks {
            ways.push("`scheme: Augks`");
        }
        if self.local_ranks > 1 {
            ways.insert(
                0,
                "one rank to each machine, since each holds the whole mesh",
            );
        }
        format!("use {}", ways.join("; or "))
    }
}
