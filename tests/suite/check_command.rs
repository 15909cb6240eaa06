//! The figures that `augks check` prints, on meshes for which they are known exactly.

use crate::support::{Fill, Grid, Outcome, Sandbox, assert_close};
use std::f64::consts::PI;

const CASE: &str = r#"(
    mesh: "mesh.msh",
    mesh_scale: 0.01,
    gas: Argon,
    flow: (velocity: [600], temperature: 273, density: 1e-4),
    reference: (length: 0.02),
    boundaries: {"left": Freestream, "right": Outflow, "bottom": Wall(temperature: 546), "top": Freestream},
    velocities: Uniform(points: [20, 16], min: [-2000, -2000], max: [2000, 2000]),
)"#;

fn check(map: impl Fn(f64, f64) -> [f64; 2], options: &[&str]) -> Outcome {
    let mesh = Grid::new(4, 2, Fill::Quadrilaterals).msh(map);
    let sandbox = Sandbox::with_case(CASE, &mesh);
    let outcome = sandbox.run(&[&["check", "case.ron"], options].concat());
    outcome.exits(0);
    assert_eq!(sandbox.list("."), ["case.ron", "mesh.msh"]);
    outcome
}

#[test]
fn the_sizes_and_the_flow_numbers_are_those_of_their_formulas() {
    // The two rows of cells are 0.25 and 0.75 high, and each cell is 2 long.
    let outcome = check(|s, t| [8.0 * s, t * t], &[]);
    assert_eq!(outcome.figures("mesh"), [8.0, 8.0]);
    assert_eq!(outcome.figures("aspect ratio")[..2], [5.33, 8.0]);
    assert_eq!(outcome.figures("size jump")[..2], [1.8, 3.0]);
    assert_eq!(outcome.figures("left"), [2.0, 0.01]);
    assert_eq!(outcome.figures("velocity set"), [320.0]);

    let (gas_constant, omega, density, speed) = (1.380649e-23 / 6.63e-26, 0.81, 1e-4, 600.0);
    let path = |density: f64, temperature: f64| {
        let viscosity = 2.117e-5 * (temperature / 273.0).powf(omega);
        2.0 * (5.0 - 2.0 * omega) * (7.0 - 2.0 * omega) * viscosity
            / (15.0 * density * (2.0 * PI * gas_constant * temperature).sqrt())
    };
    let stagnant = density * (gas_constant * 273.0 + speed * speed) / (gas_constant * 546.0);
    for (label, column, exact) in [
        ("Mach number", 0, speed / (gas_constant * 455.0).sqrt()),
        ("Reynolds number", 0, density * speed * 0.02 / 2.117e-5),
        ("Knudsen number", 0, path(density, 273.0) / 0.02),
        ("bottom", 1, 0.08),
        ("bottom", 2, 0.0025),
        ("bottom", 3, 0.0025 / path(density, 273.0)),
        ("bottom", 4, 0.0025 / path(stagnant, 546.0)),
    ] {
        assert_close(outcome.figures(label)[column], exact, 1e-3);
    }
}

#[test]
fn a_sheared_grid_is_as_far_from_orthogonal_as_its_angle() {
    let outcome = check(|s, t| [s + t * (PI / 6.0).tan(), t], &[]);
    assert_eq!(outcome.figures("non-orthogonality")[..2], [30.0, 30.0]);
}

#[test]
fn a_revolved_boundary_has_the_area_of_its_ring() {
    let options = ["--set", "axisymmetric=true", "--set", "velocities=Auto"];
    let outcome = check(|s, t| [s, 1.0 + t], &options);
    assert_close(outcome.figures("left")[1], PI * 3e-4, 1e-3);
}

#[test]
fn the_memory_holds_the_distributions() {
    let options = [
        "--set",
        "scheme=Ugks",
        "--set",
        "velocities.points=[500,500]",
    ];
    let megabytes = check(|s, t| [s, t], &options).figures("memory")[0];
    // The lower bound is two single-precision distributions for each cell.
    let least = 8.0 * 250_000.0 * 2.0 * 4.0 / 1e6;
    assert!((least..4.0 * least).contains(&megabytes), "{megabytes}");
}
