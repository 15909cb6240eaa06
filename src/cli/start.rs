//! How a run starts: from the case's initial state, from its own checkpoint, or from another
//! result.

use super::console::note;
use super::exit::Failure;
use super::ranks::{agree, agree_on_folder};
use augks::{Case, Earlier, OutputError, Run, Seed};
use std::path::{Path, PathBuf};

/// The options of `augks solve` that decide how a run starts.
pub struct StartOptions<'a> {
    pub resume: bool,
    /// The folder of `--start-from`. It is used only if there is nothing to resume, so that a batch
    /// job can repeat one command line.
    pub seed: Option<&'a PathBuf>,
    pub earlier: Earlier,
    pub quiet: bool,
}

impl StartOptions<'_> {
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
                self.note_unless_quiet(match (done, case.end_time()) {
                    (0, Some(_)) => "Resuming after step 0, since a later end_time changes the steps of so short a run".into(),
                    _ => format!("Resuming after {unit} {done}"),
                });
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
                self.note_unless_quiet(format!("Starting from {}", seed.file().display()));
                Run::start_from(seed, folder, self.earlier)
            }
            None => Run::prepare(case, folder, self.earlier),
        })?;
        if let Some(aside) = run.earlier_results() {
            self.note_unless_quiet(format!("Moved the earlier results to {}", aside.display()));
        }
        Ok(run)
    }

    fn note_unless_quiet(&self, message: String) {
        if !self.quiet {
            note(message);
        }
    }
}
