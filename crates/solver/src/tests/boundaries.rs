//! A boundary condition with a state of its own, written as `docs/contributing.md` shows.

use super::problems::{AT_REST, problem, solve_with_a_break, wall};
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::base::comm::Comm;
use crate::boundary::{
    Adjacent, BoundaryCondition, Incoming, NavierStokes, PatchFluxes, Properties, SlowGas, Wall,
};
use crate::gas::Conserved;
use crate::mesh::Face;
use crate::mesh::samples::line;
use crate::{Scheme, Status, solve};

/// A wall that takes the temperature at which it gets no heat.
#[derive(Clone, Debug, PartialEq)]
struct Floating(Wall);

impl BoundaryCondition for Floating {
    fn properties(&self) -> Properties {
        Properties {
            kind: "Floating",
            ..self.0.properties()
        }
    }

    fn flux(&self, face: &Face, adjacent: &Adjacent, inside: &NavierStokes) -> Conserved {
        self.0.flux(face, adjacent, inside)
    }

    fn slow_flux(&self, face: &Face, gas: &SlowGas) -> Option<Conserved> {
        self.0.slow_flux(face, gas)
    }

    fn incoming(&self, face: &Face) -> Incoming {
        self.0.incoming(face)
    }

    fn update(&mut self, patch: &PatchFluxes) -> f64 {
        let heat: f64 = patch.fluxes.iter().map(|flux| flux.energy).sum();
        let change = (heat / patch.faces.len() as f64).clamp(-0.1, 0.1);
        self.0.state.temperature *= 1.0 + change;
        change.abs()
    }

    fn transfer(&mut self, transfer: &mut Transfer, prefix: &str) -> Result<(), CheckpointError> {
        transfer.value(
            &format!("{prefix}.temperature"),
            &mut self.0.state.temperature,
        )
    }
}

#[test]
fn a_wall_that_finds_its_own_temperature_converges_and_resumes() {
    let nodes: Vec<f64> = (0..=12).map(|node| f64::from(node) / 12.0).collect();
    for scheme in [Scheme::Gks, Scheme::Ugks] {
        let floating = Floating(Wall {
            state: AT_REST,
            accommodation: 1.0,
        });
        let problem = problem(
            line(&nodes),
            AT_REST,
            vec![wall(1.2, 0.0, 1.0), Box::new(floating)],
            scheme,
        );
        let unbroken = solve(&problem, Comm::serial(), &mut ());
        let iterations = unbroken.continuum_iterations + unbroken.kinetic_iterations;
        let resumed = solve_with_a_break(&problem, iterations / 2);
        // A checkpoint does not hold Anderson's history, so the counts may differ a little.
        let again = resumed.continuum_iterations + resumed.kinetic_iterations;
        assert!(
            again.abs_diff(iterations) <= iterations / 5,
            "{again} iterations against {iterations}"
        );
        for solution in [unbroken, resumed] {
            assert_eq!(
                solution.status,
                Status::Converged,
                "{scheme:?}: residual {}",
                solution.residual
            );
            // With no heat through one wall, all the gas is at the other's temperature.
            for cell in &solution.cells {
                assert!(
                    (cell.state.temperature - 1.2).abs() < 1e-4,
                    "{scheme:?}: {:?}",
                    cell.state
                );
            }
        }
    }
}
