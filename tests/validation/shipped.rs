//! The cases in `cases/`, as they stand.

use crate::checks::{Bar, Check};
use crate::flows::{ARGON, Flow};
use crate::support::number;
use std::fs;

/// Each case ends well, and warns of nothing.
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
            Bar::AtMost(0.0),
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
            Bar::AtMost(1e-4),
        ),
        Check::new(
            "nozzle: throat Reynolds number",
            2.0 * leaving / viscosity,
            Bar::AtLeast(5000.0),
        ),
        Check::new(
            "nozzle: discharge coefficient",
            discharge,
            Bar::AtLeast(0.95),
        ),
        Check::new("nozzle: discharge coefficient", discharge, Bar::AtMost(1.0)),
        Check::new(
            "nozzle: AUGKS thrust against UGKS",
            thrust,
            Bar::Near(reference, 0.005),
        ),
    ]
}
