//! The checkpoints of several ranks, which the first one writes.

use super::case::synchronize;
use crate::base::checkpoint::{CheckpointWriter, Numbers, Sink};
use crate::base::team::Team;
use crate::io::Recorder;
use std::cell::RefCell;
use std::ops::ControlFlow;

/// The run's record, on the rank that has it.
pub struct RootWriter<'a, 'record>(pub Option<&'a RefCell<Recorder<'record>>>);

struct DiscardingSink;

impl Sink for DiscardingSink {
    fn put(&mut self, _: &str, _: Numbers) {}
}

impl CheckpointWriter for RootWriter<'_, '_> {
    fn wants(&self, is_last: bool) -> bool {
        Team::world().any(self.0.is_some_and(|record| record.borrow().wants(is_last)))
    }

    /// Every rank goes through `save`, even if the file cannot be opened: the others are sending.
    fn keep(&mut self, save: &mut dyn FnMut(&mut dyn Sink)) -> ControlFlow<()> {
        let mut is_due = Team::world().size > 1;
        let verdict = self.0.map_or(ControlFlow::Continue(()), |record| {
            record.borrow_mut().keep(&mut |sink| {
                is_due = false;
                save(sink);
            })
        });
        if is_due {
            save(&mut DiscardingSink);
        }
        synchronize(verdict, 0.0)
    }
}
