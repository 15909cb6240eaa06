//! What a sweep reports while it runs.

use super::point::SweepPoint;
use crate::results::{Progress, Status};
use std::ops::ControlFlow;
use std::path::Path;

/// What a sweep tells its observer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SweepEvent<'a> {
    /// Earlier results were moved to this folder.
    SetAside(&'a Path),
    /// The point already converged or finished in an earlier sweep.
    Skipped(&'a SweepPoint),
    /// A run begins.
    #[non_exhaustive]
    Started {
        /// The point that is being solved.
        point: &'a SweepPoint,
        /// What the run starts from.
        start: SweepStart<'a>,
        /// The end time of a transient case, in s.
        end_time: Option<f64>,
    },
    /// The current run has done an iteration or a time step.
    Progress(&'a Progress),
    /// The sweep is done with the point, whether or not it converged.
    Ended(&'a SweepPoint),
}

/// Where the run of a point begins.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SweepStart<'a> {
    /// From the case's own `flow` and `initial`.
    Afresh,
    /// From the flow of the nearest point that has converged.
    From(&'a SweepPoint),
    /// From the point's own checkpoint.
    Resumed,
    /// From the case's own `flow` and `initial`, after another start has ended with this status.
    Again(Status),
}

/// Passes the events of a sweep to its observer, and remembers whether the observer has asked to
/// stop.
pub(super) struct Notifier<'a> {
    pub observer: &'a mut dyn FnMut(SweepEvent) -> ControlFlow<()>,
    pub is_stopped: bool,
}

impl Notifier<'_> {
    pub fn notify(&mut self, event: SweepEvent) -> ControlFlow<()> {
        self.is_stopped |= (self.observer)(event).is_break();
        if self.is_stopped {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
