//! The structure of a normal shock in argon, against experiment.

use crate::cells::Cells;
use crate::checks::Check;
use crate::flows::Flow;
use crate::profile::{Profile, interpolate};
use crate::support::{evenly, line_msh};
use std::f64::consts::PI;

/// Alsmeyer's measurement (1976) at Mach 8, as read from a figure in zhulianhua/UGKS: x over the
/// upstream mean free path 16μ/(5ρ√(2πRT)), and the normalised density, which is ½ at x = 0.
const ALSMEYER: [[f64; 2]; 22] = [
    [-5.4168, 0.0057],
    [-4.5468, 0.0172],
    [-3.9059, 0.0303],
    [-3.2199, 0.0555],
    [-2.6972, 0.0818],
    [-2.3316, 0.1059],
    [-1.8880, 0.1528],
    [-1.3703, 0.2163],
    [-0.9210, 0.2924],
    [-0.6227, 0.3594],
    [-0.3525, 0.4189],
    [-0.0156, 0.4990],
    [0.4233, 0.5895],
    [0.8389, 0.6873],
    [1.1593, 0.7560],
    [1.7214, 0.8470],
    [2.2109, 0.9031],
    [2.8740, 0.9488],
    [3.6784, 0.9769],
    [4.5155, 0.9901],
    [5.3817, 0.9969],
    [6.0002, 1.0000],
];

/// A steady shock between two Rankine–Hugoniot states, with the upstream mean free path as the unit
/// of length.
pub fn against_alsmeyer() -> Vec<Check> {
    let square = 64.0;
    let (density, pressure) = (4.0 * square / (square + 3.0), (5.0 * square - 1.0) / 8.0);
    let (speed, viscosity) = ((square * 5.0 / 6.0f64).sqrt(), 5.0 * PI.sqrt() / 16.0);
    let behind = format!(
        "density: {density}, pressure: {pressure}, velocity: [{}]",
        speed / density
    );
    let case = format!(
        r#"(
            mesh: "mesh.msh",
            gas: Custom(gas_constant: 0.5, viscosity: {viscosity}, temperature: 1, omega: 0.72),
            collision: Boltzmann,
            flow: (density: 1, temperature: 1, mach: 8),
            initial: {{"behind": ({behind})}},
            boundaries: {{"left": Freestream, "right": Inflow({behind})}},
        )"#
    );
    let side = |x| if x < 0.0 { "ahead" } else { "behind" };
    let flow = Flow::new(
        &case,
        &line_msh(&evenly(-30.0, 20.0, 100), ["left", "right"], side),
    );
    flow.solve(&[]);

    let cells = Cells::last(&flow.sandbox);
    let rise = cells.field("density").into_iter();
    let rise: Vec<f64> = rise.map(|value| (value - 1.0) / (density - 1.0)).collect();
    let places: Vec<[f64; 2]> = rise
        .iter()
        .zip(cells.x())
        .map(|(&rise, x)| [rise, x])
        .collect();
    let middle = interpolate(&places, 0.5);
    let near = places.iter().map(|&[rise, x]| (x - middle, rise));
    let (x, rise): (Vec<f64>, Vec<f64>) = near.filter(|(x, _)| x.abs() < 9.0).unzip();
    let profile = Profile::new(&x, &rise, ALSMEYER);
    vec![Check::largest(
        "Mach 8 shock: normalised density",
        profile,
        1.0,
        0.04,
    )]
}
