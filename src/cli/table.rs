//! The closing table of loads.

use augks::{Loads, Summary};

/// Totals are per unit area in 1-D, and per metre of depth in 2-D.
fn headings(dimension: usize) -> [String; 7] {
    let [force, moment, heat, mass] = match dimension {
        1 => ["N/m2", "N/m", "W/m2", "kg/m2/s"],
        _ => ["N/m", "N", "W/m", "kg/m/s"],
    };
    [
        format!("Fx [{force}]"),
        format!("Fy [{force}]"),
        format!("Mz [{moment}]"),
        format!("heat [{heat}]"),
        format!("mass [{mass}]"),
        "cd".into(),
        "cl".into(),
    ]
}

/// A line of headings, then a line for each boundary.
pub fn loads_table(summary: &Summary) -> String {
    let mut rows = vec![row("boundary", headings(summary.dimension))];
    rows.extend(
        summary
            .boundaries
            .iter()
            .map(|(name, loads)| row(name, entries(loads))),
    );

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
fn row(name: &str, entries: [String; 7]) -> Vec<String> {
    std::iter::once(name.replace(char::is_control, " "))
        .chain(entries)
        .collect()
}

fn entries(loads: &Loads) -> [String; 7] {
    let quantity = |value: f64| format!("{value:.4e}");
    let coefficient = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.5}"));
    [
        quantity(loads.force[0]),
        quantity(loads.force[1]),
        quantity(loads.moment[2]),
        quantity(loads.heat),
        quantity(loads.mass_flow),
        coefficient(loads.cd),
        coefficient(loads.cl),
    ]
}
