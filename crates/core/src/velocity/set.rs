//! A velocity set, cut into tiles.

use super::quadrature::{self, Node};
use super::real::either;
use super::tile::{self, Tile, bearing};
use super::{Coverage, Real, Row, Rule, TILE, vector};
use crate::base::{Vec3, sort};
use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::OnceLock;

/// Velocities more than `TAIL`·√(RT) beyond every state get tiles of their own, which few cells will
/// need, provided that they fill at least `LEAST_TAIL` tiles.
const TAIL: f64 = 6.2;
const LEAST_TAIL: usize = 3;

/// The one set of discrete velocities that a run uses.
///
/// Tiles come in *blocks*: a tile followed by its images in the mirrors, lane for lane, and in an
/// axisymmetric set by those tiles at each of the other angles round the axis. Transport never couples
/// two blocks, so each can go to its own thread.
#[derive(Clone, Debug)]
pub struct VelocitySet<const D: usize> {
    pub tiles: Vec<Tile<D>>,
    pub(super) singles: OnceLock<Vec<Tile<D, f32>>>,
    pub blocks: Vec<Range<usize>>,
    /// The number of distinct velocities.
    pub count: usize,
    /// The axes along which every distribution is even. The set has only their positive halves, with
    /// double weights, so odd moments along them must be set to zero.
    pub even: Vec<usize>,
    /// The rule of each axis, if the set is their tensor product. Otherwise the list is empty.
    pub(super) axes: Vec<Rule>,
    /// The points and the weights of `axes`, in rows.
    pub(super) axis_rows: OnceLock<Vec<Vec<[Row; 2]>>>,
    /// The axes along which the set is its own mirror image.
    pub(super) mirrors: Vec<usize>,
}

impl<const D: usize> VelocitySet<D> {
    /// The product of a rule for each axis. The rules of the `even` axes cover only the positive half.
    pub(super) fn product(
        rule: impl Fn(usize) -> Rule,
        even: Vec<usize>,
        coverage: &Coverage,
    ) -> Self {
        let axes: Vec<Rule> = (0..D).map(rule).collect();
        let mut nodes = quadrature::product(|axis| axes[axis].clone());
        nodes
            .iter_mut()
            .for_each(|node| node.weight *= f64::from(1 << even.len()));
        Self {
            even,
            axes,
            ..Self::tiled(nodes, coverage)
        }
    }

    /// The tiles in the precision `T`.
    pub fn tiles_in<T: Real>(&self) -> &[Tile<D, T>] {
        let singles = || self.tiles.iter().map(Tile::to).collect();
        either::<Vec<_>>([self.singles.get_or_init(singles), &self.tiles])
    }

    /// The number of velocities in each tile.
    pub fn widths(&self) -> impl Iterator<Item = usize> {
        self.tiles.iter().map(|tile| tile.nodes().len())
    }

    /// Every velocity with its weight, tile by tile.
    pub fn nodes(&self) -> Vec<(Vec3, f64)> {
        self.tiles.iter().flat_map(Tile::nodes).collect()
    }

    /// The velocity in each lane of each tile.
    pub fn velocities(&self) -> impl Iterator<Item = Vec3> {
        self.tiles
            .iter()
            .flat_map(|tile| (0..TILE).map(|lane| tile.at(lane)))
    }

    /// The outermost velocities in the first `dimension` directions: the fastest one along each of many
    /// headings.
    pub fn outermost(&self, dimension: usize) -> Vec<Vec3> {
        let within = Vec3::from_fn(|axis, _| f64::from(axis < dimension));
        let count = if dimension == 3 { 256 } else { 64 };
        let farthest = |step: u32| {
            let share = (f64::from(step) + 0.5) / f64::from(count);
            // In 3-D the directions lie on a spiral that turns by the golden angle.
            let (angle, height) = match dimension {
                3 => (2.39996 * f64::from(step), 2.0 * share - 1.0),
                _ => (TAU * share, 0.0),
            };
            let radius = (1.0 - height * height).sqrt();
            let way = Vec3::new(radius * angle.cos(), radius * angle.sin(), height);
            let velocities = self.velocities().map(|u| u.component_mul(&within));
            velocities.max_by(|a, b| a.dot(&way).total_cmp(&b.dot(&way)))
        };
        let mut outermost: Vec<Vec3> = (0..count).filter_map(farthest).collect();
        outermost.dedup();
        outermost
    }

