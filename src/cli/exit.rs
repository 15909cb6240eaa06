//! The exit codes, which scripts rely on.

use augks::{CaseError, OutputError, RanksError, SweepError};
use std::process::ExitCode;

/// How the command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    /// The operating system refused something, for example because of a full disk or a missing
    /// permission.
    System = 1,
    /// The input was refused, and nothing was computed or written.
    BadInput = 2,
    NotConverged = 3,
    Diverged = 4,
    Interrupted = 130,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// An error to report, and the exit code that goes with it.
#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
}

impl Failure {
    pub fn system(message: String) -> Self {
        Self {
            exit: Exit::System,
            message,
        }
    }

    pub fn bad_input(message: String) -> Self {
        Self {
            exit: Exit::BadInput,
            message,
        }
    }
}

impl From<CaseError> for Failure {
    fn from(error: CaseError) -> Self {
        match error.is_system() {
            true => Self::system(error.to_string()),
            false => Self::bad_input(error.to_string()),
        }
    }
}

impl From<SweepError> for Failure {
    fn from(error: SweepError) -> Self {
        match error.is_system() {
            true => Self::system(error.to_string()),
            false => Self::bad_input(error.to_string()),
        }
    }
}

impl From<RanksError> for Failure {
    fn from(error: RanksError) -> Self {
        Self::bad_input(error.to_string())
    }
}

impl From<OutputError> for Failure {
    fn from(error: OutputError) -> Self {
        let exit = match error {
            OutputError::ForeignFile { .. }
            | OutputError::NoCheckpoint { .. }
            | OutputError::BadCheckpoint { .. }
            | OutputError::CheckpointTooLarge { .. }
            | OutputError::OtherCase { .. }
            | OutputError::BadResults { .. }
            | OutputError::ForeignReport { .. }
            | OutputError::BadSeed { .. } => Exit::BadInput,
            _ => Exit::System,
        };
        Self {
            exit,
            message: error.to_string(),
        }
    }
}
