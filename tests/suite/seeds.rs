//! `--start-from`: a run that begins at another result.

use crate::cells::Cells;
use crate::flows::Flow;
use crate::reruns::{assert_same_loads, assert_whole_history, iterations};
use crate::support::{Fill, Sandbox, assert_close, number, tiny_plate};
use std::fs;

/// A cylinder whose result is in `seed`, and which has a finer mesh as well.
fn cylinder(options: &[&str]) -> Sandbox {
    let sandbox = Flow::half_cylinder(12, 12, Fill::Quadrilaterals).sandbox;
    let finer = Flow::half_cylinder(16, 18, Fill::Mixed).sandbox;
    sandbox.write("finer.msh", &finer.read("mesh.msh"));
    sandbox
        .run(&[&["solve", "case.ron", "--out", "seed"], options].concat())
        .exits(0);
    sandbox
}

/// The iterations of a run from `seed`, over those of a run from the initial state. Asserts that
/// both give the same loads.
#[track_caller]
fn iteration_ratio(sandbox: &Sandbox, options: &[&str]) -> f64 {
    let cold = sandbox.solve("case.ron", options);
    let warm = sandbox.solve("case.ron", &[options, &["--start-from", "seed"]].concat());
    assert_same_loads(&warm, &cold, 5e-3);
    assert_whole_history(sandbox);
    iterations(&warm) as f64 / iterations(&cold) as f64
}

#[test]
fn a_seed_saves_iterations_on_another_mesh_and_at_other_conditions() {
    let sandbox = cylinder(&[]);
    for setting in ["mesh=finer.msh", "flow.mach=6", "scheme=Gks"] {
        let ratio = iteration_ratio(&sandbox, &["--set", setting]);
        assert!(ratio < 0.9, "{setting}: {ratio}");
    }
    assert!(iteration_ratio(&sandbox, &[]) < 0.15);
}

#[test]
fn a_seed_that_is_far_off_leads_to_the_same_answer() {
    let sandbox = cylinder(&["--set", "flow.mach=0.5", "--set", "flow.knudsen=0.5"]);
    for setting in ["flow.mach=12", "gas=Nitrogen"] {
        assert!(iteration_ratio(&sandbox, &["--set", setting]) < 2.0);
    }
}

#[test]
fn a_folder_with_no_checkpoint_seeds_from_its_flow_and_can_be_run_into() {
    let sandbox = cylinder(&[]);
    fs::remove_file(sandbox.path("seed/checkpoint.bin")).unwrap();
    let listed = sandbox.read("seed/.augks-files");
    sandbox.write("seed/.augks-files", &listed.replace("checkpoint.bin\n", ""));
    assert!(iteration_ratio(&sandbox, &["--set", "mesh=finer.msh"]) < 0.9);

    let (before, solve) = (
        sandbox.summary("seed"),
        ["solve", "case.ron", "--out", "seed"],
    );
    let run = |options: &[&str]| sandbox.run(&[&solve, options].concat());
    run(&["--resume"]).exits(2).says("--start-from seed");
    run(&["--start-from", "seed"]).exits(0).says("flow.vtu");
    assert_eq!(sandbox.summary("seed/earlier-1"), before);
}

#[test]
fn a_transient_starts_at_the_seed_and_resumes() {
    let sandbox = cylinder(&[]);
    let set = "velocities=Uniform(points: [24, 24], min: [-2500, -2800], max: [3500, 2800])";
    let solve = |end: &str, more: &[&str]| {
        let run = format!("run=Transient(end_time: {end}, write_every: 2e-5)");
        sandbox.solve("case.ron", &[&["--set", set, "--set", &run], more].concat())
    };
    let unbroken = solve("4e-5", &["--start-from", "seed"]);
    let [first, seed] =
        ["out/flow/flow_0000.vtu", "seed/flow.vtu"].map(|file| Cells::read(&sandbox, file));
    assert!(first.distance(&seed, "temperature") < 1e-12);
    solve("2e-5", &["--start-from", "seed"]);
    assert_same_loads(&solve("4e-5", &["--resume"]), &unbroken, 1e-6);
}

#[test]
fn a_closed_box_keeps_the_mass_of_its_own_case() {
    let (cold, hot) = ("Wall(temperature: 273)", "Wall(temperature: 400)");
    let sandbox = Flow::plates(cold, hot, "Symmetry", 1, Fill::Quadrilaterals).sandbox;
    sandbox
        .run(&["solve", "case.ron", "--out", "seed"])
        .exits(0);
    let options = ["--set", "flow.number_density=2e22", "--start-from", "seed"];
    let summary = sandbox.solve("case.ron", &options);
    let mass = number(&summary, "/flow/density") * 5e-5 * 1e-3;
    assert_close(number(&summary, "/totals/mass"), mass, 1e-5);
}

#[test]
fn with_resume_the_seed_is_used_only_at_the_first_start() {
    let sandbox = cylinder(&[]);
    let solve = [
        "solve",
        "case.ron",
        "--out",
        "out",
        "--set",
        "flow.mach=6",
        "--resume",
        "--start-from",
        "seed",
    ];
    let first = sandbox.run(&[&solve[..], &["--set", "run.max_iterations=2"]].concat());
    first.exits(3).says("Starting from");
    fs::remove_dir_all(sandbox.path("seed")).unwrap();
    sandbox.run(&solve).exits(0).says("Resuming");
    assert_whole_history(&sandbox);
}

#[test]
fn an_unusable_seed_is_refused_and_nothing_is_written() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let tube = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/tube.ron");
    sandbox.run(&["solve", tube, "--out", "tube"]).exits(0);
    sandbox.write("empty/notes.txt", "mine");
    sandbox.write("cut/summary.json", &sandbox.read("tube/summary.json"));
    sandbox.write("cut/flow.vtu", &sandbox.read("tube/flow.vtu")[..900]);
    sandbox.write("broken/checkpoint.bin", "AUGKSCKP");
    for (folder, words) in [
        ("tube", "its mesh is 1-D"),
        ("empty", "no results"),
        ("cut", "damaged"),
        ("broken", "cut short"),
        ("case.ron", "not a folder"),
    ] {
        let outcome = sandbox.run(&["solve", "case.ron", "--out", "out", "--start-from", folder]);
        outcome.exits(2).says(folder).says(words);
        assert!(!sandbox.path("out").exists());
    }
}
