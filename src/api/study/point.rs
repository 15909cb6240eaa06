//! One point of a sweep, and how it is solved.

use super::SweepEvent;
use crate::api::{Case, Run, Seed};
use crate::io::{Divergence, Earlier, Entry, Inputs, OutputError, Status, Summary, read_summary};
use std::ops::ControlFlow;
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
    pub(super) outcome: Option<Result<Ending, String>>,
}

#[derive(Debug)]
pub(super) struct Ending {
    summary: Summary,
    divergence: Option<Divergence>,
}

/// Takes the events of a sweep, and remembers if its observer has asked to stop.
pub(super) struct Audience<'a> {
    pub observer: &'a mut dyn FnMut(SweepEvent) -> ControlFlow<()>,
    pub has_left: bool,
}

impl Audience<'_> {
    pub fn tell(&mut self, event: SweepEvent) -> ControlFlow<()> {
        self.has_left |= (self.observer)(event).is_break();
        if self.has_left {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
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

    pub(super) fn entry(&self) -> Entry<'_> {
        Entry {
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
            Ok(Ending {
                summary,
                divergence: None,
            })
        });
    }

    /// Goes on from its checkpoint, or else starts from its `neighbour`. If that fails it starts afresh.
    pub(super) fn solve(
        &self,
        case: &Case,
        sweep: &Path,
        neighbour: Option<&Self>,
        audience: &mut Audience,
    ) -> Result<Ending, OutputError> {
        let (folder, is_steady) = (self.folder(sweep), case.end_time().is_none());
        let earlier = read_summary(&folder).ok();
        let before = earlier.as_ref().map(|summary| summary.status);
        // A run that was killed has no summary, and its checkpoint knows its own case. A transient
        // that is taken past an earlier `end_time` is not quite the unbroken run.
        let may_resume = earlier.is_none_or(|summary| {
            let is_same = |old: Inputs| {
                old == self.inputs || is_steady && old.is_same_but_for_run(&self.inputs)
            };
            summary.status != Status::Diverged && summary.case.is_some_and(is_same)
        });
        let resumed = may_resume.then(|| Run::resume(case, &folder));
        // The start of a transient is part of its problem.
        let seed = || {
            Some((
                neighbour.filter(|_| is_steady)?,
                Seed::load(case, neighbour?.folder(sweep)).ok()?,
            ))
        };
        let (run, start) = match resumed {
            Some(Ok(run)) => (run, SweepStart::Resumed),
            _ => match seed() {
                Some((neighbour, seed)) => (
                    Run::start_from(seed, &folder, Earlier::Keep)?,
                    SweepStart::From(neighbour),
                ),
                None => (
                    Run::prepare(case, &folder, Earlier::Keep)?,
                    SweepStart::Afresh,
                ),
            },
        };
        let ending = self.attempt(run, start, audience)?;
        // One that had reached its limit before has had both its tries.
        let is_spent = matches!(start, SweepStart::Resumed) && before == Some(Status::NotConverged);
        let may_do_better = is_steady && !is_spent && !matches!(start, SweepStart::Afresh);
        match ending.summary.status {
            status @ (Status::NotConverged | Status::Diverged)
                if may_do_better && !audience.has_left =>
            {
                let run = Run::prepare(case, &folder, Earlier::Keep)?;
                self.attempt(run, SweepStart::Again(status), audience)
            }
            _ => Ok(ending),
        }
    }

    fn attempt(
        &self,
        run: Run,
        start: SweepStart,
        audience: &mut Audience,
    ) -> Result<Ending, OutputError> {
        if let Some(aside) = run.earlier_results() {
            let _ = audience.tell(SweepEvent::SetAside(aside));
        }
        let end_time = self.inputs.end_time;
        let _ = audience.tell(SweepEvent::Started {
            point: self,
            start,
            end_time,
        });
        let results = run.solve(|progress| audience.tell(SweepEvent::Progress(progress)))?;
        Ok(Ending {
            summary: results.summary().clone(),
            divergence: results.divergence(),
        })
    }
}

/// Where the run of a point begins.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SweepStart<'a> {
    /// From the case's own `flow` and `initial`.
    Afresh,
    /// From the flow of the nearest point that has an answer.
    From(&'a SweepPoint),
    /// From its own checkpoint.
    Resumed,
    /// Afresh, after another start has ended with this status.
    Again(Status),
}
