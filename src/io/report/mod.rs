//! `report.html`: a folder of results as one page, with no scripts and nothing to fetch.

mod convergence;
mod flow;
mod overview;
mod page;
mod palette;
mod picture;
mod profiles;
mod quantities;
mod raster;
mod sheet;
mod solid;
mod stored;
mod streamlines;
mod view;
mod walls;

use super::{Folder, OutputError, REPORT_HTML, folder, seal};
use page::Page;
use std::path::{Path, PathBuf};
use stored::Stored;

/// Writes the report of the results in `path` beside them, and returns its file.
pub fn write_report(path: &Path) -> Result<PathBuf, OutputError> {
    let folder = Folder::hold(path)?;
    let file = folder.path_of(REPORT_HTML);
    let stored = Stored::read(path)?;
    if folder::exists(&file) && !seal::is_intact(&file) {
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
    let text = seal::sealed(page.finish(&overview::heading(&stored)));
    folder.write(REPORT_HTML, |file| file.write_all(text.as_bytes()))?;
    Ok(file)
}
