//! Results in SI units, and the files that hold them. The solver itself never touches a file.

mod csv;
mod error;
mod fields;
mod folder;
mod history;
mod locate;
mod probes;
mod scales;
mod series;
mod summary;
mod surface;
#[cfg(test)]
mod tests;
mod vtu;
mod warnings;

pub use error::OutputError;
pub use folder::{Earlier, Folder};
pub use history::{History, Progress, Stage};
pub use series::Series;
pub use summary::{Divergence, Flow, Loads, Status, Summary, Totals};

use crate::case::Case;
use crate::solver::Solution;
use std::path::Path;

const FLOW_VTU: &str = "flow.vtu";
const SURFACE_VTU: &str = "surface.vtu";
const SURFACE_CSV: &str = "surface.csv";
const HISTORY_CSV: &str = "history.csv";
const SUMMARY_JSON: &str = "summary.json";

/// Makes `path` ready for the results of `case`.
pub fn open_folder(case: &Case, path: &Path, earlier: Earlier) -> Result<Folder, OutputError> {
    Folder::open(path, &result_names(case), earlier)
}

/// As [`open_folder`], and for the [`Series`] of a transient case too.
pub fn open_run_folder(case: &Case, path: &Path, earlier: Earlier) -> Result<Folder, OutputError> {
    let names = [result_names(case), Series::file_names(case)].concat();
    Folder::open(path, &names, earlier)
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

/// Writes all but the history and the series. The summary comes last, so a folder that has one is complete.
pub fn write_results(
    folder: &Folder,
    case: &Case,
    solution: &Solution,
    summary: &Summary,
) -> Result<(), OutputError> {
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
