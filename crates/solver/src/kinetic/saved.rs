//! The kinetic stage in a checkpoint.

use super::Kinetic;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::run::Run;

impl<const D: usize, const M: usize> Kinetic<D, M> {
    /// `run` has been transferred already. Anderson's acceleration starts anew.
    pub fn transfer(&mut self, transfer: &mut Transfer, run: &Run) -> Result<(), CheckpointError> {
        let (domain, distributions) = (&run.domain, &mut self.distributions);
        let columns = distributions.transfer(transfer, run.problem, domain, &run.log)?;
        if let Some(boltzmann) = &mut self.boltzmann {
            boltzmann.transfer(transfer, domain, distributions, &columns)?;
        }
        self.map.transfer(transfer, distributions.kinetic())?;
        self.plateau.transfer(transfer)?;
        self.restless.transfer(transfer)
    }
}
