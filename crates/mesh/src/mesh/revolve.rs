//! A plane mesh as the section of a body of revolution about the x axis.

use super::{Cell, Face};
use crate::base::Vec3;
use std::f64::consts::TAU;

/// A node counts as on the axis within this fraction of the mesh's greatest radius.
pub const ON_AXIS: f64 = 1e-7;

/// Gives each cell and face the size of the ring that it sweeps, and keeps the centroid of its
/// section. Nodes within `tolerance` of the axis move on to it.
pub fn revolve(nodes: &mut [Vec3], cells: &mut [Cell], faces: &mut [Face], tolerance: f64) {
    for node in nodes.iter_mut().filter(|node| node.y <= tolerance) {
        node.y = 0.0;
    }
    for face in faces {
        let [start, end] = [0, 1].map(|end| nodes[face.nodes[end] as usize]);
        let along = end - start;
        face.center = start + 0.5 * along;
        face.normal = Vec3::new(along.y, -along.x, 0.0).normalize();
        face.area = TAU * face.center.y * along.norm();
    }
    for cell in cells {
        cell.volume *= TAU * cell.center.y;
    }
}

/// ∫ (x − c) 2πy dA / V over the section of a cell with centroid c and revolved volume V.
pub fn cell_offset(cell: &Cell, nodes: &[Vec3]) -> Vec3 {
    let corners = cell
        .nodes
        .iter()
        .map(|&node| nodes[node as usize] - cell.center);
    let moment = |(a, b): (Vec3, Vec3)| a.cross(&b).z * (a * a.y + b * b.y + (a + b) * (a.y + b.y));
    let sides = corners.clone().zip(corners.cycle().skip(1));
    sides.map(moment).sum::<Vec3>() * (TAU / (24.0 * cell.volume))
}

/// Δy² / (12 y) for a face that spans the radii y ± Δy/2.
pub fn face_offset(face: &Face, nodes: &[Vec3]) -> f64 {
    let [start, end] = [0, 1].map(|end| nodes[face.nodes[end] as usize].y);
    (end - start).powi(2) / (12.0 * face.center.y.max(f64::MIN_POSITIVE))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::samples::{Fill, Rectangle};

    #[test]
    fn a_rectangle_sweeps_a_cylinder() {
        let mesh = Rectangle::new(5, 4, Fill::Mixed).sized(3.0, 2.0);
        let mesh = mesh.jittered(0.2, 1).mesh().revolved();
        let volume: f64 = mesh.cells.iter().map(|cell| cell.volume).sum();
        let moment: Vec3 = mesh
            .cells
            .iter()
            .map(|c| (c.center + mesh.bulge(c)) * c.volume)
            .sum();
        assert!((volume - 6.0 * TAU).abs() < 1e-12);
        assert!((moment / volume - Vec3::new(1.5, 4.0 / 3.0, 0.0)).norm() < 1e-13);
        for (patch, exact) in mesh.patches.iter().zip([2.0, 2.0, 0.0, 6.0]) {
            let faces = mesh.faces[patch.faces.clone()].iter();
            assert!((faces.map(|face| face.area).sum::<f64>() - exact * TAU).abs() < 1e-12);
        }
        let end = mesh.faces[mesh.patches[0].faces.clone()].iter();
        let radius: f64 = end
            .map(|face| (face.center.y + mesh.face_bulge(face)) * face.area)
            .sum();
        assert!((radius / (2.0 * TAU) - 4.0 / 3.0).abs() < 1e-13);
    }
}
