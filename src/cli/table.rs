//! The closing tables, of loads and of times.

use augks::{Loads, Summary};

/// The components of the force and of the moment that a flow can have.
fn components(summary: &Summary) -> (&'static [usize], &'static [usize]) {
    match summary.dimension {
        3 => (&[0, 1, 2], &[0, 1, 2]),
        _ if summary.axisymmetric => (&[0], &[]),
        _ => (&[0, 1], &[2]),
    }
}

/// Totals are per unit area in 1-D, and per metre of depth in a plane flow.
fn headings(summary: &Summary) -> Vec<String> {
    let [force, moment, heat, mass] = match summary.dimension + usize::from(summary.axisymmetric) {
        1 => ["N/m2", "N/m", "W/m2", "kg/m2/s"],
        2 => ["N/m", "N", "W/m", "kg/m/s"],
        _ => ["N", "N m", "W", "kg/s"],
    };
    let ((forces, moments), axes) = (components(summary), ["x", "y", "z"]);
    let forces = forces
        .iter()
        .map(|&axis| format!("F{} [{force}]", axes[axis]));
    let moments = moments
        .iter()
        .map(|&axis| format!("M{} [{moment}]", axes[axis]));
    let rest = [
        format!("heat [{heat}]"),
        format!("mass [{mass}]"),
        "cd".into(),
        "cl".into(),
    ];
    forces.chain(moments).chain(rest).collect()
}

/// A line of headings, then a line for each boundary.
pub fn loads_table(summary: &Summary) -> String {
    let mut rows = vec![row("boundary", headings(summary))];
    let boundaries = summary.boundaries.iter();
    rows.extend(boundaries.map(|(name, loads)| row(name, entries(summary, loads))));

    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows[0].len()).filter_map(width).collect();
    let mut table = String::new();
    for row in &rows {
        table += &format!("{:<1$}", row[0], widths[0]);
        for (entry, width) in row.iter().zip(&widths).skip(1) {
            table += &format!("  {entry:>width$}");
        }
        table.push('\n');
    }
    table
}

/// A control character in a name must not reach the terminal.
fn row(name: &str, entries: Vec<String>) -> Vec<String> {
    std::iter::once(name.replace(char::is_control, " "))
        .chain(entries)
        .collect()
}

fn entries(summary: &Summary, loads: &Loads) -> Vec<String> {
    let (forces, moments) = components(summary);
    let forces = forces.iter().map(|&axis| loads.force[axis]);
    let moments = moments.iter().map(|&axis| loads.moment[axis]);
    let quantities = forces.chain(moments).chain([loads.heat, loads.mass_flow]);
    let coefficient = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.5}"));
    quantities
        .map(|value| format!("{value:.4e}"))
        .chain([loads.cd, loads.cl].map(coefficient))
        .collect()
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
