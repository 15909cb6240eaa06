//! Axisymmetric and 3-D flows, against exact solutions and against one another.

use crate::cells::Cells;
use crate::channels::{case, clustered};
use crate::checks::{Check, Criterion};
use crate::flows::Flow;
use crate::free_molecular::Stream;
use crate::profile::Profile;
use crate::solids::{self, Blocks, Point, Solid};
use crate::support::{Fill, Grid, number};
use serde_json::Value;
use std::f64::consts::PI;

pub const REVOLVED: &str = "axisymmetric=true";

/// Argon at Mach 3 and Kn 0.1 round a `body`. `more` is further boundaries.
pub fn stream(more: &str) -> String {
    format!(
        r#"(
            mesh: "mesh.msh",
            gas: Argon,
            flow: (mach: 3, temperature: 273, knudsen: 0.1),
            boundaries: {{"body": Wall(temperature: 400), "farfield": Freestream, {more}}},
        )"#
    )
}

/// Maps (s, t) to a point between the upper half of a unit circle and the far field.
fn half_circle(s: f64, t: f64) -> [f64; 2] {
    let (sin, cos) = (PI * s).sin_cos();
    let radius = 1.0 + (3.5 + 1.3 * cos) * (3.3 * t).exp_m1() / 3.3f64.exp_m1();
    [radius * cos, radius * sin]
}

fn half_circle_msh(around: usize, outward: usize, fill: Fill) -> String {
    let grid = Grid {
        sides: ["axis", "axis", "body", "farfield"],
        ..Grid::new(around, outward, fill)
    };
    grid.msh(half_circle)
}

/// The meridional section of the gas round a sphere.
pub fn revolved_sphere(around: usize, outward: usize, fill: Fill) -> Flow {
    let case = stream(r#""axis": Axis"#).replace("gas:", "axisymmetric: true, gas:");
    Flow::new(&case, &half_circle_msh(around, outward, fill))
}

/// The drag and the heat of a boundary.
pub fn loads(summary: &Value, name: &str) -> [f64; 2] {
    ["force/0", "heat"].map(|key| number(summary, &format!("/boundaries/{name}/{key}")))
}

/// The drag and the heat against their references, each with its tolerance.
pub fn compare(label: &str, ours: [f64; 2], theirs: [f64; 2], tolerances: [f64; 2]) -> Vec<Check> {
    let check = |(load, name)| {
        let criterion = Criterion::Near(theirs[load], tolerances[load]);
        Check::new(format!("{label}: {name}"), ours[load], criterion)
    };
    [(0, "drag"), (1, "heat")].map(check).into()
}

/// A sphere in free-molecular flow.
pub fn free_molecular_sphere(around: usize, accommodation: f64) -> Vec<Check> {
    let share = format!("boundaries.body.accommodation={accommodation}");
    let summary = revolved_sphere(around, around / 3, Fill::Mixed).solve(&[
        "flow.knudsen=1e5",
        "scheme=Ugks",
        &share,
    ]);
    let exact = Stream::of(&summary).on_sphere(400.0, accommodation);
    let label = format!("free-molecular sphere, accommodation {accommodation}");
    compare(&label, loads(&summary, "body"), exact, [0.01; 2])
}

/// A box of 1 by 0.6 by 0.4 in tetrahedra, in a stream along none of its edges.
pub fn free_molecular_box(cells: usize, accommodation: f64) -> Vec<Check> {
    const SIZE: Point = [1.0, 0.6, 0.4];
    let within = |at: Point, half: f64| (0..3).all(|axis| at[axis].abs() < half * SIZE[axis]);
    let mut blocks = Blocks::default();
    let map = |at: Point| [0, 1, 2].map(|axis| 3.0 * (at[axis] - 0.5) * SIZE[axis]);
    blocks.add([3 * cells; 3], Solid::Tetrahedra, map, |at| within(at, 0.5));
    let mesh = blocks.msh(|at| if within(at, 1.0) { "body" } else { "farfield" });
    let share = format!("boundaries.body.accommodation={accommodation}");
    let summary = Flow::new(&stream(""), &mesh).solve(&[
        "flow.knudsen=1e5",
        "scheme=Ugks",
        "flow.velocity=[700,450,-300]",
        &share,
    ]);

    let (stream, mut exact) = (Stream::of(&summary), [0.0; 4]);
    for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let normal = [0, 1, 2].map(|other| if other == axis { sign } else { 0.0 });
        let ([x, y, z], heat) = stream.on(normal, 400.0, accommodation);
        for (sum, load) in exact.iter_mut().zip([x, y, z, heat]) {
            *sum += load * SIZE.iter().product::<f64>() / SIZE[axis];
        }
    }
    let check = |(key, exact)| {
        let ours = number(&summary, &format!("/boundaries/body/{key}"));
        let name = format!("free-molecular box, accommodation {accommodation}: {key}");
        Check::new(name, ours, Criterion::Near(exact, 0.015))
    };
    ["force/0", "force/1", "force/2", "heat"]
        .into_iter()
        .zip(exact)
        .map(check)
        .collect()
}

