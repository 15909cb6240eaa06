//! What the distributions add to a solution.

use super::fitness;
use crate::base::comm::Comm;
use crate::problem::Problem;
use crate::solution::{CellField, Solution, Warning};
use crate::ugks::{KineticCells, KineticSolver};

/// Puts the kinetic cells' own stress and heat flux into `fields`.
pub fn describe_kinetic_cells(cells: &KineticCells, fields: &mut [CellField]) {
    for cell in &cells.list {
        let (field, own) = (&mut fields[cell.index()], cells.stress_heat[cell.index()]);
        field.kinetic = true;
        if (own.stress.norm() + own.total_heat_flux().norm()).is_finite() {
            (field.stress, field.heat_flux) = (own.stress, own.total_heat_flux());
        }
    }
}

/// Adds the kinetic cells, the size of the distributions and their warnings to `solution`.
pub fn report_distributions(
    problem: &Problem,
    comm: &Comm,
    solver: &dyn KineticSolver,
    solution: &mut Solution,
) {
    describe_kinetic_cells(solver.cells(), &mut solution.cells);
    solver.cells().copy_incident(&mut solution.incident);
    solution.velocities = solver.set().count();
    solution.distribution_bytes = comm.gather(solver.peak_bytes()).iter().sum();
    solution
        .warnings
        .extend(fitness::check(problem, solver, solution));
    let blocks = solver.set().blocks();
    if comm.size > blocks {
        solution.warnings.push(Warning::new(format!(
            "The velocity set divides among only {blocks} of the {} ranks, so the others were \
             mostly idle. Use at most {blocks}.",
            comm.size
        )));
    }
}
