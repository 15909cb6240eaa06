//! The cases in `cases/`, as they stand.

use crate::checks::{Check, Criterion};
use crate::flows::{ARGON, Flow};
use crate::profile::Profile;
use crate::shape_checks::{compare, loads};
use crate::support::number;
use std::fs;

/// Checks that each shipped case converges or reaches its end time, with no warning.
pub fn no_warnings() -> Vec<Check> {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let mut cases: Vec<String> = names
        .filter_map(|name| Some(name.strip_suffix(".ron")?.into()))
        .collect();
    cases.sort();
    let check = |case: &String| {
        let summary = Flow::shipped(case, case).solve(&[]);
        let warnings = summary["warnings"].as_array().unwrap();
        warnings
            .iter()
            .for_each(|warning| println!("{case}: {warning}"));
        Check::new(
            format!("{case}: warnings"),
            warnings.len() as f64,
            Criterion::AtMost(0.0),
        )
    };
    cases.iter().map(check).collect()
}

/// The nozzle into vacuum. Its mesh is the upper half, with a throat of 0.5 mm.
pub fn nozzle() -> Vec<Check> {
    let flow = Flow::shipped("nozzle", "nozzle");
    let [augks, ugks] = ["scheme=Augks", "scheme=Ugks"].map(|scheme| flow.solve(&[scheme]));
    let [entering, leaving] =
        ["inlet", "space"].map(|end| number(&augks, &format!("/boundaries/{end}/mass_flow")));

    // `Pressure` sets the static state, and the ideal flow starts from the stagnation state.
    let (pressure, temperature) = (5e4, 300.0);
    let speed =
        leaving * ARGON * temperature / (pressure * number(&augks, "/boundaries/inlet/area"));
    let warming = 1.0 + speed * speed / (5.0 * ARGON * temperature);
    let choked = (5.0 / (3.0 * ARGON * temperature * warming)).sqrt() * 9.0 / 16.0;
    let discharge = leaving / (0.5e-3 * choked * pressure * warming.powf(2.5));
    let viscosity = 2.117e-5 * (temperature / 273.0f64).powf(0.81);

    let [thrust, reference] = [&augks, &ugks].map(|run| number(run, "/boundaries/space/force/0"));
    vec![
        Check::new(
            "nozzle: net mass flow, over the inflow",
            (leaving / entering + 1.0).abs(),
            Criterion::AtMost(1e-4),
        ),
        Check::new(
            "nozzle: throat Reynolds number",
            2.0 * leaving / viscosity,
            Criterion::AtLeast(5000.0),
        ),
        Check::new(
            "nozzle: discharge coefficient",
            discharge,
            Criterion::AtLeast(0.95),
        ),
        Check::new(
            "nozzle: discharge coefficient",
            discharge,
            Criterion::AtMost(1.0),
        ),
        Check::new(
            "nozzle: AUGKS thrust against UGKS",
            thrust,
            Criterion::Near(reference, 0.005),
        ),
    ]
}

/// The sphere on prisms and tetrahedra, against the axisymmetric solution.
pub fn sphere() -> Vec<Check> {
    let solve = |case| loads(&Flow::shipped(case, case).solve(&[]), "sphere");
    let [ours, theirs] = ["sphere", "sphere-axisymmetric"].map(solve);
    compare(
        "sphere, 3-D against axisymmetric",
        ours,
        theirs,
        [0.015, 0.03],
    )
}

/// The DSMC of Moss, Dogra and Wilmoth (NASA TM-107762), as copied in jovbos2208/GPU_DSMC: the
/// radius in mm, the pressure in Pa and the heat flux in kW/m² on the front of the cone.
const MOSS: [[f64; 3]; 9] = [
    [0.2597, 36.44, 10.09],
    [2.382, 36.37, 9.928],
    [5.165, 34.98, 8.655],
    [8.16, 34.25, 7.513],
    [11.2, 33.67, 7.016],
    [14.29, 32.93, 6.651],
    [17.43, 31.57, 6.441],
    [20.62, 29.75, 6.359],
    [22.55, 27.74, 6.437],
];

/// The 70° cone against the DSMC of [`MOSS`], whose drag coefficient is 1.62 to 1.63.
pub fn cone() -> Vec<Check> {
    let flow = Flow::shipped("cone", "cone");
    let drag = number(&flow.solve(&[]), "/boundaries/cone/cd");
    let table = flow.sandbox.table("out/surface.csv");
    let facing = table.numbers("nx");
    let front = |column: &str, unit: f64| {
        let values = table.numbers(column).into_iter().zip(&facing);
        values
            .filter(|(_, facing)| **facing > 0.5)
            .map(|(value, _)| value / unit)
            .collect::<Vec<_>>()
    };
    let along = |(place, column, unit, most): (usize, &str, f64, f64)| {
        let profile = Profile::new(
            &front("y", 1e-3),
            &front(column, unit),
            MOSS.map(|row| [row[0], row[place]]),
        );
        Check::largest(
            format!("cone: {column}, over its peak"),
            profile,
            MOSS[0][place],
            most,
        )
    };
    let mut checks = vec![Check::new(
        "cone: drag coefficient",
        drag,
        Criterion::Near(1.625, 0.04),
    )];
    checks.extend([(1, "pressure", 1.0, 0.04), (2, "heat_flux", 1e3, 0.1)].map(along));
    checks
}
