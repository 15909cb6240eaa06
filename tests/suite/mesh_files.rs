//! The command on files that Gmsh wrote, by `tests/data/make_meshes.sh`.

use crate::support::Sandbox;
use serde_json::Value;
use std::fs;

pub const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data");

/// Solves `case` to a tight tolerance with `settings`, and returns the summary. `case` is a file in
/// `sandbox`, or a full path.
#[track_caller]
pub fn solved(sandbox: &Sandbox, case: &str, settings: &[&str]) -> Value {
    let mut options = vec!["--overwrite", "--threads", "1", "--scheme", "gks"];
    for setting in settings.iter().chain(&["run.tolerance=1e-8"]) {
        options.extend(["--set", setting]);
    }
    sandbox.solve(case, &options)
}

/// Asserts that each boundary of `expected` has the same `loads` in `found`. `tolerance` is
/// relative to the largest load of each kind.
#[track_caller]
pub fn assert_same_loads(found: &Value, expected: &Value, loads: &[&str], tolerance: f64) {
    let names = || expected["boundaries"].as_object().unwrap().keys();
    for load in loads {
        let of = |summary: &Value| -> Vec<f64> {
            let number = |name: &String| summary["boundaries"][name].pointer(load)?.as_f64();
            names().map(|name| number(name).unwrap()).collect()
        };
        let (found, expected) = (of(found), of(expected));
        let largest = expected.iter().fold(0.0, |most, x| x.abs().max(most));
        let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * largest;
        assert!(
            largest > 0.0 && found.iter().zip(&expected).all(is_close),
            "{load} is {found:?}, not {expected:?}"
        );
    }
}

/// The loads that do not depend on the position of the origin.
pub const LOADS: [&str; 6] = [
    "/area",
    "/force/0",
    "/force/1",
    "/heat",
    "/mass_flow",
    "/cd",
];

#[test]
fn every_variant_of_a_mesh_has_the_loads_of_the_plain_file() {
    let (sandbox, case) = (Sandbox::new(), format!("{DATA}/channel.ron"));
    let solve = |mesh: &str| {
        let scale = if mesh.contains("millimetres") {
            0.001
        } else {
            0.02
        };
        let settings = [format!("mesh={mesh}"), format!("mesh_scale={scale}")];
        println!("{mesh}");
        solved(
            &sandbox,
            &case,
            &[&settings[0], &settings[1], "probes=None"],
        )
    };
    let plain = solve("variations/plain.msh");
    let text = fs::read_to_string(format!("{DATA}/channel.msh")).unwrap();
    sandbox.write("crlf.msh", &text.replace('\n', "\r\n"));

    let mut meshes = vec!["crlf.msh".to_owned()];
    for (folder, start) in [(".", "channel"), ("variations", ""), ("gmsh415", "")] {
        let names = sandbox.list(&format!("{DATA}/{folder}")).into_iter();
        let names = names.filter(|name| name.starts_with(start) && name.ends_with(".msh"));
        meshes.extend(names.map(|name| format!("{folder}/{name}")));
    }
    assert!(meshes.len() >= 29, "{meshes:?}");
    for mesh in meshes {
        let summary = solve(&mesh);
        assert_same_loads(&summary, &plain, &LOADS, 1e-6);
        let is_curved = mesh.contains("order") || mesh.contains("everything");
        let says_so = summary["warnings"].to_string().contains("only the corners");
        assert_eq!(says_so, is_curved);
    }
}

