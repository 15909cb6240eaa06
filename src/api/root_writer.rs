//! Checkpoints on several ranks: every rank takes part, and the first one writes the file.

use super::case::synchronize;
use super::world::world;
use crate::base::checkpoint::{CheckpointWriter, Numbers, Sink};
use crate::io::Recorder;
use std::cell::RefCell;
use std::ops::ControlFlow;

/// Holds the run's recorder on the first rank, and nothing on the others.
pub struct RootWriter<'a, 'recorder>(pub Option<&'a RefCell<Recorder<'recorder>>>);

struct DiscardingSink;

impl Sink for DiscardingSink {
    fn put(&mut self, _: &str, _: Numbers) {}
}

impl CheckpointWriter for RootWriter<'_, '_> {
    fn wants(&self, is_last: bool) -> bool {
        world().any(
            self.0
                .is_some_and(|recorder| recorder.borrow().wants(is_last)),
        )
    }

    /// Every rank calls `save`, even if the file cannot be opened, because the other ranks are
    /// sending their parts.
    fn keep(&mut self, save: &mut dyn FnMut(&mut dyn Sink)) -> ControlFlow<()> {
        let mut is_due = world().size > 1;
        let decision = self.0.map_or(ControlFlow::Continue(()), |recorder| {
            recorder.borrow_mut().keep(&mut |sink| {
                is_due = false;
                save(sink);
            })
        });
        if is_due {
            save(&mut DiscardingSink);
        }
        synchronize(decision, 0.0)
    }
}
