//! Slow, dense flow against exact solutions, in the paper's units. Each flow is given by its speed over
//! √(2RT), which is about its Mach number, and by its Reynolds number.

use crate::cells::Cells;
use crate::channels::case;
use crate::checks::{Check, Criterion};
use crate::flows::Flow;
use crate::solids::{self, Solid};
use crate::support::{Fill, Grid, number};
use serde_json::Value;
use std::cell::RefCell;
use std::f64::consts::{PI, TAU};

/// The radius of the far field round a body of unit radius.
const FAR: f64 = 8.0;

#[derive(Clone, Copy)]
pub struct Regime {
    pub speed: f64,
    pub reynolds: f64,
}

/// A flow whose answer is known, and where to find that answer in its summary.
pub struct Known {
    pub label: String,
    pub flow: Flow,
    pub pointer: &'static str,
    pub exact: f64,
}

impl Regime {
    pub const fn new(speed: f64, reynolds: f64) -> Self {
        Self { speed, reynolds }
    }

    fn viscosity(self) -> f64 {
        self.speed / self.reynolds
    }

    fn label(self, flow: String) -> String {
        format!("{flow}, Mach {:.0e}, Re {:.2}", self.speed, self.reynolds)
    }

    /// A case with a unit length. Its `flow` is at rest.
    fn case(self, boundaries: &str, more: &str) -> String {
        case(0.5 / self.viscosity(), boundaries, more)
    }

    /// The same case in a stream along x.
    fn stream(self, boundaries: &str, more: &str) -> String {
        let moving = format!("flow: (velocity: [{:e}], ", self.speed);
        self.case(boundaries, more).replace("flow: (", &moving)
    }
}

/// The ends `left` and `right` of a channel with this fall in pressure, and the fall that is left after
/// rounding.
fn ends(fall: f64) -> (String, f64) {
    let high = 0.5 + fall;
    let ends = format!(
        r#""left": Pressure(pressure: {high}, temperature: 1), "right": Pressure(pressure: 0.5, temperature: 1)"#
    );
    (ends, high - 0.5)
}

/// Maps the unit square to a rectangle of unit height, with no two cells alike.
fn uneven(length: f64) -> impl Fn(f64, f64) -> [f64; 2] {
    move |s, t| {
        let bulge = 0.04 * (3.0 * PI * s).sin() * (PI * t).sin();
        [length * (s + bulge), t + (1.0 + s) * bulge]
    }
}

impl Known {
    /// The error of the answer as a share of it, and the summary.
    pub fn error(&self, settings: &[&str]) -> (f64, Value) {
        let summary = self.flow.solve_on(1, settings);
        (number(&summary, self.pointer) / self.exact - 1.0, summary)
    }

    /// The answer within `tolerance`, in at most 100 iterations of both stages.
    pub fn checks(&self, settings: &[&str], tolerance: f64) -> Vec<Check> {
        let (error, summary) = self.error(settings);
        let label = [&[self.label.as_str()], settings].concat().join(", ");
        vec![
            Check::new(
                &label,
                self.exact * (1.0 + error),
                Criterion::Near(self.exact, tolerance),
            ),
            Check::new(
                format!("{label}: iterations"),
                iterations(&summary),
                Criterion::AtMost(100.0),
            ),
        ]
    }

    /// The drag of a sphere inside a far field that moves with the stream (Happel and Brenner, 1965). The gas
    /// slips a little on the sphere (Basset, 1888).
    fn stokes(label: String, flow: Flow, regime: Regime) -> Self {
        let (ratio, slip) = (1.0 / FAR, 2.036 * regime.viscosity());
        let walls = (1.0 - ratio.powi(5))
            / (1.0 - 2.25 * (ratio + ratio.powi(5)) + 2.5 * ratio.powi(3) + ratio.powi(6));
        Self {
            label: regime.label(label),
            flow,
            pointer: "/boundaries/body/force/0",
            exact: 6.0 * PI * regime.viscosity() * regime.speed * walls * (1.0 + 2.0 * slip)
                / (1.0 + 3.0 * slip),
        }
    }

    /// Stokes flow round an axisymmetric sphere, with `around` cells along its half circle.
    pub fn sphere(regime: Regime, around: usize, fill: Fill) -> Self {
        let flow = round_a_circle(regime, around, fill, 1.0, "axisymmetric: true");
        Self::stokes(format!("Stokes sphere, {fill:?}"), flow, regime)
    }

