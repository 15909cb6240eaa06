//! Why results could not be written.

use std::io;
use std::path::{Path, PathBuf};

/// Why results could not be written. Its `Display` is a whole message, with a remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OutputError {
    /// The system refused: a full disk, no permission.
    #[error(
        "cannot write {}: {cause}. Check the permissions and the free space there, \
         or choose another output folder",
        path.display()
    )]
    #[non_exhaustive]
    System {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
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
        /// That file.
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
