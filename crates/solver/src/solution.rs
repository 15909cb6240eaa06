//! What the solver reports, while it runs and when it ends. All of it is dimensionless.

use crate::balance::Balance;
use crate::base::Vec3;
use crate::gas::Primitive;
use crate::loads::BoundaryFluxes;
use crate::memory::Need;
use crate::mesh::CellId;
use nalgebra::Matrix3;
use std::ops::ControlFlow;

/// The two stages of a steady run. A transient one stays in one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The GKS start, which is all of a `Gks` run.
    Continuum,
    Kinetic,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    Converged,
    /// A transient run reached its end.
    Finished,
    /// The iteration limit was reached.
    NotConverged,
    /// The observer stopped it.
    Interrupted,
    /// More cells came to need a distribution than the memory can hold.
    OutOfMemory(Need),
    /// The state in `cell` became invalid, or ran away. The solution is the last valid one.
    Diverged {
        cell: CellId,
    },
}

/// One finished iteration or time step.
#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
    /// Counted from 1, through both stages.
    pub iteration: usize,
    pub stage: Stage,
    /// The physical time: 0 in a steady run.
    pub time: f64,
    pub residual: f64,
    pub kinetic_cells: usize,
    pub states: &'a [Primitive],
    pub boundary_fluxes: &'a BoundaryFluxes,
}

/// Watches a run, and may stop it.
pub trait Observer {
    fn iteration(&mut self, progress: &Progress) -> ControlFlow<()>;

    /// The flow at one of a transient run's output times.
    fn snapshot(&mut self, _time: f64, _cells: &[CellField]) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// Watches nothing.
impl Observer for () {
    fn iteration(&mut self, _: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// The gas in one cell.
#[derive(Clone, Copy, Debug)]
pub struct CellField {
    pub state: Primitive,
    pub heat_flux: Vec3,
    /// The pressure tensor less its isotropic part: ∫ c c f − p I.
    pub stress: Matrix3<f64>,
    /// The criterion B.
    pub breakdown: f64,
    pub kinetic: bool,
}

/// The end of a run.
#[derive(Clone, Debug)]
pub struct Solution {
    pub status: Status,
    pub continuum_iterations: usize,
    pub kinetic_iterations: usize,
    pub residual: f64,
    /// Whether a run that has not converged had stopped getting nearer.
    pub has_stalled: bool,
    pub balance: Balance,
    /// The physical time: 0 in a steady run.
    pub time: f64,
    /// The size of the velocity set, or 0 when none was used.
    pub velocities: usize,
    /// The most memory that the cells' distributions took at once.
    pub distribution_bytes: usize,
    /// One for each cell of the mesh.
    pub cells: Vec<CellField>,
    pub boundary_fluxes: BoundaryFluxes,
    /// For each boundary face, the flux of the mass that arrives at it.
    pub incident: Vec<f64>,
    /// Whether the flow is that of the rays, with no collisions.
    pub is_free_molecular: bool,
    pub warnings: Vec<Warning>,
    /// Sentences for the user about how the problem was solved, which cast no doubt on the answer.
    pub notes: Vec<String>,
    /// The seconds that each phase took.
    pub timings: Vec<(&'static str, f64)>,
}

/// A reason to doubt a solution.
#[derive(Clone, Debug)]
pub struct Warning {
    /// Whole sentences for the user, free of units, with a remedy.
    pub text: String,
    /// The cell in which the problem is worst.
    pub cell: Option<CellId>,
}

impl Warning {
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            cell: None,
        }
    }

    pub fn at(cell: CellId, text: impl Into<String>) -> Self {
        Self {
            cell: Some(cell),
            ..Self::new(text)
        }
    }
}
