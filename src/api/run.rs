//! A solve that keeps its record in a folder.

use super::{Case, Results};
use crate::output::{self, Earlier, Folder, History, OutputError, Progress};
use std::ops::ControlFlow;
use std::path::Path;

/// A case with an output folder, which is what `augks solve` runs.
///
/// The folder is tried before any work is done, and no other run can use it meanwhile.
#[derive(Debug)]
pub struct Run<'case> {
    case: &'case Case,
    folder: Folder,
}

impl<'case> Run<'case> {
    /// Creates `folder` if need be, and clears it of earlier results. Files that augks did not
    /// write are never touched.
    pub fn prepare(
        case: &'case Case,
        folder: impl AsRef<Path>,
        earlier: Earlier,
    ) -> Result<Self, OutputError> {
        Ok(Self {
            case,
            folder: output::open_folder(&case.0, folder.as_ref(), earlier)?,
        })
    }

    /// The subfolder that the earlier results were moved to, if there were any to keep.
    pub fn earlier_results(&self) -> Option<&Path> {
        self.folder.set_aside()
    }

    /// Solves as [`Case::solve_with`] does, writing `history.csv` on the way and the other files
    /// at the end. If the history cannot be written the run stops there.
    pub fn solve(
        self,
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Results<'case>, OutputError> {
        let mut history = History::create(&self.folder, &self.case.0)?;
        let mut recorded = Ok(());
        let results = self.case.solve_with(|progress| {
            recorded = history.record(progress);
            if recorded.is_ok() {
                observer(progress)
            } else {
                ControlFlow::Break(())
            }
        });
        let written = results.write_into(&self.folder);
        recorded.and(written).map(|()| results)
    }
}
