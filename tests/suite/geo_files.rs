//! Gmsh scripts as meshes, with a mock for Gmsh. `tests/gmsh/` has the real one.

use crate::mesh_files::DATA;
use crate::support::{Fill, Outcome, Sandbox, tiny_plate};
use std::fs::{self, File};
use std::process::Command;
use std::time::{Duration, SystemTime};

const CHECK: [&str; 2] = ["check", "case.ron"];
const SCRIPT: &str = "Include \"parts/sizes.geo\";\nPoint(1) = {0, 0;\n";

/// A case on `plate.geo`, for which the mock writes the mesh of the tiny plate.
fn plate() -> Sandbox {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    fs::rename(sandbox.path("mesh.msh"), sandbox.path("made")).unwrap();
    let case = sandbox.read("case.ron").replace("mesh.msh", "plate.geo");
    sandbox.write("case.ron", &case);
    sandbox.write("plate.geo", SCRIPT);
    let sizes = "Merge \"a.step\"; // Merge unknown;\nv() = ShapeFromFile( \"b.step\" );";
    sandbox.write("parts/sizes.geo", sizes);
    sandbox.write("parts/a.step", "a");
    sandbox.write("runs", "");
    sandbox
}

fn command(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let mut command = sandbox.command(arguments);
    command.env("AUGKS_GMSH", format!("{DATA}/mock_gmsh"));
    command
}

fn run(sandbox: &Sandbox, arguments: &[&str]) -> Outcome {
    Outcome::of(&mut command(sandbox, arguments))
}

/// Runs `augks check` on the case, and returns how often Gmsh has run so far.
#[track_caller]
fn runs_after_check(sandbox: &Sandbox) -> usize {
    assert_eq!(run(sandbox, &CHECK).exits(0).figures("mesh")[0], 24.0);
    sandbox.read("runs").lines().count()
}

fn cached(sandbox: &Sandbox, ending: &str) -> Vec<String> {
    let names = sandbox.list("cache/meshes").into_iter();
    let names = names.filter(|name| name.ends_with(ending));
    names.map(|name| format!("cache/meshes/{name}")).collect()
}

#[test]
fn a_script_is_meshed_again_only_when_a_file_that_it_reads_changes() {
    let sandbox = plate();
    run(&sandbox, &["solve", "case.ron", "--scheme", "gks"]).exits(0);
    sandbox.write("plate.geo", SCRIPT);
    assert_eq!(runs_after_check(&sandbox), 1);
    let changes = [
        ("parts/a.step", "A"),
        ("parts/b.step", "new"),
        ("parts/sizes.geo", "Include \"../plate.geo\";"),
        ("plate.geo.opt", "Mesh.Algorithm = 5;"),
        ("plate.geo", "Point(1) = {0, 0, 0};"),
    ];
    for (runs, (file, text)) in (2..).zip(changes) {
        sandbox.write(file, text);
        assert_eq!([runs; 2], [(); 2].map(|()| runs_after_check(&sandbox)));
    }
}

#[test]
fn a_script_whose_files_cannot_be_known_is_meshed_every_time() {
    for script in [
        "Merge StrCat(\"a\", \".step\");",
        "name = \"a.step\"; v() = ShapeFromFile(name);",
        "SystemCall \"./make_points\";",
    ] {
        let sandbox = plate();
        sandbox.write("parts/sizes.geo", &format!("{script}\n"));
        assert_eq!([1, 2], [(); 2].map(|()| runs_after_check(&sandbox)));
    }
}

#[test]
fn runs_at_the_same_time_mesh_once_and_write_nothing_beside_the_case() {
    let sandbox = plate();
    fs::create_dir(sandbox.path("cache")).unwrap();
    let before = sandbox.list(".");
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(runs_after_check(&sandbox), 1));
        }
    });
    assert_eq!(sandbox.list("."), before);
}

#[test]
fn a_damaged_or_unwritable_cache_costs_only_time() {
    let sandbox = plate();
    runs_after_check(&sandbox);
    sandbox.write(&cached(&sandbox, ".msh")[0], &sandbox.read("made")[..300]);
    assert_eq!([2, 2], [(); 2].map(|()| runs_after_check(&sandbox)));

    let blocked = Outcome::of(command(&sandbox, &CHECK).env("AUGKS_CACHE", "made"));
    blocked.exits(0).says("cannot be kept").says("AUGKS_CACHE");
}

#[test]
fn the_cache_drops_only_its_own_meshes_that_are_out_of_use() {
    let sandbox = plate();
    let age = |name: &str| {
        let file = File::options().append(true).open(sandbox.path(name));
        let long_ago = SystemTime::now() - Duration::from_secs(31 * 24 * 3600);
        file.unwrap().set_modified(long_ago).unwrap();
    };
    runs_after_check(&sandbox);
    sandbox.write("cache/meshes/mine.lock", "");
    sandbox.write("cache/meshes/mine.msh", "");
    let mut expected = cached(&sandbox, ".msh");
    // The first mesh is used again before the second is made, and neither before the third.
    for (is_used, step, meshes) in [(true, "second", 3), (false, "third", 2)] {
        cached(&sandbox, "").iter().for_each(|name| age(name));
        is_used.then(|| runs_after_check(&sandbox));
        sandbox.write("parts/a.step", step);
        runs_after_check(&sandbox);
        let left = cached(&sandbox, ".msh");
        expected.retain(|name| is_used || name.contains("mine"));
        assert!(left.len() == meshes && expected.iter().all(|name| left.contains(name)));
    }
}

