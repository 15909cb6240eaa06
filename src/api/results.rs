//! Reading and writing what a solve found.

use crate::case::Case;
use crate::io::{self, Divergence, Earlier, Folder, OutputError, Summary};
use crate::solver::Solution;
use std::fmt;
use std::path::Path;

/// The last state of a solve.
#[must_use]
pub struct Results<'case> {
    case: &'case Case,
    solution: Solution,
    summary: Summary,
}

impl<'case> Results<'case> {
    pub(super) fn new(case: &'case Case, solution: Solution, seconds: f64) -> Self {
        Self {
            case,
            summary: Summary::new(case, &solution, seconds),
            solution,
        }
    }

    /// How the run ended, and the loads.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Where the run diverged, if it did.
    pub fn divergence(&self) -> Option<Divergence> {
        Divergence::of(self.case, &self.solution)
    }

    /// Writes every result file into `folder`, but for `history.csv`, the checkpoint and the
    /// snapshots of a transient run, which take a [`Run`](crate::Run).
    pub fn write(&self, folder: impl AsRef<Path>, earlier: Earlier) -> Result<(), OutputError> {
        self.write_into(&io::open_folder(self.case, folder.as_ref(), earlier)?)
    }

    pub(super) fn write_into(&self, folder: &Folder) -> Result<(), OutputError> {
        io::write_results(folder, self.case, &self.solution, &self.summary)
    }
}

impl fmt::Debug for Results<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Results")
            .field("summary", &self.summary)
            .finish_non_exhaustive()
    }
}
