//! `augks report`, and what becomes of awkward names in every file.

use crate::solids::{Solid, brick};
use crate::support::{Fill, Grid, Sandbox, evenly, line_msh, number, tiny_plate};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;
use std::fs;
use std::io::Cursor;

const REPORT: [&str; 2] = ["report", "out"];
const PAGE: &str = "out/report.html";

/// A name that is HTML markup, a spreadsheet formula and two CSV fields at once. It has no `"`,
/// which Gmsh does not allow.
pub const AWKWARD: &str = "=1+1,<script>alert('&')</script>";
pub const ESCAPED: &str = "=1+1,&lt;script&gt;alert(&#39;&amp;&#39;)&lt;/script&gt;";

/// The plate of [`tiny_plate`], called [`AWKWARD`].
pub fn awkward_plate() -> Sandbox {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    for file in ["case.ron", "mesh.msh"] {
        sandbox.write(file, &sandbox.read(file).replace("plate, lower", AWKWARD));
    }
    sandbox
}

fn solved_plate() -> Sandbox {
    let sandbox = tiny_plate(Fill::Mixed);
    sandbox.solve("case.ron", &[]);
    sandbox
}

/// Writes the report of `out` and returns the page. Asserts that the page is self-contained, and
/// that its numbers are finite.
#[track_caller]
fn report(sandbox: &Sandbox) -> String {
    let outcome = sandbox.run(&REPORT);
    assert!(outcome.exits(0).stdout.trim_end().ends_with("report.html"));
    let page = sandbox.read(PAGE);
    let mut addresses = page.split("href=\"").skip(1);
    assert!(addresses.all(|rest| rest.starts_with("data:") || rest.starts_with('#')));
    let drawn: String = page
        .split('"')
        .filter(|part| !part.starts_with("data:"))
        .collect();
    for word in [
        "<script",
        "src=",
        "url(",
        "http:",
        "https:",
        "NaN",
        "inf ",
        "not finite",
    ] {
        assert!(!drawn.contains(word), "the page has `{word}`");
    }
    page
}

#[track_caller]
fn assert_has(page: &str, texts: &[&str]) {
    for text in texts {
        assert!(page.contains(text), "the page has no `{text}`");
    }
}

/// The text between the first `start` and the next `end`.
#[track_caller]
fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text
        .split_once(start)
        .unwrap_or_else(|| panic!("no `{start}`"));
    rest.split_once(end).unwrap().0
}

/// The numbers in the row of a table that begins with `name`.
fn row(page: &str, name: &str) -> Vec<f64> {
    let row = between(page, &format!("<tr><th>{name}</th><td>"), "</td></tr>");
    row.split("</td><td>")
        .map(|text| text.replace('−', "-").parse().unwrap())
        .collect()
}

/// The rows of the picture with this `title`, as indices into its palette.
fn pixels(page: &str, title: &str) -> Vec<Vec<u8>> {
    let picture = between(page, &format!("aria-label=\"{title}\""), "</svg>");
    let bytes = BASE64_STANDARD
        .decode(between(picture, "base64,", "\""))
        .unwrap();
    let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    pixels.chunks(width).map(Vec::from).collect()
}

#[test]
fn both_commands_have_help_with_an_example() {
    for (command, example) in [
        ("report", "  augks report results/"),
        ("sweep", "  augks sweep cases/"),
    ] {
        let outcome = Sandbox::new().run(&[command, "--help"]);
        assert!(
            outcome.exits(0).stdout.contains(example),
            "{}",
            outcome.stdout
        );
    }
}

