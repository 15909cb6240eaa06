//! Whatever ends one rank ends them all, with one message and the right code.

use crate::launch::{AUGKS, Job, SOLVE, run, signal, solve, solving};
use crate::reruns::{assert_same_loads, assert_whole_history};
use crate::support::{Fill, Outcome, Sandbox, tiny_plate};

#[track_caller]
fn says_once(outcome: &Outcome, code: i32, words: &str) {
    let count = outcome.exits(code).stderr.matches(words).count();
    assert_eq!(count, 1, "`{words}` in:\n{}", outcome.stderr);
}

/// Starts three ranks, each of which first runs a line of shell in which `$RANK` is its number.
fn prepared<'a>(sandbox: &'a Sandbox, line: &str, arguments: &[&str]) -> Job<'a> {
    let script = format!("RANK=$OMPI_COMM_WORLD_RANK; {line}; exec \"$0\" \"$@\"");
    Job::start(
        sandbox,
        &[&["-n", "3", "sh", "-c", &script, AUGKS], arguments].concat(),
    )
}

#[test]
fn bad_input_on_every_rank() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    for (arguments, words) in [
        (&solving(&["flow.temperature=-1"], "--quiet")[..], "error:"),
        (&solving(&[], "--resume"), "no checkpoint"),
        (&solving(&[], "--resumme"), "error:"),
        (&["report", "out"], "only `augks solve`"),
    ] {
        says_once(&run(&sandbox, 3, arguments), 2, words);
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_rank_that_sees_other_files() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let elsewhere = |arguments: &[&str]| {
        prepared(&sandbox, "[ $RANK = 2 ] && cd elsewhere", arguments).finish()
    };
    let case = sandbox.read("case.ron");
    sandbox.write("elsewhere/case.ron", &case.replace("mach: 2", "mach: 3"));
    says_once(&elsewhere(&SOLVE), 2, "error: on rank 2");
    sandbox.write("elsewhere/mesh.msh", &sandbox.read("mesh.msh"));
    says_once(&elsewhere(&SOLVE), 2, "rank 2 has read another case");
    assert!(!sandbox.path("out").exists());

    sandbox.write("elsewhere/case.ron", &case);
    elsewhere(&SOLVE).exits(0);
    says_once(&elsewhere(&solving(&[], "--resume")), 2, "error: on rank 2");
}

#[test]
fn a_folder_that_cannot_be_written() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    sandbox.write("file", "");
    let arguments = ["solve", "case.ron", "--out", "file/out"];
    says_once(&run(&sandbox, 3, &arguments), 1, "cannot write");
}

#[test]
fn a_divergence() {
    let tube = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/tube.ron");
    let mut arguments = solving(
        &["flow.velocity=[-3000]", "run.end_time=10"],
        "--scheme=gks",
    );
    arguments[1] = tube;
    let sandbox = Sandbox::new();
    says_once(&run(&sandbox, 3, &arguments), 4, "error: diverged");
    assert_eq!(sandbox.summary("out")["status"], "diverged");
}

/// Starts a kinetic run that never converges, and returns once it has written a checkpoint.
fn endless(sandbox: &Sandbox) -> Job<'_> {
    let endless = "run=Steady(tolerance: 1e-30, max_iterations: 1000000000)";
    let mut job = prepared(
        sandbox,
        "echo $$ > pid-$RANK",
        &solving(&[endless], "--quiet"),
    );
    job.wait_until(|_| sandbox.path("out/checkpoint.bin").exists());
    job
}

#[track_caller]
fn resumes(sandbox: &Sandbox) {
    let resumed = solve(sandbox, 2, &["run.max_iterations=1000000000"], "--resume");
    assert_whole_history(sandbox);
    assert_same_loads(&resumed, &sandbox.solve("case.ron", &[]), 1e-4);
}

#[test]
fn a_signal_to_one_rank() {
    for (name, rank) in [("INT", "pid-0"), ("TERM", "pid-2")] {
        let sandbox = tiny_plate(Fill::Quadrilaterals);
        let job = endless(&sandbox);
        signal(name, sandbox.read(rank).trim());
        says_once(&job.finish(), 130, "Interrupted after");
        assert_eq!(sandbox.summary("out")["status"], "interrupted");
        resumes(&sandbox);
    }
}

#[test]
fn a_signal_to_mpirun() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let job = endless(&sandbox);
    signal("TERM", &job.mpirun.id().to_string());
    assert_ne!(job.finish().code, Some(0));
    assert_eq!(sandbox.summary("out")["status"], "interrupted");
    resumes(&sandbox);
}

/// This is how a batch script that has become `mpirun` passes on Slurm's warning.
#[test]
fn a_signal_that_mpirun_forwards() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let job = endless(&sandbox);
    signal("USR1", &job.mpirun.id().to_string());
    says_once(&job.finish(), 130, "Interrupted after");
    resumes(&sandbox);
}

#[test]
fn a_limit_on_the_address_space_is_one_for_each_rank() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let huge = solving(
        &[
            "scheme=Ugks",
            "collision=Boltzmann",
            "velocities=Uniform(points: [256, 256, 256], min: [-2000, -2000, -2000], max: [2000, 2000, 2000])",
        ],
        "--quiet",
    );
    says_once(
        &prepared(&sandbox, "ulimit -v 2000000", &huge).finish(),
        2,
        "the machine has 6.144 GB",
    );
}

#[test]
fn a_rank_that_is_killed() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let job = endless(&sandbox);
    signal("KILL", sandbox.read("pid-1").trim());
    assert_ne!(job.finish().code, Some(0));
    resumes(&sandbox);
}

/// A folder at the path of the checkpoint's temporary file stands in for a failing disk.
#[test]
fn a_checkpoint_that_cannot_be_created() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let mut job = endless(&sandbox);
    job.wait_until(|_| std::fs::create_dir(sandbox.path("out/.augks-partial")).is_ok());
    job.wait_until(|_| sandbox.read("stderr").contains("could not be written"));
    std::fs::remove_dir(sandbox.path("out/.augks-partial")).unwrap();
    signal("TERM", sandbox.read("pid-1").trim());
    says_once(&job.finish(), 130, "could not be written");
    resumes(&sandbox);
}
