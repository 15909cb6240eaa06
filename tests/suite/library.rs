//! The public library, as another crate uses it.

use crate::support::{Fill, assert_close, number, tiny_plate};
use augks::{Case, Earlier, Status};
use std::ops::ControlFlow;

#[test]
fn a_case_is_loaded_solved_read_and_written() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let case = Case::load_with(sandbox.path("case.ron"), &["flow.knudsen=0.2"]).unwrap();
    let results = case.solve();
    let summary = results.summary();
    assert_eq!(summary.status, Status::Converged);
    assert_close(summary.flow.knudsen, 0.2, 1e-12);

    results.write(sandbox.path("out"), Earlier::Keep).unwrap();
    let heat = number(&sandbox.summary("out"), "/boundaries/plate, lower/heat");
    assert_eq!(heat, summary.boundaries["plate, lower"].heat);
}

#[test]
fn the_observer_can_stop_a_solve() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let case = Case::load(sandbox.path("case.ron")).unwrap();
    let results = case.solve_with(|progress| match progress.iteration {
        2 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    let summary = results.summary();
    assert_eq!(summary.status, Status::Interrupted);
    assert_eq!(summary.continuum_iterations + summary.kinetic_iterations, 2);
}
