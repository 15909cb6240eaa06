//! The GKS stage of a steady run: Newton's method on the Navier–Stokes equations, led by a [`Continuation`].

use super::state::State;
use crate::base::checkpoint::{CheckpointError, CheckpointWriter, Saved, Transfer};
use crate::control::{Aim, Continuation, Event, Observation, Verdict};
use crate::gas::{Primitive, transfer_states};
use crate::gks::Order;
use crate::implicit::PressureDamping;
use crate::solution::{Stage, Status};
use crate::start::Seed;
use crate::update::capped;

/// The Reynolds number that the stage starts from, at most.
const EASY_REYNOLDS: f64 = 200.0;
/// The Knudsen number that the stage starts from, at most.
const EASY_KNUDSEN: f64 = 0.05;
/// Gas that would strike a wall faster than this at the start is warmed, until the stream flushes it out.
const EASY_MACH: f64 = 5.0;
/// The highest temperature in a guess, over the greatest 2RT + e + U² that the gas is given.
const HOTTEST: f64 = 4.0;
/// The first CFL number from a seed at nearly the same conditions.
pub const SEED_CFL: f64 = 300.0;

pub struct GksStage {
    aim: Aim,
    /// The last state that had settled, which a guess falls back on.
    settled: Vec<Primitive>,
}

pub fn is_rarefied(state: &State) -> bool {
    state.scales.knudsen > EASY_KNUDSEN
}

impl GksStage {
    /// Begins from the present state, at first order and an easy viscosity.
    fn begin(state: &mut State, aim: Aim, is_seeded: bool) -> Self {
        let viscosity = state.problem.gas.viscosity.reference;
        let easy = match is_rarefied(state) {
            true => viscosity * EASY_KNUDSEN / state.scales.knudsen,
            false => viscosity,
        };
        state.controller.begin_gks_stage(Continuation::new(
            aim,
            viscosity,
            is_rarefied(state),
            is_seeded,
        ));
        let controls = &mut state.controller.controls;
        (controls.order, controls.viscosity) = (
            Order::First,
            easy.max(state.scales.inertia() / EASY_REYNOLDS),
        );
        Self {
            aim,
            settled: state.stepper.states.clone(),
        }
    }

    /// Begins from the problem's own initial state.
    pub fn fresh(state: &mut State, aim: Aim) -> Self {
        let stage = Self::begin(state, aim, false);
        if state.discr.walls().next().is_some() {
            for cell in &mut state.stepper.states {
                *cell = cell.heated_by((state.problem.gas.mach(cell) / EASY_MACH).powi(2).max(1.0));
            }
        }
        stage
    }

    /// Begins from another run's flow. A seed that is alike needs no continuation, and in rarefied gas it
    /// is a better guess than GKS can make.
    pub fn seeded(state: &mut State, aim: Aim, seed: &Seed) -> Self {
        state.stepper.states.clone_from(&seed.states);
        // This gives each closed part the content that the case gives it.
        let no_change = vec![Default::default(); seed.states.len()];
        state
            .stepper
            .advance(&state.discr, &mut state.controller, &no_change);
        state.log.states.clone_from(&state.stepper.states);
        let stage = Self::begin(state, aim, true);
        if seed.is_alike {
            use_true_equations(state);
            state.controller.controls.cfl_ceiling = SEED_CFL;
            state.controller.reset();
            state.controller.has_converged = aim == Aim::Guess && is_rarefied(state);
        }
        stage
    }

    /// Goes on from a checkpoint, which `state` has been loaded from already.
    pub fn restored(state: &mut State, aim: Aim, saved: Saved) -> Result<Self, CheckpointError> {
        let mut stage = Self::begin(state, aim, false);
        stage.transfer(&mut Transfer::Load(saved), state)?;
        Ok(stage)
    }

    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        state: &mut State,
    ) -> Result<(), CheckpointError> {
        state.controller.transfer_stage(transfer)?;
        transfer_states(transfer, "aid.start.settled", &mut self.settled)
    }

    /// Iterates to the stage's end, and leaves `state` with the true equations.
    pub fn converge(mut self, state: &mut State, writer: &mut dyn CheckpointWriter) -> Status {
        let status = self.iterate(state, writer);
        let is_last = self.aim != Aim::Guess || status == Status::Interrupted;
        if is_last && !matches!(status, Status::Diverged { .. }) {
            let _ = state.offer(writer, true, &mut |transfer, state| {
                self.transfer(transfer, state)
            });
        }
        use_true_equations(state);
        if self.aim == Aim::Guess {
            if status != Status::Converged {
                state.stepper.states = self.settled;
            }
            cool(state);
        }
        status
    }

    fn iterate(&mut self, state: &mut State, writer: &mut dyn CheckpointWriter) -> Status {
        loop {
            match state.controller.verdict() {
                Verdict::Converged => return Status::Converged,
                Verdict::OutOfIterations => return Status::NotConverged,
                Verdict::Continue => {}
            }
            if state
                .offer(writer, false, &mut |transfer, state| {
                    self.transfer(transfer, state)
                })
                .is_break()
            {
                return Status::Interrupted;
            }
            state.evaluate();
            let mut end = state.record(Stage::Continuum, 0);
            let events = match end {
                Some(Status::Diverged { .. }) => state.controller.observe(Observation::Divergence),
                _ if state.controller.has_converged => Vec::new(),
                _ => step(state),
            };
            if events.contains(&Event::Settled) {
                self.settled.clone_from(&state.stepper.states);
            }
            if events.contains(&Event::SeedFailed) {
                state.restart();
                *self = Self::fresh(state, self.aim);
                end.take_if(|end| matches!(end, Status::Diverged { .. }));
            }
            if let Some(end) = end {
                return end;
            }
        }
    }
}

/// Takes one step from the state whose fluxes have just been recorded.
fn step(state: &mut State) -> Vec<Event> {
    let State {
        discr,
        scales,
        stepper,
        controller,
        ..
    } = state;
    let damping = PressureDamping::at_faces(discr, &stepper.gks.reconstructions, &|_| None);
    let changes = stepper.find_step(discr, scales, controller, &damping, 0);
    stepper.advance(discr, controller, &changes);
    state.end_iteration()
}

/// Sets second order, and the gas's own viscosity.
fn use_true_equations(state: &mut State) {
    state.discr.gas = state.problem.gas.clone();
    let controls = &mut state.controller.controls;
    (controls.order, controls.viscosity) = (Order::Second, state.problem.gas.viscosity.reference);
}

/// Caps the temperatures and the speeds of a guess, to remove energy that the boundaries cannot have
/// given it.
fn cool(state: &mut State) {
    let given = state
        .problem
        .boundary_states()
        .chain(state.problem.initial.iter().copied());
    let energies = given
        .map(|gas| gas.probable_speed_squared() + gas.scalars.sum() + gas.velocity.norm_squared());
    let most = HOTTEST * energies.fold(0.0, f64::max);
    for cell in &mut state.stepper.states {
        *cell = capped(cell, most);
    }
}
