//! The unified gas-kinetic scheme: the distributions of the kinetic cells, and their fluxes.

mod balance;
mod cells;
mod distribution_source;
mod distributions;
mod equation;
mod face_terms;
mod forms;
mod kernel;
mod moments;
mod negligible;
mod reach;
mod reflections;
mod reflux;
mod region;
mod remap;
mod route;
mod saved;
mod slots;
mod solver;
mod terms;
mod transport;

pub use balance::{blend_fluxes, write_gains};
pub use cells::{KineticCells, SweepControls, continuum_stress_heat, plausible};
pub use forms::kinetic_solver;
pub use kernel::Task;
pub use solver::KineticSolver;
