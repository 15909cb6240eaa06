//! The geometry of a 3-D cell.
//!
//! A face of four corners may be warped. It is then the fan of triangles round the mean of its
//! corners, which is the same surface for both of its cells.

use super::entities::Facet;
use super::tolerance::resolution;
use super::{Cell, Defect, Element, Shape};
use crate::base::Vec3;
use smallvec::SmallVec;

pub fn mean(points: &[Vec3]) -> Vec3 {
    points.iter().sum::<Vec3>() / points.len() as f64
}

/// The triangles of a face, anticlockwise as its corners are.
fn fan(corners: &[Vec3]) -> impl Iterator<Item = [Vec3; 3]> {
    let (middle, next) = (mean(corners), corners.iter().cycle().skip(1));
    corners.iter().zip(next).map(move |(&a, &b)| [middle, a, b])
}

/// A triangle's unit normal times its area.
fn area_vector(&[a, b, c]: &[Vec3; 3]) -> Vec3 {
    0.5 * (b - a).cross(&(c - a))
}

/// The face with these corners. Its area is that of its projection along its mean normal.
pub fn facet(corners: &[Vec3]) -> Facet {
    let local: SmallVec<Vec3, 4> = corners.iter().map(|point| point - corners[0]).collect();
    let whole: Vec3 = fan(&local).map(|part| area_vector(&part)).sum();
    let moment = fan(&local).map(|part| mean(&part) * area_vector(&part).dot(&whole));
    Facet {
        center: corners[0] + moment.sum::<Vec3>() / whole.norm_squared(),
        normal: whole.normalize(),
        area: whole.norm(),
    }
}

/// The corners of each side of a cell, measured from `origin`.
fn sides(
    shape: Shape,
    corners: &[u32],
    nodes: &[Vec3],
    origin: Vec3,
) -> SmallVec<SmallVec<Vec3, 4>, 6> {
    let point = |&corner: &usize| nodes[corners[corner] as usize] - origin;
    let side = |side: &&[usize]| side.iter().map(point).collect();
    shape.sides().iter().map(side).collect()
}

/// The cell that `element` describes, turned so that its sides face outwards.
pub fn cell(element: Element, nodes: &[Vec3]) -> Result<Cell, Defect> {
    let Element {
        shape,
        nodes: mut corners,
    } = element;
    let points: SmallVec<Vec3, 8> = corners.iter().map(|&node| nodes[node as usize]).collect();
    let at = mean(&points);

    // Each side is the base of a pyramid, with its apex at the mean of the corners.
    let (mut volume, mut moment, mut pyramids) = (0.0, Vec3::zeros(), Vec::new());
    let (mut longest, mut largest, mut least) = (0.0_f64, 0.0_f64, f64::INFINITY);
    for side in sides(shape, &corners, nodes, at) {
        let (before, mut area) = (volume, Vec3::zeros());
        for part in fan(&side) {
            let size = area_vector(&part).dot(&part[0]) / 3.0;
            volume += size;
            moment += 0.75 * size * mean(&part);
            area += area_vector(&part);
            longest = longest.max((part[2] - part[1]).norm());
        }
        pyramids.push(volume - before);
        (largest, least) = (largest.max(area.norm()), least.min(area.norm()));
    }

    let resolution = resolution(longest, at);
    if least <= resolution * resolution || volume.abs() <= resolution * largest {
        return Err(Defect::FlatCell { at });
    }
    if pyramids.iter().any(|pyramid| pyramid / volume <= 0.0) {
        return Err(Defect::TangledCell { at });
    }
    if volume < 0.0 {
        shape.mirror(&mut corners);
    }
    Ok(Cell {
        shape,
        nodes: corners,
        faces: Default::default(),
        center: at + moment / volume,
        volume: volume.abs(),
    })
}

/// Whether a 3-D cell contains `point`, or is within `slack` of it.
pub fn holds(cell: &Cell, nodes: &[Vec3], point: Vec3, slack: f64) -> bool {
    let point = point - cell.center;
    let within = |[a, b, c]: [Vec3; 3]| {
        let apex = Vec3::zeros();
        let walls = [[a, b, c], [apex, b, a], [apex, c, b], [apex, a, c]];
        walls.iter().all(|wall| {
            let outward = area_vector(wall);
            outward.dot(&(point - wall[0])) <= slack * outward.norm()
        })
    };
    let sides = sides(cell.shape, &cell.nodes, nodes, cell.center);
    sides.iter().any(|side| fan(side).any(within))
}
