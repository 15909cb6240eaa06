//! The errors of writing results, and of reading earlier ones.

use std::io;
use std::path::{Path, PathBuf};

/// Why results could not be written, or earlier ones read. Its `Display` is a whole message, with a
/// remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OutputError {
    /// The operating system refused a write, for example because of a full disk or a missing
    /// permission.
    #[error(
        "cannot write {}: {cause}. Check the permissions and the free space there, \
         or choose another output folder",
        path.display()
    )]
    #[non_exhaustive]
    System {
        /// The file or folder.
        path: PathBuf,
        /// The error that the operating system gave.
        cause: io::Error,
    },
    /// Another run is writing to the folder.
    #[error(
        "another run is writing to {}. Wait for it, or choose another output folder",
        path.display()
    )]
    #[non_exhaustive]
    InUse {
        /// The folder.
        path: PathBuf,
    },
    /// A file that augks did not write has the name of a result. Nothing was changed.
    #[error(
        "{} is in the way of a result, and augks has no record of writing it. \
         Move it, or choose another output folder",
        path.display()
    )]
    #[non_exhaustive]
    ForeignFile {
        /// The file that is in the way.
        path: PathBuf,
    },
    /// The system refused to read an earlier result.
    #[error("cannot read {}: {cause}. Check its permissions", path.display())]
    #[non_exhaustive]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// The error that the operating system gave.
        cause: io::Error,
    },
    /// There is nothing to resume. Nothing was changed.
    #[error(
        "there is no checkpoint in {0} to resume from. Give the run's own folder with --out, or \
         leave out --resume. If the folder has a flow.vtu, `--start-from {0}` starts from that",
        path.display()
    )]
    #[non_exhaustive]
    NoCheckpoint {
        /// The folder.
        path: PathBuf,
        /// Whether a run began there and was killed before its first checkpoint.
        was_begun: bool,
    },
    /// A checkpoint is damaged, or from a later release.
    #[error(
        "cannot resume from {}: {cause}. Put back an intact copy, or start a new run: with \
         --start-from, it begins from the folder's flow.vtu",
        path.display()
    )]
    #[non_exhaustive]
    BadCheckpoint {
        /// The file.
        path: PathBuf,
        /// What is wrong with `path`, as a phrase.
        cause: String,
    },
    /// A checkpoint's distributions do not fit in this machine's memory.
    #[error("cannot resume from {}: {cause}. Resume it on a larger machine", path.display())]
    #[non_exhaustive]
    CheckpointTooLarge {
        /// The file.
        path: PathBuf,
        /// How much memory the checkpoint needs, and how much the machine has.
        cause: String,
    },
    /// A checkpoint is of another mesh, gas or flow. Nothing was changed.
    #[error(
        "{} is the checkpoint of another case:\n  {}\nResume with the case that wrote it, or \
         begin a new run from that flow with --start-from in place of --resume",
        path.display(),
        differences.join("\n  ")
    )]
    #[non_exhaustive]
    OtherCase {
        /// The file.
        path: PathBuf,
        /// Each difference as a phrase, with both values.
        differences: Vec<String>,
    },
    /// A folder has no flow that the case can start from. Nothing was changed.
    #[error(
        "cannot start from {}: {cause}. Give a folder of results that augks wrote, with its \
         checkpoint.bin or else its flow.vtu and summary.json",
        path.display()
    )]
    #[non_exhaustive]
    BadSeed {
        /// The folder or the file.
        path: PathBuf,
        /// What is wrong with `path`, as a phrase.
        cause: String,
    },
    /// A file of results is missing or damaged, so there can be no report. Nothing was changed.
    #[error("cannot report on {}: {cause}. {remedy}", path.display())]
    #[non_exhaustive]
    BadResults {
        /// The folder or the file.
        path: PathBuf,
        /// What is wrong with `path`, as a phrase.
        cause: String,
        /// What to do, as a sentence.
        remedy: &'static str,
    },
    /// A `report.html` is not as augks wrote it. Nothing was changed.
    #[error(
        "{} is in the way of the report: augks did not write it, or it has been edited since. \
         Rename it or delete it",
        path.display()
    )]
    #[non_exhaustive]
    ForeignReport {
        /// The file that is in the way.
        path: PathBuf,
    },
}

/// Attaches `path` to an error of the system, for `map_err`.
pub fn at(path: &Path) -> impl FnOnce(io::Error) -> OutputError {
    move |cause| OutputError::System {
        path: path.to_owned(),
        cause,
    }
}
