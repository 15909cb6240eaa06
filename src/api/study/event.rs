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
    /// The point has its answer from an earlier sweep.
    Skipped(&'a SweepPoint),
    /// A run begins.
    #[non_exhaustive]
    Started {
        /// Its point.
        point: &'a SweepPoint,
        /// What it begins from.
        start: SweepStart<'a>,
        /// That of a transient case, in s.
        end_time: Option<f64>,
    },
    /// That run has done an iteration or a time step.
    Progress(&'a Progress),
    /// The sweep is done with the point, whether it has an answer or not.
    Ended(&'a SweepPoint),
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

/// Takes the events of a sweep, and remembers if its observer has asked to stop.
pub(super) struct Notifier<'a> {
    pub observer: &'a mut dyn FnMut(SweepEvent) -> ControlFlow<()>,
    pub is_stopped: bool,
}

impl Notifier<'_> {
    pub fn tell(&mut self, event: SweepEvent) -> ControlFlow<()> {
        self.is_stopped |= (self.observer)(event).is_break();
        if self.is_stopped {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
