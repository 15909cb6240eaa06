//! Interpolation among velocities that lie on no grid.

use crate::base::{Vec3, sort};
use nalgebra::{SMatrix, SVector};

/// How many nodes an interpolation uses: on a spherical shell, and in a set with no shells.
const NEAREST: [usize; 2] = [9, 18];
/// Speeds that differ by less than this share are those of one shell.
const ALIKE: f64 = 1e-9;
/// Weights whose sizes add up to more than this would amplify the jumps in a distribution.
const WILDEST: f64 = 2.0;

type Basis = SVector<f64, 10>;

/// Velocities with their places, by rising speed.
pub struct Scattered {
    nodes: Vec<(f64, Vec3, u32)>,
    /// Whether the velocities lie on spheres round u = 0. A mirror keeps a molecule on its own sphere.
    in_shells: bool,
}

impl Scattered {
    pub fn new(nodes: impl Iterator<Item = (Vec3, u32)>) -> Self {
        let mut nodes: Vec<_> = nodes.map(|(u, place)| (u.norm(), u, place)).collect();
        sort::by_real(&mut nodes, |node| node.0);
        let shells = nodes.chunk_by(|a, b| b.0 - a.0 < ALIKE * b.0).count();
        Self {
            in_shells: shells * shells < 2 * nodes.len(),
            nodes,
        }
    }

    /// The nodes near `point`, with their offsets from it, nearest first.
    fn nearest(&self, point: &Vec3) -> Vec<(Vec3, u32)> {
        let (speed, most) = (point.norm(), NEAREST[usize::from(!self.in_shells)]);
        let below = |speed: f64| self.nodes.partition_point(|node| node.0 < speed);
        let range = match self.in_shells {
            true => below((1.0 - ALIKE) * speed)..below((1.0 + ALIKE) * speed),
            false => 0..self.nodes.len(),
        };
        let mut near: Vec<_> = self.nodes[range]
            .iter()
            .map(|node| (node.1 - point, node.2))
            .collect();
        let order =
            |a: &(Vec3, u32), b: &(Vec3, u32)| a.0.norm_squared().total_cmp(&b.0.norm_squared());
        if near.len() > most {
            near.select_nth_unstable_by(most, order);
            near.truncate(most);
        }
        sort::by_real(&mut near, |node| node.0.norm_squared());
        near
    }

    /// The interpolation weights at `point`, from a quadratic fitted to the nearest nodes. Where those
    /// nodes lie to one side, the fit falls back to a plane, and then to their mean. Far from all nodes
    /// the list is empty.
    pub fn weights_at(&self, point: &Vec3) -> Vec<(u32, f64)> {
        let near = self.nearest(point);
        let Some(&(first, place)) = near.first() else {
            return Vec::new();
        };
        let spacing = near
            .iter()
            .take(4)
            .map(|node| (node.0 - first).norm())
            .fold(0.0, f64::max);
        if first.norm() <= ALIKE * point.norm() || spacing == 0.0 {
            return vec![(place, 1.0)];
        }
        if first.norm() > 1.5 * spacing {
            return Vec::new();
        }
        let terms = |&(offset, _): &(Vec3, u32)| {
            let [x, y, z] = (offset / spacing).into();
            let weight = ((1e-3 + first.norm_squared() / spacing.powi(2))
                / (1e-3 + x * x + y * y + z * z))
                .powi(2);
            (
                weight,
                Basis::from([1.0, x, y, z, x * x, y * y, z * z, x * y, y * z, z * x]),
            )
        };
        let terms: Vec<_> = near.iter().map(terms).collect();
        let normal: SMatrix<f64, 10, 10> = terms
            .iter()
            .map(|(weight, basis)| *weight * basis * basis.transpose())
            .sum();
        let fitted = |[slopes, curvatures]: [f64; 2]| {
            let ridge =
                Basis::from_fn(|term, _| [0.0, slopes, curvatures][term.div_ceil(3).min(2)]);
            let ridge = SMatrix::from_diagonal(&(ridge * terms[terms.len() / 2].0));
            let constant = (normal + ridge).cholesky()?.solve(&Basis::ith(0, 1.0));
            let weights: Vec<f64> = terms
                .iter()
                .map(|(weight, basis)| weight * basis.dot(&constant))
                .collect();
            (weights.iter().map(|weight| weight.abs()).sum::<f64>() < WILDEST).then_some(weights)
        };
        match [[1e-6, 1e-3], [1e-2, 1e3], [1e3, 1e3]]
            .into_iter()
            .find_map(fitted)
        {
            Some(weights) => near.iter().map(|node| node.1).zip(weights).collect(),
            None => vec![(place, 1.0)],
        }
    }
}
