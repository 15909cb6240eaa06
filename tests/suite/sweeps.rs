//! `augks sweep`.

use crate::free_molecular::Stream;
use crate::reports::{AWKWARD, ESCAPED, awkward_plate};
use crate::support::{Fill, Grid, Outcome, Sandbox, Table, assert_close, number, tiny_plate};

const SWEEP: [&str; 4] = ["sweep", "case.ron", "--out", "sweep"];
const MACH: [&str; 2] = ["--vary", "flow.mach=2,3"];

/// A setting whose tolerance no run reaches.
const ENDLESS: &str = "Steady(tolerance: 1e-30, max_iterations: 100000)";

fn plate() -> Sandbox {
    tiny_plate(Fill::Quadrilaterals)
}

fn sweep(sandbox: &Sandbox, options: &[&str]) -> Outcome {
    sandbox.run(&[&SWEEP, options].concat())
}

fn table(sandbox: &Sandbox) -> Table {
    sandbox.table("sweep/sweep.csv")
}

fn skipped(outcome: &Outcome) -> usize {
    outcome.stderr.matches("skipped").count()
}

#[test]
fn a_free_molecular_polar_is_exact() {
    let sandbox = plate();
    let angles = [-10.0_f64, -25.0, -40.0];
    let options = [
        "--vary",
        "flow.angle_of_attack=-10,-25,-40",
        "--set",
        "flow.knudsen=1e5",
        "--threads",
        "1",
    ];
    let outcome = sweep(&sandbox, &options);
    assert_eq!(outcome.exits(0).stdout.lines().count(), 4);
    let table = table(&sandbox);
    assert_eq!(table.numbers("flow.angle_of_attack"), angles);
    for (row, folder) in table.texts("folder").into_iter().enumerate() {
        let summary = sandbox.summary(&format!("sweep/{folder}"));
        let ([x, y, _], heat) = Stream::of(&summary).on([0.0, -1.0, 0.0], 273.0, 1.0);
        let flow = |key| number(&summary, &format!("/flow/{key}"));
        let speed = flow("velocity/0").hypot(flow("velocity/1"));
        // The plate is 1 m long, and the reference area is half that.
        let (scale, gauge) = (0.25 * flow("density") * speed * speed, y + flow("pressure"));
        let (sin, cos) = angles[row].to_radians().sin_cos();
        for (column, exact) in [
            ("plate, lower.force_x", x),
            ("plate, lower.force_y", y),
            ("cd", (x * cos + gauge * sin) / scale),
            ("cl", (gauge * cos - x * sin) / scale),
            ("ch", heat / (scale * speed)),
        ] {
            assert_close(table.numbers(column)[row], exact, 0.02);
        }
    }
    assert!(
        sandbox
            .read("sweep/sweep.svg")
            .contains(">Polar: cl against cd<")
    );
}

#[test]
fn each_point_of_a_grid_starts_from_its_nearest_neighbour_and_has_the_answer_of_a_solve() {
    let sandbox = plate();
    let grid = [
        "--vary",
        "flow.knudsen=0.1,0.2",
        "--vary",
        "flow.velocity=[600, 0],[700,-50]",
    ];
    sweep(&sandbox, &grid)
        .exits(0)
        .says("[1/4] flow.knudsen=0.1 flow.velocity=[600, 0]: starting afresh")
        .says(
            "=0.2 flow.velocity=[600, 0]: starting from flow.knudsen=0.1 flow.velocity=[600, 0]\n",
        );
    let table = table(&sandbox);
    assert_eq!(table.numbers("flow.knudsen"), [0.1, 0.1, 0.2, 0.2]);
    assert_eq!(
        table.texts("flow.velocity"),
        ["[600, 0]", "[700,-50]"].repeat(2)
    );
    assert_eq!(table.texts("status"), ["converged"; 4]);

    let alone = sandbox.solve(
        "case.ron",
        &[
            "--set",
            "flow.knudsen=0.2",
            "--set",
            "flow.velocity=[700,-50]",
        ],
    );
    assert_close(
        table.numbers("cd")[3],
        number(&alone, "/boundaries/plate, lower/cd"),
        1e-3,
    );
    assert!(table.numbers("continuum_iterations")[3] < number(&alone, "/continuum_iterations"));
    assert!(
        sandbox
            .read("sweep/sweep.svg")
            .contains(">velocity = [700,-50]<")
    );
}

