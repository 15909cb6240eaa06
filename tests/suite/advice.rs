//! Input whose meaning is plain or doubtful gets advice that works, and is never misread in silence.

use crate::solids::{Blocks, Solid};
use crate::support::{Fill, Grid, Outcome, Sandbox, tiny_plate};
use std::f64::consts::FRAC_PI_2;

fn case(flow: &str, boundaries: &str) -> String {
    format!(r#"(mesh: "mesh.msh", gas: Argon, flow: ({flow}), boundaries: {{{boundaries}}})"#)
}

fn check(sandbox: &Sandbox, settings: &[&str]) -> Outcome {
    let options = settings.iter().flat_map(|&setting| ["--set", setting]);
    sandbox.run(
        &["check", "case.ron"]
            .into_iter()
            .chain(options)
            .collect::<Vec<_>>(),
    )
}

#[test]
fn what_has_another_name_or_is_missing_is_said_so() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    for (setting, words) in [
        ("gas=N2", "did you mean `Nitrogen`"),
        ("gas=Hydrogen", "not built in"),
        ("gas=Xenon", "not built in"),
        ("gas=Mixture", "no mixtures"),
        ("scheme=NavierStokes", "did you mean `Gks`"),
        ("scheme=DSMC", "no particles"),
        ("boundaries.far=Farfield", "did you mean `Freestream`"),
        ("boundaries.far=Outlet", "`Pressure` for a subsonic outlet"),
        ("boundaries.far=Slip", "accommodation: 0"),
        (
            "boundaries.far=Wall(temperature: Adiabatic)",
            "fixed `temperature`",
        ),
        (
            "boundaries.far=Wall(temperature: 300, rpm: 100)",
            "no wall that spins",
        ),
        (
            "boundaries.far=Inflow(mass_flow: 1e-6)",
            "cannot set a rate of flow",
        ),
        ("flow.velocity=[300, 0, 50]", "no swirl"),
        ("flow.velocity=[1,5, 2,5]", "points for decimals"),
        ("flow.altitude=90e3", "no atmosphere"),
        ("flow.temperature=\"20 degC\"", "reads no units"),
        ("run=Transient(end_time: 1, dt: 1e-3)", "follows from `cfl`"),
        ("gravity=9.81", "no body force"),
        ("probes.NUL=Line(from: [0, 0], to: [1, 0])", "a device"),
        (
            "probes.\"com1 .x\"=Line(from: [0, 0], to: [1, 0])",
            "a device",
        ),
    ] {
        let outcome = check(&sandbox, &[setting]);
        assert!(
            outcome
                .exits(2)
                .says(words)
                .stderr
                .matches("did you mean")
                .count()
                <= usize::from(words.starts_with("did")),
            "{}",
            outcome.stderr
        );
    }
}

#[test]
fn the_gas_that_a_message_offers_can_be_pasted() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    // The molar masses, in g/mol.
    for (gas, mass) in [
        ("H2", 2.016),
        ("O2", 32.0),
        ("Air", 28.97),
        ("CO2", 44.01),
        ("Kr", 83.8),
        ("Xe", 131.3),
    ] {
        let refusal = check(&sandbox, &[&format!("gas={gas}")]).stderr;
        let custom = refusal
            .split("Write `")
            .nth(1)
            .unwrap()
            .split('`')
            .next()
            .unwrap();
        let flow = check(&sandbox, &[&format!("gas={custom}")])
            .exits(0)
            .figures("flow");
        crate::support::assert_close(flow[1] / (flow[0] * flow[2]), 8314.46 / mass, 3e-3);
    }
}

