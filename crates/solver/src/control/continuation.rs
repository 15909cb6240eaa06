//! The continuation that leads the GKS stage to its answer.
//!
//! Shocks first move into place at first order, in a gas viscous enough to have no thin layers.
//! The viscosity then goes to its true value in steps, each within the reach of Newton's method.

use super::controls::Controls;
use super::convergence::Convergence;
use super::history::History;
use super::rule::{Event, Observation, Rule};
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gks::Order;
use crate::problem::Steady;

/// The factors by which one step may lower the viscosity, for an answer and for a guess, and may raise it.
const THINNER: [f64; 2] = [0.6, 0.5];
const THICKER: f64 = 3.0;
/// A state that changes by less than this is ready for the next step. The two values are for an answer
/// and for a guess.
const SETTLED: [f64; 2] = [0.1, 0.2];
/// The most iterations at first order, and the highest CFL number with which second order begins.
const MOST_FIRST_ORDER: usize = 80;
const SECOND_ORDER_CFL: f64 = 1e3;
/// The change at which a guess is good enough, and the most iterations that it may take.
const GUESS_TOLERANCE: f64 = 0.03;
const GUESS_ITERATIONS: usize = 150;
/// A seed is given up if the state does not settle for this many iterations.
const SEED_PATIENCE: usize = 40;

/// What the GKS stage is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// The Navier–Stokes solution.
    Answer(Steady),
    /// A start for the kinetic stage, which goes on from the last settled state whatever happens.
    Guess,
}

pub struct Continuation {
    aim: Aim,
    /// The true viscosity of the gas at T = 1, which the continuation leads to.
    viscosity: f64,
    /// Whether the gas is so rarefied that a first-order guess is as good as any.
    is_rarefied: bool,
    iterations: usize,
    convergence: Convergence,
    /// While a seed is on trial, the iterations since the state last settled.
    seed_wait: Option<usize>,
}

impl Continuation {
    pub fn new(aim: Aim, viscosity: f64, is_rarefied: bool, is_seeded: bool) -> Self {
        Self {
            aim,
            viscosity,
            is_rarefied,
            iterations: 0,
            convergence: Convergence::new(match aim {
                Aim::Answer(limits) => limits,
                Aim::Guess => Steady::default(),
            }),
            seed_wait: is_seeded.then_some(0),
        }
    }

    /// Whether the equations are the true ones.
    fn has_arrived(&self, controls: &Controls) -> bool {
        controls.order == Order::Second && controls.viscosity == self.viscosity
    }

    /// Takes the next step of the continuation, if the last iteration's `change` is small enough.
    fn advance(&mut self, change: f64, controls: &mut Controls, events: &mut Vec<Event>) {
        let (is_guess, is_long, has_arrived) = (
            self.aim == Aim::Guess,
            controls.is_step_long(),
            self.has_arrived(controls),
        );
        let is_first_order = controls.order == Order::First;
        let is_ready = change < SETTLED[usize::from(is_guess)] && (is_long || !is_first_order);
        events.extend(is_ready.then_some(Event::Settled));
        self.seed_wait = match is_ready && is_long {
            true => self.seed_wait.filter(|_| !has_arrived).and(Some(0)),
            false => self.seed_wait.map(|waited| waited + 1),
        };
        if has_arrived {
            if is_guess && change < GUESS_TOLERANCE && is_long {
                return events.push(Event::Converged);
            }
        } else if is_first_order && (is_ready || self.iterations >= MOST_FIRST_ORDER) {
            if is_guess && self.is_rarefied {
                return events.push(Event::Converged);
            }
            controls.order = Order::Second;
            controls.cfl_ceiling = controls.cfl_ceiling.min(SECOND_ORDER_CFL);
            events.push(Event::EquationsChanged);
        } else if is_ready {
            let now = controls.viscosity;
            controls.viscosity = self
                .viscosity
                .clamp(THINNER[usize::from(is_guess)] * now, THICKER * now);
            events.push(Event::EquationsChanged);
        }
        if self.seed_wait.is_some_and(|waited| waited >= SEED_PATIENCE) {
            events.push(Event::SeedFailed);
        }
    }
}

