//! The files of a run: VTK, CSV, checkpoints and the report. The solver itself never touches a file.

mod chart;
mod checkpoint;
mod csv;
mod error;
mod folder;
mod history;
mod markup;
mod names;
mod open;
mod read;
mod recorder;
mod report;
mod report_checksum;
mod seed;
mod series;
mod sweep;
#[cfg(test)]
mod tests;
mod vtu;
mod write;

#[cfg(feature = "fuzz")]
pub use checkpoint::fuzz;
pub use checkpoint::{CaseSignature, Checkpoint};
pub use error::OutputError;
pub use folder::{Earlier, Folder};
pub use open::{open_checkpoint, open_folder, open_run_folder, reopen_run_folder};
pub use read::read_summary;
pub use recorder::{Checkpoints, Recorder};
pub use report::write_report;
pub use seed::InitialGuess;
pub use sweep::{PointRecord, SweepFiles, as_number, point_folder};
pub use write::write_results;
