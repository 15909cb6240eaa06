//! Comparisons of a gas with rotational energy against exact results.

use crate::cells::Cells;
use crate::checks::{Check, Criterion};
use crate::flows::Flow;
use crate::profile::Profile;
use crate::support::{evenly, line_msh, number};
use std::f64::consts::PI;

/// Nitrogen's gas constant, in J/(kg K).
pub const NITROGEN: f64 = 1.380649e-23 / 4.65e-26;

fn viscosity(temperature: f64) -> f64 {
    1.656e-5 * (temperature / 273.0).powf(0.74)
}

/// A metre of nitrogen between two boundaries.
pub fn tube(flow: &str, [left, right]: [&str; 2], cells: usize) -> Flow {
    let case = format!(
        r#"(mesh: "mesh.msh", gas: Nitrogen, flow: ({flow}), boundaries: {{"left": {left}, "right": {right}}})"#
    );
    Flow::new(
        &case,
        &line_msh(&evenly(0.0, 1.0, cells), ["left", "right"], |_| "gas"),
    )
}

/// A stream that a symmetry plane brings to rest behind a Mach 4 shock. No boundary imposes the
/// state behind the shock.
pub fn shock(cells: usize) -> Vec<Check> {
    let (mach, sound_speed) = (4.0, (1.4 * NITROGEN * 100.0).sqrt());
    let density = 6.0 * mach * mach / (mach * mach + 5.0);
    let pressure = (7.0 * mach * mach - 1.0) / 6.0;
    let (stream, retreat) = (mach * (1.0 - 1.0 / density), mach * sound_speed / density);
    let flow = tube(
        &format!("temperature: 100, knudsen: 2e-3, mach: {stream}"),
        ["Freestream", "Symmetry"],
        cells,
    );
    let compare = |scheme| {
        let summary = flow.solve_on(
            1,
            &[
                &format!("scheme={scheme}"),
                &format!("run.end_time={}", 0.8 / retreat),
            ],
        );
        let found = Cells::last(&flow.sandbox);
        let behind = |field| {
            found.field(field)[2 * cells / 5..3 * cells / 5]
                .iter()
                .sum::<f64>()
                / (cells / 5) as f64
        };
        [
            ("density", density * number(&summary, "/flow/density")),
            ("pressure", pressure * number(&summary, "/flow/pressure")),
            ("temperature", 100.0 * pressure / density),
            ("rotational_temperature", 100.0 * pressure / density),
        ]
        .map(|(field, exact)| {
            Check::new(
                format!("shock, {scheme}: {field}"),
                behind(field),
                Criterion::Near(exact, 0.005),
            )
        })
    };
    ["Gks", "Ugks", "Augks"]
        .into_iter()
        .flat_map(compare)
        .collect()
}

/// Still gas whose rotation starts cold: dT_rot/dt = (T_mean − T_rot)/(Zτ), with the manual's Z = 3.047.
pub fn relaxation() -> Vec<Check> {
    let (density, mean) = (1e-6, 340.0);
    let flow = tube(
        &format!("temperature: 500, rotational_temperature: 100, density: {density}"),
        ["Symmetry"; 2],
        20,
    );
    let rate = |rotation: f64| {
        let translation = (5.0 * mean - 2.0 * rotation) / 3.0;
        (mean - rotation) * density * NITROGEN * translation / (3.047 * viscosity(translation))
    };
    let unit = (mean - 100.0) / rate(100.0);
    let exact = |time: f64| {
        (0..1000).fold(100.0, |now, _| {
            now + 1e-3 * time * unit * rate(now + 5e-4 * time * unit * rate(now))
        })
    };
    let times = [0.25, 0.5, 1.0, 2.0, 3.0];
    let compare = |scheme| {
        let found = times.map(|time| {
            flow.solve_on(
                1,
                &[
                    &format!("scheme={scheme}"),
                    &format!("run.end_time={}", time * unit),
                ],
            );
            Cells::last(&flow.sandbox).field("rotational_temperature")[10]
        });
        let decay = |rotation: f64| ((mean - 100.0) / (mean - rotation)).ln();
        Check::new(
            format!("relaxation, {scheme}: rate"),
            decay(found[3]),
            Criterion::Near(decay(exact(2.0)), 0.01),
        )
        .showing(Profile::new(
            &times,
            &found,
            times.map(|time| [time, exact(time)]),
        ))
    };
    ["Gks", "Ugks", "Augks"].map(compare).into()
}

/// Walls that differ in speed and temperature, in the continuum and the free-molecular limit.
pub fn plates() -> Vec<Check> {
    let walls = [
        "Wall(temperature: 299)",
        "Wall(temperature: 301, velocity: [0, 1])",
    ];
    let flow = tube("temperature: 300, knudsen: 1e-4", walls, 20);
    let heat = |summary: &_| {
        0.5 * (number(summary, "/boundaries/left/heat") - number(summary, "/boundaries/right/heat"))
    };
    let mut checks = Vec::new();
    for scheme in ["Gks", "Ugks"] {
        let summary = flow.solve_on(1, &[&format!("scheme={scheme}")]);
        let (shear, conductivity) = (
            number(&summary, "/boundaries/left/force/1"),
            3.5 * NITROGEN * viscosity(300.0) / 0.72,
        );
        checks.push(Check::new(
            format!("plates, {scheme}: viscosity"),
            shear,
            Criterion::Near(viscosity(300.0), 0.01),
        ));
        checks.push(Check::new(
            format!("plates, {scheme}: conductivity"),
            0.5 * heat(&summary),
            Criterion::Near(conductivity, 0.01),
        ));
    }
    // Each unit of mass carries 2RT in translation, and RT in rotation.
    for scheme in ["Ugks", "FreeMolecular"] {
        let summary = flow.solve_on(1, &["flow.knudsen=1e4", &format!("scheme={scheme}")]);
        let mass = number(&summary, "/flow/density") * (NITROGEN * 300.0 / (2.0 * PI)).sqrt();
        checks.push(Check::new(
            format!("plates, free-molecular, {scheme}: heat flux"),
            heat(&summary),
            Criterion::Near(mass * 3.0 * NITROGEN * 2.0, 0.01),
        ));
    }
    checks
}
