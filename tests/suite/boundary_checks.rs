//! Comparisons for the boundary conditions: channel flows, slip, and free-molecular loads. The
//! parameter `cells` is the number of cells across the gap.

use crate::channels::{self, Channel, PERTURBATION};
use crate::checks::{Check, Criterion};
use crate::flows::Flow;
use crate::free_molecular::Stream;
use crate::profile::Profile;
use crate::support::{Fill, number};
use serde_json::Value;
use std::f64::consts::PI;

/// δ and the flow rate G of plane Poiseuille flow, by Shakhov's model: Sharipov (1999), as copied
/// in the repository olegrog/latex.
pub const POISEUILLE: [[f64; 2]; 7] = [
    [0.1, 2.038],
    [0.2, 1.823],
    [0.5, 1.613],
    [1.0, 1.549],
    [2.0, 1.606],
    [5.0, 2.000],
    [10.0, 2.772],
];
/// δ and the shear of plane Couette flow over 2pΔU/√(2RT), by BGK, from the same repository.
const COUETTE: [[f64; 2]; 5] = [
    [0.1, 0.2612],
    [1.0, 0.1695],
    [2.0, 0.1251],
    [5.0, 0.07114],
    [10.0, 0.04155],
];

fn load(summary: &Value, boundary: &str, key: &str) -> f64 {
    number(summary, &format!("/boundaries/{boundary}/{key}"))
}

fn iterations(label: &str, summary: &Value) -> Check {
    Check::new(
        format!("{label}: kinetic iterations"),
        number(summary, "/kinetic_iterations"),
        Criterion::AtMost(99.0),
    )
}

/// The dimensionless flow rate G = mass flow · √(2RT)/(H²|dp/dx|), with dp/dx from the prescribed
/// pressures.
fn flow_rate(channel: &Channel, summary: &Value) -> f64 {
    load(summary, "right", "mass_flow") * channel.length / PERTURBATION
}

/// The error of the pressure at the ends of a channel, over the prescribed pressure difference.
fn end_pressures(label: &str, flow: &Flow) -> Check {
    let found = flow
        .sandbox
        .table("out/probes/axis.csv")
        .numbers("pressure");
    let errors = [
        found[0] - 0.5 - 0.5 * PERTURBATION,
        found[found.len() - 1] - 0.5 + 0.5 * PERTURBATION,
    ];
    Check::new(
        format!("{label}: end pressures"),
        errors[0].abs().max(errors[1].abs()) / PERTURBATION,
        Criterion::AtMost(0.01),
    )
}

/// The flow rate between two `Pressure` boundaries through the Knudsen minimum, and in other channels.
pub fn poiseuille(cells: usize) -> Vec<Check> {
    let compare = |channel: &Channel, [delta, expected]: [f64; 2]| {
        let (flow, label) = (
            channel.poiseuille(delta, 1.0),
            format!("Poiseuille, δ {delta}, {}", channel.label()),
        );
        let summary = flow.solve_on(1, &[]);
        let rate = Check::new(
            format!("{label}: flow rate"),
            flow_rate(channel, &summary),
            Criterion::Near(expected, 0.01),
        );
        [
            rate,
            end_pressures(&label, &flow),
            iterations(&label, &summary),
        ]
    };
    let plain = Channel::new(10.0, cells / 2, cells);
    let rows = POISEUILLE.map(|row| compare(&plain, row));
    let (deltas, rates) = (
        POISEUILLE.map(|[delta, _]| delta),
        rows.each_ref().map(|row| row[0].value),
    );
    let least = (0..rates.len())
        .min_by(|&a, &b| rates[a].total_cmp(&rates[b]))
        .unwrap();
    let minimum = Check::new(
        "Poiseuille: δ of the least flow rate",
        deltas[least],
        Criterion::Near(1.0, 0.0),
    );

    let mut checks: Vec<Check> = rows.into_iter().flatten().collect();
    checks.push(minimum.showing(Profile::new(&deltas, &rates, POISEUILLE)));
    let long = Channel {
        length: 1000.0,
        ..plain
    };
    for (channel, row) in [
        (long, 0),
        (long, 6),
        (plain.turned(30.0), 1),
        (plain.filled(Fill::Triangles), 3),
    ] {
        checks.extend(compare(&channel, POISEUILLE[row]));
    }
    checks
}

