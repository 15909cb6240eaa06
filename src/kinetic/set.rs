//! A velocity set, cut into tiles.

use super::quadrature::{self, Node};
use super::{Demand, Row, TILE, VelocityChoice, auto};

/// Velocities that point nearly the same way. A short tile is filled up with weightless copies.
#[derive(Clone, Debug)]
pub struct Tile<const D: usize> {
    pub velocity: [Row; D],
    pub weight: Row,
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
    /// The axes that some boundary mirrors.
    mirrors: Vec<usize>,
}

impl<const D: usize> VelocitySet<D> {
    /// The set that `choice` names. `Auto` is fitted to `demand`.
    pub fn new(choice: &VelocityChoice, demand: &Demand) -> Self {
        let nodes: Vec<Node<D>> = match choice {
            VelocityChoice::Auto { refinement } => auto::nodes(demand, *refinement),
            VelocityChoice::Uniform { points, min, max } => {
                quadrature::product(|axis| quadrature::uniform(points[axis], min[axis], max[axis]))
            }
            VelocityChoice::GaussHermite { points } => {
                quadrature::product(|axis| quadrature::gauss_hermite(points[axis]))
            }
        };
        Self::tiled(nodes, demand.mirrors.clone())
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
        let bearing = |node: &Node<D>| {
            let velocity = super::vector(&node.velocity);
            velocity.y.atan2(velocity.x)
        };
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
    fn of(nodes: &[Node<D>]) -> Self {
        let row = |value: &dyn Fn(&Node<D>) -> f64| {
            Row(std::array::from_fn(|lane| {
                value(&nodes[lane.min(nodes.len() - 1)])
            }))
        };
        let mut weight = row(&|node| node.weight);
        weight.0[nodes.len()..].fill(0.0);
        Self {
            velocity: std::array::from_fn(|axis| row(&|node| node.velocity[axis])),
            weight,
        }
    }

    fn mirrored(&self, axis: usize) -> Self {
        let mut image = self.clone();
        image.velocity[axis].0 = self.velocity[axis].0.map(|u| -u);
        image
    }

    /// The least and the greatest u·n in the tile, and their mean.
    pub fn span(&self, normal: &[f64; D]) -> Span {
        let mut span = Span {
            least: f64::INFINITY,
            greatest: f64::NEG_INFINITY,
            mean: 0.0,
        };
        for lane in 0..TILE {
            let speed: f64 = (0..D)
                .map(|axis| self.velocity[axis].0[lane] * normal[axis])
                .sum();
            span.least = if speed < span.least {
                speed
            } else {
                span.least
            };
            span.greatest = if speed > span.greatest {
                speed
            } else {
                span.greatest
            };
            span.mean += speed / TILE as f64;
        }
        span
    }
}

/// How a tile's velocities cross a face.
pub struct Span {
    pub least: f64,
    pub greatest: f64,
    pub mean: f64,
}
