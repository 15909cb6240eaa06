//! The GKS stage.
//!
//! Shocks first move into place at first order, in a gas viscous enough to have no thin layers.
//! The viscosity then goes to its true value in steps, each within the reach of Newton's method.

use super::jacobian::Damping;
use super::run::Run;
use super::stopwatch::Phase;
use super::{Stage, Status, Steady};
use crate::scheme::{Boundary, Order};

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

/// What the stage is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// The Navier–Stokes solution.
    Answer(Steady),
    /// A start for the kinetic stage, which goes on from the last settled state whatever happens.
    Guess,
}

pub fn converge(run: &mut Run, aim: Aim) -> Status {
    let mut settled = run.march.states.clone();
    let status = iterate(run, aim, &mut settled);
    run.domain.gas = run.problem.gas;
    if aim == Aim::Guess && status != Status::Converged {
        run.march.states = settled;
    }
    if aim == Aim::Guess {
        cool(run);
    }
    status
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

fn iterate(run: &mut Run, aim: Aim, settled: &mut Vec<crate::gas::Primitive>) -> Status {
    let viscosity = run.problem.gas.viscosity;
    let steady = match aim {
        Aim::Answer(steady) => steady,
        Aim::Guess => Steady {
            max_iterations: GUESS_ITERATIONS,
            ..Steady::default()
        },
    };
    let rarefied = run.scales.knudsen > EASY_KNUDSEN;
    let easy = if rarefied {
        viscosity * EASY_KNUDSEN / run.scales.knudsen
    } else {
        viscosity
    };
    run.domain.gas.viscosity = easy.max(run.scales.inertia() / EASY_REYNOLDS);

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

    let haste = usize::from(aim == Aim::Guess);
    let (mut order, mut change) = (Order::First, None);
    for iteration in 1..=steady.max_iterations {
        run.evaluate(order);
        if let Some(end) = run.record(Stage::Continuum, 0, change) {
            return end;
        }
        let arrived = order == Order::Second && run.domain.gas.viscosity == viscosity;
        if arrived && change.is_some() && run.log.residual <= steady.tolerance {
            return Status::Converged;
        }

        let damping = Damping::at_faces(&run.domain, &run.march.gks.profiles, |_| None);
        let changes = run.march.predict(&run.domain, order, &damping);
        run.march.advance(&run.domain, &changes);
        run.log.stopwatch.lap(Phase::Prediction);
        let moved = run.change();
        change = Some(moved);

        let ready = moved < SETTLED[haste] && (order == Order::Second || run.march.pace.is_long());
        if ready {
            settled.clone_from(&run.march.states);
        }
        if arrived {
            if aim == Aim::Guess && moved < GUESS_TOLERANCE && run.march.pace.is_long() {
                return Status::Converged;
            }
        } else if order == Order::First && (ready || iteration >= MOST_FIRST_ORDER) {
            if aim == Aim::Guess && rarefied {
                return Status::Converged;
            }
            (order, change) = (Order::Second, None);
            run.march.pace.restart(1e3);
        } else if ready {
            let now = run.domain.gas.viscosity;
            run.domain.gas.viscosity = viscosity.clamp(THINNER[haste] * now, THICKER * now);
            change = None;
            run.march.pace.restart(f64::INFINITY);
        }
    }
    Status::NotConverged
}