/// Poiseuille flow of a continuum, where G = δ/6 + 1.018, by each scheme.
pub fn continuum_channel(cells: usize) -> Vec<Check> {
    let (channel, delta) = (Channel::new(50.0, cells / 2, 2 * cells), 300.0);
    let compare = |scheme| {
        let (flow, label) = (
            channel.poiseuille(delta, 1.0),
            format!("Poiseuille, δ {delta}, {scheme}"),
        );
        let rate = flow_rate(&channel, &flow.solve_on(1, &[&format!("scheme={scheme}")]));
        [
            Check::new(
                format!("{label}: flow rate"),
                rate,
                Criterion::Near(delta / 6.0 + 1.018, 0.01),
            ),
            end_pressures(&label, &flow),
        ]
    };
    ["Gks", "Ugks", "Augks"]
        .into_iter()
        .flat_map(compare)
        .collect()
}

/// The shear between `Periodic` ends, on meshes one, two and many cells wide.
pub fn couette(cells: usize) -> Vec<Check> {
    let compare = |channel: Channel, [delta, expected]: [f64; 2]| {
        let summary = channel.couette(delta).solve_on(1, &["collision=Bgk"]);
        let force = ["force/0", "force/1"].map(|key| load(&summary, "bottom", key));
        let shear = channels::turned(force, -channel.angle)[0] / (channel.length * PERTURBATION);
        let label = format!("Couette, δ {delta}, {}", channel.label());
        [
            Check::new(
                format!("{label}: shear"),
                shear,
                Criterion::Near(expected, 0.01),
            ),
            iterations(&label, &summary),
        ]
    };
    let wide = |columns: usize| Channel::new(0.125 * columns as f64, columns, cells);
    let others = [
        (wide(2), 0),
        (wide(1).filled(Fill::Triangles), 0),
        (wide(6).filled(Fill::Mixed).turned(20.0), 4),
    ];
    let runs = (0..COUETTE.len()).map(|row| (wide(1), row)).chain(others);
    runs.flat_map(|(channel, row)| compare(channel, COUETTE[row]))
        .collect()
}

/// The slip and the temperature jump of a continuum wall against those of a kinetic one, and the
/// flow rate of AUGKS against that of UGKS in the slip regime.
pub fn slip(cells: usize) -> Vec<Check> {
    let (delta, mut checks) = (30.0, Vec::new());
    for accommodation in [1.0, 0.5, 0.2] {
        // The gap seems wider by twice the slip length, or the jump length. Here cₚ/Pr = 15/8.
        let [gks, ugks] = ["scheme=Gks", "scheme=Ugks"].map(|scheme| {
            let summary = channels::gap(delta, accommodation, 4 * cells).solve_on(1, &[scheme]);
            let fluxes = [
                load(&summary, "left", "force/1"),
                (load(&summary, "left", "heat") - load(&summary, "right", "heat")) / 3.75,
            ];
            fluxes.map(|flux| 0.5 * (0.5 * PERTURBATION / flux - delta))
        });
        for (place, name) in ["slip", "jump"].into_iter().enumerate() {
            let name =
                format!("accommodation {accommodation}: {name} coefficient, GKS against UGKS");
            checks.push(Check::new(
                name,
                gks[place],
                Criterion::Near(ugks[place], 0.02),
            ));
        }
    }
    let channel = Channel::new(200.0, cells / 2, 2 * cells);
    for (delta, accommodation) in [(20.0, 1.0), (60.0, 1.0), (60.0, 0.5)] {
        let flow = channel.poiseuille(delta, accommodation);
        let [augks, ugks] = ["scheme=Augks", "scheme=Ugks"]
            .map(|scheme| flow_rate(&channel, &flow.solve_on(1, &[scheme])));
        let name =
            format!("Poiseuille, δ {delta}, accommodation {accommodation}: AUGKS against UGKS");
        checks.push(Check::new(name, augks, Criterion::Near(ugks, 0.01)));
    }
    checks
}

