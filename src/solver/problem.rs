//! A checked, dimensionless problem: lengths in the reference length, the rest as in [`crate::gas`].

use crate::gas::{Gas, Primitive};
use crate::kinetic::VelocityChoice;
use crate::mesh::Mesh;
use crate::scheme::Boundary;

/// Which cells carry a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// Those that the criterion picks.
    Augks,
    /// All.
    Ugks,
    /// None.
    Gks,
}

/// How AUGKS picks its kinetic cells.
#[derive(Clone, Copy, Debug)]
pub struct Adaptation {
    /// The paper's B, above which a cell is kinetic. By default it follows the flow's disturbance.
    pub threshold: Option<f64>,
    /// Iterations between adaptations.
    pub every: usize,
}

impl Default for Adaptation {
    fn default() -> Self {
        Self {
            threshold: None,
            every: 5,
        }
    }
}

/// When a steady run stops.
#[derive(Clone, Copy, Debug)]
pub struct Steady {
    pub tolerance: f64,
    pub max_iterations: usize,
}

impl Default for Steady {
    fn default() -> Self {
        Self {
            tolerance: 1e-6,
            max_iterations: 1000,
        }
    }
}

/// All that the solver needs.
#[derive(Clone, Debug)]
pub struct Problem {
    pub mesh: Mesh,
    pub gas: Gas,
    /// The free stream, which is also the initial state. Its density and temperature are 1.
    pub flow: Primitive,
    /// One for each patch of the mesh.
    pub boundaries: Vec<Boundary>,
    pub scheme: Scheme,
    pub adaptation: Adaptation,
    pub velocities: VelocityChoice,
    pub steady: Steady,
}
