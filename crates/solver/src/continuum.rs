//! The GKS stage.
//!
//! Shocks first move into place at first order, in a gas viscous enough to have no thin layers.
//! The viscosity then goes to its true value in steps, each within the reach of Newton's method.

use super::jacobian::Damping;
use super::run::{Run, first_march};
use super::stopwatch::Phase;
use super::{Stage, Status, Steady};
use crate::base::checkpoint::{CheckpointError, CheckpointWriter, Transfer};
use crate::gas::Primitive;
use crate::scheme::{Boundary, Order};
use crate::{Seed, Start};

/// The Reynolds number that the stage starts from, at most, and likewise the Knudsen number.
const EASY_REYNOLDS: f64 = 200.0;
const EASY_KNUDSEN: f64 = 0.05;

/// Gas that would strike a wall faster than this at the start is warmed, until the stream flushes it out.
const EASY_MACH: f64 = 5.0;

/// The most that one step lowers the viscosity, for an answer and for a guess, and raises it.
const THINNER: [f64; 2] = [0.6, 0.5];
const THICKER: f64 = 3.0;

/// A state that changes by less than this is ready for the next step.
const SETTLED: [f64; 2] = [0.1, 0.2];
const MOST_FIRST_ORDER: usize = 80;

/// The change at which a guess is good enough, and the most iterations that it may take.
const GUESS_TOLERANCE: f64 = 0.03;
const GUESS_ITERATIONS: usize = 150;

/// The highest temperature in a guess, over the greatest T + U² that the gas is given.
const HOTTEST: f64 = 4.0;

/// A seed is given up if the state does not settle for this many iterations.
const SEED_PATIENCE: usize = 40;
/// The first pseudo-time step from a seed at nearly the same conditions, in CFL steps.
const SEED_STEP: f64 = 300.0;

/// What the stage is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// The Navier–Stokes solution.
    Answer(Steady),
    /// A start for the kinetic stage, which goes on from the last settled state whatever happens.
    Guess,
}

/// The stage from the problem's own start, with no checkpoints.
#[cfg(feature = "bench")]
pub fn converge(run: &mut Run, aim: Aim) -> Status {
    Course::afresh(run, aim).converge(run, &mut ())
}

/// Takes from a guess any heat that the boundaries cannot have given it.
fn cool(run: &mut Run) {
    let problem = run.problem;
    let given = problem.boundaries.iter().filter_map(Boundary::emitted);
    let energies = given.chain(problem.initial.iter().copied());
    let most = HOTTEST
        * energies
            .map(|state| state.temperature + state.rotation + state.velocity.norm_squared())
            .fold(0.0, f64::max);
    for state in &mut run.march.states {
        (state.temperature, state.rotation) =
            (state.temperature.min(most), state.rotation.min(most));
        state.velocity = state.velocity.cap_magnitude(most.sqrt());
    }
}

/// How far the stage has come. Its present viscosity is the domain's.
pub struct Course {
    aim: Aim,
    order: Order,
    iterations: usize,
    /// The last state that was ready for a next step.
    settled: Vec<Primitive>,
    /// While a seed is on trial: the iterations since then.
    waited: Option<usize>,
}

fn is_rarefied(run: &Run) -> bool {
    run.scales.knudsen > EASY_KNUDSEN
}

impl Course {
    /// A `start` from a checkpoint has been transferred to `run` already.
    pub fn begin(run: &mut Run, aim: Aim, start: Start) -> Result<Self, CheckpointError> {
        Ok(match start {
            Start::Afresh => Self::afresh(run, aim),
            Start::Seeded(seed) => Self::seeded(run, aim, seed),
            Start::Resumed(saved) | Start::Forked(saved) => {
                let mut course = Self::easy(run, aim);
                course.transfer(&mut Transfer::Load(saved), run)?;
                course
            }
        })
    }

    /// From the present state, at first order and the easy viscosity.
    fn easy(run: &mut Run, aim: Aim) -> Self {
        let viscosity = run.problem.gas.viscosity;
        let easy = if is_rarefied(run) {
            viscosity * EASY_KNUDSEN / run.scales.knudsen
        } else {
            viscosity
        };
        run.domain.gas.viscosity = easy.max(run.scales.inertia() / EASY_REYNOLDS);
        Self {
            aim,
            order: Order::First,
            iterations: 0,
            settled: run.march.states.clone(),
            waited: None,
        }
    }

    fn afresh(run: &mut Run, aim: Aim) -> Self {
        let course = Self::easy(run, aim);
        if run
            .domain
            .boundaries()
            .any(|(_, boundary)| boundary.is_wall())
        {
            for state in &mut run.march.states {
                let warming = (run.domain.gas.mach(state) / EASY_MACH).powi(2).max(1.0);
                state.temperature *= warming;
                state.rotation *= warming;
            }
        }
        course
    }

