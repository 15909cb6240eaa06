//! Reads `flow.pvd`, the index of a transient run's snapshots.

use crate::base::text::read_file;
use crate::io::names::{self, FLOW_PVD};
use std::path::{Path, PathBuf};

const INDEX_LIMIT_MB: u64 = 16;

/// The time and the file of each snapshot that `flow.pvd` lists.
pub fn snapshots(folder: &Path) -> Result<Vec<(f64, PathBuf)>, String> {
    let bytes = read_file(&folder.join(FLOW_PVD), INDEX_LIMIT_MB)?;
    let snapshot = |(number, rest): (usize, &str)| {
        let time = rest.split('"').next().and_then(|time| time.parse().ok());
        let time = time.ok_or_else(|| format!("snapshot {number} has no time"))?;
        Ok((time, folder.join(names::of_snapshot(number))))
    };
    let text = String::from_utf8_lossy(&bytes);
    text.split("timestep=\"")
        .skip(1)
        .enumerate()
        .map(snapshot)
        .collect()
}
