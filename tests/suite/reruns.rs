//! Small flows to solve in two ways, and the checks that both gave the same.

use crate::support::{Fill, Grid, Sandbox, evenly, line_msh, number};
use serde_json::Value;

/// A coarse velocity set for the Boltzmann operator in the [`tube`].
pub const COARSE_LATTICE: &str =
    "velocities=Uniform(points: [16, 10, 10], min: [-1400, -1400, -1400], max: [1400, 1400, 1400])";

/// Asserts that two runs have the same loads. `tolerance` is relative to the largest load of each
/// kind.
#[track_caller]
pub fn assert_same_loads(found: &Value, expected: &Value, tolerance: f64) {
    for kind in [&["force/0", "force/1", "force/2"][..], &["heat"]] {
        let names = expected["boundaries"].as_object().unwrap().keys();
        let pointers: Vec<String> = names
            .flat_map(|name| {
                kind.iter()
                    .map(move |load| format!("/boundaries/{name}/{load}"))
            })
            .collect();
        let sizes = pointers.iter().map(|load| number(expected, load).abs());
        let largest = sizes.fold(0.0, f64::max);
        for load in &pointers {
            let error = (number(found, load) - number(expected, load)).abs() / largest;
            assert!(error <= tolerance, "{load} is off by {error:.2e}");
        }
    }
}

pub fn iterations(summary: &Value) -> usize {
    (number(summary, "/continuum_iterations") + number(summary, "/kinetic_iterations")) as usize
}

/// Asserts that the history in `out` has each iteration once.
#[track_caller]
pub fn assert_whole_history(sandbox: &Sandbox) {
    let all: Vec<f64> = (1..=iterations(&sandbox.summary("out")))
        .map(|n| n as f64)
        .collect();
    assert_eq!(sandbox.table("out/history.csv").numbers("iteration"), all);
}

/// A transient between a hot wall and a partly specular one.
pub fn tube() -> Sandbox {
    const CASE: &str = r#"(
        mesh: "mesh.msh",
        gas: Argon,
        flow: (temperature: 273, knudsen: 0.02),
        initial: {"driver": (temperature: 400, knudsen: 0.005)},
        boundaries: {"hot": Wall(temperature: 500), "cold": Wall(temperature: 273, accommodation: 0.7)},
        run: Transient(end_time: 2e-3, write_every: 5e-4),
    )"#;
    let zone = |x| if x < 0.5 { "driver" } else { "driven" };
    Sandbox::with_case(
        CASE,
        &line_msh(&evenly(0.0, 1.0, 24), ["hot", "cold"], zone),
    )
}

/// A steady flow with each kind of boundary whose emission depends on the molecules that reach it.
pub fn channel() -> Sandbox {
    const CASE: &str = r#"(
        mesh: "mesh.msh",
        gas: Argon,
        flow: (temperature: 273, pressure: 50),
        boundaries: {
            "left": Pressure(pressure: 60, temperature: 273),
            "right": Pressure(pressure: 50, temperature: 273),
            "bottom": Wall(temperature: 300, accommodation: 0.6),
            "top": Symmetry,
        },
    )"#;
    let mesh = Grid::new(12, 5, Fill::Quadrilaterals).msh(|s, t| [5e-3 * s, 5e-4 * t]);
    Sandbox::with_case(CASE, &mesh)
}
