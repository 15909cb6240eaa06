//! Cases on the 2 by 1 channel of `tests/data/channel.geo`.

mod groups;
mod notation;
mod tube;

use super::*;
use crate::base::Vec3;
use crate::boundary::{Boundary, Inflow, Outflow, Symmetry, Wall};
use crate::property::check;
use crate::solver::{Goal, Scheme};
use crate::velocity::VelocityChoice;
use proptest::prelude::*;
use std::f64::consts::{PI, SQRT_2};
use std::path::Path;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/channel.ron");
const CHANNEL: &str = include_str!("../../../tests/data/channel.ron");

/// √(2RT) of argon at 273 K, in m/s.
const THERMAL_SPEED: f64 = 337.2;

fn load(text: impl AsRef<[u8]>, overrides: &[&str]) -> Result<Case, CaseError> {
    let option = |text: &&str| crate::input::error::Source::option("--set", text);
    let overrides: Vec<_> = overrides.iter().map(option).collect();
    crate::case::from_bytes(
        text.as_ref(),
        Path::new(PATH),
        &overrides,
        None,
        crate::base::comm::Comm::serial(),
    )
}

fn with(overrides: &[&str]) -> Case {
    load(CHANNEL, overrides).unwrap_or_else(|error| panic!("{error}"))
}

fn message(text: &str, overrides: &[&str]) -> String {
    let error = load(text, overrides).map(|case| case.name).unwrap_err();
    error.to_string().replace(PATH, "channel.ron")
}

fn knudsen(case: &Case) -> f64 {
    case.problem.gas.mean_free_path(&case.problem.flow)
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value / expected - 1.0).abs() <= tolerance,
        "{value} is not {expected}"
    );
}

#[test]
fn a_case_becomes_dimensionless() {
    let case = crate::case::load(
        Path::new(PATH),
        &[],
        None,
        crate::base::comm::Comm::serial(),
    )
    .unwrap();
    let Case { problem, units, .. } = &case;
    assert_eq!(case.name, "channel");
    assert_eq!((units.length, units.temperature), (0.01, 273.0));
    assert_near(units.speed, THERMAL_SPEED, 1e-4);
    assert_near(units.density, 1.2944e22 * 6.63e-26, 1e-12);
    // The mean free path is 0.1 mm.
    assert_near(knudsen(&case), 0.01, 2e-3);
    assert_near(problem.gas.mach(&problem.flow), 2.0, 1e-12);
    assert_near(problem.gas.prandtl, 2.0 / 3.0, 1e-12);
    assert_near(
        problem.mesh.cells.iter().map(|cell| cell.volume).sum(),
        8.0,
        1e-9,
    );
    let wall = Wall::new(
        &problem.gas,
        2.0,
        Vec3::new(100.0 / units.speed, 0., 0.),
        1.0,
    );
    let expected: [Boundary; 4] = [
        Box::new(Inflow {
            state: problem.flow,
            is_freestream: true,
        }),
        Box::new(Outflow),
        Box::new(wall),
        Box::new(Symmetry),
    ];
    assert_eq!(problem.boundaries, expected);
    assert_eq!(
        (case.reference.area, case.reference.moment_center.x),
        (2.0, 0.5)
    );
    assert_eq!(
        (case.probes[0].to, case.probes[0].points),
        (Vec3::new(4.0, 1.0, 0.0), 10)
    );
    assert!(case.warnings[0].contains("\"middle\""));
}

#[test]
fn named_gases_have_the_mean_free_path_of_their_diameter() {
    for (gas, diameter) in [
        ("Argon", 4.17e-10),
        ("Helium", 2.33e-10),
        ("Neon", 2.77e-10),
    ] {
        let case = with(&[&format!("gas={gas}")]);
        let expected = 1.0 / (SQRT_2 * PI * diameter * diameter * 1.2944e22);
        assert_near(knudsen(&case) * 0.01, expected, 5e-3);
    }
}

#[test]
fn any_two_quantities_give_the_same_state() {
    // Loschmidt's constant is the number density at 273.15 K and one atmosphere. At twice that
    // temperature it gives two atmospheres.
    let state = |keys: &str| with(&[&format!("flow=({keys})")]);
    let kn = knudsen(&state("temperature: 546.3, pressure: 202650"));
    let amounts = [
        "number_density: 2.68678e25".into(),
        "density: 1.781335".into(),
        format!("knudsen: {kn}"),
    ];
    for amount in amounts {
        for other in ["temperature: 546.3", "pressure: 202650"] {
            let units = state(&format!("{amount}, {other}")).units;
            assert_near(units.temperature, 546.3, 1e-6);
            assert_near(units.density, 1.781335, 1e-6);
        }
    }
}

