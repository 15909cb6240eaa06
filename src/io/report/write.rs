//! Puts the sections of the report together, and writes it.

use super::page::Page;
use super::stored::StoredResults;
use super::{convergence, flow, overview, profiles, walls};
use crate::io::error::OutputError;
use crate::io::folder::{self, Folder};
use crate::io::names::REPORT_HTML;
use crate::io::report_checksum;
use std::path::{Path, PathBuf};

/// Writes the report of the results in `path` beside them, and returns its file.
pub fn write_report(path: &Path) -> Result<PathBuf, OutputError> {
    let folder = Folder::hold(path)?;
    let file = folder.path_of(REPORT_HTML);
    let stored = StoredResults::read(path)?;
    if folder::exists(&file) && !report_checksum::is_intact(&file) {
        return Err(OutputError::ForeignReport { path: file });
    }

    let mut page = Page::default();
    overview::add_results(&mut page, &stored);
    overview::add_inputs(&mut page, &stored);
    convergence::add(&mut page, &stored)?;
    walls::add(&mut page, &stored);
    match stored.summary.dimension {
        1 => profiles::add(&mut page, &stored)?,
        _ => flow::add(&mut page, &stored)?,
    }
    let text = report_checksum::appended(page.finish(&overview::heading(&stored)));
    folder.write(REPORT_HTML, |file| file.write_all(text.as_bytes()))?;
    Ok(file)
}
