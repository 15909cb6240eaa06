//! Fits the velocity set of a transient run to the states that the gas will pass through before its end.

use super::clock;
use super::explicit::Explicit;
use crate::base::checkpoint::{self, Source};
use crate::coverage;
use crate::gas::{Collision, Primitive};
use crate::gks::Discretisation;
use crate::log::invalid_cell;
use crate::problem::{Goal, Problem, Scheme, Transient};

/// The trial run stops after about this many steps times cells, and keeps this many states of each cell.
const TRIAL_WORK: usize = 10_000_000;
const TRIAL_STEPS: std::ops::RangeInclusive<usize> = 50..=4000;
const TRIAL_SAMPLES: usize = 20;

/// Beyond this many steps, landing on the end time changes each by too little to matter.
const FEW_STEPS: usize = 1000;

/// A run of more steps than this is never repeated for the sake of a later end time. Its trial run was cut short by
/// its steps and not by its time, and its set is as fine as any.
const MOST_REPEATED_STEPS: usize = 20_000;

/// The checkpoint section of [`Trial::horizon`].
pub const HORIZON: &str = "aid.horizon";

/// What a quick GKS run has found.
pub struct Trial {
    /// The states that the velocity set must hold.
    pub states: Vec<Primitive>,
    /// The end time, and the most steps that are worth taking again if it is put off. They are 0 if a later end would
    /// give the same set and the same steps.
    pub horizon: (f64, usize),
}

impl Trial {
    /// The trial of a run that needs none.
    pub const NONE: Self = Self {
        states: Vec::new(),
        horizon: (0.0, 0),
    };

    pub fn run(problem: &Problem, discr: &mut Discretisation, transient: Transient) -> Self {
        let end_time = transient.end_time;
        let is_fitted = problem.velocities.axes() < problem.directions()
            || problem.collision == Collision::Boltzmann
            || problem.mesh.axisymmetric;
        let mut trial = Self::NONE;
        let most =
            (TRIAL_WORK / problem.initial.len()).clamp(*TRIAL_STEPS.start(), *TRIAL_STEPS.end());
        // The steps are shortened to land on the end time. That is felt only if they are few.
        let outputs = transient.write_every.map_or(0.5, |every| end_time / every);
        if (outputs - outputs.round()).abs() > 1e-9 {
            trial.horizon = (end_time, FEW_STEPS.min(most));
        }
        if !is_fitted || problem.scheme == Scheme::Gks {
            return trial;
        }
        if end_time < coverage::free_flight(problem) {
            trial.horizon = (end_time, MOST_REPEATED_STEPS);
        }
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
                trial.horizon = (end_time, MOST_REPEATED_STEPS);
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

/// Whether `problem` ends later than the set or the steps of its checkpoint were fitted for. The run then starts again from t = 0,
/// which is the only way to end as an unbroken run would.
pub fn outgrows(problem: &Problem, source: &dyn Source) -> bool {
    let Goal::Transient(transient) = problem.goal else {
        return false;
    };
    let (end_time, most): (f64, usize) = checkpoint::item(source, HORIZON).unwrap_or_default();
    let steps = ["iterations.continuum", "iterations.kinetic"]
        .map(|name| checkpoint::item::<usize>(source, name).unwrap_or(most));
    transient.end_time > end_time * (1.0 + 1e-9) && steps[0] + steps[1] < most
}