#[test]
fn commas_inside_numbers_and_streams_through_mirrors_are_doubted() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let mirror = "boundaries.plate, lower=Symmetry";
    for (settings, words) in [
        (&["flow.velocity=[1,500]"][..], "If you mean 1500 or 1.500"),
        (&["flow.velocity=[-7,800, 0]"], "If you mean -7800"),
        (&["flow.velocity=[2,5]"], "If you mean 2.5"),
        (
            &[mirror, "flow.angle_of_attack=5"],
            "crosses the `Symmetry` \"plate, lower\" at 5°",
        ),
    ] {
        check(&sandbox, settings).exits(0).says(words);
    }
    for setting in [
        "flow.velocity=[1, 500]",
        "flow.velocity=[300,200]",
        "flow.velocity=[0,100]",
        mirror,
    ] {
        assert_eq!(check(&sandbox, &[setting]).exits(0).stderr, "");
    }
}

#[test]
fn the_names_of_probes_stand_for_no_quantities() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let probe = |name| format!("probes.{name}=Line(from: [0, 0.1], to: [1, 0.1])");
    let [first, second] = ["mach", "velocity"].map(probe);
    sandbox.solve(
        "case.ron",
        &["--scheme", "gks", "--set", &first, "--set", &second],
    );
    assert_eq!(
        sandbox.list("out/probes"),
        ["across.csv", "mach.csv", "velocity.csv"]
    );
}

#[test]
fn sides_that_are_periodic_by_rotation_are_told_so() {
    let sector = Grid::new(4, 3, Fill::Quadrilaterals)
        .msh(|s, t| [(FRAC_PI_2 * s).cos(), (FRAC_PI_2 * s).sin()].map(|x| x * (1.0 + t)));
    let sides = r#""left": Periodic(partner: "right"), "bottom": Wall(temperature: 273), "top": Wall(temperature: 273)"#;
    let sandbox = Sandbox::with_case(&case("temperature: 273, knudsen: 0.1", sides), &sector);
    let outcome = check(&sandbox, &[]);
    assert!(
        !outcome
            .exits(2)
            .says("turned by 90°")
            .says("`Symmetry`")
            .stderr
            .contains("Translate")
    );
}

#[test]
fn every_kind_of_archive_is_named_as_one() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    for (start, tool) in [
        (&b"\x1f\x8b\x08"[..], "gunzip"),
        (b"BZh9", "bunzip2"),
        (b"\xfd7zXZ\0", "unxz"),
        (b"\x28\xb5\x2f\xfd", "unzstd"),
    ] {
        // An archive may hold short files as they are.
        std::fs::write(
            sandbox.path("mesh.msh"),
            [start, b"\n$MeshFormat\n\x01"].concat(),
        )
        .unwrap();
        check(&sandbox, &[]).exits(2).says("compressed").says(tool);
    }
}

#[test]
fn a_place_in_a_solid_mesh_has_its_z_even_where_that_is_zero() {
    let mut blocks = Blocks::default();
    blocks.add([1; 3], Solid::Hexahedra, |at| at, |_| false);
    let sides =
        r#""floor": Wall(temperature: 273, velocity: [0, 0, 9]), "rest": Wall(temperature: 273)"#;
    let mesh = blocks.msh(|at| if at[2] < 1e-9 { "floor" } else { "rest" });
    let sandbox = Sandbox::with_case(&case("temperature: 273, knudsen: 0.1", sides), &mesh);
    check(&sandbox, &[]).exits(2).says("(0.5, 0.5, 0)");
}

#[test]
fn a_short_rarefied_duct_with_a_pressure_inlet_is_doubted() {
    let state = "pressure: 1e-5, temperature: 300";
    let sides = r#""right": Vacuum, "bottom": Symmetry, "top": Wall(temperature: 300)"#;
    let mesh = Grid::new(6, 4, Fill::Triangles).msh(|s, t| [s, t]);
    for (kind, warnings) in [("Pressure", 1), ("Inflow", 0)] {
        let sandbox = Sandbox::with_case(
            &case(state, &format!(r#""left": {kind}({state}), {sides}"#)),
            &mesh,
        );
        let found = sandbox.solve("case.ron", &[])["warnings"].to_string();
        assert_eq!(found.matches("use `Inflow`").count(), warnings, "{found}");
    }
}
