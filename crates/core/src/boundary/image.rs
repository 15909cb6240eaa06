//! The mirror image of a distribution in a face at any angle, by interpolation.

use super::scattered::Scattered;
use crate::base::{Vec3, sort};
use crate::velocity::{Reduced, SetView, TILE};
use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI};

/// A point this close to a node, as a share of the spacing, is on it.
const ON_NODE: f64 = 1e-9;

/// The place of a velocity in the set: its tile times [`TILE`], plus its lane.
type Place = u32;

/// For each velocity that enters by a face, the leaving velocities that surround its mirror image, with
/// their interpolation weights.
pub struct Image {
    starts: Vec<u32>,
    sources: Vec<(Place, f32)>,
}

impl Image {
    /// `normal` points out of the gas.
    pub fn new(set: &dyn SetView, normal: &Vec3) -> Self {
        let (lanes, is_solid) = (set.lanes(), set.directions() == 3);
        let velocities: Vec<Vec3> = lanes.iter().map(|lane| lane.0).collect();
        let grid = Grid::of(&velocities);
        let rings = (grid.is_none() && !is_solid).then(|| Rings::of(&velocities, normal));
        let scattered =
            (grid.is_none() && is_solid).then(|| scattered(&lanes, set.even_axes(), normal));
        let mut image = Self {
            starts: vec![0],
            sources: Vec::new(),
        };
        for velocity in &velocities {
            let across = velocity.dot(normal);
            if across < 0.0 {
                let from = velocity - 2.0 * across * normal;
                let leaves = |place: Place| velocities[place as usize].dot(normal) > 0.0;
                let sources = match (&grid, &rings, &scattered) {
                    (Some(grid), ..) => grid.weights_at(&from, leaves),
                    (_, Some(rings), _) => rings.weights_at(&from, normal),
                    (.., Some(nodes)) => nodes.weights_at(&from),
                    _ => Vec::new(),
                };
                image.sources.extend(
                    sources
                        .into_iter()
                        .map(|(place, weight)| (place, weight as f32)),
                );
            }
            image.starts.push(image.sources.len() as u32);
        }
        image
    }

    /// The value of `leaving` at the image of one velocity. It is zero for a velocity that does not enter
    /// the gas.
    #[inline]
    pub fn at<const M: usize>(&self, leaving: &[Reduced<M>], tile: usize, lane: usize) -> [f64; M] {
        let place = tile * TILE + lane;
        let mut value = [0.0; M];
        for &(from, weight) in
            &self.sources[self.starts[place] as usize..self.starts[place + 1] as usize]
        {
            let (tile, lane) = (from as usize / TILE, from as usize % TILE);
            for (value, row) in value.iter_mut().zip(&leaving[tile].0) {
                *value += f64::from(weight) * row.0[lane];
            }
        }
        value
    }
}

/// The velocities that leave by a face, with those that an even axis leaves out.
fn scattered(lanes: &[(Vec3, f64)], even: &[usize], normal: &Vec3) -> Scattered {
    let mut nodes = Vec::new();
    for (&(velocity, weight), place) in lanes.iter().zip(0..) {
        if weight > 0.0 && velocity.dot(normal) > 0.0 {
            for &axis in even {
                nodes.push((velocity - Vec3::ith(axis, 2.0 * velocity[axis]), place));
            }
            nodes.push((velocity, place));
        }
    }
    Scattered::new(nodes.into_iter())
}

/// The weights of Lagrange's polynomial at `x`, through at most `most` of the sorted `nodes` round
/// it. Just beyond the last node the value is that node's, and further out it is zero.
fn lagrange(nodes: &[f64], x: f64, most: usize) -> Vec<(usize, f64)> {
    if nodes.len() == 1 {
        return vec![(0, 1.0)];
    }
    let above = nodes
        .partition_point(|&node| node < x)
        .clamp(1, nodes.len() - 1);
    let step = nodes[above] - nodes[above - 1];
    match (x - nodes[above - 1]) / step {
        t if !(-1.0..=2.0).contains(&t) => return Vec::new(),
        t if t < ON_NODE => return vec![(above - 1, 1.0)],
        t if t > 1.0 - ON_NODE => return vec![(above, 1.0)],
        _ => {}
    }
    // A node beyond a much shorter or longer step would make the polynomial swing.
    let is_like = |low: usize| {
        most > 2
            && low + 1 < nodes.len()
            && (0.3..3.0).contains(&((nodes[low + 1] - nodes[low]) / step))
    };
    let first = above - 1 - usize::from(above >= 2 && is_like(above - 2));
    let used = first..=above + usize::from(is_like(above));
    let weight = |node: usize| {
        let others = used.clone().filter(|&other| other != node);
        others
            .map(|other| (x - nodes[other]) / (nodes[node] - nodes[other]))
            .product()
    };
    used.clone().map(|node| (node, weight(node))).collect()
}