#[test]
fn the_papers_units_pass_through_unchanged() {
    let case = with(&[
        "gas=Custom(gas_constant: 0.5, viscosity: 0.02, temperature: 4, omega: 0.5, prandtl: 0.7)",
        "collision=Bgk",
        "reference=(length: 1)",
        "flow=(density: 1, temperature: 1, velocity: [3])",
        "boundaries.inlet=Inflow(pressure: 4, temperature: 2, mach: 3, angle_of_attack: 90)",
        "boundaries.paroi chauffée, bas=Wall(temperature: 1, accommodation: 1)",
    ]);
    assert_eq!(
        (
            case.problem.gas.viscosity.reference,
            case.problem.gas.prandtl
        ),
        (0.01, 1.0)
    );
    assert_eq!(case.problem.flow.velocity, Vec3::new(3.0, 0.0, 0.0));
    let inlet = case.problem.boundaries[0].properties();
    assert!(inlet.kind == "Inflow" && !inlet.is_freestream);
    let inlet = inlet.state.unwrap();
    assert_eq!(
        (inlet.density, inlet.temperature, inlet.velocity.x),
        (4.0, 2.0, 0.0)
    );
    assert_near(inlet.velocity.y, 15.0_f64.sqrt(), 1e-12);
    assert!(
        case.warnings
            .iter()
            .any(|warning| warning.contains("`prandtl` has no effect"))
    );
}

#[test]
fn overrides_replace_add_and_remove_keys() {
    let case = with(&[
        "flow.knudsen=0.1",
        "flow.velocity=[0,337.2]",
        "run.max_iterations=1e4",
        "adaptation.threshold=0",
        "scheme=Ugks",
        "mesh=channel_order2.msh",
        "velocities=GaussHermite(points:[28,16])",
        "boundaries.paroi chauffée, bas.temperature=819",
        "probes=None",
    ]);
    let problem = &case.problem;
    assert_near(knudsen(&case), 0.1, 1e-12);
    assert_near(problem.flow.velocity.y, 1.0, 1e-4);
    assert_eq!(
        (problem.adaptation.threshold, problem.adaptation.every),
        (Some(0.0), 5)
    );
    assert!(matches!(problem.goal, Goal::Steady(steady) if steady.max_iterations == 10_000));
    assert_eq!(problem.scheme, Scheme::Ugks);
    assert_eq!(
        problem.velocities,
        VelocityChoice::GaussHermite {
            points: vec![28, 16]
        }
    );
    let wall = problem.boundaries[2].properties();
    assert!(wall.is_solid && wall.state.unwrap().temperature == 3.0);
    assert!(case.probes.is_empty() && case.warnings[0].contains("high-order"));

    let case = with(&["velocities=Uniform(points:[8,9], min:[-674.4,-900], max:[2000,900])"]);
    let VelocityChoice::Uniform { min, .. } = case.problem.velocities else {
        panic!("not uniform")
    };
    assert_near(min[0], -2.0, 1e-4);
}