#[test]
fn a_report_has_the_loads_the_warnings_and_every_chart_and_picture() {
    let sandbox = tiny_plate(Fill::Mixed);
    let summary = sandbox.solve(
        "case.ron",
        &["--set", "gas=Nitrogen", "--set", "flow.mach=9"],
    );
    let page = report(&sandbox);
    let loads = [
        "force/0",
        "force/1",
        "moment/2",
        "heat",
        "mass_flow",
        "peak_heat_flux",
        "cd",
        "cl",
    ];
    let shown = row(&page, "plate, lower");
    assert_eq!(shown.len(), loads.len());
    for (shown, load) in shown.into_iter().zip(loads) {
        let load = number(&summary, &format!("/boundaries/plate, lower/{load}"));
        assert!(
            (shown - load).abs() <= 5e-5 * load.abs(),
            "{shown} for {load}"
        );
    }
    let warnings = summary["warnings"].as_array().unwrap();
    assert!(!warnings.is_empty());
    assert_eq!(
        page.matches("<p class=\"warning\">").count(),
        warnings.len()
    );
    assert_has(
        &page,
        &[
            "<title>case: converged</title>",
            ">Residual<",
            ">tolerance<",
            ">Drag coefficient, cd<",
            ">Pressure coefficient, cp<",
            ">Friction coefficient, cf<",
            ">Heat transfer coefficient, ch<",
            ">Mach number<",
            ">Rotational temperature [K]<",
            ">Density [kg/m³]<",
            ">Kinetic cells<",
        ],
    );
    assert!(!page.contains("role=\"alert\""));
}

#[test]
fn the_recorded_inputs_are_a_case_with_the_same_answer() {
    let sandbox = awkward_plate();
    let settings = [
        "--set",
        "flow.pressure=0.0123456789",
        "--set",
        "flow.knudsen=None",
        "--set",
        "probes.a b=Line(from: [0, 0], to: [1, 0.5])",
        "--scheme",
        "ugks",
    ];
    let first = sandbox.solve("case.ron", &settings);
    assert_has(
        &report(&sandbox),
        &["pressure: 0.0123456789", "scheme: Ugks"],
    );
    sandbox.write("again.ron", first["case"]["inputs"].as_str().unwrap());
    let second = sandbox.solve("again.ron", &[]);
    for pointer in [
        "/boundaries",
        "/flow",
        "/scheme",
        "/case/inputs",
        "/case/mesh_checksum",
    ] {
        assert_eq!(
            first.pointer(pointer).unwrap(),
            second.pointer(pointer).unwrap()
        );
    }
    assert_eq!(sandbox.list("out/probes"), ["a b.csv", "across.csv"]);
}

#[test]
fn results_that_do_not_record_their_case_still_give_a_report() {
    let sandbox = solved_plate();
    let mut summary = sandbox.summary("out");
    summary.as_object_mut().unwrap().remove("case").unwrap();
    sandbox.write("out/summary.json", &summary.to_string());
    for spare in ["history.csv", "checkpoint.bin", ".augks-files"] {
        fs::remove_file(sandbox.path("out").join(spare)).unwrap();
    }
    let words = [
        "<title>out: converged",
        "do not record their case",
        "no history.csv",
        ">Mach number<",
    ];
    assert_has(&report(&sandbox), &words);
}

#[test]
fn a_run_that_did_not_converge_says_so_at_the_top_and_has_no_headline_loads() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    sandbox
        .run(&[
            "solve",
            "case.ron",
            "--out",
            "out",
            "--set",
            "run.max_iterations=2",
        ])
        .exits(3);
    let page = report(&sandbox);
    let top = between(&page, "<header>", "</header>");
    assert_has(top, &["not converged", "role=\"alert\"", "iteration limit"]);
    assert!(!top.contains("Drag"));
}

/// Between a cold floor and a hot roof, the temperature rises with height and is uniform
/// horizontally.
#[test]
fn pictures_of_a_plane_and_of_a_solid_are_the_right_way_up() {
    let plane = Grid::new(3, 8, Fill::Quadrilaterals).msh(|s, t| [2.0 * s, t]);
    let solid = brick([3, 8, 2], Solid::Hexahedra, [2.0, 1.0, 0.5], 0.0);
    for (mesh, more) in [
        (plane, ""),
        (solid, r#""back": Symmetry, "front": Symmetry"#),
    ] {
        let case = format!(
            r#"(mesh: "mesh.msh", gas: Argon, scheme: Gks, flow: (temperature: 300, knudsen: 0.01),
                boundaries: {{"bottom": Wall(temperature: 250), "top": Wall(temperature: 350),
                              "left": Symmetry, "right": Symmetry, {more}}})"#
        );
        let sandbox = Sandbox::with_case(&case, &mesh);
        sandbox.solve("case.ron", &[]);
        let page = report(&sandbox);
        assert_has(
            &page,
            &[">Heat flux [W/m²]<", ">Shear stress [Pa]<", "<h3>top</h3>"],
        );
        assert!(!page.contains("coefficient,"));
        assert_eq!(page.contains("In the plane z = 0.25 m"), !more.is_empty());
        assert_eq!(
            page.contains("Heat flux [W/m²], from one side"),
            !more.is_empty()
        );

        let rows = pixels(&page, "Temperature [K]");
        assert_eq!(rows[0].len(), 2 * rows.len());
        let middle: Vec<u8> = rows.iter().map(|row| row[row.len() / 2]).collect();
        assert!(middle.is_sorted_by(|above, below| above >= below));
        assert!(middle[0] >= middle[middle.len() - 1] + 25);
        assert!(
            rows.iter()
                .zip(&middle)
                .all(|(row, own)| row.iter().all(|other| own.abs_diff(*other) <= 1))
        );
    }
}

