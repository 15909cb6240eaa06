//! Puts a 2-D mesh into the xy plane and a 1-D mesh on the x axis, or says why it is not there.

use super::{Defect, geometry};
use crate::base::Vec3;

/// The spread out of the plane or off the line, over the mesh's length, that counts as round-off
/// from CAD.
const NOISE: f64 = 1e-5;

/// The spread in z, over the lesser width of a 2-D mesh, that counts as a negligible tilt. It
/// changes areas by under a millionth.
const TILT: f64 = 1e-3;

/// Moves a mesh that is parallel to the x axis or the xy plane into it.
pub fn flatten(nodes: &mut [Vec3], dimension: usize) -> Result<(), Defect> {
    if dimension == 3 {
        return Ok(());
    }
    let (low, high) = geometry::bounds(&*nodes);
    let size = high - low;
    if dimension == 1 {
        if size.y.max(size.z) > NOISE * size.x {
            return Err(off_axis(nodes));
        }
        nodes.iter_mut().for_each(|node| node.y = 0.0);
    }
    if size.z > (NOISE * size.x.max(size.y)).max(TILT * size.x.min(size.y)) {
        return Err(off_plane(nodes));
    }
    nodes.iter_mut().for_each(|node| node.z = 0.0);
    Ok(())
}

/// The node with the greatest `measure`.
fn extreme(nodes: &[Vec3], measure: impl Fn(Vec3) -> f64) -> Vec3 {
    let order = |a: &Vec3, b: &Vec3| measure(*a).total_cmp(&measure(*b));
    nodes.iter().copied().max_by(order).unwrap_or_default()
}

/// Two nodes far apart, and the node that is farthest from the line through them.
fn spanning_triangle(nodes: &[Vec3]) -> [Vec3; 3] {
    let first = extreme(nodes, |node| (node - nodes[0]).norm());
    let second = extreme(nodes, |node| (node - first).norm());
    let third = extreme(nodes, |node| (node - first).cross(&(second - first)).norm());
    [first, second, third]
}

/// The defect of a mesh of lines that leaves the x axis. Lines that are not collinear are taken for
/// the outline of a surface.
fn off_axis(nodes: &[Vec3]) -> Defect {
    let [from, to, at] = spanning_triangle(nodes);
    if (at - from).cross(&(to - from)).norm() <= NOISE * (to - from).norm_squared() {
        Defect::OffAxis { from, to }
    } else {
        Defect::OnlyOutline { at }
    }
}

/// The defect of a mesh of surfaces that leaves the xy plane. Surfaces that are not coplanar are
/// taken for the boundary of a volume.
fn off_plane(nodes: &[Vec3]) -> Defect {
    let [first, second, third] = spanning_triangle(nodes);
    let Some(normal) = (second - first).cross(&(third - first)).try_normalize(0.0) else {
        return Defect::FlatCell { at: third };
    };
    let distance = |node: Vec3| (node - first).dot(&normal).abs();
    let at = extreme(nodes, distance);
    if distance(at) > NOISE * (second - first).norm() {
        return Defect::OnlySurface { at };
    }
    // Choose the normal that needs the smaller rotation. For the xz plane, it takes z to +y.
    let upward = normal.dot(&Vec3::new(1e-9, -1e-6, 1.0)).signum();
    Defect::OutOfPlane {
        lowest: extreme(nodes, |node| -node.z),
        highest: extreme(nodes, |node| node.z),
        normal: upward * normal,
    }
}