/// The transmission probability of a plane channel of unit gap, from Clausing's integral equation
/// for the flux that its walls emit. It is 0.685 for a length of 1.
fn transmission(length: f64) -> f64 {
    const PIECES: usize = 200;
    let step = length / PIECES as f64;
    // The fraction of a wall point's emission that crosses the gap more than x further along.
    let beyond = |x: f64| 0.5 * (1.0 - x / x.hypot(1.0));
    let place = |piece: usize| (piece as f64 + 0.5) * step;
    let views: Vec<f64> = (0..PIECES)
        .map(|apart| beyond(place(apart) - step) - beyond(place(apart)))
        .collect();
    let mut emission = vec![0.5; PIECES];
    for piece in (0..PIECES).cycle().take(300 * PIECES) {
        let from_wall: f64 = (0..PIECES)
            .map(|other| views[piece.abs_diff(other)] * emission[other])
            .sum();
        emission[piece] = beyond(place(piece)) + from_wall;
    }
    let scattered: f64 = (0..PIECES)
        .map(|piece| emission[piece] * beyond(length - place(piece)))
        .sum();
    length.hypot(1.0) - length + 2.0 * step * scattered
}

/// Free-molecular channels into `Vacuum`.
pub fn clausing(cells: usize) -> Vec<Check> {
    let short = Channel::new(1.0, cells, cells);
    let compare = |channel: Channel| {
        let (summary, label) = (
            channel.effusion().solve_on(1, &["scheme=Ugks"]),
            format!("Clausing, {}", channel.label()),
        );
        let factor = load(&summary, "right", "mass_flow") * 2.0 * PI.sqrt();
        [
            Check::new(
                format!("{label}: factor"),
                factor,
                Criterion::Near(transmission(channel.length), 0.01),
            ),
            iterations(&label, &summary),
        ]
    };
    let channels = [
        short,
        short.filled(Fill::Triangles).turned(25.0),
        Channel::new(10.0, 3 * cells, cells / 2),
    ];
    channels.into_iter().flat_map(compare).collect()
}

/// Compares each face of a wedge in free-molecular flow with the formulas for a Maxwell wall. Each
/// error is divided by the greatest load of its kind on a diffuse wall.
pub fn accommodation(cells: usize) -> Vec<Check> {
    let (flow, mut checks) = (Flow::free_molecular_wedge(cells), Vec::new());
    for accommodation in [0.0, 0.5, 1.0] {
        let summary = flow.solve(&[&format!("boundaries.body.accommodation={accommodation}")]);
        let (density, stream) = (number(&summary, "/flow/density"), Stream::of(&summary));
        let [u, v] = [0, 1].map(|axis| number(&summary, &format!("/flow/velocity/{axis}")));
        let exact = |[nx, ny]: [f64; 2], share: f64| {
            let ([x, y, _], heat) = stream.on([nx, ny, 0.0], 500.0, share);
            let pressure = x * nx + y * ny;
            [pressure, x - pressure * nx, heat]
        };
        let table = flow.sandbox.table("out/surface.csv");
        let normals: Vec<[f64; 2]> = table
            .numbers("nx")
            .into_iter()
            .zip(table.numbers("ny"))
            .map(Into::into)
            .collect();
        let label = format!("free-molecular faces, accommodation {accommodation}");
        for (place, column) in ["pressure", "shear_x", "heat_flux"].into_iter().enumerate() {
            let scale = normals
                .iter()
                .map(|&normal| exact(normal, 1.0)[place].abs())
                .fold(0.0, f64::max);
            let errors = normals
                .iter()
                .zip(table.numbers(column))
                .map(|(&normal, ours)| (ours - exact(normal, accommodation)[place]).abs());
            checks.push(Check::new(
                format!("{label}: {column}"),
                errors.fold(0.0, f64::max) / scale,
                Criterion::AtMost(0.01),
            ));
        }
        let leak = load(&summary, "body", "mass_flow").abs() / (density * u.hypot(v));
        checks.push(Check::new(
            format!("{label}: mass through them"),
            leak,
            Criterion::AtMost(1e-14),
        ));
    }
    checks
}
