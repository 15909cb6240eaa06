//! A mesh or a case in words and figures, for `augks mesh` and `augks check`.

use super::Case;
use super::boundaries::faces_of;
use crate::base::comm::Comm;
use crate::base::{Vec3, figure, position, rough};
use crate::boundary::Boundary;
use crate::gas::Primitive;
use crate::mesh::{Mesh, Patch, quality};
use crate::solver::{Goal, Need, Problem, Scheme, expected_steps};
use crate::velocity::VelocityChoice;

/// The cells, quality and boundaries of a mesh, in its own units.
pub fn mesh(mesh: &Mesh) -> String {
    let heading = ["boundary", "faces", size_word(mesh)].map(String::from);
    let row = |patch| vec![name(patch), count(patch), figure(size(mesh, patch))];
    let rows = [heading.into()].into_iter();
    let rows: Vec<_> = rows.chain(mesh.patches.iter().map(row)).collect();
    [cells(mesh, 1.0, ""), quality_table(mesh, 1.0), table(&rows)].join("\n")
}

/// The cells, quality and boundaries of a case in SI units, with its flow and its cost.
pub fn case(case: &Case, comm: &Comm) -> String {
    let (mesh, length) = (&case.problem.mesh, case.units.length);
    let parts = [
        cells(mesh, length, " m"),
        quality_table(mesh, length),
        boundaries(case),
        flow(case),
        cost(&case.problem, comm),
    ];
    parts.join("\n")
}

/// Lays out `rows` in aligned columns.
fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows[0].len()).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let entries = row.iter().zip(&widths);
        let line: String = entries.map(|(text, &w)| format!("{text:w$}  ")).collect();
        format!("{}\n", line.trim_end())
    };
    rows.iter().map(line).collect()
}

/// A table of labels and their values.
fn list(lines: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let line = |(label, value)| format!("{label:<19}{value}\n");
    lines.into_iter().map(line).collect()
}

/// The name of a patch, without control characters, which must not reach the terminal.
fn name(patch: &Patch) -> String {
    patch.name.replace(char::is_control, " ")
}

fn count(patch: &Patch) -> String {
    patch.faces.len().to_string()
}

fn size(mesh: &Mesh, patch: &Patch) -> f64 {
    faces_of(mesh, patch).iter().map(|face| face.area).sum()
}

fn size_word(mesh: &Mesh) -> &'static str {
    if mesh.space() == 2 { "length" } else { "area" }
}

fn cells(mesh: &Mesh, scale: f64, unit: &str) -> String {
    let kinds = quality::cell_counts(mesh).into_iter();
    let kinds: Vec<_> = kinds.map(|(s, n)| format!("{n} {}", s.plural())).collect();
    let revolved = if mesh.axisymmetric { ", revolved" } else { "" };
    let (total, dimension) = (mesh.cells.len(), mesh.dimension);
    let (low, high) = mesh.bounds();
    let span = |axis: usize| {
        let noise = 1e-9 * (high - low).amax();
        let [low, high] = [low, high].map(|end| match end[axis] {
            value if value.abs() < noise => "0".into(),
            value => figure(value * scale),
        });
        format!(
            "{} from {low} to {high}{unit}",
            crate::input::item::AXES[axis]
        )
    };
    let spans: Vec<_> = (0..dimension).map(span).collect();
    let kinds = kinds.join(", ");
    list([
        (
            "mesh",
            format!("{total} cells in {dimension}-D{revolved}: {kinds}"),
        ),
        ("extent", spans.join(", ")),
    ])
}

fn quality_table(mesh: &Mesh, scale: f64) -> String {
    let measures = [
        ("aspect ratio", quality::aspect_ratio(mesh)),
        ("non-orthogonality [deg]", quality::non_orthogonality(mesh)),
        ("size jump", quality::size_jump(mesh)),
    ];
    let mut rows = vec![["quality", "mean", "worst", "at"].map(String::from).into()];
    for (label, measure) in measures {
        let Some(measure) = measure else { continue };
        let [mean, worst] = [measure.mean, measure.worst].map(|value| format!("{value:.2}"));
        rows.push(vec![
            label.into(),
            mean,
            worst,
            position(&(measure.at * scale), mesh.dimension),
        ]);
    }
    table(&rows)
}

fn condition(boundary: &Boundary, is_axis: bool) -> &'static str {
    match boundary.properties() {
        _ if is_axis => "Axis",
        properties if properties.is_freestream => "Freestream",
        properties => properties.kind,
    }
}