    /// The greatest [`Turn::rate`](super::Turn::rate), or 0 if there is none.
    pub fn fastest_turn(&self) -> f64 {
        let turns = self.tiles.iter().filter_map(|tile| tile.turn.as_ref());
        turns.flat_map(|turn| turn.rate.0).fold(0.0, f64::max)
    }

    /// Cuts `nodes` into tiles and blocks. They must be symmetric in each mirror of `coverage`.
    pub(super) fn tiled(mut nodes: Vec<Node<D>>, coverage: &Coverage) -> Self {
        let mut set = Self::empty(coverage.mirrors.clone());
        set.count = nodes.len();
        let reach = nodes
            .iter()
            .flat_map(|node| node.velocity)
            .fold(0.0, |most, u| u.abs().max(most));
        for &axis in &set.mirrors {
            nodes.retain_mut(|node| {
                keep_one_side(&mut node.velocity[axis], &mut node.weight, reach)
            });
        }
        if coverage.dimension == 3 {
            tile::gather(&mut nodes, reach);
            nodes
                .chunks(TILE)
                .for_each(|chunk| set.add_block([Tile::in_a_cone(chunk)]));
            return set;
        }
        sort::by_real(&mut nodes, bearing);
        let states = coverage.emitted.iter().chain(&coverage.interior);
        let tails = states.map(|state| state.velocity.norm() + TAIL * state.thermal_speed());
        let fastest = tails.fold(0.0, f64::max);
        let (inner, outer): (Vec<_>, Vec<_>) = nodes
            .iter()
            .partition(|node| vector(&node.velocity).norm() <= fastest);
        let is_split = D == 2 && outer.len() >= LEAST_TAIL * TILE;
        for band in if is_split {
            vec![inner, outer]
        } else {
            vec![nodes]
        } {
            band.chunks(TILE)
                .for_each(|chunk| set.add_block([Tile::in_a_wedge(chunk)]));
        }
        set
    }

    pub(super) fn empty(mirrors: Vec<usize>) -> Self {
        Self {
            tiles: Vec::new(),
            singles: OnceLock::new(),
            blocks: Vec::new(),
            count: 0,
            even: Vec::new(),
            axes: Vec::new(),
            axis_rows: OnceLock::new(),
            mirrors,
        }
    }

    /// Adds each of `tiles` with its images, as one block.
    pub(super) fn add_block(&mut self, tiles: impl IntoIterator<Item = Tile<D>>) {
        let start = self.tiles.len();
        for tile in tiles {
            let first = self.tiles.len();
            self.tiles.push(tile);
            for &axis in &self.mirrors {
                for original in first..self.tiles.len() {
                    self.tiles.push(self.tiles[original].mirrored(axis));
                }
            }
        }
        self.blocks.push(start..self.tiles.len());
    }

    /// What to XOR with a tile's place in its block, to find its image in a mirror normal to `axis`.
    pub fn mirror_bit(&self, axis: usize) -> usize {
        self.mirrors
            .iter()
            .position(|&mirror| mirror == axis)
            .map_or(0, |place| 1 << place)
    }
}

/// Whether a node is on the side of a mirror that is kept, given its speed towards it. A node on
/// the mirror is shared with its own image.
pub(super) fn keep_one_side(speed: &mut f64, weight: &mut f64, reach: f64) -> bool {
    if speed.abs() < 1e-6 * reach {
        (*speed, *weight) = (0.0, 0.5 * *weight);
    }
    *speed >= 0.0
}