#[test]
fn spellings_and_encodings_give_the_same_case() {
    let describe = |case: Case| format!("{case:?}");
    let expected = describe(with(&[]));
    let edit = |old: &str, new: &str| {
        assert!(CHANNEL.contains(old));
        CHANNEL.replacen(old, new, 1).into_bytes()
    };
    for file in [
        format!("\u{feff}{}", CHANNEL.replace('\n', "\r\n")).into_bytes(),
        CHANNEL.replace('\n', "\r").into_bytes(),
        CHANNEL.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("\u{feff}{CHANNEL}")
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect(),
        encoding_rs::WINDOWS_1252.encode(CHANNEL).0.into_owned(),
        [b"// 0 \xb0C\n", CHANNEL.as_bytes()].concat(),
        edit("\n(", "\n#![enable(implicit_some)] /* a /* b */ */ Case("),
        edit("\"channel.msh", r#""..\..\tests\data\channel.msh"#),
        edit("\"channel.msh", r#""..\\data\\channel.msh"#),
        edit("\"channel.msh\"", r##"r#".\channel.msh"#"##),
        edit("chauffée", r"chauff\u{e9}e"),
        edit("chauffée, ", "chauffe\u{301}e,\u{a0}"),
        edit("\"paroi chauffée, bas\"", "3"),
        edit("273", "Some(2_73.0)"),
        edit("[100, 0]", "(100, 0, 0)"),
        edit(
            "Argon,",
            "Argon, run: Steady, velocities: Auto(), axisymmetric: false,",
        ),
        edit(
            "Argon,",
            "Argon, run: Steady(), velocities: Auto, initial: None,",
        ),
    ] {
        assert_eq!(describe(load(file, &[]).unwrap()), expected);
    }
}

#[test]
fn all_errors_are_shown_at_once_with_carets() {
    let text = CHANNEL
        .replace("temperature: 273", "temperature: -5")
        .replace("outlet", "outlte");
    let expected = "\
channel.ron:6:34: `temperature` must be positive, but is -5
   6 |     flow: (mach: 2, temperature: -5, number_density: 1.2944e22),
     |                                  ^^
  help: give an absolute temperature: 0 °C is 273.15

channel.ron:10:9: the mesh has no boundary \"outlte\"
  10 |         \"outlte\": Outflow,
     |         ^^^^^^^^
  help: did you mean `outlet`? (the mesh's boundaries are `inlet`, `outlet`, `paroi chauffée, bas`, `7`)

--set: unknown key `tolerence`
     | run.tolerence=1
     |     ^^^^^^^^^
  help: did you mean `tolerance`? (the keys here are `tolerance`, `max_iterations`)";
    assert_eq!(message(&text, &["run.tolerence=1"]), expected);
}

#[test]
fn no_error_hides_another() {
    let errors = [
        ("gas=argon", "did you mean `Argon`"),
        ("flow.temperature=-1", "`temperature` must be positive"),
        (
            "flow.rotational_temperature=0",
            "`rotational_temperature` must be",
        ),
        ("flow.mach=NaN", "finite number"),
        ("reference.length=0", "`length` must be positive"),
        (
            "boundaries.7=Wall(temperature:1,velocity:[0,1])",
            "not tangential",
        ),
        ("boundaries.inlet=Inflow(temperature:1)", "under-determined"),
        ("boundaries.outlet=None", "has no condition"),
        (
            "initial.wke=(temperature:1,pressure:1)",
            "did you mean `wake`",
        ),
        ("probes.axis.points=1", "from 2 to 100000"),
    ];
    let message = message(CHANNEL, &errors.map(|(setting, _)| setting));
    assert_eq!(message.matches("help:").count(), errors.len(), "{message}");
    for (_, words) in errors {
        assert!(message.contains(words), "no `{words}` in {message}");
    }
}

#[test]
fn a_missing_mesh_causes_no_other_errors() {
    let settings = ["mesh=absent.msh", "flow.velocity=[1,2,3]"];
    assert_one_error(&message(CHANNEL, &settings), "no such file");
}

#[test]
fn a_comma_that_may_be_a_decimal_one_gets_a_warning() {
    for (list, is_doubtful) in [("[1,5, 0]", true), ("[1,5,0]", false), ("[1,0, 0]", false)] {
        let case = with(&[&format!("flow.velocity={list}")]);
        let is_warned = case.warnings.iter().any(|w| w.contains("decimal comma"));
        assert_eq!(is_warned, is_doubtful, "{list}");
    }
}

#[track_caller]
fn assert_one_error(message: &str, expected: &str) {
    assert!(
        message.contains(expected) && message.matches("help:").count() == 1,
        "{message}"
    );
}

#[test]
fn syntax_errors_and_misspellings_are_named() {
    for (old, new, expected) in [
        ("0.02,", "0,02,", "4:18: this comma is inside a number"),
        ("273,", "273, 15,", "write a decimal point"),
        ("1.2944e22", "1.2944*10^22", "give one number"),
        ("\n(", "\n", "whole case in parentheses"),
        ("mesh_scale", "scale", "did you mean `mesh_scale`?"),
        ("[0.005]", "[0,005]", "comma is inside a number"),
        ("Argon,", "Argon", "6:5: expected `,` or `)`"),
        ("Argon,", "Argon, gas: Neon,", "`gas` is given twice"),
        ("Argon", "\"Argon\"", "without quotes"),
        ("gas:", "gas =", "write `key: value`"),
        ("mach: 2", "mach 2", "6:17: expected `:`"),
        ("mach: 2", "mach, 2", "6:16: expected `:`"),
        ("gas: Argon,", "", "the key `gas` is missing"),
        (
            "temperature: 273",
            "temprature: 273",
            "did you mean `temperature`?",
        ),
        ("chauffée", "chauff¨¦e", "as UTF-8"),
        ("273", "273K", "without a unit"),
        ("273", "NaN", "needs a finite number"),
        ("\"channel.msh\"", "“channel.msh”", "straight double quotes"),
        ("\"channel.msh\"", "\"channel.msh", "closing `\"`"),
        ("\"outlet\": Outflow,", "", "\"outlet\" has no condition"),
        ("\n)", "", "2:1: this bracket is never closed"),
        (CHANNEL, "// to do\n", "the case is empty"),
        ("gas:", "\u{1b}[0mgas:", "control characters"),
        ("Argon", &"[".repeat(100_000), "nested"),
    ] {
        assert_one_error(&message(&CHANNEL.replacen(old, new, 1), &[]), expected);
    }
}

#[test]
fn impossible_settings_are_refused() {
    let custom =
        |keys| format!("gas=Custom(gas_constant:208,viscosity:2e-5,temperature:273,{keys})");
    let uniform = |keys| format!("velocities=Uniform(points:[9,9],{keys})");
    for (setting, expected) in [
        ("flow.knudsen", "expected KEY=VALUE"),
        ("flow.mach.x=1", "`flow.mach` has no keys"),
        ("flow.mach=1,5", "decimal point"),
        ("flow.pressure=1", "over-determined"),
        ("flow.temperature=None", "under-determined"),
        (
            "flow=(density:1,temperature:1,mach:1,velocity:[1])",
            "both `mach` and `velocity`",
        ),
        (
            "flow=(density:1,temperature:1,angle_of_attack:1)",
            "only with `mach`",
        ),
        ("flow.velocity=[1,0,1]", "z component"),
        ("flow.number_density=1e-22", "Knudsen number"),
        ("mesh=absent.msh", "no such file"),
        ("mesh=Chanel.msh", "did you mean `channel.msh`"),
        ("mesh=cube.msh", "make it with `augks mesh "),
        (
            &format!("{}b=1", "a.".repeat(60_000)),
            "nested more than 32",
        ),
        ("mesh=chanel.geo", "did you mean `channel.geo`"),
        ("mesh_scale=1e20", "mesh's size"),
        ("scheme=gks", "did you mean `Gks`?"),
        ("gas.omega=0.7", "`Argon` takes no keys"),
        (&custom("omega:0.4"), "from 0.5 to 1"),
        (&custom("omega:0.5,prandtl:2"), "from 0.5 to 1.5"),
        ("adaptation.threshold=-1", "0 or more"),
        ("run.max_iterations=2.5", "whole number"),
        ("boundaries.1=Outflow", "\"inlet\" is given twice"),
        (
            "boundaries.7=Wall(temperature:1,velocity:[10,1])",
            "not tangential",
        ),
        ("velocities.refinement=9", "from 0.25 to 8"),
        ("velocities=GaussHermite(points:[8,9])", "even count"),
        ("velocities=GaussHermite(points:[8,66])", "from 4 to 64"),
        (
            "velocities=GaussHermite(points:[8])",
            "each axis of the 2-D mesh",
        ),
        (&uniform("min:[-900,-900],max:[600,900]"), "of `flow`"),
        (
            &uniform("min:[200,-900],max:[900,900]"),
            "does not hold 100 of \"paroi",
        ),
        (
            &uniform("min:[-900,-800],max:[900,900]"),
            "\"7\" mirrors velocities along y",
        ),
        (
            &uniform("min:[-900,0],max:[900,0]"),
            "not below `max` along y",
        ),
        (&uniform("min:[-900],max:[900,900]"), "differ in length"),
        (
            "probes.far=Line(from:[-0.03,0],to:[0,0.03])",
            "wholly outside",
        ),
        (
            "probes.far=Line(from:[0,0.03],to:[0.01,0.03])",
            "wholly outside",
        ),
        ("probes.a/b=Line(from:[0],to:[1])", "file name"),
    ] {
        assert_one_error(&message(CHANNEL, &[setting]), expected);
    }
}

#[test]
fn a_damaged_case_is_refused_with_a_remedy_or_valid() {
    let pieces: Vec<&str> = "( ) [ { \" \\ , : . = /* // r# - 0 e99 é None Some( \n \u{feff}"
        .split(' ')
        .collect();
    // Each edit replaces none or one of the characters at a position by a piece.
    let edit = (
        any::<prop::sample::Index>(),
        0..2_usize,
        prop::sample::select(pieces),
    );
    let edits = prop::collection::vec(edit, 0..3);
    let damage = |text: &str, edits: Vec<(prop::sample::Index, usize, &str)>| {
        let mut characters: Vec<char> = text.chars().collect();
        for (position, removed, piece) in edits {
            let at = position.index(characters.len());
            characters.splice(at..at + removed, piece.chars());
        }
        String::from_iter(characters)
    };
    check(3000, (edits.clone(), edits), |(in_file, in_setting)| {
        let setting = damage("flow.velocity=[1,2]", in_setting);
        match load(damage(CHANNEL, in_file), &[&setting]) {
            Ok(case) => assert!(
                knudsen(&case).is_normal() && case.problem.gas.mach(&case.problem.flow) <= 100.0
            ),
            Err(error) => assert!(error.to_string().contains("help: ")),
        }
    });
}
