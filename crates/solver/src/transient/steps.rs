//! The number of time steps that a transient run will take, known before it starts.

use super::clock::{MOST_SHORTENING, REACH};
use crate::base::Vec3;
use crate::boundary::Boundaries;
use crate::coverage;
use crate::gas::{Collision, Primitive};
use crate::mesh::{Cell, Mesh};
use crate::problem::{Problem, Scheme, Transient};
use crate::scales::Scales;
use crate::velocity::{lattice, on_lattice, preview};

/// About the number of steps, by the limits of [`super::clock`] for the states that the case gives. Gas that gets
/// hotter, faster or thinner takes more.
pub fn expected_steps(problem: &Problem, transient: Transient) -> f64 {
    let mesh = &problem.mesh;
    let greatest = |rate: &dyn Fn(&Cell, &Primitive) -> f64| {
        let cells = mesh.cells.iter().zip(&problem.initial);
        cells
            .map(|(cell, state)| rate(cell, state))
            .fold(0.0, f64::max)
    };
    let sound = greatest(&|cell, state| {
        let thermal = REACH
            * state.thermal_speed()
            * 0.5
            * (mesh.surface(cell) / cell.volume + curvature(mesh, cell));
        emptying(mesh, cell, &state.velocity) + thermal
    });
    let rate = if problem.scheme == Scheme::Gks {
        let diffusion = greatest(&|cell, state| {
            let widest = cell
                .faces
                .iter()
                .map(|&face| mesh[face].area)
                .fold(0.0, f64::max);
            let limit = 0.6 * cell.volume.powi(2) / (mesh.surface(cell) * widest)
                * problem.gas.diffusion_ratio();
            problem.gas.viscosity_at(state.temperature) / (state.density * limit)
        });
        diffusion.clamp(sound, MOST_SHORTENING * sound)
    } else {
        let boundaries = Boundaries::new(mesh, &problem.boundaries);
        let coverage =
            coverage::expected(problem, &boundaries, &Scales::rough(problem, &boundaries));
        let set = match problem.collision {
            Collision::Boltzmann => Box::new(on_lattice::<3>(
                &lattice(&problem.velocities, &coverage),
                &coverage,
            )),
            Collision::Relaxation => preview(&problem.velocities, &coverage, problem.directions()),
        };
        let (fastest, turning) = (set.outermost(mesh.dimension), set.fastest_turn());
        greatest(&|cell, _| {
            let flights = fastest
                .iter()
                .map(|velocity| emptying(mesh, cell, velocity));
            flights.fold(0.0, f64::max) + turning * curvature(mesh, cell)
        })
    };
    (transient.end_time * rate / transient.cfl).ceil()
}

fn curvature(mesh: &Mesh, cell: &Cell) -> f64 {
    if mesh.axisymmetric {
        1.0 / cell.center.y
    } else {
        0.0
    }
}

fn emptying(mesh: &Mesh, cell: &Cell, velocity: &Vec3) -> f64 {
    let swept = cell
        .faces
        .iter()
        .map(|&face| mesh[face].area * velocity.dot(&mesh[face].normal).abs());
    0.5 * (swept.sum::<f64>() / cell.volume + curvature(mesh, cell) * velocity.y.abs())
}
