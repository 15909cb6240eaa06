//! Flows to solve: the shipped cases, and small ones built here.

use crate::support::{Fill, Grid, Outcome, Sandbox};
use serde_json::Value;
use std::f64::consts::PI;

/// Argon's gas constant, in J/(kg K).
pub const ARGON: f64 = 1.380649e-23 / 6.63e-26;

/// A case in a folder of its own.
pub struct Flow {
    pub sandbox: Sandbox,
    case: String,
    settings: Vec<String>,
}

impl Flow {
    pub fn new(case: &str, mesh: &str) -> Self {
        Self {
            sandbox: Sandbox::with_case(case, mesh),
            case: "case.ron".into(),
            settings: Vec::new(),
        }
    }

    /// A case of `cases/`, on a mesh of `meshes/`.
    pub fn shipped(case: &str, mesh: &str) -> Self {
        let root = env!("CARGO_MANIFEST_DIR");
        Self {
            sandbox: Sandbox::new(),
            case: format!("{root}/cases/{case}.ron"),
            settings: vec![format!("mesh={root}/meshes/{mesh}.msh")],
        }
    }

    /// The upper half of the shipped cylinder's flow, with `around` cells along the wall.
    pub fn half_cylinder(around: usize, outward: usize, fill: Fill) -> Self {
        Self::stretched_half_cylinder(Grid::new(around, outward, fill), 4.5, 4.5)
    }

