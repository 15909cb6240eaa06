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
    /// How its last run ended, or why that left no results.
    pub(super) outcome: Option<Result<RunOutcome, String>>,
}

#[derive(Debug)]
pub(super) struct RunOutcome {
    pub summary: Summary,
    pub divergence: Option<Divergence>,
}

impl SweepPoint {
    /// Its `KEY=VALUE` for each key that is varied.
    pub fn settings(&self) -> &[String] {
        &self.settings
    }

    /// Its folder of results, in the folder of the sweep.
    pub fn folder(&self, sweep: &Path) -> PathBuf {
        sweep.join(&self.name)
    }

    /// How its last run ended, if it has had one. Look at the status before you use the loads.
    pub fn summary(&self) -> Option<&Summary> {
        Some(&self.outcome.as_ref()?.as_ref().ok()?.summary)
    }

    /// Where it diverged, if it did in this sweep.
    pub fn divergence(&self) -> Option<Divergence> {
        self.outcome.as_ref()?.as_ref().ok()?.divergence
    }

    /// Why it has no results, if it was tried: a whole message, with a remedy.
    pub fn failure(&self) -> Option<&str> {
        self.outcome.as_ref()?.as_ref().err().map(String::as_str)
    }

    /// cd and cl of all its walls together, if it has an answer and a stream.
    pub fn coefficients(&self) -> Option<[f64; 2]> {
        let [cd, cl, _] = self.entry().coefficients();
        Some([cd?, cl?])
    }

    pub(super) fn is_complete(&self) -> bool {
        self.summary()
            .is_some_and(|summary| summary.status.is_complete())
    }

    pub(super) fn entry(&self) -> PointRecord<'_> {
        PointRecord {
            values: &self.values,
            folder: &self.name,
            inputs: &self.inputs,
            has_failed: self.failure().is_some(),
            summary: self.summary(),
        }
    }

    /// Takes up the summary in its folder, if that is of this very case.
    pub(super) fn recall(&mut self, sweep: &Path) {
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
