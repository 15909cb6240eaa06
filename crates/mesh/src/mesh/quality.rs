//! How far a mesh is from equal, square cells.

use super::{Across, Cell, Face, Mesh, Shape};
use crate::base::Vec3;

/// One measure of quality, over all cells or all faces between two.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    pub mean: f64,
    pub worst: f64,
    /// Where it is worst.
    pub at: Vec3,
}

impl Measure {
    fn of(values: impl Iterator<Item = (f64, Vec3)> + Clone) -> Option<Self> {
        let (worst, at) = values.clone().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let (count, sum) = values.fold((0.0, 0.0), |(count, sum), (v, _)| (count + 1.0, sum + v));
        Some(Self {
            mean: sum / count,
            worst,
            at,
        })
    }
}

impl Shape {
    pub fn plural(self) -> &'static str {
        match self {
            Shape::Line => "lines",
            Shape::Triangle => "triangles",
            Shape::Quadrilateral => "quadrilaterals",
            Shape::Tetrahedron => "tetrahedra",
            Shape::Pyramid => "pyramids",
            Shape::Prism => "prisms",
            Shape::Hexahedron => "hexahedra",
        }
    }
}

impl Mesh {
    /// The count of each kind of cell that it has.
    pub fn census(&self) -> Vec<(Shape, usize)> {
        let mut census: Vec<(Shape, usize)> = Vec::new();
        for cell in &self.cells {
            match census.iter_mut().find(|(shape, _)| *shape == cell.shape) {
                Some((_, count)) => *count += 1,
                None => census.push((cell.shape, 1)),
            }
        }
        census.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        census
    }

    /// How far `cell` reaches along a unit `direction`.
    pub fn depth(&self, cell: &Cell, direction: &Vec3) -> f64 {
        let heights = cell.nodes.iter().map(|&node| self.nodes[node as usize]);
        let heights = heights.map(|point| (point - cell.center).dot(direction));
        heights.clone().fold(0.0, f64::max) - heights.fold(0.0, f64::min)
    }

    /// The greatest depth of a cell behind one of its faces, over the least.
    pub fn aspect_ratio(&self) -> Option<Measure> {
        Measure::of(self.cells.iter().map(|cell| {
            let faces = cell.faces.iter();
            let depths = faces.map(|&face| self.depth(cell, &self[face].normal));
            let least = depths.clone().fold(f64::INFINITY, f64::min);
            (depths.fold(0.0, f64::max) / least, cell.center)
        }))
    }

    /// The angle in degrees between a face's normal and the line through the centres of its cells.
    pub fn non_orthogonality(&self) -> Option<Measure> {
        self.between_cells(|face, left, right| {
            let line = right.center + face.shift - left.center;
            let across = face.normal.cross(&line).norm();
            across.atan2(face.normal.dot(&line)).to_degrees()
        })
    }

    /// The depth of the deeper cell at a face, over that of the other.
    pub fn size_jump(&self) -> Option<Measure> {
        self.between_cells(|face, left, right| {
            let ratio = self.depth(left, &face.normal) / self.depth(right, &face.normal);
            ratio.max(1.0 / ratio)
        })
    }

    fn between_cells(&self, value: impl Fn(&Face, &Cell, &Cell) -> f64) -> Option<Measure> {
        Measure::of(self.faces.iter().filter_map(|face| match face.across {
            Across::Cell(other) => {
                Some((value(face, &self[face.owner], &self[other]), face.center))
            }
            Across::Boundary(_) => None,
        }))
    }
}
