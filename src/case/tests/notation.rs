//! RON's many spellings of one case, and Windows paths.

use super::*;

/// A case's contents and its recorded text.
fn contents(case: Result<Case, CaseError>) -> (String, String) {
    let case = case.unwrap_or_else(|error| panic!("{error}"));
    (format!("{case:?}"), case.inputs.0)
}

#[test]
fn every_spelling_that_ron_allows_gives_the_same_case() {
    let expected = contents(load(CHANNEL, &[])).0;
    for (old, new) in [
        ("mach: 2", "mach: 2f32"),
        ("mach: 2", "r#mach: 0b1_0u8"),
        ("273", "0x111"),
        ("273", "0o421i64"),
        ("Argon", "Some(r#Argon)"),
        (
            "\n(",
            "\n# ! [enable(explicit_struct_names)] #![type = \"[Case]\"] Case (",
        ),
        ("reference: (", "reference: Reference("),
        (
            "flow: (",
            "adaptation: Adaptation(), initial: Regions(), flow: _State(",
        ),
        ("[100, 0]", "Vec2(100, 0)"),
        ("[0.005]", "(0.005,)"),
        (
            "Wall(temperature: 546, velocity: [100, 0])",
            "Wall(Diffuse(temperature: 546, velocity: [100]))",
        ),
        ("probes: {\"axis\":", "probes: {r\"axis\":"),
        ("\"axis\"", r#""\x61x\u{69}s""#),
        ("\"inlet\"", r#""\x69nlet""#),
        ("\"7\"", "'7'"),
        ("channel.msh", r"ch\x61nnel.msh"),
        ("channel.msh", "chan\\\n        nel.msh"),
    ] {
        assert!(CHANNEL.contains(old), "{old}");
        let (case, recorded) = contents(load(CHANNEL.replacen(old, new, 1), &[]));
        assert_eq!(case, expected, "{new}");
        assert!(ron::from_str::<ron::Value>(&recorded).is_ok(), "{recorded}");
        assert_eq!(contents(load(&recorded, &[])), (case, recorded));
    }
}

#[test]
fn an_override_takes_the_same_spellings() {
    let expected = contents(load(CHANNEL, &[]));
    for setting in [
        "flow.mach=2f32",
        "r#flow.r#temperature=Some(0x111)",
        "gas=r#Argon",
        "mesh=r#\"channel.msh\"#",
        "mesh=Some(\"ch\\x61nnel.msh\")",
        r#"boundaries."\u{69}nlet"=Freestream"#,
        "reference.moment_center=(5e-3f64,)",
    ] {
        assert_eq!(contents(load(CHANNEL, &[setting])), expected, "{setting}");
    }
}

#[test]
fn a_windows_path_is_preferred_to_the_escapes_that_it_seems_to_hold() {
    let folder = tempfile::tempdir().unwrap();
    let mesh = Path::new(PATH).with_extension("msh");
    // This is the file that `a\x64.msh` names in RON.
    std::fs::write(folder.path().join("ad.msh"), "not a mesh").unwrap();
    for written in [
        r"users\new\table.msh",
        r"a\x41\unit.msh",
        r"a\new.msh",
        r"a\x64.msh",
    ] {
        let file = folder.path().join(written.replace('\\', "/"));
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::copy(&mesh, file).unwrap();
        let text = CHANNEL.replace("channel.msh", written);
        let case = from_bytes(
            text.as_bytes(),
            &folder.path().join("case.ron"),
            &[],
            None,
            crate::base::comm::Comm::serial(),
        );
        assert_eq!(case.unwrap().problem.mesh.cells.len(), 12, "{written}");
    }
}

#[test]
fn errors_are_of_the_reading_that_fits_the_strings() {
    let missing = CHANNEL.replace("channel.msh", r"meshes\new.msh");
    assert_one_error(&message(&missing, &[]), "meshes/new.msh: cannot read");
    let escaped = CHANNEL.replace("channel.msh", r"ch\x61nnel.msh");
    assert_one_error(&message(&escaped, &["gas=argon"]), "did you mean `Argon`");
}

#[test]
fn a_name_that_would_change_the_meaning_of_numbers_is_refused() {
    for (setting, expected) in [
        (
            "flow.temperature=Celsius(20)",
            "needs a finite number, but has `Celsius(...)`",
        ),
        (
            "flow.velocity=Polar(100, 30)",
            "needs a list, but has `Polar(...)`",
        ),
        (
            "boundaries.7=Wall(273)",
            "each value in `Wall(...)` needs its key",
        ),
        (
            "reference=Reference(1)",
            "each value in `Reference(...)` needs its key",
        ),
        ("probes=Line(from: [0], to: [1])", "needs names and values"),
        ("flow.mach=256u8", "neither a number nor a name"),
    ] {
        assert_one_error(&message(CHANNEL, &[setting]), expected);
    }
}
