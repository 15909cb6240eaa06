//! What a run writes as it goes: its history, its snapshots and its checkpoints.

use super::checkpoint::{self, Checkpoint};
use super::error::OutputError;
use super::folder::Folder;
use super::history::History;
use super::names::CHECKPOINT;
use super::series::Series;
use crate::base::checkpoint::{CheckpointWriter, Sink};
use crate::case::Case;
use crate::results::Progress;
use crate::solver::CellField;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// The time between checkpoints is a tenth of the run so far, within these bounds.
const SHORTEST_INTERVAL: Duration = Duration::from_secs(2);
const LONGEST_INTERVAL: Duration = Duration::from_secs(300);
/// The time between checkpoints is also at least this many times what the last one took to write.
const WORK_PER_CHECKPOINT: u32 = 50;

/// A checkpoint waits for the disk only after the run has taken this long.
const SYNC_AFTER: Duration = Duration::from_secs(10);

/// The time until the next checkpoint, if the last took `cost` to write and the run had then taken
/// `elapsed`.
fn interval(elapsed: Duration, cost: Duration) -> Duration {
    let usual = (elapsed / 10).clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL);
    usual.max(WORK_PER_CHECKPOINT * cost)
}

/// What a run does about checkpoints.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoints {
    pub are_wanted: bool,
    /// Takes a warning at once, when a run goes on without the checkpoint that it tried to write.
    pub on_failure: fn(&str),
}

impl Default for Checkpoints {
    fn default() -> Self {
        Self {
            are_wanted: true,
            on_failure: |_| (),
        }
    }
}

/// Writes the files that grow with a run. After the first failure to write one, it tells the run to
/// stop, unless that file is a checkpoint.
pub struct Recorder<'a> {
    folder: &'a Folder,
    case: &'a Case,
    history: History,
    series: Series<'a>,
    began: Instant,
    is_resumed: bool,
    checkpoints: Checkpoints,
    next_checkpoint: Instant,
    /// Why the latest checkpoint could not be written, as a warning.
    checkpoint_failure: Option<String>,
    outcome: Result<(), OutputError>,
}

impl<'a> Recorder<'a> {
    /// Starts the files, or cuts them back to the checkpoint that is `resumed`.
    pub fn open(
        folder: &'a Folder,
        case: &'a Case,
        resumed: Option<&Checkpoint>,
        checkpoints: Checkpoints,
    ) -> Result<Self, OutputError> {
        let (history, series) = match resumed {
            Some(checkpoint) => (
                History::resume(folder, case, checkpoint.iterations)?,
                Series::resume(folder, case, &checkpoint.snapshots)?,
            ),
            None => (History::create(folder, case)?, Series::new(folder, case)),
        };
        let began = Instant::now();
        Ok(Self {
            folder,
            case,
            history,
            series,
            began,
            is_resumed: resumed.is_some(),
            checkpoints,
            checkpoint_failure: None,
            next_checkpoint: began + SHORTEST_INTERVAL,
            outcome: Ok(()),
        })
    }

    pub fn iteration(&mut self, progress: &Progress) -> ControlFlow<()> {
        let outcome = self.history.record(progress);
        self.keep_first_error(outcome)
    }

    pub fn snapshot(&mut self, time: f64, cells: &[CellField]) -> ControlFlow<()> {
        let outcome = self.series.add(time, cells);
        self.keep_first_error(outcome)
    }

    /// The warning that the latest checkpoint could not be written, if that is so.
    pub fn checkpoint_failure(&self) -> Option<String> {
        self.checkpoint_failure.clone()
    }

    /// Writes the buffered rows of the history, and returns the first failure of any write.
    pub fn close(mut self) -> Result<(), OutputError> {
        let flushed = self.history.flush();
        self.outcome.and(flushed)
    }

    fn keep_first_error(&mut self, outcome: Result<(), OutputError>) -> ControlFlow<()> {
        if self.outcome.is_ok() {
            self.outcome = outcome;
        }
        match self.outcome {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    }

    /// Writes a checkpoint. The history is flushed first, so that it is never behind the
    /// checkpoint.
    fn checkpoint(&mut self, save: &mut dyn FnMut(&mut dyn Sink)) -> Result<(), OutputError> {
        let start = Instant::now();
        let is_durable = self.is_resumed || start - self.began >= SYNC_AFTER;
        self.history.flush()?;
        if is_durable {
            self.history.sync()?;
        }
        let written = self.folder.write_with(CHECKPOINT, is_durable, |file| {
            checkpoint::write(file, self.case, self.series.times(), save)
        });
        self.next_checkpoint = Instant::now() + interval(start - self.began, start.elapsed());
        self.checkpoint_failure = match written {
            // The run is about to diverge, and the last checkpoint is the one to keep.
            Err(OutputError::System { cause, .. }) if checkpoint::is_not_finite(&cause) => None,
            Err(OutputError::System { path, cause }) => {
                let warning = format!(
                    "The checkpoint {} could not be written: {cause}. The results are not affected, but --resume \
                     has only an earlier checkpoint to go on from, if any. Make room there, or add --no-checkpoint.",
                    path.display()
                );
                if self.checkpoint_failure.is_none() {
                    (self.checkpoints.on_failure)(&warning);
                }
                Some(warning)
            }
            written => written.map(|()| None)?,
        };
        Ok(())
    }
}

impl CheckpointWriter for Recorder<'_> {
    /// No checkpoint is wanted after a failed write. A row or a snapshot may be missing, and a
    /// resume from the last checkpoint will write it again.
    fn wants(&self, is_last: bool) -> bool {
        self.checkpoints.are_wanted
            && self.outcome.is_ok()
            && (is_last || Instant::now() >= self.next_checkpoint)
    }

    fn keep(&mut self, save: &mut dyn FnMut(&mut dyn Sink)) -> ControlFlow<()> {
        let outcome = self.checkpoint(save);
        self.keep_first_error(outcome)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn checkpoints_thin_out_as_a_run_ages_and_never_take_over_2_percent() {
        let seconds = |elapsed: f64, cost: f64| {
            interval(
                Duration::from_secs_f64(elapsed),
                Duration::from_secs_f64(cost),
            )
            .as_secs_f64()
        };
        assert_eq!(seconds(2.0, 0.001), 2.0);
        assert_eq!(seconds(600.0, 0.5), 60.0);
        assert_eq!(seconds(86400.0, 0.5), 300.0);
        assert_eq!(seconds(600.0, 20.0), 1000.0);
    }
}
