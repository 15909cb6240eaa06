//! Opens the output folder of a run, claiming the files that its case will write.

use super::checkpoint::Checkpoint;
use super::error::OutputError;
use super::folder::{self, Earlier, Folder};
use super::names::{
    self, CHECKPOINT, FLOW_VTU, HISTORY_CSV, OPENINGS_CSV, SUMMARY_JSON, SURFACE_CSV, SURFACE_VTU,
};
use super::series::Series;
use crate::case::Case;
use std::path::Path;

/// Makes `path` ready for the results of `case`.
pub fn open_folder(case: &Case, path: &Path, earlier: Earlier) -> Result<Folder, OutputError> {
    Folder::open(path, &result_names(case), earlier)
}

/// Makes `path` ready for the results of `case`, for its checkpoint, and for the snapshots of a
/// transient run.
pub fn open_run_folder(case: &Case, path: &Path, earlier: Earlier) -> Result<Folder, OutputError> {
    Folder::open(path, &run_names(case, 0), earlier)
}

/// The checkpoint of the run in `path`.
pub fn open_checkpoint(case: &Case, path: &Path) -> Result<Checkpoint, OutputError> {
    let file = path.join(CHECKPOINT);
    if !folder::exists(&file) {
        return Err(OutputError::NoCheckpoint {
            path: path.to_owned(),
            was_begun: folder::is_claimed(path) && !folder::exists(&path.join(SUMMARY_JSON)),
        });
    }
    Checkpoint::open(&file, case)
}

/// Opens the folder `path` of a run that resumes from `checkpoint`.
pub fn reopen_run_folder(
    case: &Case,
    path: &Path,
    checkpoint: &Checkpoint,
) -> Result<Folder, OutputError> {
    let names = run_names(case, checkpoint.snapshots.len());
    Folder::reopen(path, &names, CHECKPOINT)
}

/// The names of all the files of a run that has already `taken` this many snapshots.
fn run_names(case: &Case, taken: usize) -> Vec<String> {
    let series = Series::file_names(case, taken);
    [vec![CHECKPOINT.into()], result_names(case), series].concat()
}

fn result_names(case: &Case) -> Vec<String> {
    let fixed = [
        FLOW_VTU,
        SURFACE_VTU,
        SURFACE_CSV,
        OPENINGS_CSV,
        HISTORY_CSV,
        SUMMARY_JSON,
    ];
    fixed
        .into_iter()
        .map(String::from)
        .chain(case.probes.iter().map(names::of_probe))
        .collect()
}
