//! `sweep.csv`: a row for each point.

use super::{Entry, as_number};
use crate::io::Status;
use crate::io::csv::{Row, split};
use crate::io::history::{LOAD_COLUMNS, add_loads};
use std::collections::{BTreeSet, HashSet};

const STATUS: &str = "status";

/// After the keys and the status, and before the columns of each boundary.
const COLUMNS: [&str; 11] = [
    "folder",
    "continuum_iterations",
    "kinetic_iterations",
    "residual",
    "seconds",
    "mach",
    "knudsen",
    "reynolds",
    "cd",
    "cl",
    "ch",
];

/// Every boundary of any point that has an answer.
pub fn boundaries<'a>(entries: &'a [Entry]) -> BTreeSet<&'a String> {
    let answers = entries.iter().filter_map(Entry::answer);
    answers
        .flat_map(|summary| summary.boundaries.keys())
        .collect()
}

pub fn text(keys: &[String], entries: &[Entry]) -> String {
    let (boundaries, mut header) = (boundaries(entries), Row::default());
    for title in keys
        .iter()
        .map(String::as_str)
        .chain([STATUS])
        .chain(COLUMNS)
    {
        header.text(title);
    }
    for name in &boundaries {
        for column in LOAD_COLUMNS.into_iter().chain(["peak_heat_flux"]) {
            header.text(&format!("{name}.{column}"));
        }
    }
    let rows = entries.iter().map(|entry| row(entry, &boundaries));
    [header]
        .into_iter()
        .chain(rows)
        .map(|row| format!("{}\n", row.line()))
        .collect()
}

fn row(entry: &Entry, boundaries: &BTreeSet<&String>) -> Row {
    let mut row = Row::default();
    for value in entry.values {
        match as_number(value) {
            Some(number) => row.numbers([number]),
            None => row.text(value),
        };
    }
    let status = match entry.summary {
        Some(summary) => summary.status.name(),
        None if entry.has_failed => "failed",
        None => "pending",
    };
    row.text(status).text(entry.folder);
    match entry.summary {
        Some(summary) => row
            .numbers(
                [summary.continuum_iterations, summary.kinetic_iterations]
                    .map(|count| count as f64),
            )
            .numbers([summary.residual, summary.seconds])
            .numbers([
                summary.flow.mach,
                summary.flow.knudsen,
                summary.flow.reynolds,
            ]),
        None => row.numbers([None; 7]),
    };
    row.numbers(entry.coefficients());
    for &name in boundaries {
        match entry
            .answer()
            .and_then(|summary| summary.boundaries.get(name))
        {
            Some(loads) => {
                add_loads(&mut row, loads);
                row.numbers([loads.peak_heat_flux])
            }
            None => row.numbers([None; LOAD_COLUMNS.len() + 1]),
        };
    }
    row
}

/// Whether the table `new` has all that is worth keeping in `old`: every row but those with no loads.
pub fn holds(new: &str, old: &str) -> bool {
    let Some(status) = old
        .lines()
        .next()
        .and_then(|header| split(header).position(|title| title == STATUS))
    else {
        return old.is_empty();
    };
    let rows: HashSet<&str> = new.lines().collect();
    let complete = [Status::Converged, Status::Finished].map(Status::name);
    let has_loads = |row: &&str| {
        split(row)
            .nth(status)
            .is_none_or(|status| complete.contains(&&*status))
    };
    old.lines()
        .skip(1)
        .filter(has_loads)
        .all(|row| rows.contains(row))
}