/// A set that is the product of a rule for each axis.
struct Grid {
    axes: [Vec<f64>; 3],
    places: HashMap<[usize; 3], Place>,
}

impl Grid {
    fn of(velocities: &[Vec3]) -> Option<Self> {
        let axes = [0, 1, 2].map(|axis| {
            let mut points: Vec<f64> = velocities.iter().map(|velocity| velocity[axis]).collect();
            sort::by_real(&mut points, |&point| point);
            points.dedup();
            points
        });
        // On rings, nearly every velocity has components of its own.
        if axes.iter().map(Vec::len).product::<usize>() > 2 * velocities.len() {
            return None;
        }
        let index = |velocity: &Vec3| {
            [0, 1, 2].map(|axis| axes[axis].partition_point(|&point| point < velocity[axis]))
        };
        let places = velocities.iter().map(index).zip(0..).collect();
        Some(Self { axes, places })
    }

    /// The interpolation weights at `point`, which are cubic along each axis. An entering velocity lies
    /// beyond the jump that a wall makes in f. Where the cubic would need one, the weights are linear
    /// among the leaving velocities.
    fn weights_at(&self, point: &Vec3, leaves: impl Fn(Place) -> bool) -> Vec<(Place, f64)> {
        let nodes = |most: usize| {
            let [xs, ys, zs] = [0, 1, 2].map(|axis| lagrange(&self.axes[axis], point[axis], most));
            let mut nodes = Vec::new();
            for (x, y) in xs.iter().flat_map(|x| ys.iter().map(move |y| (x, y))) {
                for z in &zs {
                    let place = self.places.get(&[x.0, y.0, z.0]);
                    nodes.extend(place.map(|&place| (place, x.1 * y.1 * z.1)));
                }
            }
            nodes
        };
        let cubic = nodes(4);
        if cubic.iter().all(|&(place, _)| leaves(place)) {
            return cubic;
        }
        let mut linear = nodes(2);
        linear.retain(|&(place, _)| leaves(place));
        let total: f64 = linear.iter().map(|(_, weight)| weight).sum();
        linear.iter_mut().for_each(|(_, weight)| *weight /= total);
        linear
    }
}

/// The leaving half of each ring round u = 0, by rising radius. A mirror keeps a molecule on its ring.
struct Rings(Vec<Ring>);

struct Ring {
    radius: f64,
    /// The angle of each velocity from the face's normal, in rising order.
    angles: Vec<f64>,
    places: Vec<Place>,
}

fn angle(velocity: &Vec3, normal: &Vec3) -> f64 {
    normal.cross(velocity).z.atan2(normal.dot(velocity))
}

impl Rings {
    /// Radii that differ by less than this share are those of one ring.
    const ALIKE: f64 = 1e-9;

    fn of(velocities: &[Vec3], normal: &Vec3) -> Self {
        let polar =
            |(place, velocity): (Place, &Vec3)| (velocity.norm(), angle(velocity, normal), place);
        let mut nodes: Vec<_> = (0..).zip(velocities).map(polar).collect();
        nodes.retain(|node| node.1.abs() < FRAC_PI_2);
        sort::by_real(&mut nodes, |node| node.0);
        let ring = |nodes: &[(f64, f64, Place)]| {
            let mut nodes = nodes.to_vec();
            sort::by_real(&mut nodes, |node| node.1);
            nodes.dedup_by(|a, b| (a.1 - b.1).abs() < ON_NODE * PI);
            let (angles, places) = nodes.iter().map(|node| (node.1, node.2)).unzip();
            Ring {
                radius: nodes[0].0,
                angles,
                places,
            }
        };
        Self(
            nodes
                .chunk_by(|a, b| b.0 - a.0 < Self::ALIKE * b.0)
                .map(ring)
                .collect(),
        )
    }

