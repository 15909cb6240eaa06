//! One block of tiles, with all that a pass over it reads and writes.

use crate::ugks::moments::TransportMoments;
use crate::ugks::region::Region;
use crate::ugks::route::Routes;
use crate::ugks::terms::Terms;
use crate::velocity::{Discrete, Real, Reduced, Row, Tile, TileStore, Turn};

/// The most neighbours that a cell passes molecules to: one for each face of a hexahedron.
pub const MOST_RECEIVERS: usize = 6;

/// What to do with each block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task {
    /// Find the residual, update the distribution by it, and sum the moments of the result.
    Relax,
    /// Find the residual, advance the distribution by this time step Δt, and sum the moments of the result.
    Step(f64),
    /// Find the residual alone.
    #[cfg(feature = "bench")]
    Residual,
}

/// A source term ∂h/∂t of one cell, with a row for each of this rank's tiles.
pub type SourceRows = Option<Box<[Row]>>;

/// One thread's scratch space. Its size is that of one block, not of the whole velocity set.
#[derive(Default)]
pub struct Workspace<const D: usize, const M: usize, T: Real> {
    /// The buffers for [`Block::values`], into which the tile stores are unpacked.
    pub open: Vec<Vec<Reduced<M, T>>>,
    /// The residuals, by tile in the block and then by slot.
    pub residuals: Vec<Vec<Reduced<M, T>>>,
    /// By tile and then by slot: whether a residual waits to be used.
    pub marked: Vec<Vec<bool>>,
    /// By slot: whether the cell is active on the block.
    pub active: Vec<bool>,
    /// The halo's distributions on the current tile.
    pub halo: Vec<Reduced<M, T>>,
    /// A buffer for one distribution on the current tile.
    pub sample: Reduced<M, T>,
    /// A buffer for the flux of one distribution through a side.
    pub flux: Reduced<M, T>,
    /// Buffers for the flow A·uₙ from a cell to each of its downwind neighbours.
    pub flows: [Row<T>; MOST_RECEIVERS],
    /// The distribution that arrives at each reflecting face, by tile in the block.
    pub arriving: Vec<Vec<Reduced<M>>>,
    pub moments: TransportMoments<D>,
}

/// The tiles of a block, with all that is needed to update them.
pub struct Block<'a, const D: usize, const M: usize, T: Real> {
    pub region: &'a Region<D>,
    pub terms: &'a Terms<D>,
    /// [`Terms::targets`] and [`Terms::collided`], in the precision `T`.
    pub targets: &'a [Discrete<D, T>],
    pub collided: &'a [Discrete<D, T>],
    pub sources: &'a [SourceRows],
    pub floors: &'a [f64],
    pub thresholds: &'a [f64],
    /// What each reflecting face returns in a steady run, on each of this rank's tiles.
    pub returning: &'a [Vec<Reduced<M>>],
    pub tiles: &'a [Tile<D, T>],
    /// The place of the first of these tiles among this rank's.
    pub first: usize,
    /// The routes of all this rank's tiles, if they are to be swept.
    pub routes: &'a [Routes],
    /// The distribution, by tile and then by slot. `stores` keep it between passes.
    pub values: &'a mut [Vec<Reduced<M, T>>],
    pub stores: &'a mut [TileStore<M>],
    pub work: &'a mut Workspace<D, M, T>,
    pub task: Task,
}

impl<'a, const D: usize, const M: usize, T: Real> Block<'a, D, M, T> {
    /// The angular step of a tile round the axis, if the set is axisymmetric.
    #[inline(always)]
    pub fn turn_of(&self, tile: usize) -> Option<&'a Turn<D, T>> {
        if D == 3 {
            self.tiles[tile].turn.as_deref()
        } else {
            None
        }
    }
}

impl<const D: usize, const M: usize, T: Real> Workspace<D, M, T> {
    /// Sizes the buffers for `tiles` tiles of every cell of `region`.
    pub fn fit(&mut self, region: &Region<D>, tiles: usize) {
        self.open.resize_with(tiles, Vec::new);
        self.residuals.resize_with(tiles, Vec::new);
        self.marked.resize_with(tiles, Vec::new);
        for (residuals, marked) in self.residuals.iter_mut().zip(&mut self.marked) {
            residuals.resize(region.cells.len(), Reduced::default());
            marked.resize(region.cells.len(), false);
        }
        self.arriving
            .resize_with(region.reflecting_faces.len(), || {
                vec![Reduced::default(); tiles]
            });
        self.halo.resize(region.halo.len(), Reduced::default());
        self.moments.clear(region);
    }
}
