//! Runs that fail or are killed, checkpoints that cannot be used, and the files that are left.

use crate::cells::Cells;
use crate::reruns::{assert_same_loads, assert_whole_history};
use crate::support::{Fill, Grid, Outcome, Sandbox, tiny_plate};
use std::collections::BTreeMap;
use std::fs;
use std::process::{Child, Stdio};

const SOLVE: [&str; 4] = ["solve", "case.ron", "--out", "out"];

fn solve(sandbox: &Sandbox, options: &[&str]) -> Outcome {
    sandbox.run(&[&SOLVE, options].concat())
}

/// A plate's run that has stopped at its iteration limit.
fn unfinished() -> Sandbox {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    solve(&sandbox, &["--set", "run.max_iterations=3"]).exits(3);
    sandbox
}

/// The contents of each file directly in `out`.
fn files(sandbox: &Sandbox) -> BTreeMap<String, Vec<u8>> {
    let read = |name: String| Some((name.clone(), fs::read(sandbox.path("out").join(name)).ok()?));
    sandbox.list("out").into_iter().filter_map(read).collect()
}

#[test]
fn a_checkpoint_of_another_case_is_refused_with_the_difference() {
    let sandbox = unfinished();
    let grid = |columns| Grid {
        sides: ["far", "far", "plate, lower", "far"],
        ..Grid::new(columns, 4, Fill::Quadrilaterals)
    };
    sandbox.write("finer.msh", &grid(7).msh(|s, t| [s, 0.5 * t]));
    sandbox.write("moved.msh", &grid(6).msh(|s, t| [s, 0.5 * t.powf(1.01)]));
    let before = files(&sandbox);
    for (setting, words) in [
        (
            "mesh=finer.msh",
            "mesh.cells is 24 there, and 28 in this case",
        ),
        ("mesh=moved.msh", "the mesh has other cells: that at ("),
        (
            "gas=Helium",
            "gas.omega is 0.81 there, and 0.66 in this case",
        ),
        ("gas=Nitrogen", "gas.rotation.dof is none there, and 2"),
        ("flow.knudsen=0.2", "flow.knudsen is 0.1 there, and 0.2"),
        (
            "boundaries.far=Outflow",
            "boundaries.far.kind is Inflow there",
        ),
        ("scheme=Ugks", "scheme is Augks there, and Ugks"),
        (
            "velocities.refinement=2",
            "velocities.refinement is 1 there",
        ),
        ("run.end_time=1e-3", "run is Steady there"),
    ] {
        let outcome = solve(&sandbox, &["--resume", "--overwrite", "--set", setting]);
        outcome
            .exits(2)
            .says("checkpoint.bin")
            .says(words)
            .says("--start-from");
        assert!(files(&sandbox) == before, "after {setting}");
    }
}

#[test]
fn another_rotational_temperature_is_another_case() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let with = |temperature, option| {
        let gas = ["--scheme=gks", "--set", "gas=Nitrogen"];
        solve(
            &sandbox,
            &[&gas[..], &["--set", temperature, option]].concat(),
        )
    };
    with("flow.rotational_temperature=600", "--quiet").exits(0);
    with("flow.rotational_temperature=150", "--resume")
        .exits(2)
        .says("flow.rotational_energy");
}

#[test]
fn a_damaged_checkpoint_is_refused_and_its_remedy_works() {
    let sandbox = unfinished();
    let mut bytes = files(&sandbox).remove("checkpoint.bin").unwrap();
    *bytes.iter_mut().nth_back(5).unwrap() ^= 1;
    fs::write(sandbox.path("out/checkpoint.bin"), bytes).unwrap();
    let before = files(&sandbox);
    solve(&sandbox, &["--resume"])
        .exits(2)
        .says("checkpoint.bin")
        .says("checksum");
    assert!(files(&sandbox) == before);
    solve(&sandbox, &["--start-from", "out"])
        .exits(0)
        .says("flow.vtu");
}