#[test]
fn errors_are_passed_on_with_their_line_even_if_gmsh_exits_0_with_a_mesh() {
    let sandbox = plate();
    sandbox.write("plate.msh", "the last valid mesh");
    let error = "\x1b[1m\x1b[31mError   : 'plate.geo', line 2: syntax error (;)\x1b[0m\n";
    sandbox.write(
        "says",
        &format!("Info    : Reading\n{error}Error   :     1 error\n"),
    );
    for arguments in [&CHECK[..], &["mesh", "plate.geo"], &["init", "plate.geo"]] {
        let outcome = run(&sandbox, arguments);
        outcome.exits(2).says("plate.geo:2:").says("syntax error");
        outcome.says("2 | Point(1) = {0, 0;");
        assert!(!outcome.stderr.contains('\x1b') && !outcome.stderr.contains("1 error"));
    }
    assert_eq!(sandbox.read("plate.msh"), "the last valid mesh");
    assert_eq!(cached(&sandbox, ".msh"), [""; 0]);
}

#[test]
fn warnings_are_passed_on_from_the_cache_too() {
    let sandbox = plate();
    sandbox.write("says", "Warning : 3 ill-shaped tets\n");
    for _ in 0..2 {
        let outcome = run(&sandbox, &CHECK);
        outcome.exits(0).says("warning: Gmsh").says("3 ill-shaped");
    }
    assert_eq!(runs_after_check(&sandbox), 1);
}

#[test]
fn a_crash_a_missing_mesh_and_an_invalid_one_are_told_apart() {
    let sandbox = plate();
    let mesh = |words| {
        run(&sandbox, &["mesh", "plate.geo"])
            .exits(2)
            .says(words)
            .code
    };
    sandbox.write("code", "139");
    mesh("plate.geo: Gmsh ended with exit status: 139");
    sandbox.write("code", "0");
    fs::copy(
        format!("{DATA}/mistakes/no_group.msh"),
        sandbox.path("made"),
    )
    .unwrap();
    mesh("Physical Curve");
    fs::remove_file(sandbox.path("made")).unwrap();
    mesh("wrote no mesh");
    assert!(!sandbox.path("plate.msh").exists());
}

#[test]
fn without_gmsh_the_message_says_how_to_install_it() {
    let sandbox = plate();
    for arguments in [&["solve", "case.ron"], &["mesh", "plate.geo"]] {
        let outcome = Outcome::of(sandbox.command(arguments).env("AUGKS_GMSH", "./absent"));
        outcome.exits(2).says("apt install gmsh").says("plate.geo");
    }
}

#[test]
fn mesh_writes_where_it_is_told_but_never_over_its_own_input() {
    let sandbox = plate();
    let outcome = run(&sandbox, &["mesh", "plate.geo", "-o", "new/fine.msh"]);
    assert_eq!(outcome.exits(0).figures("plate, lower"), [6.0, 1.0]);
    assert_eq!(sandbox.list("new"), ["fine.msh"]);
    assert_eq!(sandbox.read("new/fine.msh"), sandbox.read("made"));

    sandbox.write("plate.geo", "Merge \"new/fine.msh\";");
    for (output, code, words) in [
        ("plate.geo", 2, "ends in .msh"),
        ("new/../new/fine.msh", 2, "would replace"),
        ("made/x.msh", 1, "cannot write"),
    ] {
        let outcome = run(&sandbox, &["mesh", "plate.geo", "-o", output]);
        outcome.exits(code).says(words);
    }
}

#[test]
fn a_step_file_gets_the_template_and_keeps_the_edits_to_it() {
    let sandbox = plate();
    let mesh = ["mesh", "parts/a.step"];
    sandbox.write("code", "1");
    run(&sandbox, &mesh).exits(2).says("augks template step");
    assert_eq!(sandbox.list("parts"), ["a.step", "sizes.geo"]);

    sandbox.write("code", "0");
    run(&sandbox, &mesh).exits(0).says("parts/a.geo");
    let edited = sandbox.read("parts/a.geo") + "// mine";
    assert!(edited.contains("Merge \"a.step\";") && sandbox.path("parts/a.msh").exists());
    for (script, code) in [(&*edited, 0), ("// another model", 2)] {
        sandbox.write("parts/a.geo", script);
        run(&sandbox, &mesh).exits(code);
        assert_eq!(sandbox.read("parts/a.geo"), script);
    }
}

#[test]
fn the_alerts_of_boolean_operations_are_put_in_words_or_left_out() {
    let sandbox = plate();
    let harmless = " BOPAlgo_AlertUnableToOrientTheShape".repeat(20);
    sandbox.write("says", &format!("Warning : Fragments -{harmless}\nWarning : Union -{harmless} BOPAlgo_AlertTooSmallEdge\n"));
    let outcome = run(&sandbox, &CHECK);
    assert!(
        !outcome
            .exits(0)
            .says("(Union) met this in the geometry: too small edge.")
            .stderr
            .contains("BOPAlgo")
    );
    assert_eq!(outcome.stderr.lines().count(), 1);
}

#[test]
fn a_sweep_that_has_nowhere_to_mesh_exits_1() {
    let sandbox = plate();
    let mut sweep = command(&sandbox, &["sweep", "case.ron", "--vary", "flow.mach=2,3"]);
    Outcome::of(sweep.env("TMPDIR", sandbox.path("missing")))
        .exits(1)
        .says("TMPDIR");
}
