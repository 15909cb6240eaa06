//! Passes each observation to the rules, and keeps the verdict.

use super::anderson::AndersonRule;
use super::cfl::CflControl;
use super::continuation::Continuation;
use super::controls::Controls;
use super::convergence::Convergence;
use super::history::History;
use super::jacobian_age::JacobianAge;
use super::limit_cycle::LimitCycle;
use super::oscillation::Oscillation;
use super::precision::PrecisionRule;
use super::rule::{Event, Observation, Rule, Verdict};
use super::runaway::Runaway;
use super::stagnation::Stagnation;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::problem::Steady;

pub struct Controller {
    pub history: History,
    pub controls: Controls,
    /// Whether the present stage has reached its goal.
    pub has_converged: bool,
    /// Whether the loads have been found final on the present equations, though the run must go on.
    pub has_final_loads: bool,
    /// The rules of Newton's method, which both stages have.
    newton_rules: Vec<Box<dyn Rule>>,
    stage_rules: Vec<Box<dyn Rule>>,
}

impl Controller {
    /// A controller for a mesh of `cells` cells and a gas of this viscosity. No stage has begun yet.
    pub fn new(cells: usize, viscosity: f64) -> Self {
        Self {
            history: History::default(),
            controls: Controls::new(cells, viscosity),
            has_converged: false,
            has_final_loads: false,
            newton_rules: vec![
                Box::new(CflControl::default()),
                Box::new(JacobianAge::default()),
                Box::new(Oscillation::new(cells)),
            ],
            stage_rules: Vec::new(),
        }
    }

    /// Installs the rule of the GKS stage.
    pub fn begin_gks_stage(&mut self, continuation: Continuation) {
        self.stage_rules = vec![Box::new(continuation)];
    }

    /// Installs the rules of the kinetic stage.
    pub fn begin_kinetic_stage(&mut self, limits: Steady, precision: PrecisionRule) {
        self.stage_rules = vec![
            Box::new(Convergence::new(limits)),
            Box::new(Runaway::default()),
            Box::new(precision),
            Box::new(Stagnation::default()),
            Box::new(LimitCycle::default()),
            Box::new(AndersonRule::default()),
        ];
    }

    pub fn verdict(&self) -> Verdict {
        if self.has_converged {
            Verdict::Converged
        } else if self
            .stage_rules
            .iter()
            .any(|rule| rule.is_exhausted(&self.history))
        {
            Verdict::OutOfIterations
        } else {
            Verdict::Continue
        }
    }

    /// Applies every rule, and returns what they have decided.
    pub fn observe(&mut self, observation: Observation) -> Vec<Event> {
        let mut events = Vec::new();
        for rule in self.newton_rules.iter_mut().chain(&mut self.stage_rules) {
            rule.apply(observation, &self.history, &mut self.controls, &mut events);
        }
        if events.contains(&Event::EquationsChanged) {
            self.reset();
        }
        self.has_final_loads |= events.contains(&Event::Final);
        self.has_converged |= events.contains(&Event::Converged);
        events
    }

    /// Resets every rule, because the equations have changed.
    pub fn reset(&mut self) {
        (
            self.history.change,
            self.has_converged,
            self.has_final_loads,
        ) = (None, false, false);
        for rule in self.newton_rules.iter_mut().chain(&mut self.stage_rules) {
            rule.reset(&mut self.controls);
        }
    }

    /// Saves or loads the history and the rules that both stages share. The controls do not affect a
    /// converged state, but the path to that state picks the velocity set and the kinetic cells, so a
    /// resumed run must keep to that path.
    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        self.history.transfer(transfer)?;
        transfer.value("moved", &mut self.history.change)?;
        transfer.value("converged", &mut self.has_converged)?;
        // A checkpoint without this aid was judged by its residual alone, and must be judged again.
        let mut is_judged = !transfer.is_loading();
        transfer.value("aid.judged", &mut is_judged)?;
        self.has_converged &= is_judged;
        self.newton_rules
            .iter_mut()
            .try_for_each(|rule| rule.transfer(transfer, &mut self.controls))
    }

    /// Saves or loads the rules of the stage that has begun.
    pub fn transfer_stage(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        self.stage_rules
            .iter_mut()
            .try_for_each(|rule| rule.transfer(transfer, &mut self.controls))
    }
}
