//! Where the time of a run goes.

use std::time::Instant;

/// A part of the work.
#[derive(Clone, Copy, Debug)]
pub enum Phase {
    Setup,
    /// The first guess, on coarser meshes.
    CoarseStart,
    /// Reconstruction and the GKS fluxes.
    Continuum,
    /// Newton's method, in either stage.
    Newton,
    Adaptation,
    /// The terms of the kinetic equation that are found once for all velocities.
    Equilibria,
    /// The loops over velocities.
    Transport,
    Boltzmann,
    /// The free-molecular flow.
    Rays,
    /// The residual, the loads and the observer.
    Reporting,
}

const NAMES: [&str; 10] = [
    "set-up",
    "coarse start",
    "GKS fluxes",
    "implicit GKS steps",
    "adaptation",
    "discrete equilibria",
    "kinetic transport",
    "Boltzmann operator",
    "rays",
    "residual and reports",
];

pub struct Stopwatch {
    last: Instant,
    seconds: [f64; NAMES.len()],
}

impl Stopwatch {
    pub fn start() -> Self {
        Self {
            last: Instant::now(),
            seconds: Default::default(),
        }
    }

    /// Gives `phase` the time since the last lap.
    pub fn lap(&mut self, phase: Phase) {
        let now = Instant::now();
        self.seconds[phase as usize] += (now - self.last).as_secs_f64();
        self.last = now;
    }

    /// The name and the seconds of each phase that the run had.
    pub fn phases(&self) -> Vec<(&'static str, f64)> {
        NAMES
            .into_iter()
            .zip(self.seconds)
            .filter(|phase| phase.1 > 0.0)
            .collect()
    }
}
