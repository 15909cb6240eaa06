//! The pace in a checkpoint. It has no part in a converged state, but the path to one picks the
//! velocity set and the kinetic cells, so a resumed run must keep to that path.

use super::{GREATEST, LEAST, Pace};
use crate::base::checkpoint::{CheckpointError, Transfer};

impl Pace {
    pub fn transfer(&mut self, transfer: &mut Transfer) -> Result<(), CheckpointError> {
        transfer.cells("aid.pace.courant", &mut self.courant)?;
        transfer.cells("aid.pace.history", &mut self.history)?;
        transfer.value("aid.pace.ceiling", &mut self.ceiling)?;
        transfer.value("aid.pace.change", &mut self.last_change)?;
        if transfer.is_loading() {
            self.ceiling = self.ceiling.clamp(LEAST, GREATEST);
        }
        Ok(())
    }

    /// Starts from this step, in CFL steps, for a state that is known to be near the solution.
    pub fn hasten(&mut self, step: f64) {
        self.ceiling = step;
        self.restart(step);
    }
}
