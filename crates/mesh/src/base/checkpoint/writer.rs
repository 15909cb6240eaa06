//! When a run saves a checkpoint.

use super::{CheckpointError, Sink, Transfer};
use std::ops::ControlFlow;

/// Keeps a run's checkpoints.
pub trait CheckpointWriter {
    /// Whether the writer wants a checkpoint now. `is_last` says that the run ends here.
    fn wants(&self, is_last: bool) -> bool;

    /// Writes a checkpoint by calling `save` with a sink. The result may stop the run.
    fn keep(&mut self, save: &mut dyn FnMut(&mut dyn Sink)) -> ControlFlow<()>;
}

/// A writer that keeps no checkpoints.
impl CheckpointWriter for () {
    fn wants(&self, _: bool) -> bool {
        false
    }

    fn keep(&mut self, _: &mut dyn FnMut(&mut dyn Sink)) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// Gives `writer` what `transfer` lists, if it wants a checkpoint now.
pub fn offer(
    writer: &mut dyn CheckpointWriter,
    is_last: bool,
    mut transfer: impl FnMut(&mut Transfer) -> Result<(), CheckpointError>,
) -> ControlFlow<()> {
    if !writer.wants(is_last) {
        return ControlFlow::Continue(());
    }
    writer.keep(&mut |sink| {
        transfer(&mut Transfer::Save(sink)).expect("only loading can fail");
    })
}