/// Asserts that `mesh` with these `boundaries` exits 2, writes nothing, and says all the `words`.
#[track_caller]
fn assert_refused(mesh: &[u8], boundaries: &str, words: &[&str]) {
    let sandbox = Sandbox::new();
    let case = format!(
        "(mesh: \"mesh.msh\", gas: Argon, flow: (temperature: 273, knudsen: 0.1),
          boundaries: {{\"walls\": Symmetry, {boundaries}}})"
    );
    sandbox.write("case.ron", &case);
    fs::write(sandbox.path("mesh.msh"), mesh).unwrap();
    let outcome = sandbox.run(&["solve", "case.ron"]);
    for words in words {
        outcome.exits(2).says(words);
    }
    assert_eq!(
        outcome.stderr.matches("help:").count(),
        1,
        "{}",
        outcome.stderr
    );
    assert_eq!(sandbox.list("."), ["case.ron", "mesh.msh"]);
}

fn file(name: &str) -> Vec<u8> {
    fs::read(format!("{DATA}/{name}.msh")).unwrap()
}

const OPEN_ENDS: &str = r#""inlet": Freestream, "outlet": Outflow"#;

#[test]
fn a_mistake_in_a_mesh_gets_its_cause_its_place_and_a_line_for_gmsh() {
    #[rustfmt::skip]
    let mistakes = [
        ("bad_only_lines", ["lacks a physical surface", "(0, 1)", "Physical Surface(\"gas\") ="]),
        ("bad_no_groups_22", ["puts no element in any", "(0.25, 0)", "Mesh.SaveAll = 0;"]),
        ("mistakes/no_group", ["in no physical group", "(0.75, 1)", "Physical Curve(\"wall\") ="]),
        ("mistakes/missing_surface", ["in no physical group", "(1, 0.25)", "`Physical Surface`"]),
        ("mistakes/split_1", ["one partition", "face at (", "Mesh.PartitionSplitMeshFiles = 0;"]),
        ("mistakes/unjoined", ["without sharing", "(1, 0.25)", "Coherence;"]),
        ("mistakes/unjoined_in_one_group", ["without sharing", "(1, 0.25)", "Coherence;"]),
        ("mistakes/unjoined_in_two_groups", ["without sharing", "(1, 0.25)", "Coherence;"]),
        ("mistakes/hanging_nodes", ["without sharing", "(1, 0.25)", "BooleanFragments"]),
        ("mistakes/unjoined_volumes", ["without sharing", "(1, 0.25, 0.5)", "Volume{:}"]),
        ("mistakes/uncut_body", ["overlap", "(0.55, 0.25)", "BooleanDifference"]),
        ("mistakes/three_cells", ["3 cells", "(1, 0.25)", "Plane Surface(1) = {1, 2};"]),
        ("mistakes/flat", ["is flat", "(0.5, 0.5)", "Transfinite Surface"]),
        ("mistakes/tangled", ["is tangled", "(1.0625, 0.725)", "Mesh.Smoothing = 10;"]),
        ("mistakes/skin", ["lacks a physical volume", ", 0, 1)", "Physical Volume(\"gas\") ="]),
        ("mistakes/upright", ["not in an xy plane", ", 0, 1)", "Rotate {{-1, 0, 0}, {0, 0, 0}, 90 *"]),
    ];
    for (name, words) in mistakes {
        assert_refused(&file(name), OPEN_ENDS, &words);
    }
    assert_refused(
        &file("mistakes/unequal_sides"),
        r#""inlet": Periodic(partner: "outlet")"#,
        &[
            "do not match",
            "at (0, 0.",
            "Periodic Curve {B} = {A} Translate {2, 0, 0};",
        ],
    );
}

#[test]
fn a_file_that_is_not_a_whole_mesh_is_named_for_what_it_is() {
    for (bytes, words) in [
        (&file("channel")[..900], ["cut short", "gmsh -2"]),
        (&file("channel_binary")[..1500], ["cut short", ", byte "]),
        (&file("mistakes/format1"), ["format 1", "-format msh41"]),
        (&file("bad_format_40"), ["format 4.0", "-format msh41"]),
        (&file("mistakes/stl"), ["STL", "`Merge`"]),
        (b"ISO-10303-21;\nHEADER;\n", ["STEP", "`Merge`"]),
        (b"(0 \"Grid:\")\n(2 2)\n", ["Fluent", "-format msh41"]),
    ] {
        assert_refused(bytes, OPEN_ENDS, &[words[0], words[1], "mesh.msh"]);
    }
}
