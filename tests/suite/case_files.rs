//! The command on case files as editors save them, and as people mistype them.

use crate::mesh_files::{DATA, LOADS, assert_same_loads, solved};
use crate::support::{Fill, Sandbox, tiny_plate};
use std::fs;

/// A folder with the channel's mesh in `new/`, and the text of its case.
fn channel() -> (Sandbox, String) {
    let read = |name| fs::read_to_string(format!("{DATA}/{name}")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("new/test.msh", &read("channel.msh"));
    let case = read("channel.ron").replace("channel.msh", "new/test.msh");
    (sandbox, case)
}

#[test]
fn a_case_from_windows_has_the_same_loads() {
    let (sandbox, case) = channel();
    sandbox.write("case.ron", &case.replace(": 273", ": 273.0"));
    let plain = solved(&sandbox, "case.ron", &[]);

    let case = case
        .replace('\n', "\r\n")
        .replace("new/test", r".\new\test")
        .replace("Argon,", "Argon, run: Steady(max_iterations: 1e4),");
    let marked = format!("\u{feff}{case}");
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        // The accents of this case are the same in Windows-1252 as in Unicode.
        case.chars().map(|character| character as u8).collect(),
    ] {
        fs::write(sandbox.path("case.ron"), bytes).unwrap();
        assert_same_loads(&solved(&sandbox, "case.ron", &[]), &plain, &LOADS, 0.0);
    }
}

#[test]
fn a_mistake_gets_a_caret_and_a_suggestion_in_the_file_and_in_a_set() {
    let (sandbox, case) = channel();
    sandbox.write("case.ron", &case);
    // Each row has a text and its replacement, the same change as a `--set`, the text that the
    // caret is under, and the expected help.
    #[rustfmt::skip]
    let mistakes = [
        ("mach:", "mahc:", "flow.mahc=2", "mahc", "did you mean `mach`?"),
        ("outlet\"", "outlte\"", "boundaries.outlte=Outflow", "outlte", "are `inlet`, `outlet`, "),
        ("0.02,", "0,02,", "mesh_scale=0,02", ",02", "decimal point"),
        ("273", "NaN", "flow.temperature=NaN", "NaN", "as in `273`"),
        ("273", "-20", "flow.temperature=-20", "-20", "absolute temperature"),
        ("number_density", "pressure: 1, number_density", "flow.pressure=1", "", "give two of"),
        ("temperature: 273,", "", "flow.temperature=None", "(", "give two of"),
        ("[100, 0]", "[0, 9]", "boundaries.7=Wall(temperature: 1, velocity: [0, 9])", "[0, 9]", "slide"),
    ];
    for (old, new, setting, marked, help) in mistakes {
        sandbox.write("wrong.ron", &case.replacen(old, new, 1));
        for arguments in [
            &["solve", "wrong.ron"][..],
            &["solve", "case.ron", "--set", setting],
        ] {
            let outcome = sandbox.run(arguments);
            let lines: Vec<&str> = outcome.exits(2).stderr.lines().collect();
            let [_, line, carets, remedy] = lines[..] else {
                panic!("not one mistake:\n{}", outcome.stderr);
            };
            let under: String = line.chars().skip(carets.find('^').unwrap()).collect();
            let is_marked = under.trim_start_matches('"').starts_with(marked);
            assert!(is_marked && remedy.contains(help), "{}", outcome.stderr);
        }
    }
}

#[test]
fn a_cad_model_for_a_case_and_a_range_for_a_value_get_their_remedies() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    sandbox.write("part.step", "ISO-10303-21;\n");
    let model = sandbox.run(&["solve", "part.step"]);
    model.exits(2).says("`augks mesh part.step`");
    let range = sandbox.run(&["sweep", "case.ron", "--vary", "flow.mach=2:4"]);
    range.exits(2).says("no ranges");
}
