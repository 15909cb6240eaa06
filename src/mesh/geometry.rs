//! All that depends on the shape of a cell: its sides, orientation, centroid and size.

use super::{Cell, Defect, Element, Shape, Vec3};

/// The spread in z, over the mesh's width, that counts as noise from CAD.
const PLANE_TOLERANCE: f64 = 1e-5;

/// The thickness, over its length, at which a cell is flat. Wall layers stay far above it.
const FLAT_ASPECT: f64 = 1e-10;

impl Shape {
    pub fn dimension(self) -> usize {
        match self {
            Shape::Triangle | Shape::Quadrilateral => 2,
        }
    }

    /// The corners of each side, in the order that makes its normal point outwards.
    pub(super) fn sides(self) -> &'static [&'static [usize]] {
        match self {
            Shape::Triangle => &[&[0, 1], &[1, 2], &[2, 0]],
            Shape::Quadrilateral => &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
        }
    }
}

/// The geometry of a face.
pub struct Facet {
    pub center: Vec3,
    pub normal: Vec3,
    pub area: f64,
}

/// The face with these corners. Its normal points to the right of the way from first to last.
pub fn facet(corners: &[u32], nodes: &[Vec3]) -> Facet {
    let start = nodes[corners[0] as usize];
    let along = nodes[corners[1] as usize] - start;
    let area = along.norm();
    Facet {
        center: start + 0.5 * along,
        normal: Vec3::new(along.y, -along.x, 0.0) / area,
        area,
    }
}

/// The lowest and the highest corner of the box that holds `points`.
pub fn bounds(points: &[Vec3]) -> (Vec3, Vec3) {
    let empty = (Vec3::repeat(f64::INFINITY), Vec3::repeat(f64::NEG_INFINITY));
    points.iter().fold(empty, |(low, high), point| {
        (low.inf(point), high.sup(point))
    })
}

/// Moves a mesh that is parallel to the xy plane into it.
pub fn flatten(nodes: &mut [Vec3]) -> Result<(), Defect> {
    let (low, high) = bounds(nodes);
    let size = high - low;
    if size.z > PLANE_TOLERANCE * size.x.max(size.y) {
        return Err(Defect::OutOfPlane {
            lowest: low.z,
            highest: high.z,
        });
    }
    nodes.iter_mut().for_each(|node| node.z = 0.0);
    Ok(())
}

/// The anticlockwise cell that `element` describes, still without faces.
///
/// Sums are taken from the first corner, so that a small cell far from the origin keeps its digits.
pub fn cell(element: Element, nodes: &[Vec3]) -> Result<Cell, Defect> {
    let Element {
        shape,
        nodes: mut corners,
    } = element;
    let origin = nodes[corners[0] as usize];
    let points: Vec<Vec3> = corners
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

    let resolution = FLAT_ASPECT * longest + 8.0 * f64::EPSILON * origin.amax();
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
        faces: Vec::new(),
        center: origin + center,
        volume: signed_area.abs(),
    })
}

/// The z component of a × b.
fn cross(a: Vec3, b: Vec3) -> f64 {
    a.x * b.y - a.y * b.x
}
