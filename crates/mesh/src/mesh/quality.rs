//! Mesh quality metrics: aspect ratio, non-orthogonality and size jump.

use super::{Across, Cell, Face, Mesh, Shape};
use crate::base::{Vec3, sort};

/// The statistics of one metric, over all cells or all interior faces.
#[derive(Clone, Copy, Debug)]
pub struct Metric {
    pub mean: f64,
    pub worst: f64,
    /// The position of the worst value.
    pub at: Vec3,
}

impl Metric {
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

/// The number of cells of each shape in the mesh, with the commonest shape first.
pub fn cell_counts(mesh: &Mesh) -> Vec<(Shape, usize)> {
    let mut counts: Vec<(Shape, usize)> = Vec::new();
    for cell in &mesh.cells {
        match counts.iter_mut().find(|(shape, _)| *shape == cell.shape) {
            Some((_, count)) => *count += 1,
            None => counts.push((cell.shape, 1)),
        }
    }
    sort::by_key(&mut counts, |&(_, count)| u64::MAX - count as u64);
    counts
}

/// The extent of `cell` along a unit `direction`.
pub fn depth(mesh: &Mesh, cell: &Cell, direction: &Vec3) -> f64 {
    let heights = cell.nodes.iter().map(|&node| mesh.nodes[node as usize]);
    let heights = heights.map(|point| (point - cell.center).dot(direction));
    heights.clone().fold(0.0, f64::max) - heights.fold(0.0, f64::min)
}

/// The ratio of a cell's greatest to its least extent along the normals of its faces.
pub fn aspect_ratio(mesh: &Mesh) -> Option<Metric> {
    Metric::of(mesh.cells.iter().map(|cell| {
        let faces = cell.faces.iter();
        let depths = faces.map(|&face| depth(mesh, cell, &mesh[face].normal));
        let least = depths.clone().fold(f64::INFINITY, f64::min);
        (depths.fold(0.0, f64::max) / least, cell.center)
    }))
}

/// The angle in degrees between a face's normal and the line through the centres of its cells.
pub fn non_orthogonality(mesh: &Mesh) -> Option<Metric> {
    between_cells(mesh, |face, left, right| {
        let line = right.center + face.shift - left.center;
        let across = face.normal.cross(&line).norm();
        across.atan2(face.normal.dot(&line)).to_degrees()
    })
}

/// The ratio of the larger to the smaller extent of the two cells at a face, along its normal.
pub fn size_jump(mesh: &Mesh) -> Option<Metric> {
    between_cells(mesh, |face, left, right| {
        let ratio = depth(mesh, left, &face.normal) / depth(mesh, right, &face.normal);
        ratio.max(1.0 / ratio)
    })
}

fn between_cells(mesh: &Mesh, value: impl Fn(&Face, &Cell, &Cell) -> f64) -> Option<Metric> {
    Metric::of(mesh.faces.iter().filter_map(|face| match face.across {
        Across::Cell(other) => Some((value(face, &mesh[face.owner], &mesh[other]), face.center)),
        Across::Boundary(_) => None,
    }))
}
