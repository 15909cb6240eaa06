//! The cases that `augks init` writes.

use crate::mesh_files::DATA;
use crate::solids::{Blocks, Solid};
use crate::support::{Fill, Grid, Sandbox, number};
use std::f64::consts::TAU;
use std::fs;

/// Writes the case for `mesh` to `case.ron`, and returns its text without comments.
#[track_caller]
fn init(sandbox: &Sandbox, mesh: &str) -> String {
    let outcome = sandbox.run(&["init", mesh]);
    sandbox.write("case.ron", &outcome.exits(0).stdout);
    let lines = outcome.stdout.lines().map(str::trim);
    lines.filter(|line| !line.starts_with("//")).collect()
}

/// Asserts that the case for `grid` has each of `guesses`, and converges.
#[track_caller]
fn assert_guesses(grid: Grid, map: impl Fn(f64, f64) -> [f64; 2], guesses: &[&str]) -> Sandbox {
    let sandbox = Sandbox::with_case("", &grid.msh(map));
    let case = init(&sandbox, "mesh.msh");
    for guess in guesses {
        assert!(case.contains(guess), "no {guess} in {case}");
    }
    sandbox.solve("case.ron", &[]);
    sandbox
}

fn grid(sides: [&'static str; 4]) -> Grid {
    Grid {
        sides,
        ..Grid::new(6, 3, Fill::Quadrilaterals)
    }
}

#[test]
fn names_tell_the_conditions_and_what_drives_the_flow() {
    let square = |s, t| [s, t];
    let pipe = assert_guesses(
        grid(["INLET_1", "exit", "centerline", "InletWall"]),
        square,
        &[
            "axisymmetric: true",
            "1\": Pressure",
            "line\": Axis",
            "Wall\": Wall",
        ],
    );
    assert!(number(&pipe.summary("out"), "/boundaries/exit/mass_flow") > 0.0);
    assert_guesses(
        grid(["inflow", "outflow", "sym", "far_field"]),
        square,
        &[
            "mach: 3",
            "inflow\": Freestream",
            "\": Outflow",
            "sym\": Symmetry",
        ],
    );
    assert_guesses(
        grid(["moving wall", "wall", "periodic a", "periodic b"]),
        square,
        &["velocity: [0, 50]", "Periodic(partner: \"periodic b\")"],
    );
}

#[test]
fn vacuum_work_gets_a_vessel_and_a_pump_and_doubts_are_marked() {
    let guesses = [
        "feed\": Inflow",
        "pump\": Vacuum",
        "SYMAXIS\": Axis",
        "axisymmetric: true",
    ];
    let pipe = assert_guesses(
        grid(["feed", "pump", "SYMAXIS", "TOPWALL"]),
        |s, t| [s, t],
        &guesses,
    );
    assert_eq!(pipe.summary("out")["warnings"], serde_json::json!([]));
    assert_eq!(pipe.read("case.ron").matches("Doubtful guess").count(), 1);

    let bend = |s: f64, t: f64| [s.cos(), s.sin()].map(|x| 1.0 + x * (1.0 + t));
    let duct = assert_guesses(
        grid(["A", "B", "wall", "wall"]),
        bend,
        &["A\": Pressure", "B\": Pressure"],
    );
    assert_eq!(duct.read("case.ron").matches("Doubtful guess").count(), 2);
}

#[test]
fn the_faces_of_a_slab_are_mirrors() {
    let mut blocks = Blocks::default();
    blocks.add(
        [4, 3, 1],
        Solid::Hexahedra,
        |[x, y, z]| [4.0 * x, y, 0.1 * z],
        |_| false,
    );
    let mesh = blocks.msh(|[x, y, _]| match (x, y) {
        (..1e-9, _) => "inlet",
        (3.999.., _) => "outlet",
        (_, ..1e-9 | 0.999..) => "walls",
        _ => "frontAndBack",
    });
    let case = init(&Sandbox::with_case("", &mesh), "mesh.msh");
    assert!(
        case.contains("Back\": Symmetry, // Doubtful guess") && case.contains("walls\": Wall"),
        "{case}"
    );
}

#[test]
fn shapes_tell_a_body_from_its_far_field_whatever_their_names() {
    let (body, far) = ("a \"b\" \\new\t// é", "C:\\u{41}/*");
    let ring = |s: f64, t: f64| [(TAU * s).cos(), (TAU * s).sin()].map(|x| x * (1.0 + 4.0 * t));
    let guesses = ["é\": Wall", "/*\": Freestream", "length: 2"];
    let sandbox = assert_guesses(grid(["", "", body, far]), ring, &guesses);
    let drag = &sandbox.summary("out")["boundaries"][body]["cd"];
    assert!(drag.as_f64().unwrap() > 1.0);
}

#[test]
fn the_case_for_each_shipped_mesh_loads_with_the_kinds_of_boundary_of_the_shipped_case() {
    let (sandbox, root) = (Sandbox::new(), env!("CARGO_MANIFEST_DIR"));
    for file in fs::read_dir(format!("{root}/meshes")).unwrap() {
        let mesh = file.unwrap().path();
        if mesh.extension().unwrap() != "msh" {
            continue;
        }
        let case = init(&sandbox, mesh.to_str().unwrap());
        augks::Case::load(sandbox.path("case.ron")).unwrap();
        let name = mesh.file_stem().unwrap().to_str().unwrap();
        let shipped = format!("{root}/cases/{}.ron", name.trim_end_matches("-triangles"));
        let shipped = fs::read_to_string(shipped).unwrap();
        // Nothing in a 1-D mesh tells what its ends are, and nothing in an "outlet" that a pump empties it.
        let is_guessed = !["sod", "rayleigh", "elbow", "intake"].contains(&name);
        let kinds = ["Wall", "Freestream", "Pressure", "Vacuum", "Outflow"].into_iter();
        for kind in kinds.filter(|_| is_guessed) {
            let count = |text: &str| text.matches(&format!("\": {kind}")).count();
            assert_eq!(count(&case), count(&shipped), "{kind} in {case}");
        }
    }
}

#[test]
fn the_case_solves_with_numbered_or_overlapping_groups_and_in_any_dimension() {
    for name in ["channel", "variations/overlapping_groups", "tube", "solids"] {
        let sandbox = Sandbox::new();
        init(&sandbox, &format!("{DATA}/{name}.msh"));
        assert_eq!(sandbox.solve("case.ron", &[])["status"], "converged");
    }
}
