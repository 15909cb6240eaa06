//! `checkpoint.bin`: the solver's sections, and the sections that identify its case.

use super::container::{Bytes, NotFinite, Reader, Writer};
use super::matching;
use super::signature::CaseSignature;
use crate::base::checkpoint::{CheckpointError, Numbers, Saved, Sink, Source, item, items};
use crate::base::short;
use crate::case::Case;
use crate::gas::NITROGEN_COLLISION_NUMBER;
use crate::io::error::OutputError;
use crate::solver::{Goal, Solution, Warning, outgrows};
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const CASE: &str = "case";
const SNAPSHOTS: &str = "snapshots";

/// The entry of the rotational collision number, and the value that `Nitrogen` had in the first release.
const COLLISION_NUMBER: &str = "gas.rotation.collision_number";
const FIRST_NITROGEN: f64 = 5.0;

const MOST_SNAPSHOTS: usize = 100_000;

/// A refusal lists at most this many differences.
const MOST_DIFFERENCES: usize = 8;

/// Writes a checkpoint of `case`, which has its `snapshots` at these times. `save` adds the solver's state.
pub fn write(
    file: &mut dyn Write,
    case: &Case,
    snapshots: &[f64],
    save: &mut dyn FnMut(&mut dyn Sink),
) -> io::Result<()> {
    let mut writer = Writer::new(file);
    writer.put_text("augks", env!("CARGO_PKG_VERSION"));
    writer.put_text(CASE, &serde_json::to_string(&CaseSignature::of(case))?);
    writer.put(SNAPSHOTS, Numbers::Double(snapshots));
    matching::write(&mut writer, case);
    save(&mut writer);
    writer.finish()
}

/// Whether [`write()`] failed because the state was not finite.
pub fn is_not_finite(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|cause| cause.is::<NotFinite>())
}

fn refusal(path: &Path, error: CheckpointError) -> OutputError {
    let path = path.to_owned();
    match error {
        CheckpointError::Damaged(cause) => OutputError::BadCheckpoint { path, cause },
        CheckpointError::TooLarge(cause) => OutputError::CheckpointTooLarge { path, cause },
    }
}

/// A checkpoint whose checksum is right. It may belong to any case.
pub struct CheckpointFile {
    path: PathBuf,
    pub reader: Reader,
    pub signature: CaseSignature,
}

impl CheckpointFile {
    pub fn open(path: &Path) -> Result<Self, OutputError> {
        if !path.is_file() {
            return Err(refusal(
                path,
                CheckpointError::Damaged("it is not a file".into()),
            ));
        }
        let file = File::open(path).map_err(|cause| OutputError::Unreadable {
            path: path.to_owned(),
            cause,
        })?;
        Self::read(path, file).map_err(|error| refusal(path, error))
    }

    pub(super) fn read(path: &Path, file: impl Bytes + 'static) -> Result<Self, CheckpointError> {
        let reader = Reader::open(file)?;
        let signature =
            serde_json::from_str(&reader.text(CASE)?).map_err(|_| CheckpointError::of(CASE))?;
        Ok(Self {
            path: path.to_owned(),
            reader,
            signature,
        })
    }

    /// For each saved cell and boundary face, the index of the same one in `case`. If the
    /// checkpoint is of another case, the error lists the differences.
    pub fn match_to(&self, case: &Case) -> Result<[Vec<u32>; 2], OutputError> {
        let mut own = CaseSignature::of(case);
        if self.has_first_nitrogen(case) {
            own.add(COLLISION_NUMBER, [FIRST_NITROGEN]);
        }
        let mut differences = self.signature.differences(&own);
        if differences.is_empty() {
            let refuse = |error| refusal(&self.path, error);
            match matching::find(&self.reader, case).map_err(refuse)? {
                Ok(matches) => match matching::initial_difference(&self.reader, case, &matches[0])
                    .map_err(refuse)?
                {
                    None => return Ok(matches),
                    Some(difference) => differences.push(difference),
                },
                Err(difference) => differences.push(difference),
            }
        }
        if differences.len() > MOST_DIFFERENCES {
            let more = differences.drain(MOST_DIFFERENCES - 1..).count();
            differences.push(format!("and {more} more"));
        }
        Err(self.of_another_case(differences))
    }

