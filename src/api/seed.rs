//! The flow of an earlier result, as the start of another run.

use super::Case;
use crate::io::{InitialGuess, OutputError};
use std::path::{Path, PathBuf};

/// An earlier result's flow, carried over to a case's mesh and conditions.
///
/// ```no_run
/// use augks::{Case, Earlier, Run, Seed};
/// use std::ops::ControlFlow;
///
/// let case = Case::load_with("cases/cylinder.ron", &["flow.mach=6"])?;
/// let seed = Seed::load(&case, "results/cylinder")?;
/// let run = Run::start_from(seed, "results/mach-6", Earlier::Keep)?;
/// let results = run.solve(|_| ControlFlow::Continue(()))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Seed<'case> {
    pub(super) case: &'case Case,
    pub(super) origin: InitialGuess,
    file: PathBuf,
}

impl<'case> Seed<'case> {
    /// Reads the checkpoint in `folder`, or its `flow.vtu` if it has no valid checkpoint. Nothing
    /// there is changed. The result may be of any mesh of the same dimension, any gas and any
    /// conditions.
    pub fn load(case: &'case Case, folder: impl AsRef<Path>) -> Result<Self, OutputError> {
        let (origin, file) = InitialGuess::load(&case.0, folder.as_ref())?;
        Ok(Self { case, origin, file })
    }

    /// The file that the flow was read from.
    pub fn file(&self) -> &Path {
        &self.file
    }
}
