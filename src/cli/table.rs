//! The tables of loads and of timings that are printed at the end of a run.

use augks::{Loads, Summary};

fn headings(summary: &Summary) -> Vec<String> {
    let first = summary.boundaries.values().take(1);
    let quantities = first.flat_map(|loads| summary.tabulate(loads));
    quantities
        .map(|(heading, _)| heading)
        .chain(["cd".into(), "cl".into()])
        .collect()
}

/// A line of headings, then a line for each boundary. An internal flow has a second table.
pub fn loads_table(summary: &Summary) -> String {
    let mut rows = vec![row("boundary", headings(summary))];
    let boundaries = summary.boundaries.iter();
    rows.extend(boundaries.map(|(name, loads)| row(name, entries(summary, loads))));
    aligned(&rows) + &throughput_table(summary).unwrap_or_default()
}

/// For an internal flow, a line for each opening with its throughput, and then the conductance.
fn throughput_table(summary: &Summary) -> Option<String> {
    let flow = summary.internal_flow.as_ref()?;
    let headings =
        ["mbar l/s", "sccm"].map(|unit| format!("throughput [{}]", summary.per_extent(unit)));
    let mut rows = vec![row("opening", headings.into())];
    for (name, opening) in &flow.openings {
        let figures = [opening.mbar_litres_per_second(), opening.sccm()];
        rows.push(row(
            name,
            figures.map(|value| format!("{value:.4e}")).into(),
        ));
    }
    let conductance = flow.conductance.map(|conductance| {
        format!(
            "conductance: {:.4e} {}\n",
            1e3 * conductance,
            summary.per_extent("l/s")
        )
    });
    Some(format!(
        "\n{}{}",
        aligned(&rows),
        conductance.unwrap_or_default()
    ))
}

/// Lays out rows of equal length as lines, with the first column aligned left and the others right.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows[0].len()).filter_map(width).collect();
    let mut table = String::new();
    for row in rows {
        table += &format!("{:<1$}", row[0], widths[0]);
        for (entry, width) in row.iter().zip(&widths).skip(1) {
            table += &format!("  {entry:>width$}");
        }
        table.push('\n');
    }
    table
}

/// A row of a table. Control characters in `name` are replaced, so that they do not reach the
/// terminal.
pub fn row(name: &str, entries: Vec<String>) -> Vec<String> {
    std::iter::once(name.replace(char::is_control, " "))
        .chain(entries)
        .collect()
}

fn entries(summary: &Summary, loads: &Loads) -> Vec<String> {
    let quantities = summary.tabulate(loads).into_iter();
    quantities
        .map(|(_, value)| format!("{value:.4e}"))
        .chain([loads.cd, loads.cl].map(coefficient))
        .collect()
}

pub fn coefficient(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| format!("{value:.5}"))
}

/// A line for each phase of the solve, with its seconds and its share.
pub fn timings_table(summary: &Summary) -> String {
    let line = |&(name, seconds): &(&str, f64)| {
        format!(
            "{name:<22}{seconds:>9.3} s{:>5.0}%\n",
            100.0 * seconds / summary.seconds
        )
    };
    summary
        .timings
        .iter()
        .chain([&("all", summary.seconds)])
        .map(line)
        .collect()
}
