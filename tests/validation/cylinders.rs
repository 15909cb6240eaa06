//! Flow past a cylinder, over the whole range of Mach and Knudsen numbers.

use crate::checks::{self, Check, Criterion};
use crate::flows::{ARGON, Flow};
use crate::support::{Fill, Grid, number};

/// The shipped cylinder on one of its meshes.
pub fn mach_5(mesh: &str) -> Vec<Check> {
    let (flow, mut all) = (Flow::shipped("cylinder", mesh), Vec::new());
    for knudsen in [1e-4, 1e-3, 0.01, 0.1, 1.0, 10.0, 100.0] {
        let setting = format!("flow.knudsen={knudsen}");
        let (label, summary) = (format!("{mesh}, Kn {knudsen}"), flow.solve(&[&setting]));
        all.push(Check::new(
            format!("{label}: kinetic iterations"),
            number(&summary, "/kinetic_iterations"),
            Criterion::AtMost(300.0),
        ));
        all.extend(checks::cylinder_balance(&label, &summary));
        if [0.01, 0.1].contains(&knudsen) {
            all.extend(checks::cylinder_against_dsmc(mesh, &summary));
        }
        if (0.001..=0.1).contains(&knudsen) {
            let ugks = flow.solve(&[&setting, "scheme=Ugks"]);
            all.extend(checks::augks_against_ugks(&label, &summary, &ugks));
        }
    }
    all
}

/// The DSMC of Lofthouse's thesis (2008) at Mach 10, as copied in jovbos2208/GPU_DSMC: the nominal
/// Knudsen number, the molecules in a m³, the drag in N/m and the peak heat flux in W/m².
const LOFTHOUSE: [[f64; 4]; 4] = [
    [0.002, 2.124e21, 187.6, 89.8e3],
    [0.01, 4.247e20, 40.02, 39.13e3],
    [0.05, 8.494e19, 8.866, 15.85e3],
    [0.25, 1.699e19, 2.092, 5.926e3],
];

/// The upper half of Lofthouse's cylinder, and the settings for it.
fn lofthouse_cylinder(molecules: f64, speed: f64, wall: f64) -> (Flow, [String; 5]) {
    let grid = Grid::new(60, 110, Fill::Quadrilaterals);
    let settings = [
        "mesh_scale=0.1524".into(),
        "reference.length=0.3048".into(),
        format!(
            "gas=Custom(gas_constant: {ARGON}, viscosity: 5.069e-5, temperature: 1000, omega: 0.734)"
        ),
        format!("flow=(velocity: [{speed}], temperature: 200, number_density: {molecules:e})"),
        format!("boundaries.cylinder.temperature={wall}"),
    ];
    (Flow::stretched_half_cylinder(grid, 6.5, 7.0), settings)
}

pub fn lofthouse() -> Vec<Check> {
    let at = |[knudsen, molecules, drag, heat_flux]: [f64; 4]| {
        let (flow, settings) = lofthouse_cylinder(molecules, 2624.0, 500.0);
        let summary = flow.solve(&settings.each_ref().map(String::as_str));
        [
            Check::new(
                format!("Mach 10, Kn {knudsen}: drag against DSMC"),
                2.0 * number(&summary, "/boundaries/cylinder/force/0"),
                Criterion::Near(drag, 0.02),
            ),
            Check::new(
                format!("Mach 10, Kn {knudsen}: peak heat flux against DSMC"),
                number(&summary, "/boundaries/cylinder/peak_heat_flux"),
                Criterion::Near(heat_flux, 0.05),
            ),
        ]
    };
    LOFTHOUSE.into_iter().flat_map(at).collect()
}

pub fn lofthouse_at_mach_25() -> Vec<Check> {
    let at = |[knudsen, molecules, ..]: [f64; 4]| {
        let (flow, settings) = lofthouse_cylinder(molecules, 6585.0, 1500.0);
        let label = format!("Mach 25, Kn {knudsen}");
        converges(&label, &flow, &settings.each_ref().map(String::as_str))
    };
    LOFTHOUSE.map(at).into()
}

/// A half cylinder of 24 by 32 cells at every pair of Mach and Knudsen numbers.
pub fn grid(fill: Fill) -> Vec<Check> {
    let flow = Flow::half_cylinder(24, 32, fill);
    let machs = [0.001, 0.1, 0.5, 2.0, 10.0, 25.0];
    each_pair(&flow, &machs, &[1e-5, 1e-3, 0.1, 10.0, 1e3])
}

/// A half cylinder whose wall cells are a thousand times as long as they are thick, at several Mach
/// and Knudsen numbers.
pub fn thin_wall_cells() -> Vec<Check> {
    let flow = Flow::stretched_half_cylinder(Grid::new(24, 48, Fill::Quadrilaterals), 4.5, 9.0);
    each_pair(&flow, &[0.001, 2.0, 25.0], &[1e-5, 1e-3, 0.1])
}

fn each_pair(flow: &Flow, machs: &[f64], knudsens: &[f64]) -> Vec<Check> {
    let mut all = Vec::new();
    for mach in machs {
        for knudsen in knudsens {
            let settings: [&str; 2] = [
                &format!("flow.mach={mach}"),
                &format!("flow.knudsen={knudsen}"),
            ];
            all.push(converges(
                &format!("Mach {mach}, Kn {knudsen}"),
                flow,
                &settings,
            ));
        }
    }
    all
}

/// Checks the number of kinetic iterations to convergence, which is infinite if the run does not
/// converge.
fn converges(label: &str, flow: &Flow, settings: &[&str]) -> Check {
    let code = flow.attempt(2, settings).code;
    assert!(matches!(code, Some(0 | 3 | 4)), "{label}: exit {code:?}");
    let summary = flow.sandbox.summary("out");
    let (status, start) = (&summary["status"], &summary["continuum_iterations"]);
    let (note, iterations) = if status == "converged" {
        (
            format!("after {start} of GKS"),
            number(&summary, "/kinetic_iterations"),
        )
    } else {
        (status.to_string(), f64::INFINITY)
    };
    Check::new(
        format!("{label}: kinetic iterations, {note}"),
        iterations,
        Criterion::AtMost(1000.0),
    )
}
