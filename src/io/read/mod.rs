//! Reads back the files that augks wrote. An error is a phrase about the file.

mod history;
mod surface;
mod vtu;

pub use history::{Course, Load};
pub use surface::{Wall, Walls};
pub use vtu::{Cells, Vtu};

use super::csv::split;
use super::series::{self, FLOW_PVD};
use super::{SUMMARY_JSON, Summary};
use crate::base::text::{read_file, read_start};
use std::borrow::Cow;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

pub const VTU_LIMIT_MB: u64 = 16_384;
pub const SUMMARY_LIMIT_MB: u64 = 16;
const INDEX_LIMIT_MB: u64 = 16;

/// The `summary.json` in `folder`.
pub fn read_summary(folder: &Path) -> Result<Summary, String> {
    let bytes = read_file(&folder.join(SUMMARY_JSON), SUMMARY_LIMIT_MB)?;
    let summary: Summary =
        serde_json::from_slice(&bytes).map_err(|error| format!("it is damaged: {error}"))?;
    match summary {
        Summary {
            format: 1,
            dimension: 1..=3,
            ..
        } => Ok(summary),
        Summary { format: 1, .. } => Err("its dimension is not 1, 2 or 3".into()),
        Summary { format, .. } => Err(format!(
            "it has format {format}, and this augks reads format 1"
        )),
    }
}

/// The time and the file of each snapshot that `flow.pvd` lists.
pub fn snapshots(folder: &Path) -> Result<Vec<(f64, PathBuf)>, String> {
    let bytes = read_file(&folder.join(FLOW_PVD), INDEX_LIMIT_MB)?;
    let snapshot = |(number, rest): (usize, &str)| {
        let time = rest.split('"').next().and_then(|time| time.parse().ok());
        let time = time.ok_or_else(|| format!("snapshot {number} has no time"))?;
        Ok((time, folder.join(series::file_name(number))))
    };
    let text = String::from_utf8_lossy(&bytes);
    text.split("timestep=\"")
        .skip(1)
        .enumerate()
        .map(snapshot)
        .collect()
}

/// Calls `take` with the fields of each line of a CSV file, the header first.
fn each_row(
    path: &Path,
    mut take: impl FnMut(&[Cow<str>]) -> Result<(), String>,
) -> Result<(), String> {
    if read_start(path, 0)?.1 == 0 {
        return Err("it is empty".into());
    }
    let file = File::open(path).map_err(|error| error.to_string())?;
    let mut columns = None;
    for (number, line) in (1..).zip(BufReader::new(file).lines()) {
        let taken = line.map_err(|error| error.to_string()).and_then(|line| {
            let fields: Vec<_> = split(&line).collect();
            match *columns.get_or_insert(fields.len()) {
                all if all == fields.len() => take(&fields),
                all => Err(format!("there are {} fields, not {all}", fields.len())),
            }
        });
        taken.map_err(|cause| format!("in line {number}, {cause}"))?;
    }
    Ok(())
}
