//! A plane mesh as the section of a body of revolution about the x axis.

use super::{Face, Mesh, Vec3};
use std::f64::consts::TAU;

/// A node this close to the axis, over the mesh's greatest radius, is on it.
const ON_AXIS: f64 = 1e-7;

impl Mesh {
    /// The distance from the axis that counts as none.
    pub fn axis_tolerance(&self) -> f64 {
        let (low, high) = self.bounds();
        ON_AXIS * high.y.max(-low.y)
    }

    /// Whether a face is within `tolerance` of the axis from end to end.
    pub fn is_on_axis(&self, face: &Face, tolerance: f64) -> bool {
        let is_on_it = |&node: &u32| self.nodes[node as usize].y.abs() <= tolerance;
        face.nodes.iter().all(is_on_it)
    }

    /// What is left of a vector when it is summed round the axis, if the mesh has one.
    pub fn net(&self, vector: Vec3) -> Vec3 {
        match self.axisymmetric {
            true => Vec3::new(vector.x, 0.0, 0.0),
            false => vector,
        }
    }

    /// Makes each cell and face the ring that it sweeps, with that ring's size and mean position.
    /// The mesh is 2-D, and nowhere below the axis.
    pub fn revolved(mut self) -> Mesh {
        let tolerance = self.axis_tolerance();
        for node in self.nodes.iter_mut().filter(|node| node.y <= tolerance) {
            node.y = 0.0;
        }
        let point = |node: u32| self.nodes[node as usize];
        for face in &mut self.faces {
            let (start, end) = (point(face.nodes[0]), point(face.nodes[1]));
            let (along, radius) = (end - start, 0.5 * (start.y + end.y));
            let outward = along.y / (12.0 * radius.max(f64::MIN_POSITIVE));
            face.center = start + (0.5 + outward) * along;
            face.normal = Vec3::new(along.y, -along.x, 0.0).normalize();
            face.area = TAU * radius * along.norm();
        }
        for cell in &mut self.cells {
            let origin = point(cell.nodes[0]);
            let (mut volume, mut moment) = (0.0, Vec3::zeros());
            for pair in cell.nodes[1..].windows(2) {
                let [a, b] = [0, 1].map(|end| point(pair[end]) - origin);
                let (area, sum) = (0.5 * a.cross(&b).z, a + b);
                volume += area * (origin.y + sum.y / 3.0);
                moment += area * (origin.y * sum / 3.0 + (a * a.y + b * b.y + sum * sum.y) / 12.0);
            }
            (cell.center, cell.volume) = (origin + moment / volume, TAU * volume);
        }
        self.axisymmetric = true;
        self
    }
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
        let moment: Vec3 = mesh.cells.iter().map(|c| c.center * c.volume).sum();
        assert!((volume - 6.0 * TAU).abs() < 1e-12);
        assert!((moment / volume - Vec3::new(1.5, 4.0 / 3.0, 0.0)).norm() < 1e-13);
        for (patch, exact) in mesh.patches.iter().zip([2.0, 2.0, 0.0, 6.0]) {
            let faces = mesh.faces[patch.faces.clone()].iter();
            assert!((faces.map(|face| face.area).sum::<f64>() - exact * TAU).abs() < 1e-12);
        }
        let end = mesh.faces[mesh.patches[0].faces.clone()].iter();
        let radius: f64 = end.map(|face| face.center.y * face.area).sum();
        assert!((radius / (2.0 * TAU) - 4.0 / 3.0).abs() < 1e-13);
    }
}
