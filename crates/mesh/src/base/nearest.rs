//! Spatial search: the nearest point, the boxes that hold a point, and the pairing of two sets of points.

use super::vector::Vec3;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use std::cell::LazyCell;

/// Coordinates are limited to this size, so that no distance or volume in the tree overflows.
const FARTHEST: f64 = 1e100;

/// An R-tree of boxes with sides along the axes, each known by its index. A point is a box of no size.
///
/// This is the only user of `rstar`, so that its generic code is compiled once.
pub struct BoxTree(RTree<GeomWithData<Rectangle<[f64; 3]>, u32>>);

/// The coordinates of `point` within [`FARTHEST`]. A damaged file may give any, even NaN.
fn limited(point: &Vec3) -> [f64; 3] {
    let limit = |x: f64| {
        if x.is_nan() {
            FARTHEST
        } else {
            x.clamp(-FARTHEST, FARTHEST)
        }
    };
    [point.x, point.y, point.z].map(limit)
}

impl BoxTree {
    /// Each box is given by its lowest and its highest corner.
    pub fn new(boxes: &[(Vec3, Vec3)]) -> Self {
        let item = |((low, high), index)| {
            GeomWithData::new(
                Rectangle::from_corners(limited(&low), limited(&high)),
                index,
            )
        };
        Self(RTree::bulk_load(
            boxes.iter().copied().zip(0..).map(item).collect(),
        ))
    }

    pub fn of_points(points: &[Vec3]) -> Self {
        Self::new(
            &points
                .iter()
                .map(|&point| (point, point))
                .collect::<Vec<_>>(),
        )
    }

    /// The lowest and the highest corner of the box that holds all the others.
    pub fn bounds(&self) -> (Vec3, Vec3) {
        let envelope = self.0.root().envelope();
        (envelope.lower().into(), envelope.upper().into())
    }

    /// The index of the box nearest to `target`. It is 0 if the tree is empty.
    pub fn nearest(&self, target: &Vec3) -> usize {
        self.0
            .nearest_neighbor(limited(target))
            .map_or(0, |item| item.data as usize)
    }

    /// The indices of the boxes that hold `point`, their sides included, in no particular order.
    pub fn containing(&self, point: &Vec3) -> Vec<u32> {
        self.0
            .locate_all_at_point(limited(point))
            .map(|item| item.data)
            .collect()
    }
}

/// For each of `points`, the index of the same point among as many `others`, each of which is used once.
///
/// `slack` gives the distance allowed from each of `others`. The error is the first point with no match.
pub fn pair(
    points: &[Vec3],
    others: &[Vec3],
    slack: impl Fn(usize) -> f64,
) -> Result<Vec<u32>, Vec3> {
    let tree = LazyCell::new(|| BoxTree::of_points(others));
    let mut taken = vec![false; others.len()];
    let find_match = |(index, point): (usize, &Vec3)| {
        let fits = |&other: &usize| {
            let is_near = |at: &Vec3| (at - point).amax() <= slack(other);
            others.get(other).is_some_and(is_near) && !taken[other]
        };
        let same = Some(index).filter(fits);
        let other = same.or_else(|| Some(tree.nearest(point)).filter(fits));
        let other = other.ok_or(*point)?;
        taken[other] = true;
        Ok(other as u32)
    };
    points.iter().enumerate().map(find_match).collect()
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
        let tree = BoxTree::of_points(&points);
        for target in cloud(200, 2.5) {
            let distances = points.iter().map(|point| (point - target).norm());
            let least = distances.fold(f64::INFINITY, f64::min);
            assert_eq!((points[tree.nearest(&target)] - target).norm(), least);
        }
    }

    #[test]
    fn coincident_points_in_a_plane_and_senseless_ones_are_searched_too() {
        let mut points = vec![Vec3::x(); 100];
        points.extend([Vec3::y(), Vec3::repeat(f64::MAX), Vec3::repeat(f64::NAN)]);
        let tree = BoxTree::of_points(&points);
        assert_eq!(tree.nearest(&Vec3::new(0.4, 0.6, 0.0)), 100);
        assert!(tree.nearest(&Vec3::repeat(f64::INFINITY)) > 100);
        assert_eq!(tree.containing(&Vec3::x()).len(), 100);
    }

    #[test]
    fn points_are_paired_in_any_order_and_only_once() {
        let points = cloud(4, 1.0);
        let others = [2, 1, 3, 0].map(|index| points[index]);
        assert_eq!(pair(&points, &others, |_| 0.0), Ok(vec![3, 1, 0, 2]));
        assert_eq!(pair(&[points[2]; 4], &others, |_| 0.0), Err(points[2]));
    }
}