    /// Stokes flow round a whole sphere, with `across` cells to a quarter turn.
    pub fn whole_sphere(regime: Regime, across: usize, solid: Solid) -> Self {
        let mesh = solids::shell([across, 2 * across], solid, |depth, _| FAR.powf(depth));
        let case = regime.stream(
            r#""body": Wall(temperature: 1), "farfield": Freestream"#,
            "",
        );
        Self::stokes(
            format!("Stokes sphere, {solid:?}"),
            Flow::new(&case, &mesh),
            regime,
        )
    }

    /// Poiseuille flow in half a plane channel or in a pipe, of unit half-width, with first-order slip.
    pub fn channel(regime: Regime, across: usize, fill: Fill, is_round: bool) -> Self {
        const LENGTH: f64 = 4.0;
        let (viscosity, slip) = (regime.viscosity(), 2.036 * regime.viscosity());
        let (name, area, conductance) = match is_round {
            true => ("pipe", PI, (1.0 + 4.0 * slip) / (8.0 * viscosity * LENGTH)),
            false => (
                "channel",
                1.0,
                (1.0 + 3.0 * slip) / (3.0 * viscosity * LENGTH),
            ),
        };
        let (ends, fall) = ends(regime.speed / conductance);
        let boundaries = format!(r#"{ends}, "bottom": Symmetry, "top": Wall(temperature: 1)"#);
        let case = regime.case(&boundaries, &format!("axisymmetric: {is_round}"));
        Self {
            label: regime.label(format!("{name}, {fill:?}")),
            flow: Flow::new(
                &case,
                &Grid::new(2 * across, across, fill).msh(uneven(LENGTH)),
            ),
            pointer: "/boundaries/right/mass_flow",
            exact: area * conductance * fall * (1.0 + fall),
        }
    }

    /// A quarter of a square duct of side 2, whose mass flow is 0.035144 a⁴ρΔp/(μL).
    pub fn duct(regime: Regime, across: usize, solid: Solid) -> Self {
        const LENGTH: f64 = 1.0;
        let conductance = 4.0 * 0.035144 / (regime.viscosity() * LENGTH);
        let (ends, fall) = ends(regime.speed / conductance);
        let sides = r#""bottom": Symmetry, "back": Symmetry, "top": Wall(temperature: 1), "front": Wall(temperature: 1)"#;
        // A finer mesh is finer along the duct too, and its cells are as skewed as those of a coarse one.
        let (counts, warp) = ([2 * across / 3, across, across], 0.12 / across as f64);
        let mesh = solids::brick(counts, solid, [LENGTH, 1.0, 1.0], warp);
        Self {
            label: regime.label(format!("duct, {solid:?}")),
            flow: Flow::new(&regime.case(&format!("{ends}, {sides}"), ""), &mesh),
            pointer: "/boundaries/right/mass_flow",
            exact: conductance * fall,
        }
    }
}

pub fn iterations(summary: &Value) -> f64 {
    number(summary, "/continuum_iterations") + number(summary, "/kinetic_iterations")
}

/// A stream past the upper half of a unit circle at this `temperature`.
fn round_a_circle(regime: Regime, around: usize, fill: Fill, temperature: f64, more: &str) -> Flow {
    let grid = Grid {
        sides: ["axis", "axis", "body", "far"],
        ..Grid::new(around, around, fill)
    };
    let boundaries =
        format!(r#""body": Wall(temperature: {temperature}), "far": Freestream, "axis": Symmetry"#);
    let mesh = grid.msh(|s, t| [(PI * s).cos(), (PI * s).sin()].map(|part| part * FAR.powf(t)));
    Flow::new(&regime.stream(&boundaries, more), &mesh)
}

/// The order at which the error of a flow falls, from `cells` cells to twice as many.
pub fn order(flow: &dyn Fn(usize) -> Known, cells: usize) -> Check {
    let [coarse, fine] = [cells, 2 * cells].map(flow);
    let order = (coarse.error(&[]).0 / fine.error(&[]).0).abs().log2();
    Check::new(
        format!("{}: order", fine.label),
        order,
        Criterion::AtLeast(1.8),
    )
}

/// A cold cylinder at Re 5 on its diameter has one drag and one heat, on any cells and at any low speed. The
/// reference is the flow on quadrilaterals at Mach 0.001.
pub fn cold_cylinder(around: usize) -> Vec<Check> {
    let solve = |speed: f64, fill: Fill| {
        let summary =
            round_a_circle(Regime::new(speed, 2.5), around, fill, 0.5, "").solve_on(1, &[]);
        let loads = ["cd", "heat"].map(|key| number(&summary, &format!("/boundaries/body/{key}")));
        ([loads[0], loads[1] / speed], iterations(&summary))
    };
    let (reference, count) = solve(1e-3, Fill::Quadrilaterals);
    let mut checks = Vec::new();
    for (speed, fill, tolerance) in [
        (1e-7, Fill::Quadrilaterals, 1e-3),
        (1e-3, Fill::Triangles, 0.02),
        (1e-7, Fill::Mixed, 0.02),
    ] {
        let ((loads, iterations), label) = (
            solve(speed, fill),
            format!("cold cylinder, {fill:?}, Mach {speed:e}"),
        );
        checks.extend(crate::shape_checks::compare(
            &label,
            loads,
            reference,
            [tolerance; 2],
        ));
        checks.push(Check::new(
            format!("{label}: iterations"),
            iterations,
            Criterion::AtMost(count + 5.0),
        ));
    }
    checks
}

/// No gas passes through a hot pipe with equal pressures at its ends. The flow is measured against the
/// viscosity times the radius, which is the flow that creep would give if one end were missing.
pub fn hot_pipe(across: usize, fill: Fill, viscosity: f64) -> Check {
    let boundaries = format!(
        r#"{}, "bottom": Axis, "top": Wall(temperature: 2)"#,
        ends(0.0).0
    );
    let case = case(0.5 / viscosity, &boundaries, "axisymmetric: true");
    let summary =
        Flow::new(&case, &Grid::new(8 * across, across, fill).msh(uneven(8.0))).solve_on(1, &[]);
    let flow = number(&summary, "/boundaries/right/mass_flow").abs() / viscosity;
    Check::new(
        format!("hot pipe, {fill:?}, Kn {viscosity:e}: flow"),
        flow,
        Criterion::AtMost(0.1),
    )
}

/// The kinetic energy of Taylor and Green's vortex, in a box of mirrors, falls as exp(−4π²νt).
pub fn decaying_vortex(cells: usize, fill: Fill, speed: f64) -> Check {
    let (regime, time) = (Regime::new(speed, 50.0), 0.4 / speed);
    // Each cell is a region of its own, which starts with the vortex's state at its centre.
    let centres = RefCell::new(Vec::new());
    let grid = Grid {
        sides: ["box"; 4],
        ..Grid::new(cells, cells, fill)
    };
    let mesh = grid.msh_with_zones(
        |s, t| [s, t],
        |x, y| {
            centres.borrow_mut().push([x, y]);
            format!("cell{}", centres.borrow().len()).leak()
        },
    );
    let (centres, mut initial, mut energy) = (centres.into_inner(), String::new(), 0.0);
    for (cell, &[x, y]) in (1..).zip(&centres) {
        let [u, v] = [
            (PI * x).sin() * (PI * y).cos(),
            -(PI * x).cos() * (PI * y).sin(),
        ]
        .map(|part| speed * part);
        let pressure = 0.5 + 0.25 * speed * speed * ((TAU * x).cos() + (TAU * y).cos());
        initial += &format!(
            r#""cell{cell}": (pressure: {pressure}, temperature: 1, velocity: [{u:e}, {v:e}]),"#
        );
        energy += (u * u + v * v) / centres.len() as f64;
    }
    let more = format!("initial: {{{initial}}}, run: Transient(end_time: {time})");
    let flow = Flow::new(&regime.case(r#""box": Symmetry"#, &more), &mesh);
    flow.solve_on(1, &[]);
    let (velocities, components) = Cells::last(&flow.sandbox).array("velocity");
    let left = velocities.iter().map(|part| part * part).sum::<f64>() * components as f64
        / velocities.len() as f64;
    let exact = (-4.0 * PI * PI * regime.viscosity() * time).exp();
    Check::new(
        regime.label(format!("decaying vortex, {fill:?}")),
        left / energy,
        Criterion::Near(exact, 0.03),
    )
}
