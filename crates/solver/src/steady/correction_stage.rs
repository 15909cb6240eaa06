//! The last stage of a nearly free-molecular run, which corrects its answer by the rays. To measure the error of the
//! velocity set, it may solve the flow again without collisions.

use super::kinetic_stage::KineticStage;
use super::state::State;
use crate::balance::Balance;
use crate::diagnostics::describe_kinetic_cells;
use crate::gas::Primitive;
use crate::problem::Steady;
use crate::rarefied::{Correction, Method};
use crate::solution::{Solution, Stage, Status, Warning};

/// The stage raises the viscosity until collisions have about this effect.
const FAINT: f64 = 1e-5;
/// The most iterations that the stage takes.
const MOST_ITERATIONS: usize = 300;

/// The answer of the `kinetic` stage's set without collisions, or how the attempt to find it ended. The observer
/// is shown the loads of `solution` meanwhile.
fn calibrate(
    state: &mut State,
    kinetic: &mut KineticStage,
    limits: Steady,
    (effect, solution): (f64, &Solution),
) -> Result<Solution, Status> {
    let limits = Steady {
        max_iterations: state.controller.history.kinetic_iterations + MOST_ITERATIONS,
        may_end_early: true,
        ends_at_once: true,
        ..limits
    };
    kinetic.start_again(state, limits, (effect / FAINT).max(1.0));
    state.log.shown = Some(solution.boundary_fluxes.clone());
    let status = kinetic.converge(state, &mut ())?;
    if status != Status::Converged {
        return Err(status);
    }
    let mut discrete = state.log.solution(
        &state.discr,
        &state.scales,
        &state.controller.history,
        status,
    );
    let cells = kinetic.distributions.solver.cells();
    describe_kinetic_cells(cells, &mut discrete.cells);
    cells.copy_incident(&mut discrete.incident);
    Ok(discrete)
}

/// Applies `correction` to the converged `solution` of the `kinetic` stage, and reports that as one more iteration.
pub fn correct(
    state: &mut State,
    mut kinetic: KineticStage,
    limits: Steady,
    correction: &Correction,
    solution: &mut Solution,
) {
    let discrete = match correction.method {
        Method::Calibration => {
            calibrate(state, &mut kinetic, limits, (correction.effect, solution))
        }
        Method::Blend => Ok(solution.clone()),
    };
    let (discr, history) = (&state.discr, &mut state.controller.history);
    match discrete {
        Ok(discrete) => correction.apply(discr, &discrete, solution),
        Err(Status::Interrupted) => solution.status = Status::Interrupted,
        Err(_) => solution.warnings.push(Warning::new(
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
    if solution.status != Status::Interrupted {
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
