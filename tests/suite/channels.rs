//! Channels and nozzles, in the paper's units: R = ½, and ρ = T = 1, so p = ½ and √(2RT) = 1.

use crate::flows::Flow;
use crate::support::{Fill, Grid, evenly, line_msh};
use std::f64::consts::PI;

/// A case whose rarefaction δ = pH/(μ√(2RT)) is `delta` on a unit gap. `more` is further keys.
pub fn case(delta: f64, boundaries: &str, more: &str) -> String {
    let viscosity = 0.5 / delta;
    format!(
        r#"(
            mesh: "mesh.msh",
            gas: Custom(gas_constant: 0.5, viscosity: {viscosity}, temperature: 1, omega: 0.5),
            flow: (density: 1, temperature: 1),
            boundaries: {{{boundaries}}},
            {more}
        )"#
    )
}

/// Maps the unit interval to itself, clustering points at both ends.
pub fn clustered(t: f64) -> f64 {
    0.5 * t + 0.25 * (1.0 - (PI * t).cos())
}

pub fn turned([x, y]: [f64; 2], degrees: f64) -> [f64; 2] {
    let (sin, cos) = degrees.to_radians().sin_cos();
    [cos * x - sin * y, sin * x + cos * y]
}

/// A straight channel with a unit gap, and the sides `left`, `right`, `bottom` and `top`.
#[derive(Clone, Copy)]
pub struct Channel {
    pub grid: Grid,
    pub length: f64,
    /// The channel's angle from the x axis, in degrees.
    pub angle: f64,
}

/// The difference in pressure that drives [`Channel::poiseuille`], and in speed for [`Channel::couette`].
pub const PERTURBATION: f64 = 0.005;

impl Channel {
    pub fn new(length: f64, along: usize, across: usize) -> Self {
        Self {
            grid: Grid::new(along, across, Fill::Quadrilaterals),
            length,
            angle: 0.0,
        }
    }

    pub fn filled(mut self, fill: Fill) -> Self {
        self.grid.fill = fill;
        self
    }

    pub fn turned(self, angle: f64) -> Self {
        Self { angle, ..self }
    }

    pub fn label(&self) -> String {
        let Self {
            grid,
            length,
            angle,
        } = self;
        format!("L/H {length}, {:?} at {angle}°", grid.fill)
            .to_lowercase()
            .replace("l/h", "L/H")
    }

    fn point(&self, s: f64, t: f64) -> [f64; 2] {
        turned([self.length * s, clustered(t)], self.angle)
    }

    /// A flow in the channel, with the probe `axis` from end to end.
    pub fn flow(&self, delta: f64, boundaries: &str) -> Flow {
        let [from, to] = [1e-9, 1.0 - 1e-9].map(|s| self.point(s, 0.5));
        let probes =
            format!(r#"probes: {{"axis": Line(from: {from:?}, to: {to:?}, points: 11)}},"#);
        Flow::new(
            &case(delta, boundaries, &probes),
            &self.grid.msh(|s, t| self.point(s, t)),
        )
    }

    pub fn poiseuille(&self, delta: f64, accommodation: f64) -> Flow {
        let [high, low] = [0.5, -0.5].map(|side| {
            format!(
                "Pressure(pressure: {}, temperature: 1)",
                0.5 + side * PERTURBATION
            )
        });
        let wall = format!("Wall(temperature: 1, accommodation: {accommodation})");
        self.flow(
            delta,
            &format!(r#""left": {high}, "right": {low}, "bottom": {wall}, "top": {wall}"#),
        )
    }

    pub fn couette(&self, delta: f64) -> Flow {
        let [bottom, top] = [-0.5, 0.5].map(|side| {
            format!(
                "Wall(temperature: 1, velocity: {:?})",
                turned([side * PERTURBATION, 0.0], self.angle)
            )
        });
        self.flow(
            delta,
            &format!(r#""left": Periodic(partner: "right"), "bottom": {bottom}, "top": {top}"#),
        )
    }

    /// Nearly free-molecular flow from a reservoir into vacuum.
    pub fn effusion(&self) -> Flow {
        let walls = r#""bottom": Wall(temperature: 1), "top": Wall(temperature: 1)"#;
        self.flow(
            1e-5,
            &format!(r#""left": Freestream, "right": Vacuum, {walls}"#),
        )
    }
}

/// A 1-D gap whose walls differ by [`PERTURBATION`] in both speed and temperature.
pub fn gap(delta: f64, accommodation: f64, cells: usize) -> Flow {
    let [left, right] = [-0.5 * PERTURBATION, 0.5 * PERTURBATION].map(|half| {
        format!(
            "Wall(temperature: {}, velocity: [0, {half}], accommodation: {accommodation})",
            1.0 + half
        )
    });
    let nodes: Vec<f64> = evenly(0.0, 1.0, cells)
        .into_iter()
        .map(|t| clustered(clustered(t)))
        .collect();
    Flow::new(
        &case(delta, &format!(r#""left": {left}, "right": {right}"#), ""),
        &line_msh(&nodes, ["left", "right"], |_| "gas"),
    )
}

/// The upper half of a nozzle with a unit throat, from a chamber four times as wide into vacuum.
pub fn nozzle(delta: f64, across: usize, fill: Fill) -> Flow {
    let grid = Grid {
        sides: ["chamber", "space", "axis", "wall"],
        ..Grid::new(4 * across, across, fill)
    };
    let mesh = grid.msh(|s, t| {
        let x: f64 = 12.0 * s - 4.0;
        let flare = match x < 0.0 {
            true => 0.75 * (1.0 - (PI * (x / 3.0).max(-1.0)).cos()),
            false => 0.27 * (x.hypot(0.7) - 0.7),
        };
        [x, (0.5 + flare) * (1.0 - (1.0 - t).powf(1.6))]
    });
    let boundaries = r#""chamber": Pressure(pressure: 0.5, temperature: 1), "space": Vacuum,
        "axis": Symmetry, "wall": Wall(temperature: 1)"#;
    Flow::new(&case(delta, boundaries, ""), &mesh)
}

/// A sector of the gap between cylinders of radius 1 and 2, with a mirror at each of two angles.
pub fn sector(delta: f64, [from, to]: [f64; 2]) -> Flow {
    let grid = Grid {
        sides: ["mirrors", "mirrors", "inner", "outer"],
        ..Grid::new(
            ((to - from) / 7.5).round() as usize,
            10,
            Fill::Quadrilaterals,
        )
    };
    let boundaries =
        r#""mirrors": Symmetry, "inner": Wall(temperature: 1.5), "outer": Wall(temperature: 1)"#;
    Flow::new(
        &case(delta, boundaries, ""),
        &grid.msh(|s, t| turned([1.0 + clustered(t), 0.0], from + (to - from) * s)),
    )
}
