//! One point of a sweep, and how its last run ended.

use crate::io::{PointRecord, read_summary};
use crate::results::{Divergence, Inputs, Summary};
use std::path::{Path, PathBuf};

/// One combination of a [`Sweep`](super::Sweep)'s values.
#[derive(Debug)]
pub struct SweepPoint {
    /// Each varied `KEY=VALUE`.
    pub(super) settings: Vec<String>,
    pub(super) values: Vec<String>,
    pub(super) name: String,
    pub(super) inputs: Inputs,
    /// How the point's last run ended, or why that run left no results.
    pub(super) outcome: Option<Result<RunOutcome, String>>,
}

#[derive(Debug)]
pub(super) struct RunOutcome {
    pub summary: Summary,
    pub divergence: Option<Divergence>,
}

impl SweepPoint {
    /// The point's `KEY=VALUE` for each key that is varied.
    pub fn settings(&self) -> &[String] {
        &self.settings
    }

    /// The point's folder of results, inside the folder of the `sweep`.
    pub fn folder(&self, sweep: &Path) -> PathBuf {
        sweep.join(&self.name)
    }

    /// The summary of the point's last run, if it has had one. Check the status before you use the
    /// loads.
    pub fn summary(&self) -> Option<&Summary> {
        Some(&self.outcome.as_ref()?.as_ref().ok()?.summary)
    }

    /// Where the point diverged, if it did so in this sweep.
    pub fn divergence(&self) -> Option<Divergence> {
        self.outcome.as_ref()?.as_ref().ok()?.divergence
    }

    /// Why the point has no results, if it was tried: a whole message, with a remedy.
    pub fn failure(&self) -> Option<&str> {
        self.outcome.as_ref()?.as_ref().err().map(String::as_str)
    }

    /// cd and cl of all walls together, if the point has converged or finished and its free stream
    /// moves.
    pub fn coefficients(&self) -> Option<[f64; 2]> {
        let [cd, cl, _] = self.record().coefficients();
        Some([cd?, cl?])
    }

    pub(super) fn is_complete(&self) -> bool {
        self.summary()
            .is_some_and(|summary| summary.status.is_complete())
    }

    pub(super) fn record(&self) -> PointRecord<'_> {
        PointRecord {
            values: &self.values,
            folder: &self.name,
            inputs: &self.inputs,
            has_failed: self.failure().is_some(),
            summary: self.summary(),
        }
    }

    /// Loads the summary in the point's folder, if that is of exactly the same case.
    pub(super) fn load_summary(&mut self, sweep: &Path) {
        let summary = read_summary(&self.folder(sweep)).ok();
        let summary = summary.filter(|summary| summary.case.as_ref() == Some(&self.inputs));
        self.outcome = summary.map(|summary| {
            Ok(RunOutcome {
                summary,
                divergence: None,
            })
        });
    }
}
