//! What a run has learnt of its stalls, in a checkpoint.

use super::{Plateau, Restless, Restraint};
use crate::base::checkpoint::{CheckpointError, Transfer};

impl Restraint {
    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        transfer.cells("cells.slopes", &mut self.slopes)?;
        transfer.value("aid.restraint.caution", &mut self.caution)?;
        transfer.value("aid.restraint.stalls", &mut self.stalls)
    }
}

impl Plateau {
    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        transfer.value("aid.plateau.least", &mut self.least)?;
        transfer.value("aid.plateau.waited", &mut self.waited)?;
        transfer.value("aid.plateau.share", &mut self.share)
    }
}

impl Restless {
    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        transfer.cells_or_none("aid.restless.cells", &mut self.cells)?;
        transfer.value("aid.restless.iterations", &mut self.iterations)?;
        transfer.value("aid.restless.last", &mut self.last)
    }
}
