//! What a run has reached so far: its last valid state, and the observer to tell.

use crate::adaptation::breakdown_indicator;
use crate::balance::Balance;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::control::History;
use crate::gas::{Conserved, Primitive, Variables, transfer_states};
use crate::gks::{Discretisation, Gks, reconstruct_all};
use crate::loads::BoundaryFluxes;
use crate::mesh::{CellId, Mesh, PeriodicPair};
use crate::scales::Scales;
use crate::solution::{CellField, Observer, Progress, Solution, Stage, Status};
use crate::stopwatch::{Phase, Stopwatch};

/// A net outflow of this size, or with this square, means that the run has diverged.
const ABSURD_FLOW: f64 = 1e48;

pub struct Log<'a> {
    pub observer: &'a mut dyn Observer,
    pub stopwatch: Stopwatch,

    /// The last state whose fluxes were valid.
    pub states: Vec<Primitive>,
    /// The flux through each boundary face in that state.
    pub boundary_fluxes: BoundaryFluxes,
    /// The fluxes that the observer is shown, while those of the iterations are not the problem's own.
    pub shown: Option<BoundaryFluxes>,
    mesh: &'a Mesh,
}

/// The first cell whose state or outflow has no meaning.
pub fn invalid_cell(states: &[Primitive], outflows: &[Conserved]) -> Option<Status> {
    let valid = |(state, outflow): (&Primitive, &Conserved)| {
        let flow = outflow.mass + outflow.momentum.norm_squared() + outflow.energy.powi(2);
        state.is_valid() && flow.abs() < ABSURD_FLOW
    };
    let cell = states.iter().zip(outflows).position(|cell| !valid(cell))?;
    Some(Status::Diverged {
        cell: CellId(cell as u32),
    })
}

impl<'a> Log<'a> {
    pub fn new(
        observer: &'a mut dyn Observer,
        mesh: &'a Mesh,
        states: Vec<Primitive>,
        mut stopwatch: Stopwatch,
    ) -> Self {
        stopwatch.lap(Phase::Setup);
        Self {
            stopwatch,
            observer,

            states,
            boundary_fluxes: BoundaryFluxes {
                gauge: vec![Conserved::default(); mesh.faces.len() - mesh.interior_faces],
                datum: 0.0,
            },
            shown: None,
            mesh,
        }
    }

    /// Keeps a valid state with the fluxes through all faces and their datum, and tells the observer, which may end
    /// the run.
    pub fn record(
        &mut self,
        history: &History,
        stage: Stage,
        kinetic_cells: usize,
        states: &[Primitive],
        (fluxes, datum): (&[Conserved], f64),
    ) -> Option<Status> {
        self.states.copy_from_slice(states);
        self.boundary_fluxes.datum = datum;
        let (interior, kept) = (self.mesh.interior_faces, &mut self.boundary_fluxes.gauge);
        kept.copy_from_slice(&fluxes[interior..self.mesh.faces.len()]);
        for &PeriodicPair { sides, joined } in &self.mesh.periodic_pairs {
            for (side, sign) in sides.into_iter().zip([1.0, -1.0]) {
                kept[side.index() - interior] = fluxes[joined.unwrap_or(sides[0]).index()] * sign;
            }
        }
        self.show(history, stage, kinetic_cells, states, None)
    }

    /// Tells the observer of an iteration that has these `fluxes`, or else those last recorded.
    pub fn show(
        &mut self,
        history: &History,
        stage: Stage,
        kinetic_cells: usize,
        states: &[Primitive],
        fluxes: Option<&BoundaryFluxes>,
    ) -> Option<Status> {
        let progress = Progress {
            iteration: history.continuum_iterations + history.kinetic_iterations,
            stage,
            time: history.time,
            residual: history.residual,
            kinetic_cells,
            states,
            boundary_fluxes: fluxes
                .or(self.shown.as_ref())
                .unwrap_or(&self.boundary_fluxes),
        };
        let verdict = self.observer.iteration(&progress);
        self.stopwatch.lap(Phase::Reporting);
        verdict.is_break().then_some(Status::Interrupted)
    }

    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        transfer_states(transfer, "cells.state", &mut self.states)?;
        self.boundary_fluxes.transfer(transfer, self.mesh)
    }

    /// The last valid state, in the variables that are reconstructed.
    pub fn values(&self) -> Vec<Variables> {
        self.states.iter().map(Primitive::variables).collect()
    }

    /// The last valid state, with every cell described as a continuum one.
    pub fn cells(&self, discr: &Discretisation) -> Vec<CellField> {
        let values = self.values();
        let reconstructions = reconstruct_all(discr, &values);
        let field = |((&state, reconstruction), breakdown)| {
            let stress_heat = Gks::stress_heat(&discr.gas, reconstruction);
            CellField {
                state,
                heat_flux: stress_heat.total_heat_flux(),
                stress: stress_heat.stress,
                breakdown,
                kinetic: false,
            }
        };
        self.states
            .iter()
            .zip(&reconstructions)
            .zip(breakdown_indicator(discr, &reconstructions))
            .map(field)
            .collect()
    }

    /// The end of the run, with every cell described as a continuum one.
    pub fn solution(
        &self,
        discr: &Discretisation,
        scales: &Scales,
        history: &History,
        status: Status,
    ) -> Solution {
        let values = self.values();
        let faces: Vec<_> = discr.boundary_faces().map(|(face, _)| face).collect();
        Solution {
            incident: Gks::arriving_masses(discr, &values, &faces),
            is_free_molecular: false,
            status,
            continuum_iterations: history.continuum_iterations,
            kinetic_iterations: history.kinetic_iterations,
            residual: history.residual,
            has_stalled: false,
            balance: Balance::new(discr, scales, &self.states, &self.boundary_fluxes.gauge),
            time: history.time,
            velocities: 0,
            distribution_bytes: 0,
            cells: self.cells(discr),
            boundary_fluxes: self.boundary_fluxes.clone(),
            warnings: Vec::new(),
            notes: Vec::new(),
            timings: self.stopwatch.phases(),
        }
    }
}
