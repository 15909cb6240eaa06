//! Any number of ranks gives the result of one process.

use crate::flows::Flow;
use crate::launch::{run, solve, solving};
use crate::reruns::{
    COARSE_LATTICE, assert_same_loads, assert_whole_history, channel, iterations, tube,
};
use crate::solids::{Solid, round_a_sphere};
use crate::support::{Fill, Sandbox};
use serde_json::Value;

fn alone(sandbox: &Sandbox, settings: &[&str], option: &str) -> Value {
    sandbox.run(&solving(settings, option)).exits(0);
    sandbox.summary("out")
}

#[track_caller]
fn assert_same(sandbox: &Sandbox, found: &Value, expected: &Value) {
    assert_same_loads(found, expected, 1e-4);
    let [own, serial] = [found, expected].map(iterations);
    assert!(
        10 * own.abs_diff(serial) <= serial,
        "{own} against {serial}"
    );
    assert_whole_history(sandbox);
}

/// Compares a solve on each number of ranks with one on a single process. It also compares a run
/// that three ranks begin, two resume, and one process finishes.
#[track_caller]
fn assert_independent_of_ranks(sandbox: &Sandbox, settings: &[&str], counts: &[usize]) {
    let serial = alone(sandbox, settings, "--overwrite");
    let files = sandbox.list("out");
    for &ranks in counts {
        assert_same(
            sandbox,
            &solve(sandbox, ranks, settings, "--overwrite"),
            &serial,
        );
        assert_eq!(sandbox.list("out"), files);
    }
    let (steps, is_steady) = (
        &serial["kinetic_iterations"],
        serial["status"] == "converged",
    );
    for (leg, ranks, option) in [(1, 3, "--overwrite"), (2, 2, "--resume")] {
        let (stop, code) = match is_steady {
            true => (
                format!("run.max_iterations={}", leg * steps.as_u64().unwrap() / 4),
                3,
            ),
            // The snapshots make the steps land on these times even in an uninterrupted run.
            false => (format!("run.end_time={}", leg as f64 * 5e-4), 0),
        };
        let settings = [settings, &[&stop]].concat();
        run(sandbox, ranks, &solving(&settings, option)).exits(code);
    }
    assert_same(sandbox, &alone(sandbox, settings, "--resume"), &serial);
}

fn cylinder() -> Sandbox {
    Flow::half_cylinder(22, 20, Fill::Mixed).sandbox
}

#[test]
fn a_steady_plane_flow_whose_kinetic_mask_changes() {
    assert_independent_of_ranks(&cylinder(), &["flow.knudsen=0.003"], &[1, 2, 3, 4]);
}

#[test]
fn a_flow_with_no_distributions() {
    let (sandbox, gks) = (cylinder(), ["scheme=Gks"]);
    let serial = alone(&sandbox, &gks, "--overwrite");
    assert_same_loads(&solve(&sandbox, 3, &gks, "--overwrite"), &serial, 0.0);
}

#[test]
fn an_axisymmetric_flow_of_nitrogen() {
    let sandbox = Flow::half_cylinder(10, 10, Fill::Quadrilaterals).sandbox;
    let settings = [
        "axisymmetric=true",
        "boundaries.axis=Axis",
        "gas=Nitrogen",
        "flow.knudsen=0.1",
        "velocities.refinement=0.7",
    ];
    assert_independent_of_ranks(&sandbox, &settings, &[2]);
}

#[test]
fn a_3d_flow_with_a_partly_specular_wall() {
    const CASE: &str = r#"(
        mesh: "mesh.msh",
        gas: Argon,
        flow: (mach: 3, temperature: 273, knudsen: 0.1),
        boundaries: {"body": Wall(temperature: 400, accommodation: 0.8), "farfield": Freestream},
        velocities: Auto(refinement: 0.7),
    )"#;
    let mesh = round_a_sphere(3, 5, Solid::Hexahedra);
    assert_independent_of_ranks(&Sandbox::with_case(CASE, &mesh), &[], &[4]);
}

#[test]
fn boundaries_that_depend_on_the_incident_molecules() {
    assert_independent_of_ranks(&channel(), &[], &[3]);
}

#[test]
fn transients() {
    let set = "velocities=Uniform(points: [100], min: [-1800], max: [1800])";
    assert_independent_of_ranks(&tube(), &[set], &[2, 3]);
    let plane = [
        "run=Transient(end_time: 1.5e-3, write_every: 5e-4)",
        "velocities=Uniform(points: [20, 20], min: [-2500, -3000], max: [4000, 3000])",
    ];
    assert_independent_of_ranks(
        &Flow::half_cylinder(8, 8, Fill::Mixed).sandbox,
        &plane,
        &[2],
    );
}

#[test]
fn the_boltzmann_operator() {
    for run in ["run.end_time=1.5e-3", "run=Steady"] {
        assert_independent_of_ranks(&tube(), &["collision=Boltzmann", COARSE_LATTICE, run], &[2]);
    }
}

#[test]
fn more_ranks_than_blocks_work_and_are_warned_of() {
    let (sandbox, set) = (tube(), ["velocities=GaussHermite(points: [28])"]);
    let serial = alone(&sandbox, &set, "--overwrite");
    run(&sandbox, 3, &solving(&set, "--overwrite"))
        .exits(0)
        .says("only 1 of the 3 ranks");
    assert_same(&sandbox, &sandbox.summary("out"), &serial);
}

#[test]
fn ranks_resume_the_results_of_one_process_and_print_once() {
    let sandbox = cylinder();
    let serial = alone(&sandbox, &[], "--overwrite");
    let cut_short = solving(&["run.max_iterations=5"], "--overwrite");
    sandbox.run(&cut_short).exits(3);
    let resumed = run(&sandbox, 3, &solving(&[], "--resume"));
    assert_eq!(resumed.exits(0).stdout.matches("cylinder").count(), 1);
    for words in ["Resuming", "Converged"] {
        assert_eq!(resumed.stderr.matches(words).count(), 1);
    }
    assert_same(&sandbox, &sandbox.summary("out"), &serial);

    let seeded = solve(&sandbox, 2, &["flow.mach=5.2"], "--start-from=out");
    assert!(iterations(&seeded) < iterations(&serial));
    assert!(sandbox.path("out/earlier-1/summary.json").exists());
}
