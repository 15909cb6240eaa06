//! Where a run begins: afresh, at its own checkpoint, or from another result.

use super::console::note;
use super::exit::Failure;
use super::ranks::{agree, agree_on_folder};
use augks::{Case, Earlier, OutputError, Run, Seed};
use std::path::{Path, PathBuf};

/// What the options ask for.
pub struct Beginning<'a> {
    pub resume: bool,
    /// Used only if there is nothing to resume, so that one command line serves for every leg of a job.
    pub seed: Option<&'a PathBuf>,
    pub earlier: Earlier,
    pub quiet: bool,
}

impl Beginning<'_> {
    /// The run of `case` in `folder`, ready to solve. Every rank has read what it needs before the
    /// first one changes the folder.
    pub fn run<'case>(&self, case: &'case Case, folder: &Path) -> Result<Run<'case>, Failure> {
        if self.resume {
            let resumed = match Run::resume(case, folder) {
                Ok(run) => Ok(Some(run)),
                Err(OutputError::NoCheckpoint { was_begun, .. })
                    if was_begun || self.seed.is_some() =>
                {
                    Ok(None)
                }
                Err(error) => Err(error),
            };
            let resumed = agree(resumed)?;
            agree_on_folder(folder, resumed.as_ref().and_then(Run::resumed_after))?;
            if let Some(run) = resumed {
                let unit = case.end_time().map_or("iteration", |_| "step");
                let done = run.resumed_after().unwrap_or(0);
                self.tell(format!("Resuming after {unit} {done}"));
                return Ok(run);
            }
            note(format_args!(
                "warning: there is no checkpoint in {} yet, so the run starts from its beginning",
                folder.display()
            ));
        }
        let run = agree(match self.seed {
            Some(results) => {
                let seed = agree(Seed::load(case, results))?;
                self.tell(format!("Starting from {}", seed.file().display()));
                Run::start_from(seed, folder, self.earlier)
            }
            None => Run::prepare(case, folder, self.earlier),
        })?;
        if let Some(aside) = run.earlier_results() {
            self.tell(format!("Moved the earlier results to {}", aside.display()));
        }
        Ok(run)
    }

    fn tell(&self, message: String) {
        if !self.quiet {
            note(message);
        }
    }
}
