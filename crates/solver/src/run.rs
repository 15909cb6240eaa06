//! What both stages of a steady run share: its state and its residual.

use super::log::{Log, unsound};
use super::march::March;
use super::review::review;
use super::scales::Scales;
use super::stopwatch::{Phase, Stopwatch};
use super::{Observer, Problem, Solution, Stage, Status, stall};
use crate::base::checkpoint::{self, CheckpointError, CheckpointWriter, Transfer};
use crate::base::team::Team;
use crate::scheme::{Domain, Order};
use std::ops::ControlFlow;

pub struct Run<'a> {
    pub problem: &'a Problem,
    pub domain: Domain<'a>,
    pub scales: Scales,
    pub march: March,
    pub log: Log<'a>,
    /// How far the last step moved the state, if there has been one on the present equations.
    pub moved: Option<f64>,
    /// Whether the present stage has reached its end.
    pub has_converged: bool,
}

/// The march from the problem's own start.
pub fn first_march(problem: &Problem, domain: &Domain) -> March {
    let mut march = March::new(domain, problem.initial.clone());
    if problem.filling() != problem.flow {
        march.refill(domain, problem.filling());
    }
    march
}

impl<'a> Run<'a> {
    pub fn new(problem: &'a Problem, observer: &'a mut dyn Observer) -> Self {
        let stopwatch = Stopwatch::start();
        let mut domain = Domain::new(&problem.mesh, problem.gas, &problem.boundaries);
        domain.team = Team::world().mustered();
        domain.hold_a_standing_shock();
        let march = first_march(problem, &domain);
        Self {
            problem,
            scales: Scales::new(problem, &domain),
            log: Log::new(observer, &domain, march.states.clone(), stopwatch),
            march,
            domain,
            moved: None,
            has_converged: false,
        }
    }

    /// What both stages keep, between two iterations.
    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        let march = &mut self.march;
        self.log.transfer(transfer)?;
        crate::gas::transfer_states(transfer, "cells.next", &mut march.states)?;
        transfer.value("moved", &mut self.moved)?;
        transfer.value("converged", &mut self.has_converged)?;
        march
            .outflows
            .resize(march.states.len(), Default::default());
        transfer.cells("aid.outflows", &mut march.outflows)?;
        transfer.value("aid.shortened", &mut march.shortened)?;
        march.pace.transfer(transfer)
    }

    /// Offers `writer` a checkpoint of this and of its `stage`, unless the last step has ruined the state.
    pub fn offer(
        &mut self,
        writer: &mut dyn CheckpointWriter,
        is_last: bool,
        mut stage: impl FnMut(&mut Transfer, &mut Self) -> Result<(), CheckpointError>,
    ) -> ControlFlow<()> {
        if !self
            .march
            .states
            .iter()
            .all(crate::gas::Primitive::is_valid)
        {
            return ControlFlow::Continue(());
        }
        let verdict = checkpoint::offer(writer, is_last, |transfer| {
            self.transfer(transfer)?;
            stage(transfer, self)
        });
        self.log.stopwatch.lap(Phase::Reporting);
        verdict
    }

    /// Sets every flux to the GKS flux of the present state.
    pub fn evaluate(&mut self, order: Order) {
        self.march.evaluate(&self.domain, order);
        self.log.stopwatch.lap(Phase::Continuum);
    }

    /// How far the state has moved since it was last recorded.
    pub fn change(&self) -> f64 {
        self.scales.change(&self.log.states, &self.march.states)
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
        let March {
            states,
            fluxes,
            outflows,
            exchanges,
            ..
        } = &mut self.march;
        self.domain.outflows(fluxes, outflows);
        for (outflow, exchange) in outflows.iter_mut().zip(exchanges) {
            outflow.rotation -= *exchange;
        }
        unsound(states, outflows).or_else(|| {
            let imbalance = self.scales.imbalance(&self.domain, states, outflows);
            self.log.residual = imbalance.max(change.unwrap_or(0.0));
            self.log.record(stage, kinetic_cells, states, fluxes)
        })
    }

    /// The last sound state, with every cell described as a continuum one.
    pub fn solution(&self, status: Status) -> Solution {
        let mut solution = self.log.solution(&self.domain, status);
        if status == Status::NotConverged {
            solution.warnings.push(stall::explain(self));
        }
        review(self.problem, &self.domain, &self.scales, &mut solution);
        solution
    }
}
