//! What an observer learns of each iteration or time step.

use super::summary::Loads;
use super::surface::walls;
use crate::case::Case;
use crate::solver;
use std::fmt;

/// The two stages of a steady run. A transient run stays in one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The first stage, with GKS in every cell.
    Continuum,
    /// The second stage, with distribution functions in the cells where the scheme needs them.
    Kinetic,
}

impl fmt::Display for Stage {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::Continuum => "continuum",
            Self::Kinetic => "kinetic",
        })
    }
}

/// One finished iteration or time step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The number of the iteration or the time step, counted from 1 through both stages.
    pub iteration: usize,
    /// The stage that the iteration belongs to.
    pub stage: Stage,
    /// The physical time in s, which is 0 in a steady run.
    pub time: f64,
    /// The imbalance of the fluxes, which a steady run compares with its tolerance.
    pub residual: f64,
    /// The number of cells that carry a distribution function.
    pub kinetic_cells: usize,
    /// The drag coefficient of all walls together. None with no walls, or with the flow at rest.
    pub cd: Option<f64>,
    /// The loads on each patch of the mesh.
    pub(crate) loads: Vec<Loads>,
}

impl Progress {
    pub(crate) fn new(case: &Case, progress: &solver::Progress) -> Self {
        let loads = Loads::of_patches(case, progress.boundary_fluxes);
        Self {
            iteration: progress.iteration,
            stage: match progress.stage {
                solver::Stage::Continuum => Stage::Continuum,
                solver::Stage::Kinetic => Stage::Kinetic,
            },
            time: case.units.clock(progress.time),
            residual: progress.residual,
            kinetic_cells: progress.kinetic_cells,
            cd: walls(case)
                .filter_map(|wall| loads[wall.index()].cd)
                .reduce(|sum, cd| sum + cd),
            loads,
        }
    }
}
