//! What a run has reached so far: its counts, its last sound state, and the observer to tell.

use super::adaptation::criterion;
use super::stopwatch::{Phase, Stopwatch};
use super::{CellField, Observer, Progress, Solution, Stage, Status};
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::{Conserved, Primitive, Variables};
use crate::mesh::{CellId, PeriodicPair};
use crate::scheme::{Domain, Gks, Order, Profile};

/// A net outflow of this size, or with this square, means that the run has diverged.
const ABSURD_FLOW: f64 = 1e48;

pub struct Log<'a> {
    pub observer: &'a mut dyn Observer,
    pub stopwatch: Stopwatch,
    pub residual: f64,
    /// All those of a steady run's present stage.
    pub residuals: Vec<f64>,
    pub time: f64,
    pub continuum_iterations: usize,
    pub kinetic_iterations: usize,
    /// The last state whose fluxes were sound, and those through the boundary.
    pub states: Vec<Primitive>,
    boundary_fluxes: Vec<Conserved>,
    interior_faces: usize,
    periodic_pairs: Vec<PeriodicPair>,
}

/// The first cell whose state or outflow has no meaning.
pub fn unsound(states: &[Primitive], outflows: &[Conserved]) -> Option<Status> {
    let sound = |(state, outflow): (&Primitive, &Conserved)| {
        let flow = outflow.mass + outflow.momentum.norm_squared() + outflow.energy.powi(2);
        state.is_valid() && flow.abs() < ABSURD_FLOW
    };
    let cell = states.iter().zip(outflows).position(|cell| !sound(cell))?;
    Some(Status::Diverged {
        cell: CellId(cell as u32),
    })
}

impl<'a> Log<'a> {
    pub fn new(
        observer: &'a mut dyn Observer,
        domain: &Domain,
        states: Vec<Primitive>,
        mut stopwatch: Stopwatch,
    ) -> Self {
        stopwatch.lap(Phase::Setup);
        Self {
            stopwatch,
            observer,
            residual: 1.0,
            residuals: Vec::new(),
            time: 0.0,
            continuum_iterations: 0,
            kinetic_iterations: 0,
            states,
            boundary_fluxes: vec![Conserved::default(); domain.boundaries().count()],
            interior_faces: domain.mesh.interior_faces,
            periodic_pairs: domain.mesh.periodic_pairs.clone(),
        }
    }

    /// Keeps a sound state with the fluxes through all faces, and tells the observer, which may end the run.
    pub fn record(
        &mut self,
        stage: Stage,
        kinetic_cells: usize,
        states: &[Primitive],
        fluxes: &[Conserved],
    ) -> Option<Status> {
        self.states.copy_from_slice(states);
        let (interior, count) = (self.interior_faces, self.boundary_fluxes.len());
        self.boundary_fluxes
            .copy_from_slice(&fluxes[interior..][..count]);
        for &PeriodicPair { sides, joined } in &self.periodic_pairs {
            for (side, sign) in sides.into_iter().zip([1.0, -1.0]) {
                self.boundary_fluxes[side.index() - interior] =
                    fluxes[joined.unwrap_or(sides[0]).index()] * sign;
            }
        }
        if self.time == 0.0 {
            if stage == Stage::Kinetic && self.kinetic_iterations == 0 {
                self.residuals.clear();
            }
            self.residuals.push(self.residual);
        }
        // The steps of a transient count as kinetic iterations, in every scheme.
        if stage == Stage::Kinetic || self.time > 0.0 {
            self.kinetic_iterations += 1;
        } else {
            self.continuum_iterations += 1;
        }
        let progress = Progress {
            iteration: self.continuum_iterations + self.kinetic_iterations,
            stage,
            time: self.time,
            residual: self.residual,
            kinetic_cells,
            boundary_fluxes: &self.boundary_fluxes,
        };
        let verdict = self.observer.iteration(&progress);
        self.stopwatch.lap(Phase::Reporting);
        verdict.is_break().then_some(Status::Interrupted)
    }

    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        transfer.value("iterations.continuum", &mut self.continuum_iterations)?;
        transfer.value("iterations.kinetic", &mut self.kinetic_iterations)?;
        transfer.value("residual", &mut self.residual)?;
        transfer.value("time", &mut self.time)?;
        transfer.list("aid.residuals", &mut self.residuals)?;
        crate::gas::transfer_states(transfer, "cells.state", &mut self.states)?;
        transfer.faces("faces.flux", &mut self.boundary_fluxes)
    }

    /// The last sound state, as it is reconstructed.
    pub fn values(&self) -> Vec<Variables> {
        self.states.iter().map(Primitive::variables).collect()
    }

    /// The last sound state, with every cell described as a continuum one.
    pub fn cells(&self, domain: &Domain) -> Vec<CellField> {
        let values = self.values();
        let profile = |cell| Profile::new(domain, &values, CellId(cell), Order::Second);
        let profiles: Vec<Profile> = (0..values.len() as u32).map(profile).collect();
        let field = |((&state, profile), breakdown)| {
            let deviation = Gks::deviation(&domain.gas, profile);
            CellField {
                state,
                heat_flux: deviation.total_heat_flux(),
                stress: deviation.stress,
                breakdown,
                kinetic: false,
            }
        };
        self.states
            .iter()
            .zip(&profiles)
            .zip(criterion(domain, &profiles))
            .map(field)
            .collect()
    }

    /// The end of the run, likewise.
    pub fn solution(&self, domain: &Domain, status: Status) -> Solution {
        Solution {
            status,
            continuum_iterations: self.continuum_iterations,
            kinetic_iterations: self.kinetic_iterations,
            residual: self.residual,
            time: self.time,
            velocities: 0,
            distribution_bytes: 0,
            cells: self.cells(domain),
            boundary_fluxes: self.boundary_fluxes.clone(),
            warnings: Vec::new(),
            timings: self.stopwatch.phases(),
        }
    }
}
