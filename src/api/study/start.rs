//! Chooses how a point of a sweep starts, and solves it.

use super::event::{Notifier, SweepEvent, SweepStart};
use super::point::{RunOutcome, SweepPoint};
use crate::api::{Case, Run, Seed};
use crate::io::{Earlier, OutputError, read_summary};
use crate::results::{Inputs, Status};
use std::path::Path;

/// Solves `point` from its own checkpoint if it has one, and otherwise from the flow of
/// `neighbour`. If a steady run fails from such a start, it is solved again from the case's own
/// initial state.
pub(super) fn solve(
    point: &SweepPoint,
    case: &Case,
    sweep: &Path,
    neighbour: Option<&SweepPoint>,
    has_checkpoints: bool,
    notifier: &mut Notifier,
) -> Result<RunOutcome, OutputError> {
    let (folder, is_steady) = (point.folder(sweep), case.end_time().is_none());
    let earlier = read_summary(&folder).ok();
    let before = earlier.as_ref().map(|summary| summary.status);
    // A killed run has no summary, but its checkpoint is checked against the case. A transient run
    // is not resumed with another `end_time`, because it would differ slightly from an
    // uninterrupted one.
    let may_resume = earlier.is_none_or(|summary| {
        let is_same = |old: Inputs| {
            old == point.inputs || is_steady && old.is_same_but_for_run(&point.inputs)
        };
        summary.status != Status::Diverged && summary.case.is_some_and(is_same)
    });
    let resumed = may_resume.then(|| Run::resume(case, &folder));
    // A transient run never starts from a neighbour, because its initial state is part of the
    // problem.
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
    let outcome = attempt(
        point,
        run.with_checkpoints(has_checkpoints),
        start,
        notifier,
    )?;
    // A point that reached its iteration limit in an earlier sweep has already been tried from both
    // starts.
    let has_tried_both =
        matches!(start, SweepStart::Resumed) && before == Some(Status::NotConverged);
    let may_do_better = is_steady && !has_tried_both && !matches!(start, SweepStart::Afresh);
    match outcome.summary.status {
        status @ (Status::NotConverged | Status::Diverged)
            if may_do_better && !notifier.is_stopped =>
        {
            let run = Run::prepare(case, &folder, Earlier::Keep)?;
            attempt(
                point,
                run.with_checkpoints(has_checkpoints),
                SweepStart::Again(status),
                notifier,
            )
        }
        _ => Ok(outcome),
    }
}

fn attempt(
    point: &SweepPoint,
    run: Run,
    start: SweepStart,
    notifier: &mut Notifier,
) -> Result<RunOutcome, OutputError> {
    if let Some(aside) = run.earlier_results() {
        let _ = notifier.notify(SweepEvent::SetAside(aside));
    }
    let end_time = point.inputs.end_time;
    let _ = notifier.notify(SweepEvent::Started {
        point,
        start,
        end_time,
    });
    let results = run.solve(|progress| notifier.notify(SweepEvent::Progress(progress)))?;
    Ok(RunOutcome {
        summary: results.summary().clone(),
        divergence: results.divergence(),
    })
}
