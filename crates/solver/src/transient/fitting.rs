//! Fits the velocity set of a transient run to the states that the gas will pass through.

use super::clock;
use super::explicit::Explicit;
use crate::base::checkpoint::{self, Source};
use crate::coverage;
use crate::gas::{Collision, Primitive};
use crate::gks::Discretisation;
use crate::log::invalid_cell;
use crate::problem::{Goal, Problem, Transient};

/// The trial run stops after about this many steps times cells, and keeps this many states of each cell.
const TRIAL_WORK: usize = 10_000_000;
const TRIAL_STEPS: std::ops::RangeInclusive<usize> = 50..=4000;
const TRIAL_SAMPLES: usize = 20;

/// A run of more steps than this is never repeated for the sake of a later end time. Its trial run was cut short by
/// its steps and not by its time, and its set is as fine as any.
const MOST_REPEATED_STEPS: usize = 20_000;

/// The checkpoint section of [`Trial::horizon`].
pub const HORIZON: &str = "aid.horizon";

/// What a quick GKS run has found.
pub struct Trial {
    /// The states that the velocity set must hold.
    pub states: Vec<Primitive>,
    /// The end time, if a later one would give another set. Otherwise it is infinite.
    pub horizon: f64,
}

impl Trial {
    /// The trial of a run that needs none.
    pub const NONE: Self = Self {
        states: Vec::new(),
        horizon: f64::INFINITY,
    };

    pub fn run(problem: &Problem, discr: &mut Discretisation, end_time: f64) -> Self {
        let is_fitted = problem.velocities.axes() < problem.directions()
            || problem.collision == Collision::Boltzmann
            || problem.mesh.axisymmetric;
        let mut trial = Self::NONE;
        if !is_fitted {
            return trial;
        }
        if end_time < coverage::free_flight(problem) {
            trial.horizon = end_time;
        }
        let most =
            (TRIAL_WORK / problem.initial.len()).clamp(*TRIAL_STEPS.start(), *TRIAL_STEPS.end());
        let mut gas = Explicit::new(problem.initial.clone());
        let (mut time, mut samples) = (0.0, 0);
        for steps in 1..=most {
            let step =
                (Transient::DEFAULT_CFL * clock::sound_limit(discr, &gas.states)).min(end_time);
            discr.step = Some(step);
            gas.reconstruct(discr);
            gas.predict(discr, step);
            gas.advance(discr, step);
            time += step;
            if invalid_cell(&gas.states, &gas.outflows).is_some() {
                break;
            }
            let (elapsed, spent) = (time / end_time, steps as f64 / most as f64);
            if elapsed > spent {
                trial.horizon = end_time;
            }
            if elapsed.max(spent) * TRIAL_SAMPLES as f64 >= f64::from(samples + 1) {
                samples += 1;
                trial.states.extend(&gas.states);
            }
            if elapsed >= 1.0 {
                break;
            }
        }
        trial
    }
}

/// Whether `problem` ends later than the set of its checkpoint was fitted for. The run then starts again from t = 0,
/// which is the only way to end as an unbroken run would.
pub fn outgrows(problem: &Problem, source: &dyn Source) -> bool {
    let Goal::Transient(transient) = problem.goal else {
        return false;
    };
    checkpoint::item(source, HORIZON)
        .is_ok_and(|horizon: f64| transient.end_time > horizon * (1.0 + 1e-9))
        && checkpoint::item(source, "iterations.kinetic")
            .is_ok_and(|steps: usize| steps <= MOST_REPEATED_STEPS)
}