impl Rule for Continuation {
    fn apply(
        &mut self,
        observation: Observation,
        history: &History,
        controls: &mut Controls,
        events: &mut Vec<Event>,
    ) {
        match (observation, history.change) {
            (Observation::Residual(_), _) => {
                self.iterations += 1;
                if self.has_arrived(controls) {
                    self.convergence
                        .apply(observation, history, controls, events);
                }
            }
            (Observation::Change, Some(change)) => self.advance(change, controls, events),
            (Observation::Divergence, _) if self.seed_wait.is_some() => {
                events.push(Event::SeedFailed)
            }
            _ => {}
        }
    }

    fn is_exhausted(&self, history: &History) -> bool {
        match self.aim {
            Aim::Answer(limits) => history.continuum_iterations >= limits.max_iterations,
            Aim::Guess => self.iterations >= GUESS_ITERATIONS,
        }
    }

    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        controls: &mut Controls,
    ) -> Result<(), CheckpointError> {
        let (mut is_second_order, mut ratio) = (
            controls.order == Order::Second,
            controls.viscosity / self.viscosity,
        );
        transfer.value("start.second_order", &mut is_second_order)?;
        transfer.value("start.viscosity", &mut ratio)?;
        transfer.validate(|| ratio > 0.0, "start.viscosity")?;
        if transfer.is_loading() {
            controls.order = if is_second_order {
                Order::Second
            } else {
                Order::First
            };
            controls.viscosity = ratio * self.viscosity;
        }
        self.convergence.transfer(transfer, controls)?;
        transfer.value("start.iterations", &mut self.iterations)?;
        transfer.value("aid.start.waited", &mut self.seed_wait)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::testing::{Trial, monitors};

    /// At first order, with a long step, and with five times the true viscosity of 0.2.
    fn start(is_rarefied: bool, is_seeded: bool) -> Trial<Continuation> {
        let mut trial = Trial::new(
            Continuation::new(Aim::Guess, 0.2, is_rarefied, is_seeded),
            1,
        );
        (trial.controls.order, trial.controls.cfl_ceiling) = (Order::First, 1e6);
        trial
    }

    fn iterate(trial: &mut Trial<Continuation>, change: f64) -> Vec<Event> {
        trial.observe(Observation::Residual(&monitors(0.0, 1.0)));
        trial.history.change = Some(change);
        trial.observe(Observation::Change)
    }

    #[test]
    fn the_order_rises_and_then_the_viscosity_halves_as_the_state_settles() {
        let mut trial = start(false, false);
        assert_eq!(iterate(&mut trial, 0.5), []);
        for viscosity in [1.0, 0.5, 0.25, 0.2] {
            assert_eq!(
                iterate(&mut trial, 0.01),
                [Event::Settled, Event::EquationsChanged]
            );
            assert_eq!(
                (trial.controls.order, trial.controls.viscosity),
                (Order::Second, viscosity)
            );
        }
        assert_eq!(
            iterate(&mut trial, 0.01),
            [Event::Settled, Event::Converged]
        );
        assert_eq!(
            iterate(&mut start(true, false), 0.01),
            [Event::Settled, Event::Converged]
        );
    }

    #[test]
    fn a_seed_fails_if_it_diverges_or_never_settles() {
        assert_eq!(start(false, false).observe(Observation::Divergence), []);
        let mut trial = start(false, true);
        assert_eq!(trial.observe(Observation::Divergence), [Event::SeedFailed]);
        assert_eq!(
            (1..100).find(|_| iterate(&mut trial, 0.5) == [Event::SeedFailed]),
            Some(SEED_PATIENCE)
        );
    }
}
