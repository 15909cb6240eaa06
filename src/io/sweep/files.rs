//! Writes `sweep.csv` and `sweep.svg`, keeping an earlier table that has other results.

use super::record::PointRecord;
use super::{plot, table};
use crate::io::error::OutputError;
use crate::io::folder::{Earlier, Folder};
use crate::io::names::{SWEEP_CSV, SWEEP_SVG};
use std::fs;
use std::path::Path;

/// The table and the plot of a sweep, in a folder that is locked against other sweeps.
#[derive(Debug)]
pub struct SweepFiles {
    folder: Folder,
    keys: Vec<String>,
}

impl SweepFiles {
    /// Writes the files for the `entries` as they stand. An earlier table is moved aside with its
    /// plot, unless the new one has every result that it had.
    pub fn open(
        path: &Path,
        keys: &[String],
        entries: &[PointRecord],
    ) -> Result<Self, OutputError> {
        let old = fs::read(path.join(SWEEP_CSV)).unwrap_or_default();
        let earlier = match table::has_all_loads_of(
            &table::text(keys, entries),
            &String::from_utf8_lossy(&old),
        ) {
            true => Earlier::Overwrite,
            false => Earlier::Keep,
        };
        let files = Self {
            folder: Folder::open_for_sweep(
                path,
                &[SWEEP_CSV, SWEEP_SVG].map(String::from),
                earlier,
            )?,
            keys: keys.to_vec(),
        };
        files.write(entries)?;
        Ok(files)
    }

    /// Where the earlier table went, if it had to be kept.
    pub fn set_aside(&self) -> Option<&Path> {
        self.folder.set_aside()
    }

    pub fn write(&self, entries: &[PointRecord]) -> Result<(), OutputError> {
        let files = [
            (SWEEP_CSV, table::text(&self.keys, entries)),
            (SWEEP_SVG, plot::text(&self.keys, entries)),
        ];
        files.iter().try_for_each(|(name, text)| {
            self.folder
                .write(name, |file| file.write_all(text.as_bytes()))
        })
    }
}
