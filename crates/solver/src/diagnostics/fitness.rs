//! Warns if the velocity set is too coarse or too narrow for the gas.

use crate::base::Vec3;
use crate::gas::{HalfRange, Primitive};
use crate::problem::Problem;
use crate::solution::{Solution, Warning};
use crate::ugks::KineticSolver;
use crate::velocity::{SetView, VelocityChoice};
use std::f64::consts::PI;

/// The set does not resolve a Maxwellian that needs a larger correction than this.
const POOR_FIT: f64 = 0.03;
/// The share of the kinetic cells, weighted by their density, that may be poorly resolved without a warning.
const FEW: f64 = 0.02;
/// The error allowed in the flux that a wall emits.
const POOR_FLUX: f64 = 0.06;
/// A set that ends within this many √(RT) of a state's velocity is too narrow for it.
const NARROW: f64 = 3.7;

pub fn check(
    problem: &Problem,
    solver: &dyn KineticSolver,
    solution: &Solution,
) -> Option<Warning> {
    let (set, cells) = (solver.set(), &solver.cells().list);
    if cells.is_empty() {
        return None;
    }
    let mut given = problem
        .boundary_properties()
        .filter_map(|side| Some((side.emitted()?, side.is_solid)));
    let given = given.find(|(state, is_wall)| !holds(set, state, *is_wall));
    if let Some((state, _)) = given {
        return Some(Warning::new(advice(
            problem,
            set,
            &state,
            "that a boundary emits",
        )));
    }

    // Cells count by their density, and not at all if their molecules leave the mesh before they collide. A poor
    // equilibrium does no harm there.
    let (low, high) = problem.mesh.bounds();
    let (mut all, mut poor, mut worst) = (0.0, 0.0, None);
    for (&cell, error) in cells.iter().zip(solver.quadrature_errors()) {
        let state = solution.cells[cell.index()].state;
        all += state.density;
        if error > POOR_FIT && problem.gas.mean_free_path(&state) < (high - low).norm() {
            poor += state.density;
            let harm = state.density * error;
            if worst.is_none_or(|(most, _, _)| harm > most) {
                worst = Some((harm, cell, state));
            }
        }
    }
    let (_, cell, state) = worst.filter(|_| poor > FEW * all)?;
    Some(Warning::at(
        cell,
        advice(problem, set, &state, "inside the flow"),
    ))
}

fn holds(set: &dyn SetView, state: &Primitive, is_wall: bool) -> bool {
    let emits = || {
        let term = |(u, weight): (Vec3, f64)| {
            weight
                * u.x.max(0.0)
                * (-(u - state.velocity).norm_squared() / state.probable_speed_squared()).exp()
        };
        let flux = set.lanes().into_iter().map(term).sum::<f64>()
            / (PI * state.probable_speed_squared())
                .sqrt()
                .powi(set.directions() as i32);
        (flux / HalfRange::new(state, &Vec3::x()).flux().mass - 1.0).abs() < POOR_FLUX
    };
    set.quadrature_error(state) <= POOR_FIT && (!is_wall || emits())
}

fn advice(problem: &Problem, set: &dyn SetView, state: &Primitive, which: &str) -> String {
    let reaches = |axis: usize, sign: f64| {
        let end = sign * state.velocity[axis] + NARROW * state.thermal_speed();
        (sign < 0.0 && set.even_axes().contains(&axis))
            || set.lanes().iter().any(|(u, _)| sign * u[axis] > end)
    };
    let wide = (0..set.directions()).all(|axis| reaches(axis, 1.0) && reaches(axis, -1.0));
    let remedy = match (&problem.velocities, wide) {
        (VelocityChoice::Auto { .. }, true) => {
            "Refine it, as with `velocities: Auto(refinement: 2)`"
        }
        (VelocityChoice::Auto { .. }, false) => "Give a wider one with `velocities: Uniform`",
        (VelocityChoice::Uniform { .. }, false) => {
            "Move its `min` and `max` further out, or use `velocities: Auto`"
        }
        _ => "Give it more `points`, or use `velocities: Auto`",
    };
    let fault = if wide { "coarse" } else { "narrow" };
    format!(
        "The velocity set is too {fault} for the gas {which}, so the results may be inaccurate. {remedy}."
    )
}
