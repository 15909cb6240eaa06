//! Finds saved cells, faces and velocities by where they are, whatever their order.

use crate::base::Vec3;
use std::cell::LazyCell;

/// A k-d tree. The middle point of each range of `nodes` parts the rest along its axis.
pub struct Nearest {
    nodes: Vec<Node>,
    bounds: (Vec3, Vec3),
}

struct Node {
    point: Vec3,
    place: u32,
    axis: usize,
}

fn bounds(nodes: &[Node]) -> (Vec3, Vec3) {
    let nothing = (Vec3::repeat(f64::INFINITY), Vec3::repeat(f64::NEG_INFINITY));
    nodes.iter().fold(nothing, |(low, high), node| {
        (low.inf(&node.point), high.sup(&node.point))
    })
}

fn arrange(nodes: &mut [Node]) {
    if nodes.len() > 1 {
        let (low, high) = bounds(nodes);
        let axis = (high - low).imax();
        let along = |a: &Node, b: &Node| a.point[axis].total_cmp(&b.point[axis]);
        let (lower, middle, upper) = nodes.select_nth_unstable_by(nodes.len() / 2, along);
        middle.axis = axis;
        arrange(lower);
        arrange(upper);
    }
}

/// `gaps` are the distances from `target` to the box of `nodes`, along each axis.
fn search(nodes: &[Node], target: &Vec3, mut gaps: Vec3, best: &mut (f64, u32)) {
    if nodes.is_empty() || gaps.norm_squared() >= best.0 {
        return;
    }
    let (lower, rest) = nodes.split_at(nodes.len() / 2);
    let (node, upper) = (&rest[0], &rest[1..]);
    let offset = target - node.point;
    if offset.norm_squared() < best.0 {
        *best = (offset.norm_squared(), node.place);
    }
    let [near, far] = match offset[node.axis] < 0.0 {
        true => [lower, upper],
        false => [upper, lower],
    };
    search(near, target, gaps, best);
    gaps[node.axis] = offset[node.axis];
    search(far, target, gaps, best);
}

impl Nearest {
    /// There must be at least one point.
    pub fn new(points: &[Vec3]) -> Self {
        let node = |(&point, place)| Node {
            point,
            place,
            axis: 0,
        };
        let mut nodes: Vec<Node> = points.iter().zip(0..).map(node).collect();
        arrange(&mut nodes);
        Self {
            bounds: bounds(&nodes),
            nodes,
        }
    }

    /// The lowest and the highest corner of the box that holds the points.
    pub fn bounds(&self) -> (Vec3, Vec3) {
        self.bounds
    }

    /// The place of the point nearest to `target`.
    pub fn to(&self, target: &Vec3) -> usize {
        let gaps = target - target.sup(&self.bounds.0).inf(&self.bounds.1);
        let mut best = (f64::INFINITY, 0);
        search(&self.nodes, target, gaps, &mut best);
        best.1 as usize
    }
}

/// For each of `points`, the place of its twin among as many `others`, whose `slack` says how far
/// off it may be. The error is the first point that has no twin of its own.
pub fn pair(
    points: &[Vec3],
    others: &[Vec3],
    slack: impl Fn(usize) -> f64,
) -> Result<Vec<u32>, Vec3> {
    let tree = LazyCell::new(|| Nearest::new(others));
    let mut taken = vec![false; others.len()];
    let twin = |(place, point): (usize, &Vec3)| {
        let fits = |&other: &usize| {
            let is_near = |at: &Vec3| (at - point).amax() <= slack(other);
            others.get(other).is_some_and(is_near) && !taken[other]
        };
        let same = Some(place).filter(fits);
        let other = same.or_else(|| Some(tree.to(point)).filter(fits));
        let other = other.ok_or(*point)?;
        taken[other] = true;
        Ok(other as u32)
    };
    points.iter().enumerate().map(twin).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cloud(count: u32, size: f64) -> Vec<Vec3> {
        let point = |n| Vec3::from([1.3, 7.7, 3.1].map(|k| size * (k * f64::from(n * n)).sin()));
        (0..count).map(point).collect()
    }

    #[test]
    fn the_tree_agrees_with_a_full_search_inside_and_outside_the_cloud() {
        let points = cloud(300, 1.0);
        let tree = Nearest::new(&points);
        for target in cloud(200, 2.5) {
            let distances = points.iter().map(|point| (point - target).norm());
            let least = distances.fold(f64::INFINITY, f64::min);
            assert_eq!((points[tree.to(&target)] - target).norm(), least);
        }
    }

    #[test]
    fn points_are_paired_in_any_order_and_only_once() {
        let points = cloud(4, 1.0);
        let others = [2, 1, 3, 0].map(|place| points[place]);
        assert_eq!(pair(&points, &others, |_| 0.0), Ok(vec![3, 1, 0, 2]));
        assert_eq!(pair(&[points[2]; 4], &others, |_| 0.0), Err(points[2]));
    }
}
