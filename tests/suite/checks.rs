//! Comparisons with exact solutions and independent data. The tests make them on coarse meshes,
//! and the validation command at full size.

use crate::flows::{ARGON, Flow, WEDGE, rigid_rotation};
use crate::free_molecular::Stream;
use crate::profile::Profile;
use crate::support::{Fill, number};
use serde_json::Value;
use std::f64::consts::PI;
use std::fmt;

/// One computed figure, and the criterion that it must meet.
pub struct Check {
    pub name: String,
    pub value: f64,
    pub criterion: Criterion,
    /// The two curves that the figure compares, if there are any.
    pub profile: Option<Profile>,
}

#[derive(Clone, Copy)]
pub enum Criterion {
    /// Within a relative tolerance of a reference, given as `Near(reference, tolerance)`.
    Near(f64, f64),
    AtMost(f64),
    AtLeast(f64),
}

impl Check {
    pub fn new(name: impl Into<String>, value: f64, criterion: Criterion) -> Self {
        Self {
            name: name.into(),
            value,
            criterion,
            profile: None,
        }
    }

    /// Checks the largest difference between the two curves of `profile`, divided by `scale`.
    pub fn largest(name: impl Into<String>, profile: Profile, scale: f64, most: f64) -> Self {
        Self::new(name, profile.worst()[1] / scale, Criterion::AtMost(most)).showing(profile)
    }

    pub fn showing(self, profile: Profile) -> Self {
        Self {
            profile: Some(profile),
            ..self
        }
    }

    pub fn passes(&self) -> bool {
        match self.criterion {
            Criterion::Near(reference, tolerance) => {
                (self.value / reference - 1.0).abs() <= tolerance
            }
            Criterion::AtMost(most) => self.value <= most,
            Criterion::AtLeast(least) => self.value >= least,
        }
    }
}

impl fmt::Display for Check {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "{:<5}{:<64}{:>11.4e}  ",
            if self.passes() { "ok" } else { "FAIL" },
            self.name,
            self.value
        )?;
        match self.criterion {
            Criterion::Near(reference, tolerance) => {
                let error = 100.0 * (self.value / reference - 1.0);
                write!(
                    out,
                    "{error:+.2}% from {reference:.4e}, within {}%",
                    100.0 * tolerance
                )
            }
            Criterion::AtMost(most) => write!(out, "at most {most:e}"),
            Criterion::AtLeast(least) => write!(out, "at least {least:e}"),
        }?;
        match &self.profile {
            Some(profile) => write!(out, "; worst at {:.3}", profile.worst()[0]),
            None => Ok(()),
        }
    }
}

/// Asserts that there are checks, and that all of them pass.
#[track_caller]
pub fn assert_all_pass(checks: Vec<Check>) {
    let report: Vec<String> = checks.iter().map(Check::to_string).collect();
    assert!(
        !checks.is_empty() && checks.iter().all(Check::passes),
        "\n{}",
        report.join("\n")
    );
}

/// The drag and the heat of the whole cylinder, over ρU²R and ρU³R, from a whole or half model.
pub fn cylinder_loads(summary: &Value) -> [f64; 2] {
    let (density, speed) = (
        number(summary, "/flow/density"),
        number(summary, "/flow/velocity/0"),
    );
    let halves = (2.0 * PI / number(summary, "/boundaries/cylinder/area")).round();
    let scale = halves / (density * speed * speed);
    [
        number(summary, "/boundaries/cylinder/force/0") * scale,
        number(summary, "/boundaries/cylinder/heat") * scale / speed,
    ]
}

/// The Mach 5 cylinder against DSMC: SPARTA runs with a radius of 0.01 m, at 1539.08 m/s.
pub fn cylinder_against_dsmc(label: &str, summary: &Value) -> Vec<Check> {
    let knudsen = number(summary, "/flow/knudsen");
    let (molecules, drag, heat, heat_tolerance) = if knudsen > 0.05 {
        (1.2944e21, 3.106, 984.0, 0.03)
    } else {
        (1.2944e22, 26.97, 3350.0, 0.04)
    };
    let (speed, loads) = (1539.08, cylinder_loads(summary));
    let force = 6.63e-26 * molecules * speed * speed * 0.01;
    vec![
        Check::new(
            format!("{label}, Kn {knudsen:.2}: drag against DSMC"),
            loads[0],
            Criterion::Near(drag / force, 0.015),
        ),
        Check::new(
            format!("{label}, Kn {knudsen:.2}: heat against DSMC"),
            loads[1],
            Criterion::Near(heat / (force * speed), heat_tolerance),
        ),
    ]
}

/// The net fluxes of mass and energy through all boundaries, over the free stream's fluxes through
/// the cylinder's own width. That scale is stricter than the whole inflow.
pub fn cylinder_balance(label: &str, summary: &Value) -> Vec<Check> {
    let speed = number(summary, "/flow/velocity/0");
    let mass =
        number(summary, "/flow/density") * speed * number(summary, "/boundaries/cylinder/area")
            / PI;
    let energy = mass * (0.5 * speed * speed + 2.5 * ARGON * number(summary, "/flow/temperature"));
    let net = |key: &str| {
        summary["boundaries"]
            .as_object()
            .unwrap()
            .values()
            .map(|loads| number(loads, key))
            .sum::<f64>()
    };
    vec![
        Check::new(
            format!("{label}: net mass flow"),
            net("/mass_flow").abs() / mass,
            Criterion::AtMost(1e-5),
        ),
        Check::new(
            format!("{label}: net energy flow"),
            net("/heat").abs() / energy,
            Criterion::AtMost(1e-5),
        ),
    ]
}

