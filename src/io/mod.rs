//! Results in SI units, and the files that hold them. The solver itself never touches a file.

mod chart;
mod checkpoint;
pub mod csv;
mod error;
mod folder;
mod history;
mod markup;
mod read;
mod record;
mod report;
mod seal;
mod seed;
mod series;
mod sweep;
#[cfg(test)]
mod tests;
pub mod vtu;

pub use crate::results::inputs::Inputs;
pub use crate::results::summary::{Divergence, Flow, Loads, Status, Summary, Totals};
pub use checkpoint::Checkpoint;
#[cfg(feature = "fuzz")]
pub use checkpoint::trial;
pub use error::OutputError;
pub use folder::{Earlier, Folder};
pub use history::{Progress, Stage};
pub use read::read_summary;
pub use record::Record;
pub use report::write_report;
pub use seed::Origin;
pub use sweep::{Entry, Ledger, as_number, point_folder};

use crate::case::Case;
use crate::results::{fields, probes, surface};
use crate::solver::Solution;
use history::History;
use series::Series;
use std::path::Path;

const FLOW_VTU: &str = "flow.vtu";
const SURFACE_VTU: &str = "surface.vtu";
const SURFACE_CSV: &str = "surface.csv";
const HISTORY_CSV: &str = "history.csv";
const SUMMARY_JSON: &str = "summary.json";
const CHECKPOINT: &str = "checkpoint.bin";
const REPORT_HTML: &str = "report.html";
const SWEEP_CSV: &str = "sweep.csv";
const SWEEP_SVG: &str = "sweep.svg";

/// Makes `path` ready for the results of `case`.
pub fn open_folder(case: &Case, path: &Path, earlier: Earlier) -> Result<Folder, OutputError> {
    Folder::open(path, &result_names(case), earlier)
}

/// As [`open_folder`], and for the checkpoint and the [`Series`] of a transient case too.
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

/// Takes up the run in `path` where its `checkpoint` is.
pub fn reopen_run_folder(
    case: &Case,
    path: &Path,
    checkpoint: &Checkpoint,
) -> Result<Folder, OutputError> {
    let names = run_names(case, checkpoint.snapshots.len());
    Folder::reopen(path, &names, CHECKPOINT)
}

/// The files of a run that has `taken` snapshots already.
fn run_names(case: &Case, taken: usize) -> Vec<String> {
    let series = Series::file_names(case, taken);
    [vec![CHECKPOINT.into()], result_names(case), series].concat()
}

fn result_names(case: &Case) -> Vec<String> {
    let fixed = [
        FLOW_VTU,
        SURFACE_VTU,
        SURFACE_CSV,
        HISTORY_CSV,
        SUMMARY_JSON,
    ];
    fixed
        .into_iter()
        .map(String::from)
        .chain(case.probes.iter().map(probes::file_name))
        .collect()
}

/// Writes all but the history, the series and the checkpoint. The summary goes first and comes last,
/// so a folder that has one is complete. A report of the results before goes with them.
pub fn write_results(
    folder: &Folder,
    case: &Case,
    solution: &Solution,
    summary: &Summary,
) -> Result<(), OutputError> {
    if seal::is_intact(&folder.path_of(REPORT_HTML)) {
        folder.remove(REPORT_HTML)?;
    }
    folder.remove(SUMMARY_JSON)?;
    folder.write(FLOW_VTU, |file| {
        fields::write_vtu(file, case, &solution.cells)
    })?;

    let surface = surface::Surface::new(case, &solution.boundary_fluxes);
    folder.write(SURFACE_VTU, |file| surface.write_vtu(file))?;
    folder.write(SURFACE_CSV, |file| surface.write_csv(file))?;

    if !case.probes.is_empty() {
        let sampler = probes::Sampler::new(case, &solution.cells);
        for probe in &case.probes {
            folder.write(&probes::file_name(probe), |file| {
                sampler.write_csv(file, probe)
            })?;
        }
    }

    folder.write(SUMMARY_JSON, |file| {
        serde_json::to_writer_pretty(&mut *file, summary)?;
        writeln!(file)
    })
}

/// What decides the flow of `case`, as text.
pub fn facts(case: &Case) -> String {
    format!("{:?}", checkpoint::CaseSignature::of(case))
}
