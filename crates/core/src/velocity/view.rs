//! A velocity set, for code that is not generic over its directions.

use super::{Cpu, TILE, VelocitySet, fit};
use crate::base::Vec3;
use crate::gas::{Expansion, Primitive};

/// What code outside the kernels asks of a [`VelocitySet`].
pub trait SetView: Sync {
    /// `D`, the number of velocity directions.
    fn directions(&self) -> usize;
    /// The number of distinct velocities.
    fn count(&self) -> usize;
    /// The number of blocks, which bounds the threads or ranks that can share the set.
    fn blocks(&self) -> usize;
    /// The axes along which every distribution is even: see [`VelocitySet::even`].
    fn even_axes(&self) -> &[usize];
    /// The velocity and the weight in each lane of each tile.
    fn lanes(&self) -> Vec<(Vec3, f64)>;
    /// The fastest velocity along each of many headings: see [`VelocitySet::outermost`].
    fn outermost(&self, dimension: usize) -> Vec<Vec3>;
    /// The greatest rate of turning round the axis: see [`VelocitySet::fastest_turn`].
    fn fastest_turn(&self) -> f64;
    /// Roughly the relative error with which the set integrates the Maxwellian of `state`.
    fn quadrature_error(&self, state: &Primitive) -> f64;
}

impl<const D: usize> SetView for VelocitySet<D> {
    fn directions(&self) -> usize {
        D
    }

    fn count(&self) -> usize {
        self.count
    }

    fn blocks(&self) -> usize {
        self.blocks.len()
    }

    fn even_axes(&self) -> &[usize] {
        &self.even
    }

    fn lanes(&self) -> Vec<(Vec3, f64)> {
        let mut lanes = Vec::with_capacity(self.tiles.len() * TILE);
        for tile in &self.tiles {
            lanes.extend((0..TILE).map(|lane| (tile.at(lane), tile.weight.0[lane])));
        }
        lanes
    }

    fn outermost(&self, dimension: usize) -> Vec<Vec3> {
        VelocitySet::outermost(self, dimension)
    }

    fn fastest_turn(&self) -> f64 {
        VelocitySet::fastest_turn(self)
    }

    fn quadrature_error(&self, state: &Primitive) -> f64 {
        fit(Cpu::best(), self, state, &Expansion::equilibrium())
            .correction
            .size()
    }
}