fn boundaries(case: &Case) -> String {
    let (problem, length) = (&case.problem, case.units.length);
    let mesh = &problem.mesh;
    let unit = ["", " [m]", " [m2]"][mesh.space() - 1];
    let mut rows = vec![vec![
        "boundary".into(),
        "condition".into(),
        "faces".into(),
        format!("{}{unit}", size_word(mesh)),
        "wall cell [m]".into(),
        "in mean free paths".into(),
        "at stagnation".into(),
    ]];
    for (patch, boundary) in mesh.patches.iter().zip(&problem.boundaries) {
        let size = size(mesh, patch);
        let mut row = vec![
            name(patch),
            condition(boundary, size == 0.0).into(),
            count(patch),
            figure(size * length.powi(mesh.space() as i32 - 1)),
        ];
        let faces = faces_of(mesh, patch).iter();
        let depths = faces.map(|face| quality::depth(mesh, &mesh[face.owner], &face.normal));
        let thinnest = depths.clone().fold(f64::INFINITY, f64::min);
        let range = [thinnest, depths.fold(0.0, f64::max)];
        let in_units_of = |unit: f64| match range.map(|depth| figure(depth / unit)) {
            [least, most] if least == most => least,
            [least, most] => format!("{least} to {most}"),
        };
        let wall = boundary
            .properties()
            .state
            .filter(|_| boundary.properties().is_solid);
        let paths = |state: Primitive| in_units_of(problem.gas.mean_free_path(&state));
        let wall_cells = [
            wall.map(|_| in_units_of(1.0 / length)),
            wall.map(|_| paths(problem.filling())),
            wall.and_then(|wall| stagnant(problem.flow, wall))
                .map(paths),
        ];
        row.extend(wall_cells.map(|entry| entry.unwrap_or("-".into())));
        rows.push(row);
    }
    table(&rows)
}

/// The gas where a `stream` stops on a `wall`: at the wall's temperature, and at a pressure of about
/// p + ρU².
fn stagnant(stream: Primitive, wall: Primitive) -> Option<Primitive> {
    let pressure = stream.pressure() + stream.density * stream.velocity.norm_squared();
    (stream.velocity != Vec3::zeros()).then(|| Primitive {
        density: wall.density * pressure / wall.pressure(),
        ..wall
    })
}

fn flow(case: &Case) -> String {
    let (Problem { flow, gas, .. }, units) = (&case.problem, &case.units);
    let (speed, knudsen) = (flow.velocity.norm(), gas.mean_free_path(flow));
    let reynolds = flow.density * speed / gas.viscosity_at(flow.temperature);
    let state = format!(
        "{} K, {} Pa, {} kg/m3, {} m/s",
        figure(flow.temperature * units.temperature),
        figure(flow.pressure() * units.density * units.speed.powi(2)),
        figure(flow.density * units.density),
        figure(speed * units.speed),
    );
    list([
        ("flow", state),
        ("reference length", format!("{} m", figure(units.length))),
        (
            "mean free path",
            format!("{} m", figure(knudsen * units.length)),
        ),
        ("Mach number", figure(gas.mach(flow))),
        ("Reynolds number", figure(reynolds)),
        ("Knudsen number", figure(knudsen)),
    ])
}

fn bytes(bytes: f64) -> String {
    match bytes {
        ..1e9 => format!("{:.0} MB", (bytes / 1e6).ceil()),
        _ => format!("{:.1} GB", bytes / 1e9),
    }
}

fn cost(problem: &Problem, comm: &Comm) -> String {
    let need = Need::estimate(problem, comm);
    let velocities = match (problem.scheme, &problem.velocities) {
        (Scheme::Gks, _) => "none, since no cell is kinetic".into(),
        _ if need.velocities == 0 => "none, since rays can carry the molecules".into(),
        (_, VelocityChoice::Auto { .. }) => format!("Auto, about {} velocities", need.velocities),
        (_, VelocityChoice::Uniform { .. }) => format!("Uniform, {} velocities", need.velocities),
        (_, VelocityChoice::GaussHermite { .. }) => {
            format!("GaussHermite, {} velocities", need.velocities)
        }
    };
    let mut memory = format!("about {}", bytes(need.bytes));
    if problem.scheme == Scheme::Augks
        && need.velocities > 0
        && need.kinetic_cells < problem.mesh.cells.len()
    {
        let most = need.if_all_kinetic(problem, comm);
        memory += &format!(", or {} if every cell turns kinetic", bytes(most));
    }
    if problem.memory.is_finite() {
        memory += &format!("; the machine has {}", bytes(problem.memory));
    }
    let steps = match problem.goal {
        Goal::Transient(run) => Some((
            "time steps",
            format!("about {}", rough(expected_steps(problem, run))),
        )),
        Goal::Steady(_) => None,
    };
    list(
        [("velocity set", velocities), ("memory", memory)]
            .into_iter()
            .chain(steps),
    )
}