    fn weights_at(&self, point: &Vec3, normal: &Vec3) -> Vec<(Place, f64)> {
        let radius = point.norm();
        let place = self
            .0
            .partition_point(|ring| ring.radius < (1.0 - Self::ALIKE) * radius);
        let Some(ring) = self
            .0
            .get(place)
            .filter(|ring| ring.radius < (1.0 + Self::ALIKE) * radius)
        else {
            return Vec::new();
        };
        let weights = lagrange(&ring.angles, angle(point, normal), 4).into_iter();
        weights
            .map(|(node, weight)| (ring.places[node], weight))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gas::Primitive;
    use crate::velocity::{Coverage, Parts, Row, VelocityChoice};

    /// The greatest error in the image of a drifting Gaussian, among the molecules that do not graze.
    fn error<const D: usize>(choice: &VelocityChoice, space: (usize, bool), normal: &Vec3) -> f64 {
        let velocity = Vec3::new(0.3, -0.2, 0.0);
        let coverage = Coverage {
            dimension: space.0,
            axisymmetric: space.1,
            emitted: vec![Primitive {
                density: 1.0,
                velocity,
                temperature: 1.0,
                scalars: Default::default(),
            }],
            ..Coverage::default()
        };
        let set = crate::velocity::generate::<D>(choice, &coverage);
        let f = |u: Vec3| (-(u - velocity).norm_squared()).exp();
        let at = |tile: usize, lane: usize| set.tiles[tile].at(lane);
        // The values at entering velocities must never be read.
        let value = |u: Vec3| if u.dot(normal) > 0.0 { f(u) } else { f64::NAN };
        let leaving: Vec<Reduced<1>> = (0..set.tiles.len())
            .map(|tile| Parts([Row(std::array::from_fn(|lane| value(at(tile, lane))))]))
            .collect();
        let (image, mut worst) = (Image::new(&set, normal), 0.0f64);
        for (tile, lane) in (0..set.tiles.len() * TILE).map(|place| (place / TILE, place % TILE)) {
            let (u, [found]) = (at(tile, lane), image.at(&leaving, tile, lane));
            assert!(found.is_finite());
            if u.dot(normal) < -1.2 {
                worst = worst.max((found - f(u - 2.0 * u.dot(normal) * normal)).abs());
            }
        }
        worst
    }

    #[test]
    fn every_kind_of_set_is_mirrored_closely_and_a_symmetric_one_exactly() {
        let lattice = VelocityChoice::Uniform {
            points: vec![28; 3],
            min: vec![-4.0; 3],
            max: vec![4.0; 3],
        };
        let gauss = VelocityChoice::GaussHermite {
            points: vec![28; 2],
        };
        // A cubic is off by at most 3h⁴/128 times the fourth derivative, which is 12, along each axis.
        let cubic = |step: f64| 2.0 * 12.0 * 3.0 / 128.0 * step.powi(4);
        let normal = Vec3::new(0.6, 0.8, 0.0);
        assert!(
            error::<2>(
                &VelocityChoice::Auto { refinement: 1.0 },
                (2, false),
                &normal
            ) < 1e-3
        );
        assert!(error::<2>(&gauss, (2, false), &normal) < cubic(0.37));
        assert!(error::<3>(&lattice, (2, false), &normal) < cubic(8.0 / 27.0));
        assert!(error::<2>(&gauss, (2, false), &Vec3::y()) < 1e-14);
        assert!(error::<3>(&gauss, (2, true), &normal) < cubic(0.37));
        let auto = VelocityChoice::Auto { refinement: 1.0 };
        for (choice, space) in [(&auto, (3, false)), (&auto, (2, true))] {
            let error = error::<3>(choice, space, &normal);
            assert!(error < 3e-3, "{choice:?}, {space:?}: {error}");
        }
    }
}