#[test]
fn a_rerun_solves_only_what_is_new_or_has_changed() {
    let sandbox = plate();
    sweep(&sandbox, &MACH).exits(0);
    let first = sandbox.read("sweep/sweep.csv");

    sandbox.write(
        "case.ron",
        &format!("// A comment.\n{}", sandbox.read("case.ron")),
    );
    assert_eq!(skipped(sweep(&sandbox, &MACH).exits(0)), 2);
    assert_eq!(sandbox.read("sweep/sweep.csv"), first);

    let more = sweep(&sandbox, &["--vary", "flow.mach=2.8,2,3"]);
    assert_eq!(
        skipped(more.exits(0).says("=2.8: starting from flow.mach=3")),
        2
    );
    assert!(!sandbox.path("sweep/earlier-1").exists());

    let (longer, old) = (
        sandbox.read("sweep/sweep.csv"),
        sandbox.summary("sweep/flow.mach=2"),
    );
    sandbox.write(
        "case.ron",
        &sandbox
            .read("case.ron")
            .replace("Wall(temperature: 273", "Wall(temperature: 400"),
    );
    assert_eq!(skipped(sweep(&sandbox, &MACH).exits(0)), 0);
    assert_eq!(sandbox.read("sweep/earlier-1/sweep.csv"), longer);
    assert_eq!(sandbox.summary("sweep/flow.mach=2/earlier-1"), old);

    let grid = Grid {
        sides: ["far", "far", "plate, lower", "far"],
        ..Grid::new(6, 4, Fill::Quadrilaterals)
    };
    sandbox.write("mesh.msh", &grid.msh(|s, t| [s, 0.5 * t.powf(1.01)]));
    assert_eq!(skipped(sweep(&sandbox, &MACH).exits(0)), 0);
    assert_eq!(
        skipped(sweep(&sandbox, &[&MACH[..], &["--set", "gas=Neon"]].concat()).exits(0)),
        0
    );
}

#[test]
fn a_point_that_does_not_converge_is_tried_afresh_and_left_without_loads() {
    let sandbox = plate();
    let runs = "run=Steady,Steady(tolerance: 1e-30, max_iterations: 2),Steady(tolerance: 1e-5)";
    sweep(&sandbox, &["--vary", runs])
        .exits(3)
        .says("not converged, so starting afresh")
        .says("2 of 3 points");
    let table = table(&sandbox);
    assert_eq!(
        table.texts("status"),
        ["converged", "not_converged", "converged"]
    );
    for column in ["cd", "plate, lower.heat"] {
        let empty: Vec<bool> = table.texts(column).into_iter().map(str::is_empty).collect();
        assert_eq!(empty, [false, true, false]);
    }
    assert!(
        sandbox
            .read("sweep/sweep.svg")
            .contains("1 of the 3 points")
    );

    let again = sweep(&sandbox, &["--vary", runs]);
    assert!(!again.exits(3).says("resuming").stderr.contains("afresh"));
}

