//! Chooses how a point of a sweep starts, and solves it.

use super::event::{Notifier, SweepEvent, SweepStart};
use super::point::{RunOutcome, SweepPoint};
use crate::api::{Case, Run, Seed};
use crate::io::{Earlier, OutputError, read_summary};
use crate::results::{Inputs, Status};
use std::path::Path;

/// Goes on from its checkpoint, or else starts from its `neighbour`. If that fails it starts afresh.
pub(super) fn solve(
    point: &SweepPoint,
    case: &Case,
    sweep: &Path,
    neighbour: Option<&SweepPoint>,
    notifier: &mut Notifier,
) -> Result<RunOutcome, OutputError> {
    let (folder, is_steady) = (point.folder(sweep), case.end_time().is_none());
    let earlier = read_summary(&folder).ok();
    let before = earlier.as_ref().map(|summary| summary.status);
    // A run that was killed has no summary, and its checkpoint knows its own case. A transient
    // that is taken past an earlier `end_time` is not quite the unbroken run.
    let may_resume = earlier.is_none_or(|summary| {
        let is_same = |old: Inputs| {
            old == point.inputs || is_steady && old.is_same_but_for_run(&point.inputs)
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
    let ending = attempt(point, run, start, notifier)?;
    // One that had reached its limit before has had both its tries.
    let is_spent = matches!(start, SweepStart::Resumed) && before == Some(Status::NotConverged);
    let may_do_better = is_steady && !is_spent && !matches!(start, SweepStart::Afresh);
    match ending.summary.status {
        status @ (Status::NotConverged | Status::Diverged)
            if may_do_better && !notifier.is_stopped =>
        {
            let run = Run::prepare(case, &folder, Earlier::Keep)?;
            attempt(point, run, SweepStart::Again(status), notifier)
        }
        _ => Ok(ending),
    }
}

fn attempt(
    point: &SweepPoint,
    run: Run,
    start: SweepStart,
    notifier: &mut Notifier,
) -> Result<RunOutcome, OutputError> {
    if let Some(aside) = run.earlier_results() {
        let _ = notifier.tell(SweepEvent::SetAside(aside));
    }
    let end_time = point.inputs.end_time;
    let _ = notifier.tell(SweepEvent::Started {
        point,
        start,
        end_time,
    });
    let results = run.solve(|progress| notifier.tell(SweepEvent::Progress(progress)))?;
    Ok(RunOutcome {
        summary: results.summary().clone(),
        divergence: results.divergence(),
    })
}
