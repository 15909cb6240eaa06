//! Several ranks, on threads, against one.

use super::problems::{oblique, wall};
use crate::base::comm::{Comm, on_threads};
use crate::gas::testing::assert_close;
use crate::{Goal, Scheme, Steady, Transient, solve};

#[test]
fn every_rank_gets_the_answer_of_one_rank() {
    let transient = Goal::Transient(Transient {
        end_time: 0.2,
        cfl: 0.8,
        write_every: None,
    });
    // This tolerance needs double precision. In single precision the order of the ranks' sums could move the
    // last residual across the tolerance.
    let steady = Goal::Steady(Steady {
        tolerance: 1e-8,
        ..Steady::default()
    });
    for goal in [steady, transient] {
        let mut problem = oblique(1.0, Scheme::Augks);
        // A partly specular wall couples the tiles of different ranks.
        problem.boundaries[2] = wall(1.4, 0.2, 0.7);
        problem.goal = goal;
        let alone = solve(&problem, Comm::serial(), &mut ());
        assert!(alone.cells.iter().any(|cell| cell.kinetic));
        for size in [2, 3] {
            let solutions = on_threads(size, |comm| solve(&problem, &comm, &mut ()));
            for solution in &solutions {
                assert_eq!(
                    (solution.status, solution.kinetic_iterations),
                    (alone.status, alone.kinetic_iterations)
                );
                assert_eq!(solution.boundary_fluxes, solutions[0].boundary_fluxes);
                for (&flux, &expected) in solution
                    .boundary_fluxes
                    .gauge
                    .iter()
                    .zip(&alone.boundary_fluxes.gauge)
                {
                    assert_close(flux, expected, 1e-5);
                }
            }
        }
    }
}
