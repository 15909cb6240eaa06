//! The velocities that a kernel takes together.

use super::quadrature::Node;
use super::unroll::unroll;
use super::{Real, Row, TILE, components, vector};
use crate::base::Vec3;

/// How much a difference in speed counts, against one in direction, when a 3-D set is cut up.
/// Tiles of one direction sweep together, and tiles of one speed are empty together.
const SPEED_WEIGHT: f64 = 0.7;

/// Velocities that point nearly the same way. A short tile is filled up with weightless copies.
#[derive(Clone, Debug)]
pub struct Tile<const D: usize, T = f64> {
    pub velocity: [Row<T>; D],
    pub weight: Row<T>,
    /// In an axisymmetric set, where its molecules go as they fly past the axis.
    pub turn: Option<Box<Turn<D, T>>>,
    spread: Spread<D>,
    mean: [f64; D],
}

/// The step from one angle ω round the x axis to the next, towards ω = 0.
#[derive(Clone, Debug)]
pub struct Turn<const D: usize, T = f64> {
    /// The places in the block of the tiles at the previous and the next angle. At either end, the
    /// missing neighbour is the tile itself.
    pub previous: usize,
    pub next: usize,
    /// The number of angles that come before this one.
    pub rank: usize,
    /// The angular step Δω.
    pub angle: f64,
    /// The velocities half way to the next tile.
    pub velocity: [Row<T>; D],
    /// The share of the molecules that take the step in unit time, times the radius.
    pub rate: Row<T>,
}

/// A bound on the directions of a tile's velocities.
#[derive(Clone, Debug)]
enum Spread<const D: usize> {
    /// The two edges of a wedge in the xy plane, less than 180° apart.
    Wedge([[f64; D]; 2]),
    /// The unit axis of a cone, whose half angle is below 90°.
    Cone([f64; D]),
    Any,
}

#[inline(always)]
fn along<const D: usize>(velocity: &[f64; D], normal: &[f64; D]) -> f64 {
    let mut sum = 0.0;
    unroll!(for axis in 0..D {
        sum += velocity[axis] * normal[axis];
    });
    sum
}

/// The direction of a velocity in the xy plane.
pub fn bearing<const D: usize>(node: &Node<D>) -> f64 {
    let velocity = vector(&node.velocity);
    velocity.y.atan2(velocity.x)
}

/// Orders `nodes` by recursive bisection, so that each run of [`TILE`] nodes lies close together.
pub fn gather<const D: usize>(nodes: &mut [Node<D>], fastest: f64) {
    if nodes.len() <= TILE {
        return;
    }
    let traits = |node: &Node<D>| {
        let velocity = vector(&node.velocity);
        let direction = velocity.try_normalize(0.0).unwrap_or_default();
        direction.push(SPEED_WEIGHT * velocity.norm() / fastest)
    };
    let mean = nodes.iter().map(traits).sum::<nalgebra::Vector4<f64>>() / nodes.len() as f64;
    let variance = nodes
        .iter()
        .map(|node| (traits(node) - mean).map(|part| part * part));
    let widest = variance.sum::<nalgebra::Vector4<f64>>().imax();
    let middle = nodes.len().div_ceil(TILE) / 2 * TILE;
    nodes.select_nth_unstable_by(middle, |a, b| {
        traits(a)[widest].total_cmp(&traits(b)[widest])
    });
    let (lower, upper) = nodes.split_at_mut(middle);
    gather(lower, fastest);
    gather(upper, fastest);
}

/// A row of one number from each of `items`, padded with the last item's number.
pub fn row<T>(items: &[T], value: impl Fn(&T) -> f64) -> Row {
    Row(std::array::from_fn(|lane| {
        value(&items[lane.min(items.len() - 1)])
    }))
}

impl<const D: usize> Tile<D> {
    /// A tile for a mesh in the xy plane. `nodes` must be in order of their bearing.
    pub fn in_a_wedge(nodes: &[Node<D>]) -> Self {
        let moving = || {
            nodes
                .iter()
                .filter(|node| vector(&node.velocity).xy().amax() > 0.0)
        };
        let edges = moving().next().zip(moving().next_back());
        let narrow = edges.filter(|(first, last)| bearing(last) - bearing(first) < 3.0);
        let wedge = narrow.map(|(first, last)| Spread::Wedge([first.velocity, last.velocity]));
        Self::new(nodes, wedge.unwrap_or(Spread::Any))
    }

