//! Rasterises polygons: finds the one that each pixel shows. After that, a picture costs the same
//! on any size of mesh.

use crate::base::Vec3;
use crate::io::read::Cells;

/// How far outside a triangle, in barycentric coordinates, a pixel still belongs to it. This closes
/// the gaps that round-off would leave between triangles.
const EDGE_TOLERANCE: f64 = 1e-9;

/// The point of a polygon that a pixel shows. It lies in the triangle between the centre and two
/// corners, whose barycentric `weights` it has.
#[derive(Clone, Copy)]
pub struct Hit {
    pub polygon: u32,
    corners: [u32; 2],
    weights: [f32; 2],
    /// The distance towards the viewer.
    pub depth: f64,
}

/// A continuous field, interpolated linearly between the value at each polygon's centre and
/// distance-weighted means at its corners.
pub struct Interpolant {
    centers: Vec<f64>,
    corners: Vec<f64>,
}

impl Interpolant {
    pub fn new(polygons: &Cells, centers: Vec<f64>) -> Self {
        let mut sums = vec![[0.0; 2]; polygons.points.len()];
        for (polygon, value) in centers.iter().enumerate() {
            let center = polygons.center(polygon);
            for &corner in polygons.corners(polygon) {
                let distance = (polygons.points[corner as usize] - center).norm();
                let (weight, [sum, total]) =
                    (1.0 / distance.max(1e-100), &mut sums[corner as usize]);
                *sum += weight * value;
                *total += weight;
            }
        }
        Self {
            corners: sums.iter().map(|[sum, total]| sum / total).collect(),
            centers,
        }
    }

    #[inline]
    pub fn at(&self, hit: &Hit) -> f64 {
        let own = self.centers[hit.polygon as usize];
        let change = |end: usize| {
            f64::from(hit.weights[end]) * (self.corners[hit.corners[end] as usize] - own)
        };
        own + change(0) + change(1)
    }
}

/// What each pixel shows, row by row from the top.
pub struct Raster {
    pub width: usize,
    pub height: usize,
    hits: Vec<Option<Hit>>,
}