#[test]
fn a_transient_has_its_snapshots_on_a_line_and_round_an_axis() {
    let tube = line_msh(&evenly(0.0, 1.0, 20), ["left", "right"], |_| "gas");
    let pipe = Grid::new(8, 3, Fill::Triangles).msh(|s, t| [s, 0.5 * t]);
    let round = r#""bottom": Axis, "top": Symmetry}, axisymmetric: true"#;
    for (mesh, rest, words) in [
        (
            tube,
            "}",
            ["Transient 1-D", ">t = 1e−4 s<", "right, at x = 1 m"],
        ),
        (
            pipe,
            round,
            [
                "Transient axisymmetric",
                "[kg/m³] at t = 1e−4 s<",
                ">r [m]<",
            ],
        ),
    ] {
        let case = format!(
            r#"(mesh: "mesh.msh", gas: Argon, scheme: Gks, flow: (temperature: 300, knudsen: 0.001),
                run: Transient(end_time: 2e-4, write_every: 1e-4),
                boundaries: {{"left": Wall(temperature: 400), "right": Wall(temperature: 300), {rest})"#
        );
        let sandbox = Sandbox::with_case(&case, &mesh);
        sandbox.solve("case.ron", &[]);
        let page = report(&sandbox);
        assert_has(&page, &words);
        assert_has(&page, &["case: finished", ">time [s]<", "Through time"]);

        fs::remove_dir_all(sandbox.path("out/flow")).unwrap();
        assert!(!report(&sandbox).contains("Through time"));
    }
}

#[test]
fn a_report_of_the_user_is_never_replaced_or_moved() {
    let sandbox = solved_plate();
    let edited = report(&sandbox).replace("The run", "My run");
    for own in [edited.as_str(), "mine", ""] {
        sandbox.write(PAGE, own);
        sandbox
            .run(&REPORT)
            .exits(2)
            .says("report.html")
            .says("Rename it");
        for how in ["--overwrite", "--resume", "--quiet"] {
            sandbox.solve("case.ron", &[how]);
            assert_eq!(sandbox.read(PAGE), own);
        }
    }
}

#[test]
fn a_report_goes_with_its_results() {
    let sandbox = solved_plate();
    let first = report(&sandbox);
    assert_eq!(report(&sandbox), first);
    sandbox.solve("case.ron", &["--set", "flow.mach=1.5"]);
    assert_eq!(sandbox.read("out/earlier-1/report.html"), first);
    for how in ["--overwrite", "--resume"] {
        assert!(!sandbox.path(PAGE).exists());
        report(&sandbox);
        sandbox.solve("case.ron", &[how]);
    }
    assert!(!sandbox.path(PAGE).exists());
}

#[test]
fn a_folder_with_no_results_or_in_use_is_refused() {
    let sandbox = solved_plate();
    sandbox.write("killed/history.csv", "");
    sandbox.write("swept/sweep.csv", "");
    for (folder, words) in [
        ("absent", "no such folder"),
        ("case.ron", "not a folder"),
        (".", "no summary.json"),
        ("killed", "--resume"),
        ("swept", "one of its points"),
    ] {
        sandbox
            .run(&["report", folder])
            .exits(2)
            .says(folder)
            .says(words);
    }
    let case = augks::Case::load(sandbox.path("case.ron")).unwrap();
    let _run = augks::Run::resume(&case, sandbox.path("out")).unwrap();
    sandbox.run(&REPORT).exits(1).says("another run");
}

#[test]
fn a_damaged_or_missing_file_is_named_and_nothing_is_written() {
    let sandbox = solved_plate();
    let before = sandbox.list("out");
    let refuse = |name: &str, text: Option<&str>, words: &str| {
        let file = format!("out/{name}");
        let intact = sandbox.read(&file);
        match text {
            Some(text) => sandbox.write(&file, text),
            None => fs::remove_file(sandbox.path(&file)).unwrap(),
        }
        sandbox
            .run(&REPORT)
            .exits(2)
            .says(name)
            .says(words)
            .says("solve the case again");
        sandbox.write(&file, &intact);
        assert_eq!(sandbox.list("out"), before);
    };
    let text = |name: &str| sandbox.read(&format!("out/{name}"));
    for (name, cut, words) in [
        ("summary.json", 40, "at line"),
        ("flow.vtu", 4000, "cut short"),
        ("surface.vtu", 1000, "cut short"),
        ("surface.csv", 110, "line 2"),
        ("history.csv", 30, "line 1"),
    ] {
        refuse(name, Some(&text(name)[..cut]), words);
        refuse(name, Some(""), "");
    }
    for name in ["flow.vtu", "surface.vtu", "surface.csv"] {
        refuse(name, None, "no such file");
    }
    refuse("flow.vtu", Some(&text("surface.vtu")), "6 cells");
    refuse(
        "flow.vtu",
        Some(&text("flow.vtu").replace("\"mach\"", "\"m\"")),
        "`mach`",
    );
    refuse(
        "history.csv",
        Some(&text("history.csv").replace("\n3,", "\nx,")),
        "line 4",
    );
    refuse(
        "surface.csv",
        Some(&text("surface.csv").replace("lower", "upper")),
        "not in summary.json",
    );
    for (key, value, words) in [("format", 2, "format 2"), ("dimension", 7, "dimension")] {
        let mut summary = sandbox.summary("out");
        summary[key] = Value::from(value);
        refuse("summary.json", Some(&summary.to_string()), words);
    }
}

#[test]
fn an_awkward_name_stays_text_in_every_file_of_a_run() {
    let sandbox = awkward_plate();
    let case = "<b>&'.ron";
    sandbox.write(
        case,
        &sandbox.read("case.ron").replace("across", "=A1 & co"),
    );
    let summary = sandbox.solve(case, &["--set", "run=Transient(end_time: 1e-4)"]);
    assert_eq!(summary["case"]["walls"][0], AWKWARD);

    let page = report(&sandbox);
    assert_has(
        &page,
        &[
            &format!("<h3>{ESCAPED}</h3>"),
            "<title>&lt;b&gt;&amp;&#39;: ",
        ],
    );
    assert!(!page.contains("<b>"));

    let guarded = format!("'{AWKWARD}");
    assert_eq!(
        sandbox.table("out/surface.csv").texts("boundary"),
        [&guarded; 6]
    );
    let header = sandbox.table("out/history.csv").header;
    assert!(header.contains(&format!("{guarded}.cd")));
    assert!(!header.iter().any(|title| title.starts_with('=')));
    assert_eq!(sandbox.list("out/probes"), ["=A1 & co.csv"]);
    for xml in ["flow.vtu", "surface.vtu", "flow.pvd", "flow/flow_0001.vtu"] {
        let text = sandbox.read(&format!("out/{xml}"));
        assert!(!text.contains('&') && !text.contains("<script"), "{xml}");
    }
}

#[test]
fn a_probe_cannot_be_named_as_a_path() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let case = sandbox.read("case.ron");
    for name in ["../x", "..", r"..\\x", "/x", "a/b", "C:x", r"a\u{a}b"] {
        sandbox.write("case.ron", &case.replace("across", name));
        sandbox
            .run(&["solve", "case.ron", "--out", "out"])
            .exits(2)
            .says("file name");
        assert_eq!(sandbox.list("."), ["case.ron", "mesh.msh"]);
    }
}