    /// A seed that is alike needs no easy steps. In rarefied gas it is a better guess than GKS can make.
    fn seeded(run: &mut Run, aim: Aim, seed: &Seed) -> Self {
        run.march.states.clone_from(&seed.states);
        // This gives each closed part the content that the case gives it.
        let nothing = vec![Default::default(); seed.states.len()];
        run.march.advance(&run.domain, &nothing);
        run.log.states.clone_from(&run.march.states);
        let mut course = Self::easy(run, aim);
        course.waited = Some(0);
        if seed.is_alike {
            course.order = Order::Second;
            run.domain.gas = run.problem.gas;
            run.march.pace.hasten(SEED_STEP);
            run.has_converged = aim == Aim::Guess && is_rarefied(run);
        }
        course
    }

    fn transfer(&mut self, transfer: &mut Transfer, run: &mut Run) -> Result<(), CheckpointError> {
        let (mut is_second, viscosity) =
            (self.order == Order::Second, &mut run.domain.gas.viscosity);
        transfer.value("start.second_order", &mut is_second)?;
        self.order = if is_second {
            Order::Second
        } else {
            Order::First
        };
        let mut ratio = *viscosity / run.problem.gas.viscosity;
        transfer.value("start.viscosity", &mut ratio)?;
        transfer.insist(|| ratio > 0.0, "start.viscosity")?;
        if transfer.is_loading() {
            *viscosity = ratio * run.problem.gas.viscosity;
        }
        transfer.value("start.iterations", &mut self.iterations)?;
        transfer.value("aid.start.waited", &mut self.waited)?;
        crate::gas::transfer_states(transfer, "aid.start.settled", &mut self.settled)
    }

    pub fn converge(mut self, run: &mut Run, writer: &mut dyn CheckpointWriter) -> Status {
        let status = self.iterate(run, writer);
        let is_last = self.aim != Aim::Guess || status == Status::Interrupted;
        if is_last && !matches!(status, Status::Diverged { .. }) {
            let _ = run.offer(writer, true, |transfer, run| self.transfer(transfer, run));
        }
        run.domain.gas = run.problem.gas;
        if self.aim == Aim::Guess && status != Status::Converged {
            run.march.states = self.settled;
        }
        if self.aim == Aim::Guess {
            cool(run);
        }
        status
    }

    fn iterate(&mut self, run: &mut Run, writer: &mut dyn CheckpointWriter) -> Status {
        while !run.has_converged {
            let is_spent = match self.aim {
                Aim::Answer(steady) => run.log.continuum_iterations >= steady.max_iterations,
                Aim::Guess => self.iterations >= GUESS_ITERATIONS,
            };
            if is_spent {
                return Status::NotConverged;
            }
            let verdict = run.offer(writer, false, |transfer, run| self.transfer(transfer, run));
            if verdict.is_break() {
                return Status::Interrupted;
            }

            run.evaluate(self.order);
            let end = run.record(Stage::Continuum, 0, run.moved);
            let has_diverged = matches!(end, Some(Status::Diverged { .. }));
            if !has_diverged {
                self.step(run);
            }
            let is_lost = |waited| has_diverged || waited >= SEED_PATIENCE;
            if self.waited.is_some_and(is_lost) && !run.has_converged {
                (run.march, run.moved) = (first_march(run.problem, &run.domain), None);
                *self = Self::afresh(run, self.aim);
                if has_diverged {
                    continue;
                }
            }
            if let Some(end) = end {
                return end;
            }
        }
        Status::Converged
    }

    /// Goes on from the state whose fluxes have just been recorded, unless that is the answer.
    fn step(&mut self, run: &mut Run) {
        self.iterations += 1;
        let (viscosity, is_guess) = (run.problem.gas.viscosity, self.aim == Aim::Guess);
        let tolerance = match self.aim {
            Aim::Answer(steady) => steady.tolerance,
            Aim::Guess => Steady::default().tolerance,
        };
        let arrived = self.order == Order::Second && run.domain.gas.viscosity == viscosity;
        if arrived && run.moved.is_some() && run.log.residual <= tolerance {
            run.has_converged = true;
            return;
        }

        let damping = Damping::at_faces(&run.domain, &run.march.gks.profiles, |_| None);
        let changes = run.march.predict(&run.domain, self.order, &damping);
        run.march.advance(&run.domain, &changes);
        run.log.stopwatch.lap(Phase::Prediction);
        let moved = run.change();
        run.moved = Some(moved);

        let (haste, is_long) = (usize::from(is_guess), run.march.pace.is_long());
        let ready = moved < SETTLED[haste] && (self.order == Order::Second || is_long);
        if ready {
            self.settled.clone_from(&run.march.states);
        }
        self.waited = match ready && is_long {
            true => self.waited.filter(|_| !arrived).and(Some(0)),
            false => self.waited.map(|waited| waited + 1),
        };
        if arrived {
            run.has_converged = is_guess && moved < GUESS_TOLERANCE && is_long;
        } else if self.order == Order::First && (ready || self.iterations >= MOST_FIRST_ORDER) {
            if is_guess && is_rarefied(run) {
                run.has_converged = true;
                return;
            }
            (self.order, run.moved) = (Order::Second, None);
            run.march.pace.restart(1e3);
        } else if ready {
            let now = run.domain.gas.viscosity;
            run.domain.gas.viscosity = viscosity.clamp(THINNER[haste] * now, THICKER * now);
            run.moved = None;
            run.march.pace.restart(f64::INFINITY);
        }
    }
}