impl Raster {
    /// Rasterises the box from `low` to `high`. Where polygons overlap, the nearest is shown.
    pub fn new(polygons: &Cells, [low, high]: [Vec3; 2], [width, height]: [usize; 2]) -> Self {
        let mut raster = Self {
            width,
            height,
            hits: vec![None; width * height],
        };
        // The centres of the pixels are at whole numbers.
        let pixel = |point: Vec3| {
            let x = (point.x - low.x) / (high.x - low.x) * width as f64;
            let y = (high.y - point.y) / (high.y - low.y) * height as f64;
            Vec3::new(x - 0.5, y - 0.5, point.z)
        };
        for polygon in 0..polygons.count() {
            let (center, corners) = (pixel(polygons.center(polygon)), polygons.corners(polygon));
            for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let end = |corner: u32| pixel(polygons.points[corner as usize]);
                let ends = [end(from), end(to)];
                raster.fill(polygon as u32, [from, to], center, ends);
            }
        }
        raster
    }

    /// Fills the triangle between `center` and `ends`, a row at a time.
    fn fill(&mut self, polygon: u32, corners: [u32; 2], center: Vec3, ends: [Vec3; 2]) {
        let whole = |from: f64, to: f64, count: usize| {
            from.ceil() as usize..((to + 1.0) as usize).min(count)
        };
        let (a, b) = (ends[0] - center, ends[1] - center);
        let area = a.x * b.y - a.y * b.x;
        if !area.is_normal() {
            return;
        }
        let (top, bottom) = (a.y.min(b.y).min(0.0), a.y.max(b.y).max(0.0));
        for row in whole(
            center.y + top - EDGE_TOLERANCE,
            center.y + bottom + EDGE_TOLERANCE,
            self.height,
        ) {
            // Along the row, each of the three weights is start + slope · (x − center.x).
            let y = row as f64 - center.y;
            let first = [-y * b.x / area, b.y / area];
            let second = [y * a.x / area, -a.y / area];
            let third = [1.0 - first[0] - second[0], -first[1] - second[1]];
            let (mut left, mut right) = (f64::NEG_INFINITY, f64::INFINITY);
            for [start, slope] in [first, second, third] {
                let root = center.x - (start + EDGE_TOLERANCE) / slope;
                if slope > 0.0 {
                    left = left.max(root);
                } else if slope < 0.0 {
                    right = right.min(root);
                }
            }
            for column in whole(left, right, self.width) {
                let x = column as f64 - center.x;
                let weights = [first[0] + first[1] * x, second[0] + second[1] * x];
                let depth = center.z + weights[0] * a.z + weights[1] * b.z;
                let seen = &mut self.hits[row * self.width + column];
                if seen.is_none_or(|seen| seen.depth < depth) {
                    *seen = Some(Hit {
                        polygon,
                        corners,
                        weights: [weights[0] as f32, weights[1] as f32],
                        depth,
                    });
                }
            }
        }
    }

    #[inline]
    pub fn hit(&self, column: usize, row: usize) -> Option<&Hit> {
        let is_inside = column < self.width && row < self.height;
        is_inside.then(|| self.hits[row * self.width + column].as_ref())?
    }

    /// A colour for each pixel, from what it shows and what its neighbours to the right and below
    /// show.
    pub fn paint(&self, colour: impl Fn(Option<&Hit>, [Option<&Hit>; 2]) -> u8) -> Vec<u8> {
        let mut pixels = vec![0; self.hits.len()];
        let row = |index: usize| &self.hits[index * self.width..][..self.width];
        for (index, painted) in pixels.chunks_exact_mut(self.width).enumerate() {
            let (own, below) = (row(index), row((index + 1).min(self.height - 1)));
            for (column, pixel) in painted.iter_mut().enumerate() {
                let right = &own[(column + 1).min(self.width - 1)];
                *pixel = colour(
                    own[column].as_ref(),
                    [right.as_ref(), below[column].as_ref()],
                );
            }
        }
        pixels
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIT: [Vec3; 2] = [Vec3::new(0.0, 0.0, 0.0), Vec3::new(1.0, 1.0, 0.0)];

    /// `count` by `count` squares that fill the unit square.
    fn squares(count: u32) -> Cells {
        let (mut cells, side) = (Cells::default(), count + 1);
        let point = |place: u32| {
            Vec3::new((place % side).into(), (place / side).into(), 0.0) / f64::from(count)
        };
        cells.points = (0..side * side).map(point).collect();
        for first in (0..count * count).map(|cell| cell + cell / count) {
            cells.add([first, first + 1, first + side + 1, first + side]);
        }
        cells
    }

    #[test]
    fn every_pixel_sees_the_cell_under_it_whether_cells_are_larger_or_smaller() {
        for (count, pixels) in [(4, 64), (10, 25), (201, 20)] {
            let cells = squares(count);
            let raster = Raster::new(&cells, UNIT, [pixels; 2]);
            for (column, row) in (0..pixels * pixels).map(|place| (place % pixels, place / pixels))
            {
                let hit = raster.hit(column, row).expect("there is a hole");
                let [x, y] =
                    [column, pixels - 1 - row].map(|place| (place as f64 + 0.5) / pixels as f64);
                let offset = cells.center(hit.polygon as usize) - Vec3::new(x, y, 0.0);
                assert!(offset.amax() * f64::from(count) < 0.500_001);
            }
        }
    }

    #[test]
    fn a_linear_field_is_exact_away_from_the_edge() {
        let cells = squares(8);
        let field = |point: Vec3| 2.0 * point.x - 3.0 * point.y;
        let interpolant = Interpolant::new(
            &cells,
            (0..64).map(|cell| field(cells.center(cell))).collect(),
        );
        let raster = Raster::new(&cells, UNIT, [100; 2]);
        let found = interpolant.at(raster.hit(33, 70).unwrap());
        assert!((found - field(Vec3::new(0.335, 0.295, 0.0))).abs() < 1e-6);
    }

    #[test]
    fn the_nearer_of_two_polygons_hides_the_other() {
        let mut cells = Cells::default();
        for depth in [1.0, 3.0, 2.0] {
            let first = cells.points.len() as u32;
            cells
                .points
                .extend([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|[x, y]| Vec3::new(x, y, depth)));
            cells.add(first..first + 3);
        }
        let raster = Raster::new(&cells, UNIT, [10; 2]);
        assert_eq!(raster.hit(1, 8).map(|hit| hit.polygon), Some(1));
        assert!(raster.hit(8, 1).is_none());
    }
}