pub fn augks_against_ugks(label: &str, augks: &Value, ugks: &Value) -> Vec<Check> {
    let (augks, ugks) = (cylinder_loads(augks), cylinder_loads(ugks));
    vec![
        Check::new(
            format!("{label}: AUGKS drag against UGKS"),
            augks[0],
            Criterion::Near(ugks[0], 0.005),
        ),
        Check::new(
            format!("{label}: AUGKS heat against UGKS"),
            augks[1],
            Criterion::Near(ugks[1], 0.01),
        ),
    ]
}

/// The loads on a convex body against the free-molecular formulas for a diffuse wall (Bird 1994,
/// section 7.2), summed over its sides.
pub fn free_molecular_wedge(cells: usize) -> Vec<Check> {
    let summary = Flow::free_molecular_wedge(cells).solve(&[]);
    let stream = Stream::of(&summary);
    let (mut force, mut heat) = ([0.0; 2], 0.0);
    for side in 0..3 {
        let [from, to] = [WEDGE[side], WEDGE[(side + 1) % 3]];
        let length = (to[0] - from[0]).hypot(to[1] - from[1]);
        let inward = [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
        let ([x, y, _], flux) = stream.on([inward[0], inward[1], 0.0], 500.0, 1.0);
        force = [force[0] + length * x, force[1] + length * y];
        heat += length * flux;
    }
    let exact = [("force/0", force[0]), ("force/1", force[1]), ("heat", heat)];
    let check = |(key, exact)| {
        let ours = number(&summary, &format!("/boundaries/body/{key}"));
        Check::new(
            format!("free-molecular wedge: {key}"),
            ours,
            Criterion::Near(exact, 0.01),
        )
    };
    exact.map(check).into()
}

/// The peaks on the cavity's centrelines against the DSMC of John, Gu and Emerson (2011).
pub fn cavity_against_dsmc() -> Vec<Check> {
    let cavity = Flow::shipped("cavity", "cavity");
    cavity.solve(&[]);
    let peak = |probe: &str, column: &str, sign: f64| {
        let values = cavity
            .sandbox
            .table(&format!("out/probes/{probe}.csv"))
            .numbers(column);
        sign * values
            .iter()
            .map(|value| sign * value / 0.15)
            .fold(0.0, f64::max)
    };
    vec![
        Check::new(
            "cavity: least u against DSMC",
            peak("vertical", "velocity_x", -1.0),
            Criterion::Near(-0.1393, 0.02),
        ),
        Check::new(
            "cavity: greatest v against DSMC",
            peak("horizontal", "velocity_y", 1.0),
            Criterion::Near(0.1477, 0.02),
        ),
        Check::new(
            "cavity: least v against DSMC",
            peak("horizontal", "velocity_y", -1.0),
            Criterion::Near(-0.1499, 0.02),
        ),
    ]
}

/// The observed order of accuracy on three meshes, each twice as fine as the last. For rigid
/// rotation it is the lower of the two orders that the exact errors give. For an annulus it is the
/// order of the heat flow, whose last digits need a tight tolerance.
pub fn observed_order(scheme: &str, fill: Fill, cells: usize) -> Vec<Check> {
    let (setting, levels) = (format!("scheme={scheme}"), [cells, 2 * cells, 4 * cells]);
    let errors = levels.map(|cells| {
        let flow = Flow::rotation(cells, fill);
        let summary = flow.solve(&[&setting, "run.tolerance=1e-7"]);
        let kinetic = number(&summary, "/kinetic_cells") / number(&summary, "/cells");
        assert!(
            scheme != "Augks" || (kinetic > 0.0 && kinetic < 1.0),
            "{kinetic} of the cells are kinetic"
        );
        let table = flow.sandbox.table("out/probes/diagonal.csv");
        let [x, y, fields @ ..] =
            ["x", "y", "density", "velocity_x", "velocity_y"].map(|column| table.numbers(column));
        let error = |point: usize| {
            let exact = rigid_rotation(x[point], y[point]);
            fields
                .iter()
                .zip(exact)
                .map(|(field, exact)| (field[point] - exact).abs())
                .sum::<f64>()
        };
        (0..x.len()).map(error).sum::<f64>()
    });
    let heat = levels.map(|cells| {
        number(
            &Flow::annulus(cells, fill).solve(&[&setting, "run.tolerance=1e-9"]),
            "/boundaries/inner/heat",
        )
    });
    let orders = [
        (
            "rotation",
            (errors[0] / errors[1]).min(errors[1] / errors[2]).log2(),
        ),
        (
            "conduction",
            ((heat[0] - heat[1]) / (heat[1] - heat[2])).log2(),
        ),
    ];
    orders
        .map(|(flow, order)| {
            Check::new(
                format!("order in {flow}: {scheme}, {fill:?}"),
                order,
                Criterion::AtLeast(1.8),
            )
        })
        .into()
}
