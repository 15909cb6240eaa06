//! The last stage of a nearly free-molecular run. It solves the flow again on the same velocity set but without
//! collisions, which measures the set's error against the rays.

use super::kinetic_stage::KineticStage;
use super::state::State;
use crate::balance::Balance;
use crate::diagnostics::describe_kinetic_cells;
use crate::gas::Primitive;
use crate::problem::Steady;
use crate::rarefied::Correction;
use crate::solution::{Solution, Stage, Status, Warning};

/// The stage raises the viscosity until collisions have about this effect.
const FAINT: f64 = 1e-5;
/// The most iterations that the stage takes.
const MOST_ITERATIONS: usize = 300;

/// Applies `correction` to the converged `solution` of the `kinetic` stage, which is used up.
pub fn calibrate(
    state: &mut State,
    mut kinetic: KineticStage,
    limits: Steady,
    correction: &Correction,
    solution: &mut Solution,
) {
    let limits = Steady {
        max_iterations: state.controller.history.kinetic_iterations + MOST_ITERATIONS,
        may_end_early: true,
        ..limits
    };
    kinetic.start_again(state, limits, (correction.effect / FAINT).max(1.0));
    state.log.shown = Some(solution.boundary_fluxes.clone());
    let (Ok(status) | Err(status)) = kinetic.converge(state, &mut ());
    state.log.shown = None;
    state.stepper.release();

    let (discr, history) = (&state.discr, &mut state.controller.history);
    match status {
        Status::Converged => {
            let mut discrete = state.log.solution(discr, &state.scales, history, status);
            let cells = kinetic.distributions.solver.cells();
            describe_kinetic_cells(cells, &mut discrete.cells);
            cells.copy_incident(&mut discrete.incident);
            correction.apply(discr, &discrete, solution);
        }
        Status::Interrupted => solution.status = status,
        _ => solution.warnings.push(Warning::new(
            "The error of the velocity set could not be measured, so it has not been taken out. Beams may show ray \
             effects. Compare the loads with those of `velocities: Auto(refinement: 1.5)`.",
        )),
    }
    let states: Vec<Primitive> = solution.cells.iter().map(|cell| cell.state).collect();
    let count = solution.cells.iter().filter(|cell| cell.kinetic).count();
    solution.balance = Balance::new(
        discr,
        &state.scales,
        &states,
        &solution.boundary_fluxes.gauge,
    );
    if status != Status::Interrupted {
        history.record(Stage::Kinetic, solution.residual);
        let _ = state.log.show(
            history,
            Stage::Kinetic,
            count,
            &states,
            Some(&solution.boundary_fluxes),
        );
    }
    solution.kinetic_iterations = history.kinetic_iterations;
    solution.timings = state.log.stopwatch.phases();
}
