//! Why a mesh file could not be used.

use super::Defect;
use crate::input::error::CaseError;
use std::fmt;
use std::path::{Path, PathBuf};

/// A mesh file that cannot be used. It displays as the file, the place, the cause and a remedy.
#[derive(Clone, Debug)]
pub struct MeshError {
    pub(super) path: PathBuf,
    pub(super) fault: Fault,
}

/// A [`MeshError`] that does not know its file yet.
#[derive(Clone, Debug)]
pub struct Fault {
    pub place: Place,
    pub cause: String,
    pub remedy: String,
    /// Whether the system refused, and the file is not to blame.
    pub is_system: bool,
}

/// Where in a file a fault lies.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    WholeFile,
    Line(usize),
    Byte(usize),
}

impl Fault {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            place: Place::WholeFile,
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

    pub fn in_file(self, path: &Path) -> MeshError {
        MeshError {
            path: path.to_path_buf(),
            fault: self,
        }
    }

    /// A `defect` of a mesh of this `dimension`.
    pub fn of(defect: Defect, dimension: usize) -> Self {
        Self::new(defect.to_string(), defect.remedy(dimension))
    }
}

impl MeshError {
    /// The file at `path` is not one to use.
    pub fn new(path: &Path, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Fault::new(cause, remedy).in_file(path)
    }

    pub fn with_remedy(mut self, remedy: String) -> Self {
        self.fault.remedy = remedy;
        self
    }

    pub fn is_system(&self) -> bool {
        self.fault.is_system
    }

    /// The file, the place in it, and what is wrong.
    pub fn cause(&self) -> String {
        let place = match self.fault.place {
            Place::WholeFile => String::new(),
            Place::Line(line) => format!(":{line}"),
            Place::Byte(byte) => format!(", byte {byte}"),
        };
        format!("{}{place}: {}", self.path.display(), self.fault.cause)
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.fault.remedy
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
        let mut converted = Self::new(error.to_string());
        converted.is_system = error.is_system();
        converted
    }
}