/// Gas that pours in through an `Outflow` piles up without bound.
#[test]
fn a_transient_is_never_seeded_and_the_sweep_goes_on_past_a_divergence() {
    let sandbox = Sandbox::new();
    let tube = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/tube.ron");
    let settings = ["--set", "scheme=Gks", "--set", "flow.velocity=[-3000]"];
    let command = ["sweep", tube, "--vary", "run.end_time=5e-4,10,1e-3"];
    let outcome = sandbox.run(&[&command[..], &settings].concat());
    assert!(
        !outcome
            .exits(4)
            .says("run.end_time=10: diverged in cell")
            .stderr
            .contains("starting from")
    );
    assert_eq!(
        sandbox.table("results/tube/sweep.csv").texts("status"),
        ["finished", "diverged", "finished"]
    );

    let alone = sandbox.solve(
        tube,
        &[&settings[..], &["--set", "run.end_time=1e-3"]].concat(),
    );
    assert_eq!(
        sandbox.summary("results/tube/run.end_time=1e-3")["totals"],
        alone["totals"]
    );

    sandbox
        .run(&["report", "results/tube/run.end_time=10"])
        .exits(0);
    assert!(
        sandbox
            .read("results/tube/run.end_time=10/report.html")
            .contains("This run diverged")
    );
}

#[test]
fn a_point_that_cannot_be_written_fails_alone() {
    let sandbox = plate();
    sandbox.write("sweep/flow.mach=2/summary.json", "mine");
    let outcome = sweep(&sandbox, &[&MACH[..], &["--quiet"]].concat());
    outcome
        .exits(1)
        .says("error: flow.mach=2: ")
        .says("summary.json is in the way");
    assert!(
        outcome
            .stderr
            .lines()
            .all(|line| line.starts_with("error: ") || line.starts_with("warning: "))
    );
    assert_eq!(table(&sandbox).texts("status"), ["failed", "converged"]);
    assert_eq!(sandbox.read("sweep/flow.mach=2/summary.json"), "mine");
}

#[test]
fn bad_input_at_any_point_exits_2_before_the_first_is_solved() {
    let sandbox = plate();
    sandbox.write("sweep/sweep.csv", "mine");
    for (options, words) in [
        (&[][..], "--vary"),
        (&["--vary", "flow.mach"], "expected KEY=V1,V2"),
        (&["--vary", "=1,2"], "key is missing"),
        (&["--vary", "flow.mach=1,,2"], "value is missing"),
        (&["--vary", "flow.velocity=[1,2"], "never closed"),
        (&["--vary", "flow.velocity=1],2"], "never opened"),
        (&["--vary", "flow.knudson=1,2"], "did you mean `knudsen`"),
        (&["--vary", "flow.temperature=300,-5"], "error: --vary: "),
        (
            &["--vary", "mesh=mesh.msh,absent.msh"],
            "point `mesh=absent.msh`",
        ),
        (
            &["--vary", "flow.mach=1,2", "--set", "gas=Air"],
            "error: --set: ",
        ),
        (&["--vary", "flow.mach=1,2,1.0"], "the same case"),
        (
            &["--vary", "flow.density=1,2", "--vary", "flow.knudsen=1"],
            "the same case",
        ),
        (
            &["--vary", "flow.mach=1", "--vary", "flow.mach=2"],
            "varied twice",
        ),
        (&MACH, "sweep.csv is in the way"),
    ] {
        assert_eq!(sweep(&sandbox, options).exits(2).says(words).stdout, "");
        assert_eq!(sandbox.list("sweep"), ["sweep.csv"], "after {options:?}");
    }
    assert_eq!(sandbox.read("sweep/sweep.csv"), "mine");
}

#[test]
fn a_sweep_and_a_solve_can_share_a_folder() {
    let sandbox = plate();
    let solved = sandbox.solve("case.ron", &[]);
    sandbox.run(&["report", "out"]).exits(0);
    sandbox
        .run(&["sweep", "case.ron", "--out", "out", MACH[0], MACH[1]])
        .exits(0);
    assert!(sandbox.summary("out") == solved && sandbox.path("out/report.html").exists());
    sandbox.solve("case.ron", &["--overwrite"]);
    assert_eq!(sandbox.table("out/sweep.csv").rows.len(), 2);
}

