//! The templates and the meshing, with the real Gmsh: the program, or with the feature `libgmsh` its
//! library. They fail without it. `cargo test --release --test gmsh` runs them.

#[expect(dead_code, reason = "shared with the test suite, which uses the rest")]
#[path = "../suite/support.rs"]
mod support;

use std::f64::consts::PI;
use std::process::Command;
use support::{Outcome, Sandbox, assert_close, number};

/// Writes `NAME.geo` from the template, with `settings` in place of its defaults.
fn template(sandbox: &Sandbox, name: &str, settings: &str) {
    let script = sandbox.run(&["template", name]).stdout;
    sandbox.write(&format!("{name}.geo"), &format!("{settings}\n{script}"));
}

/// Has the `gmsh` program export the solids of `script`, which are in millimetres, as `part.step`.
fn export_step(sandbox: &Sandbox, script: &str) {
    sandbox.write(
        "cad.geo",
        &format!("SetFactory(\"OpenCASCADE\");\n{script}\n"),
    );
    let mut gmsh = Command::new("gmsh");
    gmsh.args(["cad.geo", "-0", "-o", "part.step"]);
    let output = gmsh.current_dir(sandbox.path("")).output();
    output.expect("these tests need the program `gmsh`");
}

/// Meshes `geometry`, and asserts that there is no warning.
#[track_caller]
fn mesh(sandbox: &Sandbox, geometry: &str) -> Outcome {
    let outcome = sandbox.run(&["mesh", geometry]);
    assert!(
        !outcome.exits(0).stderr.contains("warning"),
        "{}",
        outcome.stderr
    );
    outcome
}

/// A block of 40 by 20 by 10 with a sealed cavity.
const HOLLOW_BLOCK: &str = "Box(1) = {100, 0, 0, 40, 20, 10}; Sphere(2) = {120, 10, 5, 3};
    BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }";

#[test]
fn the_body_has_the_perimeter_of_its_ellipse_and_its_first_layer() {
    let sandbox = Sandbox::new();
    for (length, height, half) in [(1.0, 0.5, 0.0), (2e-3, 2e-3, 1.0), (3.0, 6.0, 1.0)] {
        let settings = format!("length = {length}; height = {height}; half = {half};");
        template(&sandbox, "body", &settings);
        sandbox.write("case.ron", &sandbox.run(&["init", "body.geo"]).stdout);
        // Ramanujan's approximation of the perimeter of an ellipse.
        let (a, b): (f64, f64) = (length / 2.0, height / 2.0);
        let perimeter = PI * (3.0 * (a + b) - ((3.0 * a + b) * (a + 3.0 * b)).sqrt());
        let found = mesh(&sandbox, "body.geo").figures("body")[1];
        assert_close(found, perimeter / (1.0 + half), 2e-3);
        let thinnest = sandbox.run(&["check", "case.ron"]).exits(0).figures("body")[2];
        assert_close(thinnest, 0.003 * length.max(height), 0.05);
    }
}

#[test]
fn the_nozzle_has_its_radii_and_refuses_impossible_ones() {
    let sandbox = Sandbox::new();
    template(&sandbox, "nozzle", "throat = 2; chamber = 4; lip = 6;");
    let outcome = mesh(&sandbox, "nozzle.geo");
    assert_eq!(outcome.figures("inlet"), [20.0, 8.0]);
    assert_close(
        outcome.figures("vacuum")[1],
        2.0 * (12.0 + 12.0 + 6.0),
        1e-3,
    );
    template(&sandbox, "nozzle", "lip = 1;");
    sandbox.run(&["mesh", "nozzle.geo"]).exits(2).says("`lip`");
}

#[test]
fn a_step_solid_is_cut_out_of_its_box_in_metres() {
    let sandbox = Sandbox::new();
    export_step(&sandbox, HOLLOW_BLOCK);
    let area = |[x, y, z]: [f64; 3]| 2e-6 * (x * y + y * z + z * x);
    let (block, far) = (area([40.0, 20.0, 10.0]), area([168.0, 140.0, 130.0]));
    let whole = mesh(&sandbox, "part.step");
    assert_close(whole.figures("body")[1], block, 1e-3);
    assert_close(whole.figures("farfield")[1], far, 1e-3);

    template(&sandbox, "step", "half = 1;");
    let in_metres = sandbox.read("part.step").replace(".MILLI.", "$");
    sandbox.write("part.step", &in_metres);
    let half = mesh(&sandbox, "step.geo");
    assert_close(half.figures("body")[1], 1e6 * block / 2.0, 1e-3);
    assert_close(half.figures("farfield")[1], 1e6 * far / 2.0, 1e-3);
    assert_close(half.figures("symmetry")[1], 168.0 * 140.0 - 800.0, 1e-3);
}

