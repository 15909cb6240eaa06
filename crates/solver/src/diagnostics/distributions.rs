//! What the distributions add to a solution.

use super::fitness;
use crate::base::comm::Comm;
use crate::problem::Problem;
use crate::solution::{CellField, Solution, Warning};
use crate::ugks::{KineticCells, KineticSolver, SweepControls};

/// The share of the cells that may lose some of their slopes without a warning.
const FEW: f64 = 0.05;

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
    controls: &SweepControls,
    solution: &mut Solution,
) {
    describe_kinetic_cells(solver.cells(), &mut solution.cells);
    solution.velocities = solver.set().count();
    solution.distribution_bytes = comm.gather(solver.peak_bytes()).iter().sum();
    solution
        .warnings
        .extend(fitness::check(problem, solver, solution));
    let lowered = controls.slopes.iter().filter(|&&share| share < 1.0).count();
    if lowered as f64 > FEW * controls.slopes.len() as f64 {
        solution.warnings.push(Warning::new(
            "Some rarefied cells settled only at a lower order of accuracy, so shadows and beams are blurred. \
             Check the loads on a finer mesh, with no long, thin triangles.",
        ));
    }
    let blocks = solver.set().blocks();
    if comm.size > blocks {
        solution.warnings.push(Warning::new(format!(
            "The velocity set divides among only {blocks} of the {} ranks, so the others were \
             mostly idle. Use at most {blocks}.",
            comm.size
        )));
    }
}
