//! A checked, dimensionless problem: lengths in the reference length, the rest as in [`crate::gas`].

use crate::base::comm::Comm;
use crate::boundary::{Boundary, Properties};
use crate::gas::{Collision, GasModel, Primitive};
use crate::gks::Discretisation;
use crate::mesh::Mesh;
use crate::rays::GeometryCache;
use crate::source::Sources;
use crate::velocity::VelocityChoice;

/// Which cells carry a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// The cells that the criterion picks.
    Augks,
    /// All cells.
    Ugks,
    /// No cell.
    Gks,
    /// No cell, because no molecules collide. Rays between the surfaces give the flow.
    FreeMolecular,
}

impl Scheme {
    /// Whether the scheme may need a velocity set.
    pub fn has_velocities(self) -> bool {
        matches!(self, Self::Augks | Self::Ugks)
    }
}

/// How AUGKS picks its kinetic cells.
#[derive(Clone, Copy, Debug)]
pub struct Adaptation {
    /// The paper's B, above which a cell is kinetic. By default it follows the flow's disturbance.
    pub threshold: Option<f64>,
    /// Iterations between adaptations. A transient run promotes cells at every step regardless.
    pub every: usize,
    /// Whether a kinetic source is left out of the cells that are near equilibrium. It holds for UGKS too.
    pub has_shortcut: bool,
}

impl Default for Adaptation {
    fn default() -> Self {
        Self {
            threshold: None,
            every: 5,
            has_shortcut: true,
        }
    }
}

/// When a steady run stops.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Steady {
    pub tolerance: f64,
    /// Whether the run may end above its tolerance once its answer is final. It may if the case gives none.
    pub may_end_early: bool,
    /// Whether it then ends even while its residual falls fast. A solve whose loads alone are wanted does.
    pub ends_at_once: bool,
    pub max_iterations: usize,
}

impl Default for Steady {
    fn default() -> Self {
        Self {
            tolerance: 1e-6,
            may_end_early: true,
            ends_at_once: false,
            max_iterations: 1000,
        }
    }
}

/// A run through physical time, from 0.
#[derive(Clone, Copy, Debug)]
pub struct Transient {
    pub end_time: f64,
    /// The share of a cell that the fastest molecules cross in a step.
    pub cfl: f64,
    /// The time between snapshots. The start and the end always have one.
    pub write_every: Option<f64>,
}

impl Transient {
    pub const DEFAULT_CFL: f64 = 0.8;
}

/// What a run is to find.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    Steady(Steady),
    Transient(Transient),
}

/// All that the solver needs.
#[derive(Clone, Debug)]
pub struct Problem {
    pub mesh: Mesh,
    pub gas: GasModel,
    pub collision: Collision,
    /// The free stream. Its density and temperature are 1.
    pub flow: Primitive,
    /// The state that each cell starts in.
    pub initial: Vec<Primitive>,
    /// The condition of each patch of the mesh.
    pub boundaries: Vec<Boundary>,
    /// The source terms that [`select_sources`](crate::select_sources) finds for the mesh, the gas and the collisions.
    pub sources: Sources,
    pub scheme: Scheme,
    pub adaptation: Adaptation,
    pub velocities: VelocityChoice,
    pub goal: Goal,
    /// The bytes that a run may take.
    pub memory: f64,
    /// The rays that an earlier solve has traced, which serve again if the shapes are the same.
    pub geometry: GeometryCache,
}

/// Gas at rest is too thin a start for a steady run if a boundary has this many times its pressure.
const EMPTY: f64 = 30.0;

impl Problem {
    /// The steady equations of this problem.
    pub fn discretise(&self, comm: Comm) -> Discretisation<'_> {
        Discretisation::new(&self.mesh, &self.gas, &self.boundaries, &self.sources, comm)
    }

    /// The properties of each patch's condition.
    pub fn boundary_properties(&self) -> impl Iterator<Item = Properties> {
        self.boundaries.iter().map(|boundary| boundary.properties())
    }

    /// The state that each boundary sends into the gas, for those that have one.
    pub fn boundary_states(&self) -> impl Iterator<Item = Primitive> {
        self.boundary_properties()
            .filter_map(|properties| properties.emitted())
    }

    /// The greatest total enthalpy that the boundaries and the initial state give the gas.
    pub fn greatest_enthalpy(&self) -> f64 {
        let given = self.boundary_states().chain(self.initial.iter().copied());
        given
            .map(|state| state.total_enthalpy())
            .fold(self.flow.total_enthalpy(), f64::max)
    }

    /// The number of velocity directions that the distributions must resolve.
    pub fn directions(&self) -> usize {
        let is_on_a_line =
            self.mesh.dimension == 1 && self.velocities.axes() < 2 && !self.moves_along(1);
        match self.collision {
            Collision::Boltzmann => 3,
            Collision::Relaxation if is_on_a_line => 1,
            Collision::Relaxation => self.mesh.space().max(2),
        }
    }

    /// The gas that sets the scales of the flow. That is `flow`, unless it is only the near vacuum
    /// that a steady run's supply of gas will replace.
    pub fn filling(&self) -> Primitive {
        let supplies = self.boundary_properties().filter(|side| !side.is_solid);
        let strongest = supplies
            .filter_map(|side| side.state)
            .max_by(|a, b| a.pressure().total_cmp(&b.pressure()));
        let is_blank = matches!(self.goal, Goal::Steady(_))
            && self.flow.velocity.norm() == 0.0
            && self.initial.iter().all(|state| *state == self.flow);
        strongest
            .filter(|supply| is_blank && supply.pressure() > EMPTY * self.flow.pressure())
            .unwrap_or(self.flow)
    }

    /// Whether the initial state or any boundary gives the gas a velocity along `axis`.
    pub fn moves_along(&self, axis: usize) -> bool {
        self.boundary_states()
            .chain(self.initial.iter().copied())
            .any(|state| state.velocity[axis] != 0.0)
    }
}