#[test]
fn a_resume_leaves_the_files_of_the_user_alone() {
    let sandbox = unfinished();
    sandbox.write("out/probes/along.csv", "mine");
    let probe = r#"probes={"along": Line(from: [0, 0.1], to: [1, 0.1])}"#;
    solve(&sandbox, &["--resume", "--set", probe])
        .exits(2)
        .says("along.csv");
    solve(&sandbox, &["--resume"]).exits(0);
    assert_eq!(sandbox.read("out/probes/along.csv"), "mine");

    let before = files(&sandbox);
    solve(&sandbox, &[]).exits(0);
    for name in ["checkpoint.bin", "history.csv"] {
        assert!(fs::read(sandbox.path("out/earlier-1").join(name)).unwrap() == before[name]);
    }
}

#[test]
fn a_run_that_was_killed_before_any_checkpoint_starts_again() {
    let sandbox = unfinished();
    for name in ["out/checkpoint.bin", "out/summary.json"] {
        fs::remove_file(sandbox.path(name)).unwrap();
    }
    solve(&sandbox, &["--resume", "--quiet"])
        .exits(0)
        .says("no checkpoint");
    assert_whole_history(&sandbox);
}

/// A running process that is killed when this value is dropped.
struct KillOnDrop(Child);

impl Drop for KillOnDrop {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn a_folder_is_locked_while_its_run_lives_and_resumes_once_that_is_killed() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let gks = ["--scheme", "gks", "--threads", "1"];
    let endless = "run=Steady(tolerance: 1e-30, max_iterations: 1000000000)";
    let mut command = sandbox.command(&[&SOLVE[..], &gks, &["--set", endless]].concat());
    let mut run = KillOnDrop(command.stderr(Stdio::null()).spawn().unwrap());
    while !sandbox.path("out/checkpoint.bin").exists() {
        assert_eq!(run.0.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    for option in ["--overwrite", "--resume"] {
        solve(&sandbox, &[&gks[..], &[option]].concat())
            .exits(1)
            .says("another run");
    }
    drop(run);

    assert!(!sandbox.path("out/summary.json").exists());
    let ample = ["--resume", "--set", "run.max_iterations=1000000000"];
    let resumed = sandbox.solve("case.ron", &[&gks[..], &ample].concat());
    assert_whole_history(&sandbox);
    assert_same_loads(&resumed, &sandbox.solve("case.ron", &gks), 1e-4);
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_exits_1_and_leaves_whole_files_and_the_last_checkpoint() {
    let sandbox = unfinished();
    let before = files(&sandbox);
    let script = format!("ulimit -f 2; exec \"$0\" {} --resume", SOLVE.join(" "));
    let mut command = std::process::Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_augks")]);
    let output = command.current_dir(sandbox.path(".")).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(message.contains("history.csv"), "{message}");

    let after = files(&sandbox);
    assert!(after["checkpoint.bin"] == before["checkpoint.bin"]);
    assert!(after["flow.vtu"].ends_with(b"</VTKFile>"));
    assert!(after["history.csv"].ends_with(b"\n"));
    assert!(!after.contains_key(".augks-partial"));
    let resumed = sandbox.solve("case.ron", &["--resume"]);
    assert_whole_history(&sandbox);
    assert_same_loads(&resumed, &sandbox.solve("case.ron", &[]), 1e-4);
}

/// Gas pours in through an `Outflow`, which feeds its own state back, and piles up without bound.
#[test]
fn a_divergence_exits_4_with_the_last_valid_state_and_keeps_the_checkpoint() {
    let (sandbox, tube) = (
        Sandbox::new(),
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/tube.ron"),
    );
    let solve = |end: &str, how: &str| {
        let options = [
            "--scheme",
            "gks",
            "--set",
            "flow.velocity=[-3000]",
            "--set",
            end,
            how,
        ];
        sandbox.run(&[&["solve", tube, "--out", "out"][..], &options].concat())
    };
    solve("run.end_time=1e-3", "--overwrite").exits(0);
    solve("run.end_time=10", "--resume")
        .exits(4)
        .says("in cell")
        .says("x = ")
        .says("run.cfl");
    assert_eq!(sandbox.summary("out")["status"], "diverged");
    assert_whole_history(&sandbox);
    let cells = Cells::last(&sandbox);
    for field in ["density", "temperature"] {
        assert!(
            cells
                .field(field)
                .iter()
                .all(|value| value.is_normal() && *value > 0.0)
        );
    }
    solve("run.end_time=10", "--resume")
        .exits(4)
        .says("Resuming");
}
