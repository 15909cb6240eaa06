//! What a picture is drawn from: the cells of a 2-D mesh, or a cut through a 3-D one.

use super::stored::StoredResults;
use crate::base::Vec3;
use crate::io::markup::number;
use crate::io::read::Cells;
use std::collections::HashMap;
use std::fmt;

/// How far a plane is moved off the nodes that it would pass through, as a fraction of the size of
/// the mesh.
const PLANE_OFFSET: f64 = 1e-7;

/// The lowest and the highest corner of the box round `points`.
pub fn bounds(points: &[Vec3]) -> [Vec3; 2] {
    let first = points.first().copied().unwrap_or_default();
    points.iter().fold([first; 2], |[low, high], point| {
        [low.inf(point), high.sup(point)]
    })
}

/// Polygons in the plane of a picture. Their z is the distance towards the viewer.
#[derive(Default)]
pub struct Slice {
    pub polygons: Cells,
    /// The index of the cell or the face that each polygon shows.
    pub sources: Vec<usize>,
}

impl Slice {
    /// All the cells of a 2-D mesh.
    pub fn whole(cells: &Cells) -> Self {
        let mut polygons = cells.clone();
        polygons.points.iter_mut().for_each(|point| point.z = 0.0);
        Self {
            sources: (0..cells.count()).collect(),
            polygons,
        }
    }

    /// The section of each cell that `plane` cuts.
    pub fn cut(cells: &Cells, plane: &Plane) -> Self {
        let (mut slice, mut crossings) = (Self::default(), HashMap::new());
        for cell in (0..cells.count()).filter(|&cell| plane.cuts(cells, cell)) {
            let (corners, points) = (cells.corners(cell), &mut slice.polygons.points);
            let mut section = Vec::new();
            for edge in edges(corners.len()) {
                let [a, b] = edge.map(|end| corners[end]);
                let [from, to] = [a, b].map(|corner| cells.points[corner as usize]);
                let [start, end] = [from, to].map(|point| plane.height(point));
                if (start > 0.0) != (end > 0.0) {
                    section.push(*crossings.entry((a.min(b), a.max(b))).or_insert_with(|| {
                        points.push(plane.flatten(from.lerp(&to, start / (start - end))));
                        points.len() as u32 - 1
                    }));
                }
            }
            let at = |corner: u32| points[corner as usize];
            let center =
                section.iter().map(|&corner| at(corner)).sum::<Vec3>() / section.len() as f64;
            let angle = |&corner: &u32| (at(corner).y - center.y).atan2(at(corner).x - center.x);
            section.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
            slice.polygons.add(section);
            slice.sources.push(cell);
        }
        slice
    }

    /// The value of each polygon, given a value for each cell or face.
    pub fn pick<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.sources.iter().map(|&source| values[source]).collect()
    }
}

/// The edges of a tetrahedron, a pyramid, a prism or a hexahedron, by its number of corners.
#[rustfmt::skip]
fn edges(corners: usize) -> &'static [[usize; 2]] {
    match corners {
        4 => &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
        5 => &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
        6 => &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
        _ => &[[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4],
               [0, 4], [1, 5], [2, 6], [3, 7]],
    }
}

/// A plane on which one coordinate has the value `level`.
pub struct Plane {
    /// The axis that it is normal to.
    pub normal: usize,
    level: f64,
    offset: f64,
}

impl Plane {
    /// The plane most nearly parallel to the stream, through the middle of the walls. Walls that
    /// touch just one side of the mesh are half a body, and then the plane lies along that side.
    pub fn through(stored: &StoredResults) -> Self {
        let (cells, walls) = (&stored.cells, &stored.walls.faces.points);
        let [low, high] = bounds(&cells.points);
        let size = high - low;
        let share = match stored.has_stream() {
            true => Vec3::from(stored.summary.flow.velocity).abs().normalize(),
            false => size / size.max(),
        };
        let least = share.min();
        let normal = (0..3)
            .rev()
            .find(|&axis| share[axis] <= least + 0.1)
            .unwrap_or(2);

        let [from, to] = bounds(if walls.is_empty() {
            &cells.points
        } else {
            walls
        })
        .map(|end| end[normal]);
        let offset = PLANE_OFFSET * size[normal];
        let (level, offset) = match (from - low[normal] < offset, high[normal] - to < offset) {
            (true, false) => (from, offset),
            (false, true) => (to, -offset),
            _ => (0.5 * (from + to), offset),
        };
        // A mesh of a curved body is seldom quite symmetric.
        let is_central = level.abs() < 0.01 * (to - from) && from < 0.0 && to > 0.0;
        let level = if is_central { 0.0 } else { level };
        let plane = Self {
            normal,
            level,
            offset,
        };
        match (0..cells.count()).any(|cell| plane.cuts(cells, cell)) {
            true => plane,
            false => Self {
                level: cells.center(0)[normal],
                offset: 0.0,
                ..plane
            },
        }
    }

    /// The axes that run to the right and upwards in its picture.
    pub fn axes(&self) -> [usize; 2] {
        [[2, 1], [0, 2], [0, 1]][self.normal]
    }

    /// A position or a velocity in the axes of the picture.
    pub fn flatten(&self, vector: Vec3) -> Vec3 {
        let [right, up] = self.axes();
        Vec3::new(vector[right], vector[up], 0.0)
    }

    fn height(&self, point: Vec3) -> f64 {
        point[self.normal] - self.level - self.offset
    }

    pub fn cuts(&self, cells: &Cells, cell: usize) -> bool {
        let above = cells
            .outline(cell)
            .filter(|&point| self.height(point) > 0.0)
            .count();
        above != 0 && above != cells.corners(cell).len()
    }
}

impl fmt::Display for Plane {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "{} = {} m",
            ["x", "y", "z"][self.normal],
            number(self.level, 4)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The area of a cut through one cell, by the shoelace formula, which also checks that the
    /// corners are in order.
    fn area_of_section(corners: &[[f64; 3]], normal: usize) -> f64 {
        let mut cells = Cells::default();
        cells.points = corners.iter().copied().map(Vec3::from).collect();
        cells.add(0..corners.len() as u32);
        let slice = Slice::cut(
            &cells,
            &Plane {
                normal,
                level: 0.25,
                offset: 0.0,
            },
        );
        let outline: Vec<Vec3> = slice.polygons.outline(0).collect();
        let sides = outline.iter().zip(outline.iter().cycle().skip(1));
        sides.map(|(from, to)| 0.5 * from.cross(to).z).sum()
    }

    #[test]
    fn sections_of_every_solid_have_their_exact_areas() {
        let [o, x, xy, y] = [[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
        let up = |[x, y, _]: [f64; 3]| [x, y, 1.0];
        for (corners, areas) in [
            (vec![o, x, y, up(o)], [0.28125; 3]),
            (vec![o, x, xy, y, up(o)], [0.46875, 0.46875, 0.5625]),
            (vec![o, x, y, up(o), up(x), up(y)], [0.75, 0.75, 0.5]),
            (vec![o, x, xy, y, up(o), up(x), up(xy), up(y)], [1.0; 3]),
        ] {
            assert_eq!(
                [0, 1, 2].map(|normal| area_of_section(&corners, normal)),
                areas
            );
        }
    }
}
