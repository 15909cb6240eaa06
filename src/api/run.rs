//! A solve that keeps its record in a folder.

use super::{Case, Results};
use crate::output::{self, Earlier, Folder, History, OutputError, Progress, Series};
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
            folder: output::open_run_folder(&case.0, folder.as_ref(), earlier)?,
        })
    }

    /// The subfolder that the earlier results were moved to, if there were any to keep.
    pub fn earlier_results(&self) -> Option<&Path> {
        self.folder.set_aside()
    }

    /// Solves as [`Case::solve_with`] does, writing `history.csv` and a transient run's snapshots
    /// on the way, and the other files at the end. If a file cannot be written the run stops there.
    pub fn solve(
        self,
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Results<'case>, OutputError> {
        let mut history = History::create(&self.folder, &self.case.0)?;
        let mut series = Series::new(&self.folder, &self.case.0);
        let (mut recorded, mut pictured) = (Ok(()), Ok(()));
        let results = self.case.watch(
            &mut |progress| {
                stop_on_error(history.record(progress), &mut recorded)?;
                observer(progress)
            },
            &mut |time, cells| stop_on_error(series.add(time, cells), &mut pictured),
        );
        let flushed = history.flush();
        let written = results.write_into(&self.folder);
        recorded.and(pictured).and(flushed).and(written)?;
        Ok(results)
    }
}

/// Keeps a failed `outcome` in `kept`, and stops the run for it.
fn stop_on_error<E>(outcome: Result<(), E>, kept: &mut Result<(), E>) -> ControlFlow<()> {
    if outcome.is_ok() {
        return ControlFlow::Continue(());
    }
    *kept = outcome;
    ControlFlow::Break(())
}