    /// Whether `case` has the gas `Nitrogen`, and the checkpoint has it as the first release defined it. Only that
    /// release wrote no initial states.
    fn has_first_nitrogen(&self, case: &Case) -> bool {
        let mut modes = case.problem.gas.layout.modes();
        modes.any(|(_, mode)| mode.collision_number == NITROGEN_COLLISION_NUMBER)
            && self.signature.numbers(COLLISION_NUMBER) == Some([FIRST_NITROGEN])
            && !self.reader.has(matching::INITIAL)
    }

    fn of_another_case(&self, differences: Vec<String>) -> OutputError {
        OutputError::OtherCase {
            path: self.path.clone(),
            differences,
        }
    }

    /// The iterations, the time and the times of the snapshots that the run had reached.
    fn progress(&self) -> Result<(usize, f64, Vec<f64>), CheckpointError> {
        let count = |name| item::<usize>(&self.reader, name);
        let time: f64 = item(&self.reader, "time")?;
        CheckpointError::unless(time >= 0.0, "time")?;
        Ok((
            count("iterations.continuum")? + count("iterations.kinetic")?,
            time,
            items(&self.reader, SNAPSHOTS, 0..=MOST_SNAPSHOTS)?,
        ))
    }
}

/// A checkpoint that has been matched to a case, so that the case can resume from it.
pub struct Checkpoint {
    file: CheckpointFile,
    matches: [Vec<u32>; 2],
    /// The iterations of both stages together, or the number of time steps. They are 0 if the run has to start again.
    pub iterations: usize,
    /// The times of the snapshots written so far, in the case's unit.
    pub snapshots: Vec<f64>,
}

impl Checkpoint {
    pub fn open(path: &Path, case: &Case) -> Result<Self, OutputError> {
        Self::new(CheckpointFile::open(path)?, case)
    }

    pub fn new(file: CheckpointFile, case: &Case) -> Result<Self, OutputError> {
        let matches = file.match_to(case)?;
        let progress = file.progress();
        let (iterations, time, snapshots) = progress.map_err(|error| refusal(&file.path, error))?;
        if let Goal::Transient(run) = case.problem.goal
            && time > run.end_time * (1.0 + 1e-12)
        {
            let [time, end] = [time, run.end_time].map(|time| short(case.units.clock(time)));
            let difference =
                format!("it is at t = {time}, which is past this run.end_time of {end}");
            return Err(file.of_another_case(vec![difference]));
        }
        Ok(Self {
            iterations: if outgrows(&case.problem, &file.reader) {
                0
            } else {
                iterations
            },
            file,
            matches,
            snapshots,
        })
    }

    pub fn saved(&self) -> Saved<'_> {
        Saved {
            source: &self.file.reader,
            cells: &self.matches[0],
            faces: &self.matches[1],
        }
    }

    /// Tells the `solution` that resumed from here if its gas has changed on the way.
    pub fn annotate(&self, case: &Case, solution: &mut Solution) {
        if self.file.has_first_nitrogen(case) {
            let text = format!(
                "The checkpoint is from a release in which `Nitrogen` had a rotational collision number of \
                 {FIRST_NITROGEN}. The run went on with {NITROGEN_COLLISION_NUMBER:.2}, which matches DSMC."
            );
            match case.problem.goal {
                Goal::Steady(_) => solution.notes.push(text),
                Goal::Transient(_) => solution
                    .warnings
                    .push(Warning::new(text + " For one gas throughout, solve again.")),
            }
        }
    }

    /// Closes the file. Call it once the solver has read the checkpoint.
    pub fn close(&self) {
        self.file.reader.close();
    }

    /// The error for damage that the solver has found in the checkpoint.
    pub fn refusal(&self, error: CheckpointError) -> OutputError {
        refusal(&self.file.path, error)
    }
}

impl std::fmt::Debug for Checkpoint {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.file.path.fmt(formatter)
    }
}
