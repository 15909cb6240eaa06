//! Why a mesh file could not be used.

use super::Defect;
use std::fmt;
use std::path::PathBuf;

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
    pub remedy: &'static str,
}

/// Where in a file a fault lies.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    WholeFile,
    Line(usize),
    Byte(usize),
}

impl Fault {
    pub fn new(cause: impl Into<String>, remedy: &'static str) -> Self {
        Self {
            place: Place::WholeFile,
            cause: cause.into(),
            remedy,
        }
    }
}

impl From<Defect> for Fault {
    fn from(defect: Defect) -> Self {
        Self::new(defect.to_string(), defect.remedy())
    }
}

impl fmt::Display for MeshError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        match self.fault.place {
            Place::WholeFile => {}
            Place::Line(line) => write!(f, ":{line}")?,
            Place::Byte(byte) => write!(f, ", byte {byte}")?,
        }
        write!(f, ": {}\n  help: {}", self.fault.cause, self.fault.remedy)
    }
}

impl std::error::Error for MeshError {}
