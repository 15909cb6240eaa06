//! What a steady run's transport carries from one pass to the next.

use super::{Equation, Transport};
use crate::mesh::FaceId;
use crate::velocity::{Cpu, Reduced};

impl<const D: usize, const M: usize> Transport<D, M> {
    /// Gives each boundary that answers the arriving molecules its place, as a first pass would.
    pub fn meet(&mut self, cpu: Cpu, equation: Equation<D>) {
        self.echoes.fit(cpu, equation);
    }

    /// Those faces, and for each the distribution that last arrived on this rank's tiles.
    pub fn arriving(&mut self) -> (&[FaceId], &mut [Vec<Reduced<M>>]) {
        (&self.echoes.faces, &mut self.echoes.arriving)
    }
}
