//! A velocity set, cut into tiles.

use super::quadrature::{self, Node};
use super::{Demand, Row, Rule, TILE, VelocityChoice, auto};
use crate::mesh::Vec3;
use std::f64::consts::TAU;

/// Velocities that point nearly the same way. A short tile is filled up with weightless copies.
#[derive(Clone, Debug)]
pub struct Tile<const D: usize> {
    pub velocity: [Row; D],
    pub weight: Row,
    /// The sides of the wedge that holds them, if it is less than half of the plane.
    edges: Option<[[f64; D]; 2]>,
    mean: [f64; D],
}

/// The one set of discrete velocities that a run uses.
///
/// Tiles come in *blocks*: a tile followed by its images in the mirrors, lane for lane. Transport
/// never couples two blocks, so each can go to its own thread.
#[derive(Clone, Debug)]
pub struct VelocitySet<const D: usize> {
    pub tiles: Vec<Tile<D>>,
    /// The number of distinct velocities.
    pub count: usize,
    /// The axes along which every distribution is even. The set has only their positive halves, with
    /// double weights, so odd moments along them must be set to zero.
    pub even: Vec<usize>,
    /// The axes that some boundary mirrors.
    mirrors: Vec<usize>,
}

impl<const D: usize> VelocitySet<D> {
    /// The set that `choice` names. `Auto` is fitted to `demand`, and so is any axis that
    /// `choice` leaves out.
    pub fn new(choice: &VelocityChoice, demand: &Demand) -> Self {
        let rule = |axis: usize| match choice {
            VelocityChoice::Auto { refinement } => auto::line(demand, axis, *refinement),
            _ if axis >= choice.axes() => auto::line(demand, axis, 1.0),
            VelocityChoice::Uniform { points, min, max } => {
                quadrature::uniform(points[axis], min[axis], max[axis])
            }
            VelocityChoice::GaussHermite { points } => quadrature::gauss_hermite(points[axis]),
        };
        match choice {
            VelocityChoice::Auto { refinement } if demand.dimension == 2 => {
                Self::tiled(auto::rings(demand, *refinement), demand.mirrors.clone())
            }
            _ => Self::product(rule, Vec::new(), demand.mirrors.clone()),
        }
    }

    /// The product of a rule for each axis. Those of the `even` axes cover the positive half.
    pub fn product(rule: impl Fn(usize) -> Rule, even: Vec<usize>, mirrors: Vec<usize>) -> Self {
        let mut nodes = quadrature::product(rule);
        nodes
            .iter_mut()
            .for_each(|node| node.weight *= f64::from(1 << even.len()));
        Self {
            even,
            ..Self::tiled(nodes, mirrors)
        }
    }

    /// The velocities in the first `dimension` directions that no other outruns, in any direction
    /// of a fine fan.
    pub fn outermost(&self, dimension: usize) -> Vec<Vec3> {
        let velocities = || {
            self.tiles.iter().flat_map(|tile| {
                (0..TILE).map(|lane| {
                    Vec3::from_fn(|axis, _| {
                        if axis < dimension {
                            tile.velocity[axis].0[lane]
                        } else {
                            0.0
                        }
                    })
                })
            })
        };
        let farthest = |step: u32| {
            let (sin, cos) = ((f64::from(step) + 0.5) * TAU / 64.0).sin_cos();
            velocities().max_by(|a, b| (a.x * cos + a.y * sin).total_cmp(&(b.x * cos + b.y * sin)))
        };
        let mut outermost: Vec<Vec3> = (0..64).filter_map(farthest).collect();
        outermost.dedup();
        outermost
    }

    /// `nodes` must be symmetric in each of `mirrors`.
    fn tiled(mut nodes: Vec<Node<D>>, mirrors: Vec<usize>) -> Self {
        let count = nodes.len();
        let reach = nodes
            .iter()
            .flat_map(|node| node.velocity)
            .fold(0.0, |most, u| u.abs().max(most));
        // Keep one side of each mirror. A node on the mirror is shared with its own image.
        for &axis in &mirrors {
            nodes.retain_mut(|node| {
                if node.velocity[axis].abs() < 1e-6 * reach {
                    node.velocity[axis] = 0.0;
                    node.weight *= 0.5;
                }
                node.velocity[axis] >= 0.0
            });
        }
        nodes.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));

        let mut tiles = Vec::new();
        for chunk in nodes.chunks(TILE) {
            let first = tiles.len();
            tiles.push(Tile::of(chunk));
            for &axis in &mirrors {
                for original in first..tiles.len() {
                    tiles.push(tiles[original].mirrored(axis));
                }
            }
        }
        Self {
            tiles,
            count,
            even: Vec::new(),
            mirrors,
        }
    }

    /// The number of tiles in a block.
    pub fn block(&self) -> usize {
        1 << self.mirrors.len()
    }

    /// What to XOR with a tile's place in its block, to find its image in a mirror normal to `axis`.
    pub fn mirror_bit(&self, axis: usize) -> usize {
        self.mirrors
            .iter()
            .position(|&mirror| mirror == axis)
            .map_or(0, |place| 1 << place)
    }
}

impl<const D: usize> Tile<D> {
    /// `nodes` are in order of their bearing.
    fn of(nodes: &[Node<D>]) -> Self {
        let row = |value: &dyn Fn(&Node<D>) -> f64| {
            Row(std::array::from_fn(|lane| {
                value(&nodes[lane.min(nodes.len() - 1)])
            }))
        };
        let mut weight = row(&|node| node.weight);
        weight.0[nodes.len()..].fill(0.0);
        let velocity: [Row; D] = std::array::from_fn(|axis| row(&|node| node.velocity[axis]));
        let moving = || {
            nodes
                .iter()
                .filter(|node| super::vector(&node.velocity).xy().amax() > 0.0)
        };
        let edges = moving().next().zip(moving().next_back());
        Self {
            edges: edges
                .filter(|(first, last)| bearing(last) - bearing(first) < 3.0)
                .map(|(first, last)| [first.velocity, last.velocity]),
            mean: velocity.map(|row| row.0.iter().sum::<f64>() / TILE as f64),
            velocity,
            weight,
        }
    }

    fn mirrored(&self, axis: usize) -> Self {
        let mut image = self.clone();
        image.velocity[axis].0 = self.velocity[axis].0.map(|u| -u);
        for velocity in image.edges.iter_mut().flatten().chain([&mut image.mean]) {
            velocity[axis] *= -1.0;
        }
        image
    }

    /// Whether any of the tile's molecules may move along `normal`, which lies in the xy plane.
    #[inline(always)]
    pub fn crosses(&self, normal: &[f64; D]) -> bool {
        match &self.edges {
            Some([first, last]) => along(first, normal) > 0.0 || along(last, normal) > 0.0,
            None => true,
        }
    }

    /// The mean of u·n.
    pub fn drift(&self, normal: &[f64; D]) -> f64 {
        along(&self.mean, normal)
    }
}

#[inline(always)]
fn along<const D: usize>(velocity: &[f64; D], normal: &[f64; D]) -> f64 {
    let mut sum = 0.0;
    for axis in 0..D {
        sum += velocity[axis] * normal[axis];
    }
    sum
}

/// The direction of a velocity in the xy plane.
fn bearing<const D: usize>(node: &Node<D>) -> f64 {
    let velocity = super::vector(&node.velocity);
    velocity.y.atan2(velocity.x)
}