    /// A tile for a 3-D mesh.
    pub fn in_a_cone(nodes: &[Node<D>]) -> Self {
        let directions = || {
            nodes
                .iter()
                .filter_map(|node| vector(&node.velocity).try_normalize(0.0))
        };
        let axis = directions()
            .sum::<Vec3>()
            .try_normalize(0.0)
            .unwrap_or_default();
        let cosine = directions().map(|way| way.dot(&axis)).fold(1.0, f64::min);
        let cone = Spread::Cone(components(&axis));
        Self::new(nodes, if cosine > 0.0 { cone } else { Spread::Any })
    }

    fn new(nodes: &[Node<D>], spread: Spread<D>) -> Self {
        let mut weight = row(nodes, |node| node.weight);
        weight.0[nodes.len()..].fill(0.0);
        let velocity: [Row; D] = std::array::from_fn(|axis| row(nodes, |node| node.velocity[axis]));
        Self {
            mean: velocity.map(|row| row.0.iter().sum::<f64>() / TILE as f64),
            turn: None,
            spread,
            velocity,
            weight,
        }
    }

    /// The tile's image in a mirror normal to `axis`.
    pub fn mirrored(&self, axis: usize) -> Self {
        let mut image = self.clone();
        image.velocity[axis].0 = self.velocity[axis].0.map(|u| -u);
        image.mean[axis] *= -1.0;
        match &mut image.spread {
            Spread::Wedge(edges) => edges.iter_mut().for_each(|edge| edge[axis] *= -1.0),
            Spread::Cone(direction) => direction[axis] *= -1.0,
            Spread::Any => {}
        }
        image
    }

    /// The velocity in one lane.
    pub fn at(&self, lane: usize) -> Vec3 {
        vector(&self.velocity.each_ref().map(|row| row.0[lane]))
    }

    /// Each velocity with its weight, without the copies that fill the tile up.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (Vec3, f64)> {
        let last = self.weight.0.iter().rposition(|&weight| weight != 0.0);
        (0..last.unwrap_or(0) + 1).map(|lane| (self.at(lane), self.weight.0[lane]))
    }

    /// A few velocities that surround the tile's directions. Any other velocity of the tile crosses a
    /// face the way that one of them does, or nearly so.
    pub fn extremes(&self) -> Vec<Vec3> {
        let mean = vector(&self.mean);
        match &self.spread {
            Spread::Wedge(edges) if D == 1 => vec![vector(&edges[0])],
            Spread::Wedge(edges) => edges.iter().map(vector).collect(),
            Spread::Any => vec![mean, -mean],
            Spread::Cone(axis) => {
                let ways = (0..TILE).filter_map(|lane| self.at(lane).try_normalize(0.0));
                let mut chosen = vec![vector(axis)];
                for _ in 0..3 {
                    let nearness = |way: &Vec3| {
                        chosen
                            .iter()
                            .map(|other| other.dot(way))
                            .fold(-1.0, f64::max)
                    };
                    chosen.extend(
                        ways.clone()
                            .min_by(|a, b| nearness(a).total_cmp(&nearness(b))),
                    );
                }
                chosen.split_off(1)
            }
        }
    }

    /// This tile in the precision `T`.
    pub fn to<T: Real>(&self) -> Tile<D, T> {
        let turn = self.turn.as_deref().map(|turn| Turn {
            previous: turn.previous,
            next: turn.next,
            rank: turn.rank,
            angle: turn.angle,
            velocity: turn.velocity.map(Row::to),
            rate: turn.rate.to(),
        });
        Tile {
            velocity: self.velocity.map(Row::to),
            weight: self.weight.to(),
            turn: turn.map(Box::new),
            spread: self.spread.clone(),
            mean: self.mean,
        }
    }
}

impl<const D: usize, T> Tile<D, T> {
    /// The mean of u·n.
    pub fn drift(&self, normal: &[f64; D]) -> f64 {
        along(&self.mean, normal)
    }
}
