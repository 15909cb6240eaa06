//! A new source term, written as `docs/contributing.md` shows.

use super::problems::{AT_REST, problem, wall};
use crate::base::comm::Comm;
use crate::boundary::Symmetry;
use crate::gas::{Conserved, Primitive};
use crate::mesh::samples::line;
use crate::source::{CellState, Collisions, SourceTerm};
use crate::{Goal, Problem, Scheme, Status, Transient, solve};
use std::sync::Arc;

/// Heat that is released evenly, per volume and time.
#[derive(Debug)]
struct Heating(f64);

impl SourceTerm for Heating {
    fn rate(&self, cell: &CellState) -> Conserved {
        Conserved {
            energy: self.0 * cell.volume,
            ..Conserved::default()
        }
    }

    fn shift_target(&self, collisions: &Collisions, target: &mut Primitive) {
        let mut heated = target.conserved();
        heated.energy += self.0 * collisions.share * collisions.time;
        *target = heated.primitive();
    }
}

const POWER: f64 = 1e-3;

/// Heated gas between a wall at x = 0 and a mirror at x = 1.
fn slab(scheme: Scheme) -> Problem {
    let nodes: Vec<f64> = (0..=40).map(|node| f64::from(node) / 40.0).collect();
    let mut problem = problem(
        line(&nodes),
        AT_REST,
        vec![wall(1.0, 0.0, 1.0), Box::new(Symmetry)],
        scheme,
    );
    problem.sources.0.push(Arc::new(Heating(POWER)));
    problem
}

#[test]
fn a_heat_source_gives_the_parabola_of_conduction() {
    for scheme in [Scheme::Gks, Scheme::Ugks] {
        let problem = slab(scheme);
        let solution = solve(&problem, Comm::serial(), &mut ());
        assert_eq!(solution.status, Status::Converged);
        assert!(
            (solution.boundary_fluxes.gauge[0].energy / POWER - 1.0).abs() < 1e-3,
            "{scheme:?}"
        );

        // Away from the Knudsen layer, ∫ k dT = P (1 − x)²/2 between x and the mirror.
        let [near, far] = [10, 39].map(|cell| {
            (
                solution.cells[cell].state.temperature,
                1.0 - problem.mesh.cells[cell].center.x,
            )
        });
        let conductivity = problem
            .gas
            .conductivity(problem.gas.viscosity_at(0.5 * (near.0 + far.0)));
        let exact = 0.5 * POWER * (near.1.powi(2) - far.1.powi(2)) / conductivity;
        assert!(
            ((far.0 - near.0) / exact - 1.0).abs() < 0.02,
            "{scheme:?}: {} against {exact}",
            far.0 - near.0
        );
    }
}

#[test]
fn a_heat_source_warms_insulated_gas_at_its_rate() {
    for scheme in [Scheme::Gks, Scheme::Ugks] {
        let mut problem = slab(scheme);
        problem.boundaries[0] = Box::new(Symmetry);
        problem.goal = Goal::Transient(Transient {
            end_time: 0.5,
            cfl: 0.8,
            write_every: None,
        });
        for cell in solve(&problem, Comm::serial(), &mut ()).cells {
            let gain = cell.state.internal_energy() - AT_REST.internal_energy();
            assert!(
                (gain / (0.5 * POWER) - 1.0).abs() < 1e-6,
                "{scheme:?}: {gain}"
            );
        }
    }
}
