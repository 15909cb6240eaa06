//! The few tiles that a kernel takes together in each cell.
//!
//! A cell's geometry and coefficients are then read once for all of them, and their moments are added up in
//! registers.

use super::unroll::unroll;
use super::{Isa, Lanes, Real, Reduced, Row, Tile, dot, load_all};
use std::ops::BitAnd;

/// The most tiles in a strip.
pub const STRIP: usize = 8;

/// One cell's distribution on each tile of a strip.
pub type OnStrip<const M: usize, T> = [Reduced<M, T>; STRIP];

/// Some of the tiles of a strip, as one bit for each. It iterates over their places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Chosen(pub u8);

impl Chosen {
    /// The first `count` tiles.
    pub fn first(count: usize) -> Self {
        Self(((1_u32 << count) - 1) as u8)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl BitAnd for Chosen {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Iterator for Chosen {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let place = self.0.trailing_zeros() as usize % STRIP;
        self.0 &= self.0 - 1;
        Some(place)
    }
}

/// The velocities of a strip, side by side in memory.
#[derive(Clone)]
pub struct StripVelocities<const D: usize, T> {
    pub velocity: [[Row<T>; D]; STRIP],
    /// |u|².
    pub square: [Row<T>; STRIP],
    pub weight: [Row<T>; STRIP],
}

impl<const D: usize, T: Real> StripVelocities<D, T> {
    pub fn new(tiles: &[&Tile<D, T>]) -> Self {
        let tile = |place: usize| tiles[place.min(tiles.len() - 1)];
        let square = |place: usize| {
            let rows = &tile(place).velocity;
            Row(std::array::from_fn(|lane| {
                T::of(rows.iter().map(|row| row.0[lane].double().powi(2)).sum())
            }))
        };
        Self {
            velocity: std::array::from_fn(|place| tile(place).velocity),
            square: std::array::from_fn(square),
            weight: std::array::from_fn(|place| tile(place).weight),
        }
    }

    /// Those of the `tiles` in which some molecules move along `normal`.
    #[inline(always)]
    pub fn crossing<I: Isa<Real = T>>(&self, isa: I, tiles: Chosen, normal: &[f64; D]) -> Chosen {
        let (mut crossing, mut own) = (0, [T::default(); D]);
        unroll!(for axis in 0..D {
            own[axis] = T::of(normal[axis]);
        });
        for tile in tiles {
            let mut fastest = isa.splat(0.0);
            for at in isa.offsets() {
                fastest = fastest.max(dot(isa, &load_all(isa, &self.velocity[tile], at), &own));
            }
            crossing |= u8::from(fastest.has_positive()) << tile;
        }
        Chosen(crossing)
    }
}
