//! The tiles of a bundle that a pass takes together in each cell.

use crate::velocity::{Chosen, Real, Row, STRIP, StripVelocities, TILE, Tile};
use std::ops::Range;

/// Up to [`STRIP`] consecutive tiles of a bundle.
pub struct Strip<const D: usize, T> {
    /// The place of its first tile in the bundle.
    pub first: usize,
    pub all: Chosen,
    pub nodes: StripVelocities<D, T>,
    /// For each tile, the bit of its block in `Workspace::active`.
    pub block_bits: [u8; STRIP],
    /// For each set of the bundle's blocks, those of their tiles that are in this strip.
    of_blocks: [Chosen; 256],
    /// The steps round the axis, if the set is axisymmetric.
    pub turns: Option<Box<Turns<D, T>>>,
}

/// The [`Turn`](crate::velocity::Turn) of each tile of a strip.
pub struct Turns<const D: usize, T> {
    /// The tiles that have a next one.
    pub turning: Chosen,
    /// The places in the bundle of the tiles at the previous and the next angle.
    pub previous: [usize; STRIP],
    pub next: [usize; STRIP],
    pub per_angle: [f64; STRIP],
    pub velocity: [[Row<T>; D]; STRIP],
    pub rate: [Row<T>; STRIP],
    /// The radial momentum that unit mass gains by a turn, times the weight.
    pub gain: [Row<T>; STRIP],
}

impl<const D: usize, T: Real> Strip<D, T> {
    /// Cuts the `tiles` of a bundle into strips. `blocks` hold the places of each block's tiles.
    pub fn all(tiles: &[&Tile<D, T>], blocks: &[Range<usize>]) -> Vec<Self> {
        let size = tiles.len().div_ceil(tiles.len().div_ceil(STRIP));
        let firsts = (0..tiles.len()).step_by(size);
        firsts
            .map(|first| Self::new(tiles, blocks, first..tiles.len().min(first + size)))
            .collect()
    }

    fn new(tiles: &[&Tile<D, T>], blocks: &[Range<usize>], places: Range<usize>) -> Self {
        let place = |tile: usize| (places.start + tile).min(places.end - 1);
        let block = |tile: usize| blocks.partition_point(|block| block.end <= place(tile));
        let all = Chosen::first(places.len());
        let chosen = |is_chosen: &dyn Fn(usize) -> bool| {
            Chosen(all.map(|tile| u8::from(is_chosen(tile)) << tile).sum())
        };
        let block_bits: [u8; STRIP] = std::array::from_fn(|tile| 1 << block(tile));
        let turns = tiles[0].turn.is_some().then(|| {
            let turn = |tile: usize| {
                tiles[place(tile)]
                    .turn
                    .as_deref()
                    .expect("every tile turns")
            };
            let start = |tile: usize| blocks[block(tile)].start;
            let next: [usize; STRIP] = std::array::from_fn(|tile| start(tile) + turn(tile).next);
            let gain = |tile: usize| {
                let (own, next) = (tiles[place(tile)], tiles[next[tile]]);
                let lanes = |row: &Row<T>| row.0.map(T::double);
                let [own, next, weight]: [[f64; TILE]; 3] =
                    [&own.velocity[1 % D], &next.velocity[1 % D], &own.weight].map(lanes);
                Row(std::array::from_fn(|lane| {
                    T::of((next[lane] - own[lane]) * weight[lane])
                }))
            };
            Box::new(Turns {
                turning: chosen(&|tile| next[tile] != place(tile)),
                previous: std::array::from_fn(|tile| start(tile) + turn(tile).previous),
                next,
                per_angle: std::array::from_fn(|tile| 1.0 / turn(tile).angle),
                velocity: std::array::from_fn(|tile| turn(tile).velocity),
                rate: std::array::from_fn(|tile| turn(tile).rate),
                gain: std::array::from_fn(gain),
            })
        });
        Self {
            first: places.start,
            all,
            nodes: StripVelocities::new(&tiles[places.clone()]),
            block_bits,
            of_blocks: std::array::from_fn(|bits| {
                chosen(&|tile| block_bits[tile] & bits as u8 != 0)
            }),
            turns,
        }
    }

    /// Its tiles in the blocks that have these bits.
    #[inline(always)]
    pub fn of_blocks(&self, bits: u8) -> Chosen {
        self.of_blocks[usize::from(bits)]
    }

    /// The places of its tiles in the bundle.
    #[inline(always)]
    pub fn places(&self) -> Range<usize> {
        self.first..self.first + self.all.0.count_ones() as usize
    }

    #[inline(always)]
    pub fn turns(&self) -> Option<&Turns<D, T>> {
        if D == 3 { self.turns.as_deref() } else { None }
    }
}
