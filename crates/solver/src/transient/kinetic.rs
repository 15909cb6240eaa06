//! The transient kinetic solver: kinetic cells that follow the waves.

use super::clock;
use super::explicit::Explicit;
use crate::adaptation::breakdown_indicator;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::distributions::Distributions;
use crate::gas::{Primitive, Reconstruction};
use crate::gks::Discretisation;
use crate::mesh::CellId;
use crate::precision;
use crate::problem::Problem;
use crate::scales::Scales;
use crate::solution::Status;
use crate::stopwatch::{Phase, Stopwatch};
use crate::ugks::{SweepControls, Task, blend_fluxes, continuum_stress_heat, write_gains};
use crate::velocity::{Coverage, Precision, SetView};

/// About the departure from the Chapman–Enskog form that a unit of σ/p or q/(p√(2RT)) stands for.
const PER_STRESS: f64 = 0.5;

pub struct TransientKinetic {
    pub distributions: Distributions,
    controls: SweepControls,
    /// The time in which the set's fastest molecules cross a cell.
    pub flight_limit: f64,
    /// Whether the steps may be in single precision.
    allows_single: bool,
}

fn flight_limit(discr: &Discretisation, set: &dyn SetView) -> f64 {
    clock::flight_limit(
        discr,
        &set.outermost(discr.mesh.dimension),
        set.fastest_turn(),
    )
}

impl TransientKinetic {
    /// Makes the velocity set and the first kinetic cells, which start in equilibrium. `cfl` is the CFL
    /// number of the time steps.
    pub fn new(
        problem: &Problem,
        discr: &Discretisation,
        coverage: &Coverage,
        scales: &Scales,
        cfl: f64,
    ) -> Result<Self, Status> {
        let mut distributions = Distributions::new(problem, discr, scales, coverage);
        let flight_limit = flight_limit(discr, distributions.solver.set());
        let allows_single =
            precision::is_transient_single(problem, &discr.domain, scales, cfl * flight_limit);
        if allows_single {
            distributions.pack();
        }
        let mut gas = Explicit::new(problem.initial.clone());
        gas.reconstruct(discr);
        let reconstructions = &gas.start.reconstructions;
        distributions.mask.follow(
            discr,
            reconstructions,
            breakdown_indicator(discr, reconstructions),
            |_| Vec::new(),
        );
        let flat: Vec<_> = reconstructions
            .iter()
            .map(|cell| Reconstruction::flat(cell.value, cell.viscosity))
            .collect();
        distributions.remap(problem, discr, &flat)?;
        Ok(Self {
            distributions,
            controls: SweepControls::default(),
            flight_limit,
            allows_single,
        })
    }

    /// Saves or loads the distributions. `states` are those after the last step, and
    /// must have been transferred already.
    pub fn transfer(
        &mut self,
        transfer: &mut Transfer,
        problem: &Problem,
        discr: &Discretisation,
        states: &[Primitive],
    ) -> Result<(), CheckpointError> {
        self.distributions
            .transfer(transfer, problem, discr, states)?;
        if transfer.is_loading() {
            self.flight_limit = flight_limit(discr, self.distributions.solver.set());
        }
        Ok(())
    }

    /// Creates and frees distributions, for the step with this `number` that starts from `reconstructions`.
    pub fn adapt(
        &mut self,
        problem: &Problem,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
        number: usize,
    ) -> Result<(), Status> {
        let Distributions { solver, mask, .. } = &mut self.distributions;
        if mask.is_final() {
            return Ok(());
        }
        let (kinetic, mut indicator) =
            (solver.cells(), breakdown_indicator(discr, reconstructions));
        // Comparing whole distributions costs half a step, so it is done only for the cells that are
        // about to be dropped. Elsewhere the stress and heat flux measure the departure.
        for &cell in &kinetic.list {
            let reconstruction = &reconstructions[cell.index()];
            let excess = kinetic.stress_heat[cell.index()]
                - continuum_stress_heat(discr, reconstruction, cell);
            let departure = PER_STRESS * excess.size(&reconstruction.value.primitive());
            indicator[cell.index()] = indicator[cell.index()].max(departure);
        }
        let may_drop = number.is_multiple_of(problem.adaptation.every);
        let close = |mut cells: Vec<(CellId, f64)>| {
            cells.retain(|_| may_drop);
            let slot = |&(cell, _): &(CellId, f64)| kinetic.slot(cell);
            let slots: Vec<usize> = cells.iter().filter_map(slot).collect();
            let departures = solver.departures(discr, reconstructions, &slots);
            let is_close = |((cell, most), departure): (&(CellId, f64), f64)| {
                let density = reconstructions[cell.index()].value.primitive().density;
                (departure < most * density).then_some(*cell)
            };
            let cells = cells.iter().filter(|cell| slot(cell).is_some());
            cells.zip(departures).filter_map(is_close).collect()
        };
        if mask.follow(discr, reconstructions, indicator, close) {
            self.distributions.remap(problem, discr, reconstructions)?;
        }
        Ok(())
    }

    /// Takes the distributions through a step, and replaces the GKS fluxes and gains of their cells
    /// with their own.
    pub fn transport(
        &mut self,
        discr: &Discretisation,
        gas: &mut Explicit,
        step: f64,
        stopwatch: &mut Stopwatch,
    ) {
        if self.distributions.count() == 0 {
            return;
        }
        self.controls.precision = match self.allows_single && precision::states_fit(&gas.states) {
            true => Precision::Single,
            false => Precision::Double,
        };
        let (solver, middle) = (&mut *self.distributions.solver, &mut gas.middle);
        solver.prepare(discr, &gas.start, middle, &self.controls);
        stopwatch.lap(Phase::Equilibria);
        if solver.update_source(discr, &gas.start.reconstructions) {
            stopwatch.lap(Phase::Boltzmann);
        }
        solver.transport(Task::Step(step));
        let mut fluxes = std::mem::take(&mut middle.fluxes);
        solver.write_fluxes(discr, &mut fluxes);
        blend_fluxes(solver, discr, middle, &mut fluxes);
        middle.fluxes = fluxes;
        let state_of = |_, cell: CellId| middle.reconstructions[cell.index()].value.primitive();
        write_gains(
            solver,
            discr,
            &middle.reconstructions,
            &state_of,
            &mut middle.gains,
        );
        stopwatch.lap(Phase::Transport);
    }
}
