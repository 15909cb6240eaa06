//! A plane mesh as the section of a body of revolution about the x axis.

use super::{Cell, Face, Mesh};
use crate::base::Vec3;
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

    /// Gives each cell and face the size of the ring that it sweeps. Its centre stays that of the
    /// section. The mesh is 2-D, and nowhere below the axis.
    pub fn revolved(mut self) -> Mesh {
        let tolerance = self.axis_tolerance();
        for node in self.nodes.iter_mut().filter(|node| node.y <= tolerance) {
            node.y = 0.0;
        }
        for face in &mut self.faces {
            let [start, end] = [0, 1].map(|end| self.nodes[face.nodes[end] as usize]);
            let along = end - start;
            face.center = start + 0.5 * along;
            face.normal = Vec3::new(along.y, -along.x, 0.0).normalize();
            face.area = TAU * face.center.y * along.norm();
        }
        for cell in &mut self.cells {
            cell.volume *= TAU * cell.center.y;
        }
        self.axisymmetric = true;
        self
    }

    /// From the centre of a cell's section to the mean place of the gas in its ring, which is further out.
    pub fn bulge(&self, cell: &Cell) -> Vec3 {
        let corners = cell
            .nodes
            .iter()
            .map(|&node| self.nodes[node as usize] - cell.center);
        let moment =
            |(a, b): (Vec3, Vec3)| a.cross(&b).z * (a * a.y + b * b.y + (a + b) * (a.y + b.y));
        let sides = corners.clone().zip(corners.cycle().skip(1));
        sides.map(moment).sum::<Vec3>() * (TAU / (24.0 * cell.volume))
    }

    /// The same along the radius, for a face.
    pub fn face_bulge(&self, face: &Face) -> f64 {
        let [start, end] = [0, 1].map(|end| self.nodes[face.nodes[end] as usize].y);
        (end - start).powi(2) / (12.0 * face.center.y.max(f64::MIN_POSITIVE))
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
