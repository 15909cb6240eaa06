//! The charts of the residual and the loads against the iteration or the time.

use super::page::Page;
use super::stored::{StoredResults, damaged_file};
use crate::io::chart::{Axis, Chart, Curve, LineStyle, coordinates};
use crate::io::markup::unit;
use crate::io::names::HISTORY_CSV;
use crate::io::read::{HistoryColumns, LoadColumn};
use crate::io::{OutputError, folder};

/// The most boundaries in one chart.
const MOST_BOUNDARIES: usize = 6;

pub fn add(page: &mut Page, stored: &StoredResults) -> Result<(), OutputError> {
    page.section(if stored.is_transient() {
        "History"
    } else {
        "Convergence"
    });
    let file = stored.folder.join(HISTORY_CSV);
    if !folder::exists(&file) {
        page.note("The folder has no history.csv.");
        return Ok(());
    }
    let (columns, mut loads) = chosen(stored);
    let history =
        HistoryColumns::read(&file, &stored.summary, &mut loads).map_err(damaged_file(&file))?;
    if history.iterations.is_empty() {
        page.note("The history is empty.");
        return Ok(());
    }

    let (x_title, x) = match stored.is_transient() {
        true => ("time [s]", &history.times),
        false => ("iteration", &history.iterations),
    };
    let mut charts = Vec::new();
    if !stored.is_transient() {
        page.note("The scales of the loads fit the last two thirds of the run, so its start may be off the chart.");
        charts.push(residual(stored, &history));
    }
    for (column, title) in columns {
        let own = || loads.iter().filter(|load| load.column == column);
        let curves = own().map(|load| Curve::line(load.boundary, x, &load.values));
        let mut chart = Chart::new(&title, x_title, curves.collect());
        if !stored.is_transient() {
            let settled = own().flat_map(|load| &load.values[x.len() / 3..]);
            chart.y = Axis::linear(settled.copied()).padded(0.2);
        }
        charts.push(chart);
    }
    if stored.is_transient() {
        let curve = Curve::line("", x, &history.kinetic_cells);
        let y = Axis::linear(history.kinetic_cells.iter().copied().chain([0.0, 5.0]));
        charts.push(Chart {
            y,
            ..Chart::new("Kinetic cells", x_title, vec![curve])
        });
    }
    page.drawings(charts.iter().map(Chart::svg));
    Ok(())
}

/// Chooses the two columns of the history that matter most for this kind of flow. Returns each with
/// its title, and the boundaries to plot them for.
fn chosen<'a>(stored: &'a StoredResults) -> ([(&'static str, String); 2], Vec<LoadColumn<'a>>) {
    let (summary, units) = (&stored.summary, stored.summary.units());
    let titled = |column, title: &str, units: &str| (column, format!("{title} [{}]", unit(units)));
    let is_open = |name: &str| !stored.is_wall(name) && summary.boundaries[name].mass_flow != 0.0;
    let has_walls = !stored.walls.each.is_empty();
    let first = match stored.has_stream() && has_walls {
        true => ("cd", "Drag coefficient, cd".into()),
        false => titled("force_x", "Force along x", units.force),
    };
    let is_duct = !stored.has_stream() && summary.boundaries.keys().any(|name| is_open(name));
    let second = match is_duct || !has_walls {
        true => titled("mass_flow", "Mass flow", units.mass_flow),
        false => titled("heat", "Heat", units.heat),
    };
    let mut loads = Vec::new();
    for column in [first.0, second.0] {
        let is_shown = |name: &&String| match column {
            _ if !has_walls => true,
            "mass_flow" => is_open(name),
            _ => stored.is_wall(name),
        };
        let mut names: Vec<_> = summary.boundaries.keys().filter(is_shown).collect();
        let area = |name: &String| summary.boundaries[name].area;
        names.sort_by(|a, b| area(b).total_cmp(&area(a)));
        loads.extend(
            names
                .into_iter()
                .take(MOST_BOUNDARIES)
                .map(|boundary| LoadColumn {
                    boundary,
                    column,
                    values: Vec::new(),
                }),
        );
    }
    ([first, second], loads)
}

fn residual(stored: &StoredResults, history: &HistoryColumns) -> Chart {
    let (x, y) = (&history.iterations, &history.residuals);
    let switch = x.partition_point(|&x| x <= stored.summary.continuum_iterations as f64);
    let stages = [("continuum", 0..switch), ("kinetic", switch..x.len())];
    let stages = stages.into_iter().filter(|(_, rows)| !rows.is_empty());
    let mut curves: Vec<_> = stages
        .map(|(name, rows)| Curve::line(name, &x[rows.clone()], &y[rows]))
        .collect();
    let tolerance = stored.summary.case.as_ref().and_then(|case| case.tolerance);
    curves.extend(tolerance.map(|tolerance| Curve {
        name: "tolerance".into(),
        points: vec![[0.0, tolerance], [x[x.len() - 1], tolerance]],
        style: LineStyle::Guide,
    }));
    Chart {
        y: Axis::logarithmic(coordinates(&curves, 1)),
        ..Chart::new("Residual", "iteration", curves)
    }
}
