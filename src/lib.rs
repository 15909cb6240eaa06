//! Gas flow from continuum to free-molecular, by the adaptive unified gas kinetic scheme.
//!
//! Load a [`Case`], solve it, and read or write the [`Results`]. All values are in SI units.
//!
//! ```no_run
//! use augks::{Case, Earlier, Status};
//!
//! let case = Case::load_with("cases/cylinder.ron", &["flow.knudsen=0.1"])?;
//! let results = case.solve();
//! if results.summary().status == Status::Converged {
//!     println!("drag: {} N/m", results.summary().boundaries["cylinder"].force[0]);
//! }
//! results.write("results/cylinder", Earlier::Keep)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Results::field`], [`Results::surface`] and [`Results::mesh`] give the solution as flat arrays.
//!
//! [`Case::solve_with`] reports each iteration or time step to an observer. A [`Run`] also records
//! the history, a transient run's snapshots and checkpoints, as the `augks solve` command does. It can
//! be [resumed](Run::resume), or [started](Run::start_from) from the [`Seed`] of another result.
//!
//! A [`Mesh`] is for the steps before there is a case: meshing a Gmsh script, and a first case file.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod api;
mod case;
mod io;
#[cfg(test)]
#[path = "../tests/suite/property.rs"]
mod property;
mod results;

use augks_core::{boundary, gas, source, velocity};
use augks_mesh::{base, input, mesh};
use augks_solver as solver;

pub use api::*;
pub use io::{Earlier, OutputError};
pub use results::{
    Array, Balance, Divergence, Flow, InternalFlow, Loads, MeshArrays, Opening, Progress, Stage,
    Status, Summary, Totals,
};

#[cfg(feature = "bench")]
#[doc(hidden)]
pub use {api::bench, solver::boltzmann_bench};

#[cfg(feature = "fuzz")]
#[doc(hidden)]
pub use mesh::fuzz as mesh_fuzz;
