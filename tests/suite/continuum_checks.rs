//! The Navier–Stokes limit.

use crate::checks::{Check, Criterion};
use crate::flows::{ARGON, Flow};
use crate::profile::Profile;
use crate::support::{Fill, Grid, number};
use std::f64::consts::TAU;

/// Couette flow on 20 cells, each some 400 mean free paths wide. The shear is the mean of μ times
/// U/H, and the middle is hotter by Pr·U²/(8c_p).
pub fn viscous_heating() -> Vec<Check> {
    let flow = Flow::plates(
        "Wall(temperature: 273)",
        "Wall(temperature: 273, velocity: [300])",
        "Outflow",
        1,
        Fill::Quadrilaterals,
    );
    let gas =
        format!("gas=Custom(gas_constant: {ARGON}, viscosity: 2e-5, temperature: 273, omega: 0.5)");
    let mut checks = Vec::new();
    for scheme in ["Gks", "Ugks", "Augks"] {
        for (collision, prandtl) in [("Shakhov", 2.0 / 3.0), ("Bgk", 1.0)] {
            let summary = flow.solve(&[
                &format!("scheme={scheme}"),
                &format!("collision={collision}"),
                &gas,
                "flow.number_density=1e25",
            ]);
            let rise = prandtl * 300.0 * 300.0 / (8.0 * 2.5 * ARGON);
            // The temperature rise holds for any viscosity law. The shear needs the mean of μ ∝ √T
            // over the parabolic temperature profile.
            let viscosity = 2e-5 * (1.0 + rise / (3.0 * 273.0));
            let shear = number(&summary, "/boundaries/bottom/force/0")
                / number(&summary, "/boundaries/bottom/area");
            let across = flow.sandbox.table("out/probes/across.csv");
            checks.extend([
                Check::new(
                    format!("Couette, {scheme}, {collision}: shear"),
                    shear,
                    Criterion::Near(viscosity * 300.0 / 1e-3, 0.01),
                ),
                Check::new(
                    format!("Couette, {scheme}, {collision}: temperature rise"),
                    across.numbers("temperature")[1] - 273.0,
                    Criterion::Near(rise, 0.03),
                ),
            ]);
        }
    }
    checks
}

/// From Ghia, Ghia and Shin (1982), as copied in barbagroup/PetIBM and BenjaminRigler/MultiPhase:
/// y on the vertical centreline, and u over the lid's speed at Re 100 and 1000.
const GHIA_U: [[f64; 3]; 15] = [
    [0.0547, -0.03717, -0.18109],
    [0.0625, -0.04192, -0.20196],
    [0.0703, -0.04775, -0.22220],
    [0.1016, -0.06434, -0.29730],
    [0.1719, -0.10150, -0.38289],
    [0.2813, -0.15662, -0.27805],
    [0.4531, -0.21090, -0.10648],
    [0.5000, -0.20581, -0.06080],
    [0.6172, -0.13641, 0.05702],
    [0.7344, 0.00332, 0.18719],
    [0.8516, 0.23151, 0.33304],
    [0.9531, 0.68717, 0.46604],
    [0.9609, 0.73722, 0.51117],
    [0.9688, 0.78871, 0.57492],
    [0.9766, 0.84123, 0.65928],
];

/// From the same source: x on the horizontal centreline, and v over the lid's speed at Re 100 and
/// 1000.
const GHIA_V: [[f64; 3]; 15] = [
    [0.0625, 0.09233, 0.27485],
    [0.0703, 0.10091, 0.29012],
    [0.0781, 0.10890, 0.30353],
    [0.0938, 0.12317, 0.32627],
    [0.1563, 0.16077, 0.37095],
    [0.2266, 0.17507, 0.33075],
    [0.2344, 0.17527, 0.32235],
    [0.5000, 0.05454, 0.02526],
    [0.8047, -0.24533, -0.31966],
    [0.8594, -0.22445, -0.42665],
    [0.9063, -0.16914, -0.51550],
    [0.9453, -0.10313, -0.39188],
    [0.9531, -0.08864, -0.33714],
    [0.9609, -0.07391, -0.27669],
    [0.9688, -0.05906, -0.21388],
];

/// The cavity at Re 100 or 1000, with its lid at Mach 0.11 and its cells finer towards the walls.
pub fn cavity_against_ghia(reynolds: u32, cells: usize) -> Vec<Check> {
    const LID: f64 = 0.1;
    let column = [100, 1000].iter().position(|&known| known == reynolds);
    let column = 1 + column.expect("no table for this Reynolds number");
    let viscosity = LID / f64::from(reynolds);
    let case = format!(
        r#"(
            mesh: "mesh.msh",
            gas: Custom(gas_constant: 0.5, viscosity: {viscosity}, temperature: 1, omega: 0.81),
            flow: (density: 1, temperature: 1),
            boundaries: {{"lid": Wall(temperature: 1, velocity: [{LID}]), "walls": Wall(temperature: 1)}},
            probes: {{
                "y": Line(from: [0.5, 0], to: [0.5, 1], points: 129),
                "x": Line(from: [0, 0.5], to: [1, 0.5], points: 129),
            }},
        )"#
    );
    let grid = Grid {
        sides: ["walls", "walls", "walls", "lid"],
        ..Grid::new(cells, cells, Fill::Quadrilaterals)
    };
    let mesh = grid.msh(|s, t| [s, t].map(|s| s - 0.6 * (TAU * s).sin() / TAU));
    let flow = Flow::new(&case, &mesh);
    flow.solve(&[]);
    let check = |(axis, field, ghia): (&str, &str, [[f64; 3]; 15])| {
        let table = flow.sandbox.table(&format!("out/probes/{axis}.csv"));
        let ours: Vec<f64> = table.numbers(field).iter().map(|u| u / LID).collect();
        let ghia = ghia.map(|row| [row[0], row[column]]);
        let profile = Profile::new(&table.numbers(axis), &ours, ghia);
        let name = format!("cavity, Re {reynolds}: {field} along {axis}");
        Check::largest(name, profile, 1.0, 0.02)
    };
    let lines = [("y", "velocity_x", GHIA_U), ("x", "velocity_y", GHIA_V)];
    lines.map(check).into()
}
