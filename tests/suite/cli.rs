//! The command, as a user runs it.

use crate::support::{Fill, Outcome, Sandbox, assert_close, number, tiny_plate};

const SOLVE: [&str; 4] = ["solve", "case.ron", "--out", "out"];
const RESULTS: [&str; 9] = [
    ".augks-files",
    "checkpoint.bin",
    "flow.vtu",
    "history.csv",
    "openings.csv",
    "probes",
    "summary.json",
    "surface.csv",
    "surface.vtu",
];

fn plate() -> Sandbox {
    tiny_plate(Fill::Quadrilaterals)
}

fn solve_with<'a>(options: &[&'a str]) -> Vec<&'a str> {
    [&SOLVE, options].concat()
}

#[test]
fn help_and_version_exit_0() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .run(&["solve", "--help"])
            .exits(0)
            .stdout
            .contains("--overwrite")
    );
    assert!(
        sandbox
            .run(&["--version"])
            .exits(0)
            .stdout
            .contains(env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn every_command_has_an_example_in_its_help_and_a_completion() {
    let sandbox = Sandbox::new();
    let scripts = ["bash", "zsh", "fish"].map(|shell| sandbox.run(&["completions", shell]));
    for name in ["example", "template", "mesh", "init", "check", "solve"] {
        let help = Outcome::of(
            sandbox
                .command(&[name, "--help"])
                .env("CLICOLOR_FORCE", "1"),
        );
        let help = &help.exits(0).stdout;
        let examples = help.split_once("Examples:").unwrap().1;
        assert!(examples.contains(&format!("  augks {name}")) && !help.contains('\x1b'));
        for script in &scripts {
            assert!(script.stdout.contains(name) && script.stdout.contains("start-from"));
        }
    }
}

#[test]
fn bad_input_exits_2_and_writes_nothing() {
    let sandbox = plate();
    sandbox.write("broken.msh", &sandbox.read("mesh.msh")[..400]);
    sandbox.write(
        "escape.ron",
        &sandbox.read("case.ron").replace("across", "../x"),
    );
    let before = sandbox.list(".");
    for (arguments, words) in [
        (vec![], "Usage"),
        (vec!["slove"], "solve"),
        (vec!["solve", "absent.ron"], "absent.ron"),
        (vec!["solve", "escape.ron"], "file name"),
        (solve_with(&["--set", "mesh=\"broken.msh\""]), "broken.msh"),
        (solve_with(&["--set", "flow.knudson=1"]), "knudson"),
        (solve_with(&["--set", "flow.temperature=-5"]), "temperature"),
        (solve_with(&["--scheme", "dsmc"]), "ugks"),
        (solve_with(&["--threads", "0"]), "--threads"),
        (solve_with(&["--resume"]), "no checkpoint"),
        (solve_with(&["--start-from", "old"]), "no such folder"),
        (vec!["check", "case.ron", "--set", "flow.mahc=1"], "`mach`"),
        (vec!["init", "broken.msh"], "broken.msh"),
        (vec!["mesh", "absent.geo"], "no such file"),
        (vec!["mesh", "mesh.msh"], "not a Gmsh script"),
        (vec!["example", "cylindre"], "cylinder"),
        (vec!["template", "wing"], "nozzle"),
    ] {
        assert_eq!(sandbox.run(&arguments).exits(2).says(words).stdout, "");
        assert_eq!(sandbox.list("."), before, "after {arguments:?}");
    }
}

#[test]
fn an_unwritable_folder_exits_1_before_the_solve() {
    let sandbox = plate();
    let outcome = sandbox.run(&["solve", "case.ron", "--out", "mesh.msh/out"]);
    assert!(
        !outcome
            .exits(1)
            .says("mesh.msh/out")
            .stderr
            .contains("residual")
    );
}

#[test]
fn a_file_of_the_user_with_the_name_of_a_result_is_left_alone() {
    let sandbox = plate();
    sandbox.write("out/summary.json", "mine");
    sandbox
        .run(&solve_with(&["--overwrite"]))
        .exits(2)
        .says("summary.json");
    assert_eq!(sandbox.list("out"), ["summary.json"]);
    assert_eq!(sandbox.read("out/summary.json"), "mine");
}

#[test]
fn a_solve_reports_in_plain_text_and_writes_to_the_default_folder() {
    let sandbox = tiny_plate(Fill::Triangles);
    let outcome = sandbox.run(&["solve", "case.ron"]);
    outcome
        .exits(0)
        .says("residual")
        .says("kinetic cells")
        .says(" cd ")
        .says("Converged");
    assert!(!outcome.stderr.contains(['\x1b', '\r']));
    assert_eq!(sandbox.list("results/case"), RESULTS);

    let drag = number(
        &sandbox.summary("results/case"),
        "/boundaries/plate, lower/cd",
    );
    let row = outcome
        .stdout
        .lines()
        .find(|line| line.starts_with("plate, lower"))
        .unwrap();
    assert!(row.contains(&format!("{drag:.5}")), "{row}");
}

#[test]
fn the_files_have_their_columns_and_agree_with_each_other() {
    let sandbox = tiny_plate(Fill::Mixed);
    let summary = sandbox.solve("case.ron", &[]);
    let plate = |key: &str| number(&summary, &format!("/boundaries/plate, lower/{key}"));
    assert_eq!(summary["status"], "converged");
    assert_eq!(summary["cells"], 36);
    assert_close(number(&summary, "/flow/mach"), 2.0, 1e-12);
    assert_close(plate("area"), 1.0, 1e-12);

    let surface = sandbox.table("out/surface.csv");
    assert_eq!(
        surface.header.join(","),
        "boundary,x,y,z,nx,ny,nz,area,pressure,shear_x,shear_y,shear_z,heat_flux,cp,cf,ch,incident_flux,temperature"
    );
    assert_eq!(surface.texts("boundary"), ["plate, lower"; 6]);
    let integral = |column| surface.numbers(column).iter().sum::<f64>() / 6.0;
    assert_close(integral("shear_x"), plate("force/0"), 1e-12);
    assert_close(integral("pressure"), -plate("force/1"), 1e-12);
    assert_close(integral("heat_flux"), plate("heat"), 1e-12);

    let history = sandbox.table("out/history.csv");
    assert_eq!(
        history.header[..5].join(","),
        "iteration,stage,time,residual,kinetic_cells"
    );
    let count = |stage| {
        history
            .texts("stage")
            .into_iter()
            .filter(|&text| text == stage)
            .count()
    };
    assert_eq!(summary["continuum_iterations"], count("continuum"));
    assert_eq!(summary["kinetic_iterations"], count("kinetic"));
    assert_close(
        history.numbers("plate, lower.cd").pop().unwrap(),
        plate("cd"),
        1e-4,
    );

    let probe = sandbox.table("out/probes/across.csv");
    assert_eq!(probe.header[..5].join(","), "x,y,z,density,velocity_x");
    assert_eq!(probe.numbers("y"), [0.0, 0.25, 0.5, 0.75]);
    let outside: Vec<bool> = probe
        .texts("density")
        .into_iter()
        .map(str::is_empty)
        .collect();
    assert_eq!(outside, [false, false, false, true]);
}

#[test]
fn options_override_the_case() {
    let options = [
        "--scheme",
        "ugks",
        "--set",
        "flow.knudsen=1",
        "--threads",
        "1",
    ];
    let summary = plate().solve("case.ron", &options);
    assert_eq!(summary["scheme"], "ugks");
    assert_eq!(summary["kinetic_cells"], summary["cells"]);
    assert_close(number(&summary, "/flow/knudsen"), 1.0, 1e-12);
}

#[test]
fn quiet_shows_only_warnings_and_the_loads() {
    let outcome = plate().run(&solve_with(&["--quiet"]));
    assert!(
        outcome
            .exits(0)
            .stderr
            .lines()
            .all(|line| line.starts_with("warning: "))
    );
    assert_eq!(outcome.stdout.lines().count(), 3);
}

#[test]
fn the_iteration_limit_exits_3_with_results() {
    let sandbox = plate();
    let outcome = sandbox.run(&solve_with(&["--set", "run.max_iterations=2"]));
    outcome
        .exits(3)
        .says("not converged")
        .says("max_iterations");
    assert_eq!(sandbox.summary("out")["status"], "not_converged");
    assert_eq!(sandbox.list("out"), RESULTS);
}

#[test]
fn a_second_run_keeps_the_first_unless_told_to_overwrite() {
    let sandbox = plate();
    sandbox.write("out/notes.txt", "mine");
    let first = sandbox.solve("case.ron", &[]);
    sandbox
        .run(&solve_with(&["--set", "flow.mach=1.5"]))
        .exits(0)
        .says("earlier-1");
    assert_eq!(sandbox.summary("out/earlier-1"), first);
    assert_eq!(sandbox.list("out/earlier-1"), RESULTS);
    assert_close(number(&sandbox.summary("out"), "/flow/mach"), 1.5, 1e-12);

    let third = sandbox.solve("case.ron", &["--overwrite"]);
    assert_close(number(&third, "/flow/mach"), 2.0, 1e-12);
    assert!(!sandbox.path("out/earlier-2").exists());
    assert_eq!(sandbox.read("out/notes.txt"), "mine");
}

#[test]
fn closed_pipes_do_not_stop_a_run() {
    let sandbox = plate();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = sandbox
        .command(&SOLVE)
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .status();
    assert_eq!(status.unwrap().code(), Some(0));
    assert_eq!(sandbox.summary("out")["status"], "converged");
}
