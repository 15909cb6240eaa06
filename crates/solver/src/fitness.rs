//! Whether the velocity set has held the gas.

use super::distributions::Distributions;
use super::{Problem, Solution, Warning};
use crate::base::Vec3;
use crate::gas::{HalfRange, Primitive};
use crate::velocity::{Cpu, Fit, VelocityChoice, VelocitySet};
use std::f64::consts::PI;

/// A Maxwellian that needs a larger correction than this is not held.
const POOR_FIT: f64 = 0.03;
/// The share of the kinetic cells, or of their mass, that may be so.
const FEW: f64 = 0.02;
/// The error allowed in the flux that a wall emits.
const POOR_FLUX: f64 = 0.06;
/// A set that ends within this many √(RT) of a state's velocity is too narrow for it.
const NARROW: f64 = 3.7;

pub fn check<const D: usize, const M: usize>(
    problem: &Problem,
    distributions: &Distributions<D, M>,
    solution: &Solution,
) -> Option<Warning> {
    let Distributions {
        cpu,
        set,
        region,
        terms,
        ..
    } = distributions;
    if region.cells.is_empty() {
        return None;
    }
    let mut given = problem
        .boundaries
        .iter()
        .filter_map(|boundary| Some((boundary.emitted()?, boundary.is_wall())));
    let given = given.find(|(state, is_wall)| !holds(*cpu, set, state, *is_wall));
    if let Some((state, _)) = given {
        return Some(Warning::new(advice(
            problem,
            set,
            &state,
            "that a boundary emits",
        )));
    }

    // Cells count by their density, since a poor equilibrium does no harm where nothing collides.
    let (mut all, mut poor, mut worst) = (0.0, 0.0, None);
    for (&cell, (correction, _)) in region.cells.iter().zip(&terms.fits) {
        let state = solution.cells[cell.index()].state;
        all += state.density;
        if correction.size() > POOR_FIT {
            poor += state.density;
            let harm = state.density * correction.size();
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

/// Each velocity with its weight.
fn nodes<const D: usize>(set: &VelocitySet<D>) -> impl Iterator<Item = (Vec3, f64)> {
    set.velocities()
        .zip(set.tiles.iter().flat_map(|tile| tile.weight.0))
}

fn holds<const D: usize>(cpu: Cpu, set: &VelocitySet<D>, state: &Primitive, is_wall: bool) -> bool {
    let emits = || {
        let term = |(u, weight): (Vec3, f64)| {
            weight * u.x.max(0.0) * (-(u - state.velocity).norm_squared() / state.temperature).exp()
        };
        let flux =
            nodes(set).map(term).sum::<f64>() / (PI * state.temperature).sqrt().powi(D as i32);
        (flux / HalfRange::new(state, &Vec3::x()).flux().mass - 1.0).abs() < POOR_FLUX
    };
    Fit::new(cpu, set, state).correction().size() <= POOR_FIT && (!is_wall || emits())
}

fn advice<const D: usize>(
    problem: &Problem,
    set: &VelocitySet<D>,
    state: &Primitive,
    which: &str,
) -> String {
    let reaches = |axis: usize, sign: f64| {
        let end = sign * state.velocity[axis] + NARROW * state.thermal_speed();
        (sign < 0.0 && set.even.contains(&axis)) || nodes(set).any(|(u, _)| sign * u[axis] > end)
    };
    let wide = (0..D).all(|axis| reaches(axis, 1.0) && reaches(axis, -1.0));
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