    /// The half cylinder's flow on a mesh that extends `reach` radii from the wall, with the outer
    /// cells e^`stretch` times as thick as the inner ones.
    pub fn stretched_half_cylinder(grid: Grid, reach: f64, stretch: f64) -> Self {
        const CASE: &str = r#"(
            mesh: "mesh.msh",
            gas: Argon,
            flow: (mach: 5, temperature: 273, knudsen: 0.01),
            boundaries: {"cylinder": Wall(temperature: 273), "farfield": Freestream, "axis": Symmetry},
        )"#;
        let grid = Grid {
            sides: ["axis", "axis", "cylinder", "farfield"],
            ..grid
        };
        let mesh = grid.msh(|s, t| {
            let (sin, cos) = (PI * s).sin_cos();
            let radius = 1.0 + (reach + 1.5 * cos) * (stretch * t).exp_m1() / stretch.exp_m1();
            [radius * cos, radius * sin]
        });
        Self::new(CASE, &mesh)
    }

    /// A triangular body in a nearly free-molecular stream at 25° and Mach 3, on a velocity set.
    pub fn free_molecular_wedge(cells: usize) -> Self {
        const CASE: &str = r#"(
            mesh: "mesh.msh",
            gas: Argon,
            flow: (mach: 3, angle_of_attack: 25, temperature: 200, knudsen: 1e5),
            scheme: Ugks,
            boundaries: {"body": Wall(temperature: 500), "farfield": Freestream},
        )"#;
        let grid = Grid {
            sides: ["", "", "body", "farfield"],
            ..Grid::new(3 * cells, cells, Fill::Mixed)
        };
        let mesh = grid.msh(|s, t| {
            let (side, along) = ((3.0 * s + 1e-9) as usize, (3.0 * s + 1e-9).fract() - 1e-9);
            let [from, to] = [WEDGE[side % 3], WEDGE[(side + 1) % 3]];
            [0, 1].map(|axis| (1.0 + 1.5 * t) * (from[axis] + along * (to[axis] - from[axis])))
        });
        Self::new(CASE, &mesh)
    }

    /// Argon between two walls 1 mm apart, at Kn 0.1 on the gap.
    pub fn plates(bottom: &str, top: &str, ends: &str, columns: usize, fill: Fill) -> Self {
        let case = format!(
            r#"(
                mesh: "mesh.msh",
                gas: Argon,
                flow: (temperature: 273, number_density: 1.2944e22),
                boundaries: {{"bottom": {bottom}, "top": {top}, "left": {ends}, "right": {ends}}},
                probes: {{"across": Line(from: [2e-5, 0], to: [2e-5, 1e-3], points: 3)}},
            )"#
        );
        Self::new(
            &case,
            &Grid::new(columns, 20, fill).msh(|s, t| [5e-5 * columns as f64 * s, 1e-3 * t]),
        )
    }

    /// A bent grid in a gas that turns as a rigid body, held by an `Inflow` on each boundary face.
    pub fn rotation(cells: usize, fill: Fill) -> Self {
        let bend = |s: f64, t: f64| {
            let bulge = 0.06 * (2.0 * PI * s).sin() * (PI * t).sin();
            [s + 0.3 * t + bulge, t - bulge]
        };
        let mut boundaries = String::new();
        let mesh = Grid::new(cells, cells, fill).msh_with_names(bend, |side, place| {
            let (along, end) = ((place as f64 + 0.5) / cells as f64, (side % 2) as f64);
            let [x, y] = if side < 2 { bend(end, along) } else { bend(along, end) };
            let [density, u, v] = rigid_rotation(x, y);
            boundaries += &format!("\"{side}.{place}\": Inflow(density: {density}, temperature: 1, velocity: [{u}, {v}]),");
            format!("{side}.{place}")
        });
        let case = format!(
            r#"(
                mesh: "mesh.msh",
                gas: Custom(gas_constant: 0.5, viscosity: 0.006, temperature: 1, omega: 0.81),
                flow: (density: 1, temperature: 1),
                boundaries: {{{boundaries}}},
                probes: {{"diagonal": Line(from: [0.1, 0.07], to: [1.2, 0.95], points: 400)}},
            )"#
        );
        Self::new(&case, &mesh)
    }

    /// A quarter of the gap between a hot circle and a cold ellipse, at Kn 0.05.
    pub fn annulus(cells: usize, fill: Fill) -> Self {
        const CASE: &str = r#"(
            mesh: "mesh.msh",
            gas: Argon,
            flow: (temperature: 273, knudsen: 0.05),
            boundaries: {"inner": Wall(temperature: 500), "outer": Wall(temperature: 273), "axis": Symmetry},
        )"#;
        let grid = Grid {
            sides: ["axis", "axis", "inner", "outer"],
            ..Grid::new(cells, cells, fill)
        };
        let mesh = grid.msh(|s, t| {
            let (sin, cos) = (0.5 * PI * s).sin_cos();
            let t = t - 0.4 * (2.0 * PI * t).sin() / PI;
            [(1.0 + t) * cos, (1.0 + 1.5 * t) * sin]
        });
        Self::new(CASE, &mesh)
    }

    /// Solves the flow with these `--set` settings, asserts that it converges, and returns the
    /// summary.
    #[track_caller]
    pub fn solve(&self, settings: &[&str]) -> Value {
        self.solve_on(2, settings)
    }

    #[track_caller]
    pub fn solve_on(&self, threads: usize, settings: &[&str]) -> Value {
        self.attempt(threads, settings).exits(0);
        self.sandbox.summary("out")
    }

    /// Solves the flow into `out`, whether or not it converges.
    pub fn attempt(&self, threads: usize, settings: &[&str]) -> Outcome {
        let threads = threads.to_string();
        let mut options = vec!["solve", &self.case, "--out", "out"];
        options.extend(["--overwrite", "--threads", &threads]);
        for setting in self
            .settings
            .iter()
            .map(String::as_str)
            .chain(settings.iter().copied())
        {
            options.extend(["--set", setting]);
        }
        self.sandbox.run(&options)
    }
}

/// The corners of [`Flow::free_molecular_wedge`], anticlockwise.
pub const WEDGE: [[f64; 2]; 3] = [[-1.0, 0.1], [0.7, -0.5], [0.5, 0.6]];

/// The density and velocity of [`Flow::rotation`]. At T = 1 their Maxwellian solves the Boltzmann
/// equation exactly, at any Knudsen number.
pub fn rigid_rotation(x: f64, y: f64) -> [f64; 3] {
    let (u, v) = (0.7 * (0.2 - y), 0.7 * (x - 0.3));
    [(u * u + v * v).exp(), u, v]
}
