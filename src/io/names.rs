//! The names of the files in a folder of results.

use crate::case::Probe;

pub const FLOW_VTU: &str = "flow.vtu";
pub const FLOW_PVD: &str = "flow.pvd";
pub const SURFACE_VTU: &str = "surface.vtu";
pub const SURFACE_CSV: &str = "surface.csv";
pub const OPENINGS_CSV: &str = "openings.csv";
pub const HISTORY_CSV: &str = "history.csv";
pub const SUMMARY_JSON: &str = "summary.json";
pub const CHECKPOINT: &str = "checkpoint.bin";
pub const REPORT_HTML: &str = "report.html";
pub const SWEEP_CSV: &str = "sweep.csv";
pub const SWEEP_SVG: &str = "sweep.svg";

/// The file of `probe`. The case reader has refused any name that is a path.
pub fn of_probe(probe: &Probe) -> String {
    format!("probes/{}.csv", probe.name)
}

/// The file of the snapshot `number` of a transient run, counted from 0.
pub fn of_snapshot(number: usize) -> String {
    format!("flow/flow_{number:04}.vtu")
}
