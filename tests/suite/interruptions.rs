//! Signals, and runs that have no checkpoint or no room for one.

use crate::reruns::{assert_same_loads, assert_whole_history};
use crate::support::{Fill, Outcome, Sandbox, tiny_plate};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

const ENDLESS: &str = "--set 'run=Steady(tolerance: 1e-30, max_iterations: 100000)'";

/// A shell that runs `before`, and then becomes a solve with these `options`.
fn solve_after(sandbox: &Sandbox, before: &str, options: &str) -> Command {
    let mut command = Command::new("sh");
    let script = format!("{before}; exec \"$0\" solve case.ron --out out {options}");
    command
        .args(["-c", &script, env!("CARGO_BIN_EXE_augks")])
        .current_dir(sandbox.path("."));
    command
}

fn signal(child: &Child, name: &str) {
    let kill = format!("kill -s {name} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
}

/// Starts `command`, and returns it with the lines that it prints after the first that has `words`.
fn start_until(
    command: &mut Command,
    words: &str,
) -> (Child, impl Iterator<Item = String> + use<>) {
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(lines.any(|line| line.contains(words)));
    (child, lines)
}

#[test]
fn a_signal_exits_130_with_results() {
    for name in ["INT", "TERM", "HUP", "USR1"] {
        let sandbox = tiny_plate(Fill::Quadrilaterals);
        // A shell cannot undo an ignored signal, as under `nohup`, but catching one here does.
        let flag = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
        signal_hook::flag::register(signal_hook::consts::SIGHUP, flag).unwrap();
        let (mut child, _lines) =
            start_until(&mut solve_after(&sandbox, ":", ENDLESS), "kinetic cells");
        signal(&child, name);
        assert_eq!(child.wait().unwrap().code(), Some(130), "{name}");
        assert_eq!(sandbox.summary("out")["status"], "interrupted");
        let resumed = sandbox.solve(
            "case.ron",
            &["--resume", "--set", "run.max_iterations=200000"],
        );
        assert_eq!(resumed["status"], "converged");
        assert_whole_history(&sandbox);
    }
}

#[test]
fn under_nohup_a_long_run_outlives_its_terminal_and_shows_the_time_left() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let mut command = solve_after(
        &sandbox,
        "trap '' HUP",
        "--set run.end_time=1e3 --threads 1",
    );
    let (mut child, mut lines) = start_until(&mut command, "kinetic cells");
    signal(&child, "HUP");
    let line = lines.next().unwrap();
    signal(&child, "TERM");
    assert!(line.starts_with("step") && line.contains(" left"), "{line}");
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

/// A pipe that nothing writes to holds up the set-up, as a large mesh would.
#[test]
fn a_signal_ends_a_run_that_is_still_being_set_up() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    sandbox.solve("case.ron", &[]);
    let checkpoint = std::fs::read(sandbox.path("out/checkpoint.bin")).unwrap();
    let mut command = solve_after(
        &sandbox,
        "rm out/.augks-files; mkfifo out/.augks-files",
        "--resume --set reference.moment_center=[1,500]",
    );
    let (mut child, mut lines) = start_until(&mut command, "warning");
    std::thread::sleep(std::time::Duration::from_millis(500));
    signal(&child, "TERM");
    assert!(lines.any(|line| line.contains("being set up")));
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(std::fs::read(sandbox.path("out/checkpoint.bin")).unwrap() == checkpoint);
}

#[test]
fn a_run_goes_on_without_a_checkpoint_that_does_not_fit() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let unbroken = sandbox.solve("case.ron", &[]);
    Outcome::of(&mut solve_after(
        &sandbox,
        ":",
        "--overwrite --set run.max_iterations=3",
    ))
    .exits(3);
    let checkpoint = std::fs::read(sandbox.path("out/checkpoint.bin")).unwrap();
    let outcome = Outcome::of(&mut solve_after(&sandbox, "ulimit -f 60", "--resume"));
    assert_eq!(
        outcome
            .exits(0)
            .stderr
            .matches("checkpoint.bin could not be written")
            .count(),
        1
    );
    assert!(
        sandbox.summary("out")["warnings"]
            .to_string()
            .contains("--no-checkpoint")
    );
    assert_same_loads(&sandbox.summary("out"), &unbroken, 1e-4);
    assert!(std::fs::read(sandbox.path("out/checkpoint.bin")).unwrap() == checkpoint);
    assert!(!sandbox.path("out/.augks-partial").exists());
}

#[test]
fn no_checkpoint_writes_none_and_its_advice_works() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let outcome = Outcome::of(&mut solve_after(
        &sandbox,
        ":",
        "--no-checkpoint --set run.max_iterations=3",
    ));
    outcome.exits(3).says("add --start-from out");
    sandbox.solve("case.ron", &["--no-checkpoint", "--start-from", "out"]);
    sandbox
        .run(&[
            "sweep",
            "case.ron",
            "--vary",
            "flow.mach=3",
            "--no-checkpoint",
            "--out",
            "out",
        ])
        .exits(0);
    for folder in ["out", "out/earlier-1", "out/flow.mach=3"] {
        let files = sandbox.list(folder);
        assert!(files.contains(&"flow.vtu".into()) && !files.contains(&"checkpoint.bin".into()));
    }
}