#[test]
fn a_pointed_cone_keeps_its_shape_at_any_angle() {
    for (radius, axis) in [
        (8.7, "100, 0, 0"),
        (18.0, "100, 0, 0"),
        (36.4, "48, -64, 60"),
    ] {
        let sandbox = Sandbox::new();
        export_step(
            &sandbox,
            &format!("Cone(1) = {{0, 0, 0, {axis}, 0, {radius}}};"),
        );
        let area = 1e-6 * PI * radius * (radius + f64::hypot(100.0, radius));
        assert_close(mesh(&sandbox, "part.step").figures("body")[1], area, 0.02);
    }
}

const SQUARE: &str = "SetFactory(\"OpenCASCADE\"); // A unit square of 2 by 2 cells.
Rectangle(1) = {0, 0, 0, 1, 1};
Transfinite Curve{:} = 3; Transfinite Surface{1}; Recombine Surface{1};
";
const GROUPS: &str = "Physical Curve(\"côté\") = {1:4}; Physical Surface(\"gas\") = {1};\n";

#[test]
fn what_a_script_does_to_its_own_mesh_is_kept() {
    let sandbox = Sandbox::new();
    let cube = "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMin = 1;
        Physical Surface(\"wall\") = {1:6}; Physical Volume(\"gas\") = {1};";
    let cells = |script: String| {
        sandbox.write("model.geo", &script);
        mesh(&sandbox, "model.geo").figures("mesh")[0]
    };
    let plain = cells(cube.into());
    assert_eq!(cells(format!("{cube} Mesh 2;")), plain);
    assert_eq!(cells(format!("{cube} Mesh 3; RefineMesh;")), 8.0 * plain);
    assert_eq!(cells(format!("{SQUARE}{GROUPS} Mesh 2; RefineMesh;")), 16.0);

    let plate = "Rectangle(7) = {0.3, 0.3, 0.5, 0.4, 0.4}; Surface{7} In Volume{1}; Mesh.MeshSizeMin = 0;
        Mesh.MeshSizeMax = 0.15; Physical Surface(\"plate\", 9) = {7}; Physical Curve(8) = {13:16}; Mesh 3;
        Plugin(Crack).Dimension = 2; Plugin(Crack).PhysicalGroup = 9; Plugin(Crack).Run;";
    sandbox.write("model.geo", &format!("{cube}{plate}"));
    assert_close(
        sandbox
            .run(&["mesh", "model.geo"])
            .exits(0)
            .figures("plate")[1],
        2.0 * 0.16,
        1e-6,
    );
}

#[test]
fn a_script_may_choose_any_format_and_number_its_groups_from_zero() {
    let sandbox = Sandbox::new();
    for options in [
        "Mesh.Format = 42;",
        "Mesh.MshFileVersion = 2.2; Mesh.SaveAll = 1;",
        "Mesh.MshFileVersion = 1;",
    ] {
        let groups =
            "Physical Curve(0) = {1, 3, 4}; Physical Curve(1) = {2}; Physical Surface(0) = {1};";
        sandbox.write("model.geo", &format!("{SQUARE}{groups}{options}"));
        assert_eq!(mesh(&sandbox, "model.geo").figures("0"), [6.0, 3.0]);
    }
}

#[test]
fn scripts_may_have_any_encoding_and_line_ends() {
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        utf16,
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
    ];
    for encode in encodings {
        let sandbox = Sandbox::new();
        sandbox.write("in/model.geo", "Include \"parts/shape.geo\";\n");
        sandbox.write("in/parts/groups.geo", GROUPS);
        let write = |last: &str| {
            let script = format!("{SQUARE}Include \"groups.geo\";\n{last}\n");
            std::fs::write(sandbox.path("in/parts/shape.geo"), encode(&script)).unwrap();
        };
        write("");
        assert_eq!(mesh(&sandbox, "in/model.geo").figures("côté"), [8.0, 4.0]);
        write("Line(9) = {1, 2;");
        sandbox
            .run(&["mesh", "in/model.geo"])
            .exits(2)
            .says("parts/shape.geo")
            .says("5 | Line(9)");
    }
}

#[test]
fn a_last_line_without_a_line_feed_is_read_whole() {
    let sandbox = Sandbox::new();
    let last = "sides = 5; Transfinite Curve{:} = sides + 1;";
    sandbox.write("model.geo", &format!("{SQUARE}{GROUPS}{last}"));
    assert_eq!(mesh(&sandbox, "model.geo").figures("mesh")[0], 25.0);
}

#[test]
fn a_stray_curve_is_warned_of_with_its_place() {
    let sandbox = Sandbox::new();
    let stray = "Point(9) = {3, 0, 0}; Line(9) = {2, 9}; Transfinite Curve{9} = 2; Physical Curve(\"côté\") += {9};";
    sandbox.write("model.geo", &format!("{SQUARE}{GROUPS}{stray}"));
    sandbox
        .run(&["mesh", "model.geo"])
        .exits(0)
        .says("One is at (2, 0)");
}

#[test]
fn a_case_follows_its_step_file() {
    let sandbox = Sandbox::new();
    template(&sandbox, "step", "fine = 0.5; spread = 1;");
    for (side, area) in [(10, 6e-4), (20, 24e-4)] {
        export_step(
            &sandbox,
            &format!("Box(1) = {{0, 0, 0, {side}, {side}, {side}}};"),
        );
        sandbox.write("case.ron", &sandbox.run(&["init", "step.geo"]).stdout);
        let outcome = sandbox.run(&["check", "case.ron"]);
        assert_close(outcome.exits(0).figures("body")[1], area, 1e-3);
    }
}

#[test]
fn mistakes_in_a_script_or_a_solid_are_refused_with_their_place() {
    let sandbox = Sandbox::new();
    sandbox.write("in/bad.geo", "Point(1) = {0, 0, 0};\nLine(1) = {1, 2;\n");
    sandbox.write("outer.geo", "Include \"in/bad.geo\";\n");
    sandbox.write("exit.geo", "Exit;\n");
    sandbox.write("broken.step", "ISO-10303-21;\nHEADER;\n");
    export_step(&sandbox, "Rectangle(1) = {0, 0, 0, 1, 1};");
    let before = sandbox.list(".");
    for (geometry, words) in [
        ("in/bad.geo", "in/bad.geo:2:"),
        ("outer.geo", "2 | Line(1) = {1, 2;"),
        ("exit.geo", "`Exit`"),
        ("broken.step", "broken.step"),
        ("part.step", "no solid"),
    ] {
        sandbox.run(&["mesh", geometry]).exits(2).says(words);
        assert_eq!(sandbox.list("."), before);
    }
}

#[test]
fn one_script_leaves_nothing_behind_for_the_next_in_the_same_process() {
    let sandbox = Sandbox::new();
    let describe = |settings| {
        template(&sandbox, "nozzle", settings);
        let mesh = augks::Mesh::generate(sandbox.path("nozzle.geo"), sandbox.path("nozzle.msh"));
        mesh.map(|mesh| mesh.describe()).ok()
    };
    let first = describe("").unwrap();
    assert_ne!(
        describe("across = 5; Mesh.ScalingFactor = 2;").unwrap(),
        first
    );
    assert_eq!(describe("slip;"), None);
    assert_eq!(describe("").unwrap(), first);
}

/// This test is too slow for the dev profile.
mod solves {
    use super::*;

    fn solve(sandbox: &Sandbox, geometry: &str, settings: &[&str]) -> serde_json::Value {
        sandbox.write("case.ron", &sandbox.run(&["init", geometry]).stdout);
        let options: Vec<&str> = settings.iter().flat_map(|s| ["--set", s]).collect();
        sandbox.solve("case.ron", &options)
    }

    #[test]
    fn a_sphere_from_the_body_or_from_step_has_the_free_molecular_drag() {
        // The drag of a diffuse sphere at the stream's temperature and the speed ratio s, from
        // Schaaf and Chambré.
        let s = 3.0 * (5.0_f64 / 6.0).sqrt();
        let exact = (-s * s).exp() * (1.0 + 2.0 * s * s) / (PI.sqrt() * s.powi(3))
            + libm::erf(s) * (4.0 * s.powi(4) + 4.0 * s * s - 1.0) / (2.0 * s.powi(4))
            + 2.0 * PI.sqrt() / (3.0 * s);
        let sandbox = Sandbox::new();
        template(&sandbox, "body", "height = 1; half = 1;");
        export_step(&sandbox, "Sphere(1) = {0, 0, 0, 500};");
        template(&sandbox, "step", "half = 1;");
        for (geometry, area) in [("body.geo", PI / 4.0), ("step.geo", PI / 8.0)] {
            let area = format!("reference.area={area}");
            let settings = ["flow.knudsen=1e4", "run.tolerance=1e-3", &area];
            let summary = solve(&sandbox, geometry, &settings);
            assert_close(number(&summary, "/boundaries/body/cd"), exact, 0.02);
        }
    }

    #[test]
    fn the_body_and_the_nozzle_solve_as_printed_with_no_warning() {
        for name in ["body", "nozzle"] {
            let sandbox = Sandbox::new();
            template(&sandbox, name, "");
            let summary = solve(&sandbox, &format!("{name}.geo"), &[]);
            assert_eq!(summary["warnings"], serde_json::json!([]));
        }
    }
}
