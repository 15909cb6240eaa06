//! The full collision operator between two walls, against the Boltzmann equation and DSMC.

use crate::checks::{Check, Criterion};
use crate::flows::Flow;
use crate::support::{evenly, line_msh, number};
use std::f64::consts::{PI, TAU};

/// The rarefaction δ = pH/(μ√(2RT)) of a gap, and the linearised flux across it over its
/// free-molecular value.
pub type Flux = [f64; 2];

/// The shear in hard spheres, from Sone, Takata and Ohwada (1990), as copied in olegrog/latex.
pub const COUETTE: [Flux; 3] = [[7.87375, 0.1799], [0.787375, 0.6535], [0.0787375, 0.9375]];

/// The heat flux in hard spheres, from Sone (2007), as copied in olegrog/latex.
pub const FOURIER: [Flux; 3] = [[7.876, 0.2877], [0.7876, 0.7601], [0.07876, 0.9598]];

/// The load on the first of two walls, with `cells` between them that are refined towards both.
fn between_walls(keys: &str, walls: [&str; 2], load: &str, cells: usize) -> f64 {
    let case = format!(
        r#"(
            mesh: "mesh.msh",
            collision: Boltzmann,
            {keys},
            boundaries: {{"first": Wall({}), "second": Wall({})}},
        )"#,
        walls[0], walls[1]
    );
    let nodes = evenly(0.0, 1.0, cells).into_iter();
    let nodes: Vec<f64> = nodes.map(|s| s - 0.8 * (TAU * s).sin() / TAU).collect();
    let summary = Flow::new(&case, &line_msh(&nodes, ["first", "second"], |_| "gas")).solve(&[]);
    number(&summary, &format!("/boundaries/first/{load}"))
}

/// A hard-sphere gas between two walls, in units with H = √(2RT) = 1 and p = 0.5.
fn hard_spheres(delta: f64) -> String {
    let viscosity = 0.5 / delta;
    format!(
        "gas: Custom(gas_constant: 0.5, viscosity: {viscosity}, temperature: 1, omega: 0.5),
        flow: (density: 1, temperature: 1)"
    )
}

/// The free-molecular shear between walls whose speeds differ by 0.02. It equals the free-molecular
/// heat flux between walls whose temperatures differ by 0.02.
fn free_flux() -> f64 {
    0.5 * 0.02 / PI.sqrt()
}

pub fn couette([delta, shear]: Flux, cells: usize) -> Check {
    let walls = [
        "temperature: 1, velocity: [0, -0.01]",
        "temperature: 1, velocity: [0, 0.01]",
    ];
    Check::new(
        format!("hard spheres, δ {delta:.3}: shear"),
        between_walls(&hard_spheres(delta), walls, "force/1", cells) / free_flux(),
        Criterion::Near(shear, 0.015),
    )
}

pub fn fourier([delta, heat]: Flux, cells: usize) -> Check {
    let walls = ["temperature: 0.99", "temperature: 1.01"];
    Check::new(
        format!("hard spheres, δ {delta:.3}: heat flux"),
        between_walls(&hard_spheres(delta), walls, "heat", cells) / free_flux(),
        Criterion::Near(heat, 0.015),
    )
}

/// Argon in a gap of 1 mm at Kn 0.1, against SPARTA.
pub fn plates_against_dsmc(cells: usize) -> Vec<Check> {
    const ARGON: &str = "mesh_scale: 1e-3, reference: (length: 1e-3), gas: Argon,
        flow: (temperature: 273, number_density: 1.2944e22)";
    let sliding = [
        "temperature: 273, velocity: [0, -150]",
        "temperature: 273, velocity: [0, 150]",
    ];
    let heated = ["temperature: 223", "temperature: 323"];
    vec![
        Check::new(
            "argon, Kn 0.1: shear against DSMC",
            between_walls(ARGON, sliding, "force/1", cells),
            Criterion::Near(5.09, 0.015),
        ),
        Check::new(
            "argon, Kn 0.1: heat flux against DSMC",
            between_walls(ARGON, heated, "heat", cells),
            Criterion::Near(1052.0, 0.015),
        ),
    ]
}