#[test]
fn awkward_names_and_values_stay_text_and_stay_in_the_folder() {
    let sandbox = awkward_plate();
    for name in ["=a&b.msh", "deep/+c.msh"] {
        sandbox.write(name, &sandbox.read("mesh.msh"));
    }
    let before = sandbox.list(".");
    let at_rest =
        format!(r#"boundaries={{"{AWKWARD}": Wall(temperature: 400), "far": Freestream}}"#);
    let meshes = "mesh==a&b.msh,deep/../deep/+c.msh";
    sweep(
        &sandbox,
        &["--vary", meshes, "--set", "flow.mach=0", "--set", &at_rest],
    )
    .exits(0);
    assert_eq!(sandbox.list(".").len(), before.len() + 1);

    let table = table(&sandbox);
    assert_eq!(table.texts("mesh"), ["'=a&b.msh", "deep/../deep/+c.msh"]);
    assert_eq!(table.texts("cd"), ["", ""]);
    assert!(
        table
            .numbers(&format!("'{AWKWARD}.heat"))
            .iter()
            .all(|&heat| heat < 0.0)
    );
    let inside = sandbox.list("sweep");
    assert!(
        table
            .texts("folder")
            .iter()
            .all(|&folder| inside.iter().any(|name| name == folder))
    );
    let plot = sandbox.read("sweep/sweep.svg");
    assert!(plot.contains(ESCAPED) && plot.contains(">=a&amp;b.msh<") && !plot.contains("<script"));
}

#[test]
fn a_sweep_reads_its_mesh_only_once() {
    let sandbox = plate();
    let mut sweep = augks::Sweep::plan(sandbox.path("case.ron"), &[MACH[1]], &[]).unwrap();
    std::fs::remove_file(sandbox.path("mesh.msh")).unwrap();
    sweep
        .run(sandbox.path("sweep"), |_| {
            std::ops::ControlFlow::Continue(())
        })
        .unwrap();
    assert_eq!(table(&sandbox).texts("status"), ["converged"; 2]);
}

#[test]
fn a_case_that_changes_under_a_sweep_is_not_mixed_into_its_table() {
    use augks::{Sweep, SweepEvent};

    let sandbox = plate();
    let mut sweep = Sweep::plan(sandbox.path("case.ron"), &[MACH[1]], &[]).unwrap();
    let edit = |event: SweepEvent| {
        if matches!(event, SweepEvent::Ended(_)) {
            sandbox.write(
                "case.ron",
                &sandbox.read("case.ron").replace("Argon", "Neon"),
            );
        }
        std::ops::ControlFlow::Continue(())
    };
    sweep.run(sandbox.path("sweep"), edit).unwrap();
    assert!(sweep.points()[1].failure().unwrap().contains("has changed"));
    assert_eq!(table(&sandbox).texts("status"), ["converged", "failed"]);
}

#[cfg(unix)]
#[test]
fn an_interrupted_sweep_exits_130_and_its_point_is_resumed() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let (sandbox, endless) = (plate(), format!("run={ENDLESS}"));
    let mut command = sandbox.command(&[&SWEEP[..], &MACH, &["--set", &endless]].concat());
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().starts_with("kinetic")));
    let rival = sweep(&sandbox, &MACH);
    let signal = format!("kill -s INT {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &signal])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(child.wait().unwrap().code(), Some(130));
    rival.exits(1).says("another run");
    assert_eq!(table(&sandbox).texts("status"), ["interrupted", "pending"]);

    sweep(
        &sandbox,
        &[&MACH[..], &["--set", "run.max_iterations=200000"]].concat(),
    )
    .exits(0)
    .says("flow.mach=2: resuming");
    let alone = sandbox.solve("case.ron", &[]);
    assert_close(
        table(&sandbox).numbers("cd")[0],
        number(&alone, "/boundaries/plate, lower/cd"),
        1e-4,
    );
}
