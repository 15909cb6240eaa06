//! The orientation, centroid and size of cells and faces. `solid` has the formulas for 3-D.

use super::entities::Facet;
use super::tolerance::resolution;
use super::{Cell, Corners, Defect, Element, Shape, solid};
use crate::base::Vec3;
use smallvec::SmallVec;

/// The approximate width of a face with this area, in a mesh of two or three dimensions.
pub fn width(area: f64, dimension: usize) -> f64 {
    if dimension == 3 { area.sqrt() } else { area }
}

/// The side of `cell` at `place` in [`Shape::sides`], with its normal pointing out of the cell.
pub fn facet(cell: &Cell, place: usize, nodes: &[Vec3]) -> Facet {
    let corner = |index: usize| nodes[cell.nodes[cell.shape.sides()[place][index]] as usize];
    if cell.shape.dimension() == 3 {
        let corners = 0..cell.shape.sides()[place].len();
        return solid::facet(&corners.map(corner).collect::<SmallVec<_, 4>>());
    }
    let start = corner(0);
    if cell.shape == Shape::Line {
        return Facet {
            center: start,
            normal: Vec3::new([-1.0, 1.0][place], 0.0, 0.0),
            area: 1.0,
        };
    }
    let along = corner(1) - start;
    let area = along.norm();
    Facet {
        center: start + 0.5 * along,
        normal: Vec3::new(along.y, -along.x, 0.0) / area,
        area,
    }
}

/// The lowest and the highest corner of the box that holds `points`.
pub fn bounds<'a>(points: impl IntoIterator<Item = &'a Vec3>) -> (Vec3, Vec3) {
    let empty = (Vec3::repeat(f64::INFINITY), Vec3::repeat(f64::NEG_INFINITY));
    points.into_iter().fold(empty, |(low, high), point| {
        (low.inf(point), high.sup(point))
    })
}

/// The coordinate of `point` along an oblique direction, for sweeping through points in order. No
/// boundary is likely to be normal to that direction, and the key rises with x, y and z.
pub fn sweep_key(point: &Vec3) -> f64 {
    point.dot(&Vec3::new(0.781, 0.482, 0.397))
}

/// The cell that `element` describes, oriented and still without faces.
pub fn cell(element: Element, nodes: &[Vec3]) -> Result<Cell, Defect> {
    match element.shape {
        Shape::Line => segment(element.nodes, nodes),
        Shape::Triangle | Shape::Quadrilateral => polygon(element, nodes),
        _ => solid::cell(element, nodes),
    }
}

/// The cell between two `ends`, from left to right.
fn segment(mut ends: Corners, nodes: &[Vec3]) -> Result<Cell, Defect> {
    if nodes[ends[0] as usize].x > nodes[ends[1] as usize].x {
        ends.reverse();
    }
    let (left, right) = (nodes[ends[0] as usize], nodes[ends[1] as usize]);
    let (center, length) = (0.5 * (left + right), right.x - left.x);
    if length <= resolution(0.0, center) {
        return Err(Defect::FlatCell { at: center });
    }
    Ok(Cell {
        shape: Shape::Line,
        nodes: ends,
        faces: Default::default(),
        center,
        volume: length,
    })
}

/// The polygon that `element` describes, with its corners turned anticlockwise.
///
/// Sums are taken from the first corner, so that a small cell far from the origin keeps its digits.
fn polygon(element: Element, nodes: &[Vec3]) -> Result<Cell, Defect> {
    let Element {
        shape,
        nodes: mut corners,
    } = element;
    let origin = nodes[corners[0] as usize];
    let points: SmallVec<Vec3, 4> = corners
        .iter()
        .map(|&node| nodes[node as usize] - origin)
        .collect();
    let edges = || {
        shape
            .sides()
            .iter()
            .map(|side| (points[side[0]], points[side[1]]))
    };
    let at = origin + points.iter().sum::<Vec3>() / points.len() as f64;

    let mut signed_area = 0.0;
    let mut moment = Vec3::zeros();
    let (mut shortest, mut longest) = (f64::INFINITY, 0.0_f64);
    for (start, end) in edges() {
        let triangle = 0.5 * cross(start, end);
        signed_area += triangle;
        moment += triangle / 3.0 * (start + end);
        let length = (end - start).norm();
        (shortest, longest) = (shortest.min(length), longest.max(length));
    }

    let resolution = resolution(longest, origin);
    let has_size = shortest > resolution && signed_area.abs() > resolution * longest;
    if !has_size {
        return Err(Defect::FlatCell { at });
    }
    let center = moment / signed_area;
    let faces_the_center = |(start, end)| cross(start - center, end - center) / signed_area > 0.0;
    if !edges().all(faces_the_center) {
        return Err(Defect::TangledCell { at });
    }
    if signed_area < 0.0 {
        corners[1..].reverse();
    }
    Ok(Cell {
        shape,
        nodes: corners,
        faces: Default::default(),
        center: origin + center,
        volume: signed_area.abs(),
    })
}

/// The z component of a × b.
fn cross(a: Vec3, b: Vec3) -> f64 {
    a.x * b.y - a.y * b.x
}
