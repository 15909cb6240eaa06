//! What both stages of a steady run share: its state, its residual and its record.

use super::adaptation::criterion;
use super::march::March;
use super::scales::Scales;
use super::{CellField, Observer, Problem, Progress, Solution, Stage, Status};
use crate::gas::{Conserved, Deviation, Primitive};
use crate::scheme::{Domain, Gks, Order};

pub struct Run<'a, const N: usize> {
    pub problem: &'a Problem,
    pub domain: Domain<'a>,
    pub scales: Scales,
    pub march: March<N>,
    pub residual: f64,
    observer: &'a mut dyn Observer,
    continuum_iterations: usize,
    kinetic_iterations: usize,
    /// The last state whose fluxes were sound, and those through the boundary.
    sound_states: Vec<Primitive>,
    boundary_fluxes: Vec<Conserved>,
}

impl<'a, const N: usize> Run<'a, N> {
    pub fn new(problem: &'a Problem, observer: &'a mut dyn Observer) -> Self {
        let domain = Domain::new(&problem.mesh, problem.gas, &problem.boundaries);
        let states = problem.initial.clone();
        Self {
            problem,
            scales: Scales::new(problem, &domain),
            march: March::new(&domain, states.clone()),
            residual: 1.0,
            observer,
            continuum_iterations: 0,
            kinetic_iterations: 0,
            sound_states: states,
            boundary_fluxes: vec![Conserved::default(); domain.boundaries().count()],
            domain,
        }
    }

    /// How far the state has moved since it was last recorded.
    pub fn change(&self) -> f64 {
        self.scales.change(&self.sound_states, &self.march.states)
    }

    /// Balances the fluxes just found, and tells the observer. Returns the run's end, if this is it.
    ///
    /// The residual is the larger of the imbalance and the last `change`. The imbalance alone is
    /// tiny for an error that only diffuses away, and the change alone for a short step.
    pub fn record(
        &mut self,
        stage: Stage,
        kinetic_cells: usize,
        change: Option<f64>,
    ) -> Option<Status> {
        if let Err(cell) = self.march.balance(&self.domain) {
            return Some(Status::Diverged { cell });
        }
        let march = &self.march;
        let imbalance = self
            .scales
            .imbalance(&self.domain, &march.states, &march.outflows);
        self.residual = imbalance.max(change.unwrap_or(0.0));
        self.sound_states.clone_from(&march.states);
        self.boundary_fluxes
            .copy_from_slice(&march.fluxes[self.domain.mesh.interior_faces..]);
        match stage {
            Stage::Continuum => self.continuum_iterations += 1,
            Stage::Kinetic => self.kinetic_iterations += 1,
        }
        let progress = Progress {
            iteration: self.continuum_iterations + self.kinetic_iterations,
            stage,
            time: 0.0,
            residual: self.residual,
            kinetic_cells,
            boundary_fluxes: &self.boundary_fluxes,
        };
        self.observer
            .iteration(&progress)
            .is_break()
            .then_some(Status::Interrupted)
    }

    /// The last sound state, with every cell described as a continuum one.
    pub fn solution(&mut self, status: Status) -> Solution {
        self.march.states.clone_from(&self.sound_states);
        self.march.evaluate(&self.domain, Order::Second);
        let profiles = &self.march.gks.profiles;
        let field = |((&state, profile), breakdown)| {
            let Deviation { stress, heat_flux } = Gks::deviation(&self.domain.gas, profile);
            CellField {
                state,
                heat_flux,
                stress,
                breakdown,
                kinetic: false,
            }
        };
        let mut warnings = Vec::new();
        if status == Status::NotConverged && self.march.shortened > 0 {
            warnings.push(format!(
                "The last step was cut short in {} cells, to keep their density and temperature positive. \
                 If more iterations do not clear this, refine the mesh at shocks and sharp corners.",
                self.march.shortened
            ));
        }
        Solution {
            status,
            continuum_iterations: self.continuum_iterations,
            kinetic_iterations: self.kinetic_iterations,
            residual: self.residual,
            time: 0.0,
            velocities: 0,
            distribution_bytes: 0,
            cells: self
                .sound_states
                .iter()
                .zip(profiles)
                .zip(criterion(&self.domain, profiles))
                .map(field)
                .collect(),
            boundary_fluxes: self.boundary_fluxes.clone(),
            warnings,
        }
    }
}
