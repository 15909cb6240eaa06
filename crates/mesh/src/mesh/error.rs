//! Why a mesh file could not be used.

use super::Defect;
use crate::input::error::CaseError;
use std::fmt;
use std::path::{Path, PathBuf};

/// A mesh file that cannot be used. It displays as the file, the place, the cause and a remedy.
#[derive(Clone, Debug)]
pub struct MeshError {
    pub(super) path: PathBuf,
    pub(super) detail: ReadError,
}

/// A [`MeshError`] without the name of its file.
#[derive(Clone, Debug)]
pub struct ReadError {
    pub location: Location,
    pub cause: String,
    pub remedy: String,
    /// Whether the operating system caused the error, and not the file's contents.
    pub is_system: bool,
}

/// The location of an error in a file.
#[derive(Clone, Copy, Debug)]
pub enum Location {
    WholeFile,
    Line(usize),
    Byte(usize),
}

impl ReadError {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            location: Location::WholeFile,
            cause: cause.into(),
            remedy: remedy.into(),
            is_system: false,
        }
    }

    pub fn of_system(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            is_system: true,
            ..Self::new(cause, remedy)
        }
    }

    /// The error for a temporary folder in which Gmsh's files cannot be written.
    pub fn of_temporary_folder(error: std::io::Error) -> Self {
        let remedy = "name a folder that can be written in the environment variable TMPDIR";
        Self::of_system(format!("there is nowhere to mesh it: {error}"), remedy)
    }

    pub fn in_file(self, path: &Path) -> MeshError {
        MeshError {
            path: path.to_path_buf(),
            detail: self,
        }
    }

    /// The error for a `defect` in a mesh of this `dimension`.
    pub fn of(defect: Defect, dimension: usize) -> Self {
        Self::new(defect.cause(dimension), defect.remedy(dimension))
    }
}

impl MeshError {
    /// An error about the file at `path` as a whole.
    pub fn new(path: &Path, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        ReadError::new(cause, remedy).in_file(path)
    }

    pub fn with_remedy(mut self, remedy: String) -> Self {
        self.detail.remedy = remedy;
        self
    }

    pub fn is_system(&self) -> bool {
        self.detail.is_system
    }

    /// The file, the place in it, and what is wrong.
    pub fn cause(&self) -> String {
        let location = match self.detail.location {
            Location::WholeFile => String::new(),
            Location::Line(line) => format!(":{line}"),
            Location::Byte(byte) => format!(", byte {byte}"),
        };
        format!("{}{location}: {}", self.path.display(), self.detail.cause)
    }

    /// What the user can do about the error.
    pub fn remedy(&self) -> &str {
        &self.detail.remedy
    }
}

impl fmt::Display for MeshError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}\n  help: {}", self.cause(), self.remedy())
    }
}

impl std::error::Error for MeshError {}

impl From<MeshError> for CaseError {
    fn from(error: MeshError) -> Self {
        let mut converted = Self::new(error.cause(), error.remedy());
        converted.is_system = error.is_system();
        converted
    }
}
