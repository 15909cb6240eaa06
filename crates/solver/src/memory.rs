//! The memory that a run needs, known before it is taken.

use super::scales::Scales;
use super::{Collision, Goal, Problem, Scheme, demand};
use crate::base::team::Team;
use crate::gas::Primitive;
use crate::scheme::Domain;
use crate::velocity::boltzmann::Lattice;
use crate::velocity::{TILE, VelocityChoice, VelocitySet};

/// The bytes of a cell and of a face that do not depend on the velocity set: for any cell, and more
/// for a kinetic one. They are measured.
const CELL: [f64; 2] = [5000.0, 2500.0];
const FACE: [f64; 2] = [1100.0, 500.0];

/// With the Knudsen number at this, about all the cells of a disturbed flow are kinetic.
const ALL_KINETIC: f64 = 0.1;

/// More points along an axis than `Auto` gives an ordinary flow.
const AMPLE: f64 = 64.0;

/// A distribution is packed if the residual need not fall below this, which is far above its round-off.
const PACKED_RESIDUAL: f64 = 1e-7;

/// What the ranks on this machine take, with a velocity set and a count of kinetic cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Need {
    pub bytes: f64,
    pub velocities: usize,
    pub kinetic_cells: usize,
}

/// Whether a steady run keeps its distributions [packed](crate::velocity::Sheet).
pub(super) fn packs(problem: &Problem, scales: &Scales) -> bool {
    matches!(problem.goal, Goal::Steady(steady) if steady.tolerance * scales.disturbance >= PACKED_RESIDUAL)
        && !scales.is_undisturbed
        && problem.collision == Collision::Relaxation
}

impl Need {
    pub(super) fn new(
        problem: &Problem,
        packed: bool,
        velocities: usize,
        kinetic_cells: usize,
    ) -> Self {
        let mesh = &problem.mesh;
        let faces = mesh.faces.len() as f64 / mesh.cells.len() as f64;
        let [plain, kinetic] = [0, 1].map(|kind| CELL[kind] + faces * FACE[kind]);
        let parts =
            f64::from(1 + u8::from(mesh.space() < 3) + u8::from(problem.gas.rotation.is_some()));
        let value = match (problem.collision, packed) {
            // With its source, and in a transient with that of the step before.
            (Collision::Boltzmann, _) => 24.0,
            (_, true) => 4.0 * parts + 0.25,
            (_, false) => 8.0 * parts + 0.125,
        };
        // Each thread opens one block, and has its residual.
        let block = if mesh.axisymmetric { 12 } else { 2 };
        let threads = rayon::current_num_threads().min(velocities / (block * TILE) + 1);
        let scratch = threads as f64 * ((block * TILE) as f64 * 16.0 * parts + 450.0);
        let set = 80.0 * velocities as f64;
        let team = Team::world();
        let blocks = velocities.div_ceil(block * TILE);
        let own = velocities.min(blocks.div_ceil(team.size) * block * TILE);
        let each = mesh.cells.len() as f64 * plain
            + kinetic_cells as f64 * (kinetic + scratch + value * own as f64)
            + set;
        Self {
            bytes: each * team.neighbours as f64,
            velocities,
            kinetic_cells,
        }
    }

    /// Whether the problem fits with a far larger set than is usual, so that no estimate is worth its time.
    pub fn is_slight(problem: &Problem) -> bool {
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
        Self::new(problem, false, velocities, problem.mesh.cells.len()).bytes < problem.memory
    }

    /// From the case alone. `Auto` is fitted to its states, at rest and moving, and AUGKS is taken
    /// to make more cells kinetic the more rarefied the gas is.
    pub fn foreseen(problem: &Problem) -> Self {
        let cells = problem.mesh.cells.len();
        if problem.scheme == Scheme::Gks {
            return Self::new(problem, false, 0, 0);
        }
        let domain = Domain::new(&problem.mesh, problem.gas, &problem.boundaries);
        let scales = Scales::new(problem, &domain);
        let emitted = problem.boundaries.iter().filter_map(|side| side.emitted());
        let stopped = emitted.map(|state| Primitive {
            velocity: Default::default(),
            temperature: state.temperature
                + 0.5 * state.velocity.norm_squared() / (1.25 + problem.gas.rotational_capacity()),
            ..state
        });
        let demand = demand::of(problem, &domain, &stopped.collect::<Vec<_>>(), &scales);
        let velocities = match &problem.velocities {
            choice if problem.collision == Collision::Boltzmann => {
                Lattice::new(choice, &demand).size()
            }
            VelocityChoice::Uniform { points, .. } | VelocityChoice::GaussHermite { points }
                if !demand.axisymmetric =>
            {
                points.iter().product()
            }
            choice => match problem.mesh.space() {
                1 => VelocitySet::<1>::new(choice, &demand).count,
                2 => VelocitySet::<2>::new(choice, &demand).count,
                _ => VelocitySet::<3>::new(choice, &demand).count,
            },
        };
        let share =
            match problem.scheme == Scheme::Ugks || problem.adaptation.threshold == Some(0.0) {
                true => 1.0,
                false if scales.is_undisturbed => 0.0,
                false => (scales.knudsen / ALL_KINETIC).min(1.0),
            };
        Self::new(
            problem,
            packs(problem, &scales),
            velocities,
            (share * cells as f64) as usize,
        )
    }

    /// Says that it is more than the problem may take.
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

    /// What to reduce.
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
        if Team::world().neighbours > 1 {
            ways.insert(
                0,
                "one rank to each machine, since each holds the whole mesh",
            );
        }
        format!("use {}", ways.join("; or "))
    }
}
