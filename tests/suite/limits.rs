//! Input past the limits is refused before it is read, or anything is allocated for it.

use crate::support::{Fill, Outcome, Sandbox, tiny_plate};
use std::fs::File;

const HEADER: &str = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n";

/// Writes a sparse file of `length` bytes that starts with `text`.
fn write_sparse(sandbox: &Sandbox, name: &str, text: &str, length: u64) {
    sandbox.write(name, text);
    let file = File::options().write(true).open(sandbox.path(name));
    file.unwrap().set_len(length).unwrap();
}

/// Solves `case.ron` on a machine with this much memory.
fn solve_within(sandbox: &Sandbox, gigabytes: &str) -> Outcome {
    let mut command = sandbox.command(&["solve", "case.ron"]);
    let output = command.env("AUGKS_MEMORY_GB", gigabytes).output().unwrap();
    Outcome {
        code: output.status.code(),
        stdout: String::new(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

#[test]
#[cfg_attr(windows, ignore = "its files would not be sparse")]
fn a_huge_file_is_refused_from_its_length_or_its_start() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    for (start, gigabytes, words) in [
        (HEADER, 5, "limit of 4096 MB"),
        (HEADER, 3, "needs at least 3.22 GB of memory"),
        ("solid part\n", 3, "STL"),
    ] {
        write_sparse(&sandbox, "mesh.msh", start, gigabytes << 30);
        solve_within(&sandbox, "1").exits(2).says(words);
    }
    write_sparse(&sandbox, "case.ron", "(", 3 << 30);
    solve_within(&sandbox, "1").exits(2).says("limit of 1 MB");
}

#[test]
fn a_huge_count_is_refused_on_its_line() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let groups: String = (1..=64).map(|tag| format!(" {tag}")).collect();
    let entity = format!("$Entities 1\n1 0 0 0 1 0 0 0 64{groups}\n$EndEntities\n");
    for (sections, gigabytes, words) in [
        (
            "$Nodes\n1 999999999999 1 1\n".into(),
            "9",
            ":5: the file is cut short or damaged",
        ),
        (
            "$Nodes\n1 5000000 1 1\n".into(),
            "0.3",
            ":5: reading the mesh needs",
        ),
        (
            "$Nodes\n1 1 1 1\n0 1 0 5000000\n".into(),
            "0.3",
            ":6: reading the mesh needs",
        ),
        (
            "$Elements\n1 5000000 1 1\n".into(),
            "1",
            ":5: reading the mesh needs",
        ),
        (
            format!("{entity}$Elements\n1 1 1 1\n0 1 15 2000000\n"),
            "999",
            "limit of 100000000",
        ),
        (
            entity.replace(" 64 1 ", " 65 0 1 "),
            "9",
            "more than 64 physical groups",
        ),
    ] {
        write_sparse(
            &sandbox,
            "mesh.msh",
            &format!("{HEADER}{sections}"),
            6 << 20,
        );
        solve_within(&sandbox, gigabytes).exits(2).says(words);
    }
}

#[test]
fn a_case_that_is_all_mistakes_gets_a_short_message() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let keys: String = (0..50_000).map(|n| format!("key{n}: 1,\n")).collect();
    for (text, words) in [
        (format!("({keys})"), "more mistakes"),
        ("[".repeat(1_000_000), "nested more than 32 deep"),
        (format!("(gas: \"{}\")", "x".repeat(1_000_000)), "x..."),
    ] {
        sandbox.write("case.ron", &text);
        let outcome = sandbox.run(&["solve", "case.ron"]);
        assert!(outcome.exits(2).says(words).stderr.len() < 20_000);
    }
}

#[test]
fn endless_work_is_refused() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let probes: String = (0..100)
        .map(|n| format!("\"{n}\": Line(from: [0, 0], to: [1, 0], points: 1e5),"))
        .collect();
    for (setting, words) in [
        ("run=Transient(end_time: 1e-3, cfl: 1e-300)", "raise `cfl`"),
        (
            "run=Transient(end_time: 1e6)",
            "time steps, and the most is 1e9",
        ),
        (&format!("probes={{{probes}}}"), "10000000 points in all"),
    ] {
        sandbox
            .run(&["check", "case.ron", "--set", setting])
            .exits(2)
            .says(words);
    }
}

#[test]
fn check_tells_about_how_many_steps_a_run_takes() {
    for (sandbox, end) in [
        (tiny_plate(Fill::Mixed), "run.end_time=5e-3"),
        (crate::reruns::tube(), "run.end_time=4e-3"),
    ] {
        for settings in [
            ["--set", end, "--set", "scheme=Augks"],
            ["--set", end, "--set", "scheme=Gks"],
        ] {
            let outcome = sandbox.run(&[&["check", "case.ron"][..], &settings].concat());
            let taken = crate::reruns::iterations(&sandbox.solve("case.ron", &settings));
            crate::support::assert_close(outcome.figures("time steps")[0], taken as f64, 0.35);
        }
    }
}

/// From limits that are too low for the mesh to those that are too low only for its solve.
#[test]
#[cfg(target_os = "linux")]
fn no_limit_on_the_address_space_aborts_a_load() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let grid = crate::support::Grid {
        sides: ["far", "far", "plate, lower", "far"],
        ..crate::support::Grid::new(400, 250, Fill::Quadrilaterals)
    };
    sandbox.write("mesh.msh", &grid.msh(|s, t| [s, t]));
    for kilobytes in (40_000..=160_000).step_by(15_000) {
        let script = format!("ulimit -v {kilobytes}; exec \"$0\" check case.ron");
        let mut command = std::process::Command::new("sh");
        command
            .args(["-c", &script, env!("CARGO_BIN_EXE_augks")])
            .current_dir(sandbox.path("."));
        Outcome::of(&mut command).exits(2).says("GB of memory");
    }
}
