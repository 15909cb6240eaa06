//! A solve that writes its history, its checkpoints and its results to a folder.

use super::root_writer::RootWriter;
use super::world::world;
use super::{Case, Results, Seed};
use crate::io::{
    self, Checkpoint, Checkpoints, Earlier, Folder, InitialGuess, OutputError, Recorder,
};
use crate::results::Progress;
use crate::solver::{self, Start, Warning};
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::path::Path;

/// A case with an output folder, which is what `augks solve` runs.
///
/// The folder is tried before any work is done, and no other run can use it meanwhile. Of several
/// [`Ranks`](crate::Ranks), the first writes and all read.
#[derive(Debug)]
pub struct Run<'case> {
    case: &'case Case,
    /// The locked folder, which only the first rank has.
    folder: Option<Folder>,
    resumed: Option<Checkpoint>,
    seed: Option<InitialGuess>,
    checkpoints: Checkpoints,
}

impl<'case> Run<'case> {
    /// Creates `folder` if need be, and clears it of earlier results. Files that augks did not
    /// write are never touched.
    pub fn prepare(
        case: &'case Case,
        folder: impl AsRef<Path>,
        earlier: Earlier,
    ) -> Result<Self, OutputError> {
        let open = || io::open_run_folder(&case.0, folder.as_ref(), earlier);
        Ok(Self {
            case,
            folder: world().is_root().then(open).transpose()?,
            resumed: None,
            seed: None,
            checkpoints: Checkpoints::default(),
        })
    }

    /// Resumes the run in `folder` from its checkpoint. It ends where an uninterrupted run would.
    ///
    /// `case` may have another tolerance, iteration limit or `end_time`. If it differs in what
    /// decides the flow, the error lists the differences, and nothing is changed.
    pub fn resume(case: &'case Case, folder: impl AsRef<Path>) -> Result<Self, OutputError> {
        let checkpoint = io::open_checkpoint(&case.0, folder.as_ref())?;
        let open = || io::reopen_run_folder(&case.0, folder.as_ref(), &checkpoint);
        let folder = world().is_root().then(open).transpose()?;
        Ok(Self {
            case,
            folder,
            resumed: Some(checkpoint),
            seed: None,
            checkpoints: Checkpoints::default(),
        })
    }

    /// Prepares `folder` as [`Run::prepare`] does, for a run that starts from the flow of `seed`,
    /// and solves the case that `seed` was loaded for. `folder` may be the one that the seed came
    /// from.
    pub fn start_from(
        seed: Seed<'case>,
        folder: impl AsRef<Path>,
        earlier: Earlier,
    ) -> Result<Self, OutputError> {
        Ok(Self {
            seed: Some(seed.origin),
            ..Self::prepare(seed.case, folder, earlier)?
        })
    }

    /// The same run, which writes checkpoints only if they are `wanted`. By default they are.
    pub fn with_checkpoints(mut self, wanted: bool) -> Self {
        self.checkpoints.are_wanted = wanted;
        self
    }

    /// The same run, which calls `warn` as soon as a checkpoint cannot be written. The run goes on in any case, and if
    /// its last checkpoint fails, the summary has the same warning.
    pub fn on_checkpoint_failure(mut self, warn: fn(&str)) -> Self {
        self.checkpoints.on_failure = warn;
        self
    }

    /// The number of iterations or time steps that a resumed run has already done. It is 0 for a short transient that
    /// has been given a later `end_time`, because that run starts again.
    pub fn resumed_after(&self) -> Option<usize> {
        self.resumed
            .as_ref()
            .map(|checkpoint| checkpoint.iterations)
    }

    /// The subfolder that the earlier results were moved to, if there were any to keep.
    pub fn earlier_results(&self) -> Option<&Path> {
        self.folder.as_ref()?.set_aside()
    }

    /// Solves as [`Case::solve_with`] does, writing `history.csv`, a transient run's snapshots and
    /// checkpoints on the way, and the other files at the end. If a file other than a checkpoint
    /// cannot be written, the run stops there.
    pub fn solve(
        self,
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Results<'case>, OutputError> {
        let (case, resumed) = (&*self.case.0, self.resumed.as_ref());
        let (start, checkpoint) = match (resumed, &self.seed) {
            (Some(checkpoint), _) => (Start::Resumed(checkpoint.saved()), resumed),
            (_, Some(InitialGuess::Checkpoint(whole))) => {
                (Start::Forked(whole.saved()), Some(&**whole))
            }
            (_, Some(InitialGuess::States(seed))) => (Start::Seeded(seed), None),
            (None, None) => (Start::Afresh, None),
        };
        let open =
            |folder| Recorder::open(folder, case, resumed, self.checkpoints).map(RefCell::new);
        let recorder = self.folder.as_ref().map(open).transpose();
        // If the first rank cannot open its files, the others are told to stop at their first
        // report.
        let (recorder, failure) = match recorder {
            Ok(recorder) => (recorder, None),
            Err(error) if world().size == 1 => return Err(error),
            Err(error) => (None, Some(error)),
        };
        let write = |entry: &dyn Fn(&mut Recorder) -> ControlFlow<()>| match (&recorder, &failure) {
            (Some(recorder), _) => entry(&mut recorder.borrow_mut()),
            (None, Some(_)) => ControlFlow::Break(()),
            (None, None) => ControlFlow::Continue(()),
        };
        let results = self.case.solve_observed(
            &mut |progress| {
                checkpoint.inspect(|checkpoint| checkpoint.close());
                write(&|recorder| recorder.iteration(progress))?;
                observer(progress)
            },
            &mut |time, cells| write(&|recorder| recorder.snapshot(time, cells)),
            |adapter| {
                let mut solution = solver::solve_from(
                    &case.problem,
                    world(),
                    start,
                    adapter,
                    &mut RootWriter(recorder.as_ref()),
                )?;
                resumed.inspect(|checkpoint| checkpoint.annotate(case, &mut solution));
                let unwritten = recorder
                    .as_ref()
                    .and_then(|recorder| recorder.borrow().checkpoint_failure());
                solution.warnings.extend(unwritten.map(Warning::new));
                Ok(solution)
            },
        );
        let results = results.map_err(|error| {
            let checkpoint = checkpoint.expect("only a checkpoint can be damaged");
            checkpoint.refusal(error)
        })?;
        failure.map_or(Ok(()), Err)?;
        if let (Some(recorder), Some(folder)) = (recorder, &self.folder) {
            let recorded = recorder.into_inner().close();
            recorded.and(results.write_into(folder))?;
        }
        Ok(results)
    }
}