/// Maps the unit interval to itself, clustering points at 1.
fn to_the_wall(t: f64) -> f64 {
    2.0 * clustered(0.5 + 0.5 * t) - 1.0
}

/// A pipe of unit radius, with its ends `left` and `right`.
pub fn pipe(delta: f64, ends: &str, length: f64, grid: Grid) -> Flow {
    let boundaries = format!(r#"{ends}, "bottom": Axis, "top": Wall(temperature: 1)"#);
    let mesh = grid.msh(|s, t| [length * clustered(s), to_the_wall(t)]);
    Flow::new(&case(delta, &boundaries, "axisymmetric: true"), &mesh)
}

/// A tube as long as its radius lets through 0.672 of the molecules that enter it.
pub fn clausing(cells: usize) -> Vec<Check> {
    let check = |fill: Fill| {
        let ends = r#""left": Freestream, "right": Vacuum"#;
        let summary = pipe(1e-6, ends, 1.0, Grid::new(cells, cells, fill)).solve(&["scheme=Ugks"]);
        let factor = number(&summary, "/boundaries/right/mass_flow") * 2.0 / PI.sqrt();
        Check::new(
            format!("tube, {fill:?}: Clausing's factor"),
            factor,
            Criterion::Near(0.672, 0.01),
        )
    };
    [Fill::Quadrilaterals, Fill::Triangles].map(check).into()
}

const DRIVEN: &str = r#""left": Pressure(pressure: 0.5001, temperature: 1), "right": Pressure(pressure: 0.4999, temperature: 1)"#;

/// The mass flow in a pipe against Hagen and Poiseuille's πR⁴ρΔp/(8μL). At δ = 3000 slip adds
/// 0.14%.
pub fn hagen_poiseuille(cells: usize) -> Vec<Check> {
    let flow = pipe(
        3000.0,
        DRIVEN,
        100.0,
        Grid::new(8, cells, Fill::Quadrilaterals),
    );
    let check = |scheme: &str| {
        let summary = flow.solve(&[&format!("scheme={scheme}")]);
        let exact = PI * 2e-4 * 6000.0 / (8.0 * 100.0);
        let ours = number(&summary, "/boundaries/right/mass_flow");
        Check::new(
            format!("pipe, {scheme}: flow rate"),
            ours,
            Criterion::Near(exact, 0.01),
        )
    };
    ["Gks", "Ugks", "Augks"].map(check).into()
}

/// The mass flow in a square duct of side a against 0.035144 a⁴ρΔp/(μL). A quarter of the duct is
/// meshed.
pub fn square_duct(cells: usize) -> Vec<Check> {
    let mut blocks = Blocks::default();
    blocks.add(
        [4, cells, cells],
        Solid::Hexahedra,
        |[s, t, u]| [100.0 * s, to_the_wall(t), to_the_wall(u)],
        |_| false,
    );
    let mesh = blocks.msh(|[x, y, z]| match x {
        0.0 => "left",
        100.0 => "right",
        _ if y.min(z) < 1e-9 => "middle",
        _ => "wall",
    });
    let boundaries = format!(r#"{DRIVEN}, "middle": Symmetry, "wall": Wall(temperature: 1)"#);
    let flow = Flow::new(&case(3000.0, &boundaries, ""), &mesh);
    let ours = number(&flow.solve(&[]), "/boundaries/right/mass_flow");
    let exact = 4.0 * 0.035144 * 2e-4 * 6000.0 / 100.0;
    vec![Check::new(
        "square duct: flow rate",
        ours,
        Criterion::Near(exact, 0.01),
    )]
}

/// A load that is smooth across the axis is a parabola in the radius. The parabola through the
/// third and the fifth face must therefore pass through the first two.
pub fn blunt_nose(around: usize, settings: &[&str]) -> Vec<Check> {
    let flow = revolved_sphere(around, around, Fill::Quadrilaterals);
    flow.solve(settings);
    let table = flow.sandbox.table("out/surface.csv");
    let [xs, ys] = ["x", "y"].map(|column| table.numbers(column));
    let mut front: Vec<usize> = (0..xs.len()).filter(|&face| xs[face] < -0.7).collect();
    front.sort_by(|&a, &b| ys[a].total_cmp(&ys[b]));
    let check = |(column, most): (&str, f64)| {
        let values = table.numbers(column);
        let (radii, values): (Vec<f64>, Vec<f64>) = front
            .iter()
            .map(|&face| (ys[face], values[face] / values[front[0]]))
            .unzip();
        let slope = (values[4] - values[2]) / (radii[4].powi(2) - radii[2].powi(2));
        let parabola = radii[..2]
            .iter()
            .map(|&y| [y, values[2] + slope * (y * y - radii[2].powi(2))]);
        let name = format!("nose, {}: {column}", settings.join(", "));
        Check::largest(name, Profile::new(&radii, &values, parabola), 1.0, most)
    };
    [("pressure", 0.005), ("heat_flux", 0.02)].map(check).into()
}

/// A sphere on hexahedra with `across` cells to a quarter turn, against the axisymmetric solution.
pub fn sphere_3d_against_axisymmetric(across: usize, outward: usize, gas: &str) -> Vec<Check> {
    let whole = Flow::new(
        &stream(""),
        &solids::round_a_sphere(across, outward, Solid::Hexahedra),
    );
    let section = revolved_sphere(2 * across, outward, Fill::Quadrilaterals);
    let [ours, theirs] =
        [whole, section].map(|flow| loads(&flow.solve(&[&format!("gas={gas}")]), "body"));
    compare(
        &format!("sphere in {gas}, 3-D against axisymmetric"),
        ours,
        theirs,
        [0.015, 0.03],
    )
}

/// Half a cylinder on a 3-D mesh that is one cell of this `thickness` deep, against the plane
/// solution.
pub fn thin_cylinder(around: usize, thickness: f64, knudsen: f64) -> Vec<Check> {
    let (outward, mut blocks) = (around, Blocks::default());
    let map = |[s, t, depth]: Point| {
        let [x, y] = half_circle(s, t);
        [x, y, thickness * depth]
    };
    blocks.add([around, outward, 1], Solid::Hexahedra, map, |_| false);
    let mesh = blocks.msh(|[x, y, z]| match x.hypot(y) {
        _ if y.abs() < 1e-9 || (z / thickness - 0.5).abs() > 0.4 => "axis",
        radius if radius < 1.5 => "body",
        _ => "farfield",
    });
    let solve = |mesh: &str| {
        let flow = Flow::new(&stream(r#""axis": Symmetry"#), mesh);
        loads(&flow.solve(&[&format!("flow.knudsen={knudsen}")]), "body")
    };
    let plane = solve(&half_circle_msh(around, outward, Fill::Quadrilaterals));
    let label = format!("cylinder {thickness} thick at Kn {knudsen}, against 2-D");
    compare(
        &label,
        solve(&mesh).map(|load| load / thickness),
        plane,
        [0.005; 2],
    )
}

/// A column of gas of unit radius expands with no collisions. The fraction of its excess density
/// that is left at the radius r is 2∫ s exp(−(r² + s²)/t²) I₀(2rs/t²) ds/t², over 0 < s < 1.
pub fn expanding_column(cells: usize) -> Vec<Check> {
    const TIME: f64 = 0.8;
    let boundaries = r#""left": Periodic(partner: "right"), "bottom": Axis, "top": Freestream"#;
    let more = format!(
        r#"axisymmetric: true, initial: {{"column": (density: 2, temperature: 1)}}, run: Transient(end_time: {TIME})"#
    );
    let zone = |_, y| if y < 1.0 { "column" } else { "gas" };
    let mesh = Grid::new(1, cells, Fill::Quadrilaterals)
        .msh_with_zones(|s, t| [3.0 * s / cells as f64, 3.0 * t], zone);
    let flow = Flow::new(&case(1e-6, boundaries, &more), &mesh);
    flow.solve(&[]);
    let exact = |radius: f64| {
        let term = |step: u32| {
            let (s, angle) = (
                (f64::from(step / 50) + 0.5) / 50.0,
                (f64::from(step % 50) + 0.5) * PI / 50.0,
            );
            s * ((2.0 * radius * s * angle.cos() - radius * radius - s * s) / (TIME * TIME)).exp()
        };
        1.0 + (0..2500).map(term).sum::<f64>() / (1250.0 * TIME * TIME)
    };
    let cells = Cells::last(&flow.sandbox);
    let mut points: Vec<_> = cells
        .places(1)
        .into_iter()
        .zip(cells.field("density"))
        .collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (radii, densities): (Vec<f64>, Vec<f64>) = points.into_iter().unzip();
    vec![Check::largest(
        "bursting column: density",
        Profile::exact(&radii, &densities, exact),
        1.0,
        0.01,
    )]
}
