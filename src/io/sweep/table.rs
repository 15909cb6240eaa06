//! `sweep.csv`: a row for each point.

use super::record::{PointRecord, as_number};
use crate::io::csv::{Row, each_row};
use crate::io::history::{LOAD_COLUMNS, add_loads};
use crate::results::Status;
use csv::StringRecord;
use std::collections::{BTreeSet, HashSet};

const STATUS: &str = "status";

/// The columns that come after the keys and the status, and before those of each boundary.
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

/// The names of the boundaries of all the points that have converged or finished.
pub fn boundaries<'a>(entries: &'a [PointRecord]) -> BTreeSet<&'a String> {
    let summaries = entries.iter().filter_map(PointRecord::complete_summary);
    summaries
        .flat_map(|summary| summary.boundaries.keys())
        .collect()
}

pub fn text(keys: &[String], entries: &[PointRecord]) -> String {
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

fn row(entry: &PointRecord, boundaries: &BTreeSet<&String>) -> Row {
    let mut row = Row::default();
    for value in entry.values {
        match as_number(value) {
            Some(number) => row.numbers(&[number]),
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
        Some(summary) => row.numbers(&[
            summary.continuum_iterations as f64,
            summary.kinetic_iterations as f64,
            summary.residual,
            summary.seconds,
            summary.flow.mach,
            summary.flow.knudsen,
            summary.flow.reynolds,
        ]),
        None => row.blanks(7),
    };
    row.optional(&entry.coefficients());
    for &name in boundaries {
        match entry
            .complete_summary()
            .and_then(|summary| summary.boundaries.get(name))
        {
            Some(loads) => {
                add_loads(&mut row, loads);
                row.numbers(&[loads.peak_heat_flux])
            }
            None => row.blanks(LOAD_COLUMNS.len() + 1),
        };
    }
    row
}

/// Whether the table `new` has every row of the table `old` that holds loads. It is false if `old`
/// is no such table, unless `old` is empty.
pub fn has_all_loads_of(new: &str, old: &str) -> bool {
    let (Some(new), Some(old)) = (parse(new), parse(old)) else {
        return false;
    };
    let Some((header, rows)) = old.split_first() else {
        return true;
    };
    let Some(status) = header.iter().position(|title| title == STATUS) else {
        return false;
    };
    let new: HashSet<&Vec<String>> = new.iter().collect();
    let complete = [Status::Converged, Status::Finished].map(Status::name);
    let has_loads = |row: &&Vec<String>| complete.contains(&row[status].as_str());
    rows.iter().filter(has_loads).all(|row| new.contains(row))
}

/// The fields of each row of `table`. None if its rows differ in length.
fn parse(table: &str) -> Option<Vec<Vec<String>>> {
    let mut rows = Vec::new();
    let mut keep = |row: &StringRecord| {
        rows.push(row.iter().map(String::from).collect());
        Ok(())
    };
    each_row(&mut table.as_bytes(), &mut keep).ok()?;
    Some(rows)
}
