//! The contract that every rule of the controller keeps.

use super::controls::Controls;
use super::history::History;
use crate::balance::Balance;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::{Primitive, Variables};
use crate::gks::Domain;

/// What the solver has just seen, in the order in which an iteration reports them.
#[derive(Clone, Copy)]
pub enum Observation<'a> {
    /// The distributions are about to be swept. `fits_single` says whether every density is within the
    /// range of single precision.
    Sweep { fits_single: bool },
    /// [`History::residual`] is new, and these are the monitors of the same state.
    Residual(&'a Monitors),
    /// The state of some cell is no longer valid.
    Divergence,
    /// A synthetic acceleration is about to be found, with this mean weight over the cells.
    Acceleration { mean_weight: f64 },
    /// Newton's method proposes a step.
    ProposedStep(&'a Step),
    /// No rule has rejected the proposed step.
    AcceptedStep(&'a Step),
    /// The sweeps and the acceleration together ask for a change with this sum of squares.
    Request { squared_size: f64 },
    /// The state has been updated. `is_whole` says which cells could take their change whole.
    Update {
        domain: &'a Domain<'a>,
        is_whole: &'a [bool],
    },
    /// How each cell moved in a kinetic iteration.
    Motion(&'a Motion<'a>),
    /// [`History::change`] is new, and the iteration is over.
    Change,
}

/// The figures by which a run is judged, beside its residual.
pub struct Monitors {
    pub balance: Balance,
    /// The components of the loads on each boundary, and the totals of mass and energy.
    pub figures: Vec<Figure>,
    pub has_walls: bool,
    /// The share of the energy that is in cells whose total enthalpy no boundary could give them.
    pub impossible_share: f64,
}

/// A number that must settle, with the size that its changes are measured against.
#[derive(Clone, Copy)]
pub struct Figure {
    pub value: f64,
    pub scale: f64,
}

/// A step of Newton's method.
pub struct Step {
    /// The change in each cell, as in [`Variables::relative_change`].
    pub changes: Vec<Variables>,
    /// The root mean square of `changes`, with none counted as more than 1.
    pub mean_change: f64,
    /// The share of the residual that the linear solver left.
    pub unsolved: f64,
    /// The share of the cells for which the change is too large to take whole.
    pub cut_share: f64,
}

/// The state of each cell before and after an iteration.
pub struct Motion<'a> {
    pub before: &'a [Primitive],
    pub after: &'a [Primitive],
    /// How much a cell counts in the residual.
    pub weight: &'a dyn Fn(usize) -> f64,
    /// Whether a cell is thinner than its mean free path.
    pub is_rarefied: &'a dyn Fn(usize) -> bool,
}

/// Something that a rule has decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The step must be found again, with the shorter pseudo-time step now set.
    StepRejected,
    /// The state is steady enough to fall back on.
    Settled,
    /// The order or the viscosity has changed, so every rule is reset.
    EquationsChanged,
    /// The state that the run was seeded with leads nowhere.
    SeedFailed,
    /// The residual has stagnated while the flow still moves.
    Stagnation,
    /// Some cells swing to and fro without settling.
    LimitCycle,
    /// The state is one that no boundary could have caused.
    Runaway,
    /// The loads are final, but the residual is above the tolerance that the case gives.
    Final,
    /// The stage has reached its goal.
    Converged,
}

/// Whether a stage goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Continue,
    Converged,
    OutOfIterations,
}

pub trait Rule: Send + Sync {
    /// Adjusts `controls` for what has been observed, and adds any decisions to `events`.
    fn apply(
        &mut self,
        observation: Observation,
        history: &History,
        controls: &mut Controls,
        events: &mut Vec<Event>,
    );

    /// Forgets the past, because the equations have changed.
    fn reset(&mut self, _controls: &mut Controls) {}

    /// Whether the stage has had all the iterations that this rule allows.
    fn is_exhausted(&self, _history: &History) -> bool {
        false
    }

    /// Saves or loads the rule's own state, and the controls that it sets.
    fn transfer(
        &mut self,
        _transfer: &mut Transfer,
        _controls: &mut Controls,
    ) -> Result<(), CheckpointError> {
        Ok(())
    }
}
