//! The HTML report of a folder of results.

use crate::io::{self, OutputError};
use std::path::{Path, PathBuf};

/// Writes `report.html` into a folder of results, as `augks report` does, and returns its path.
///
/// The page holds all its pictures, and needs no network. An earlier report is replaced only if it
/// is just as augks wrote it.
///
/// ```no_run
/// let page = augks::write_report("results/cylinder")?;
/// println!("open {}", page.display());
/// # Ok::<(), augks::OutputError>(())
/// ```
pub fn write_report(folder: impl AsRef<Path>) -> Result<PathBuf, OutputError> {
    io::write_report(folder.as_ref())
}
