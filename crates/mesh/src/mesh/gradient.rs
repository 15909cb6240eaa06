//! Least-squares gradients: ∇φ = Σ weight·(φ nearby − φ in the cell).

use super::{Across, CellId, FaceId, Mesh, Shape};
use crate::base::Vec3;
use nalgebra::Matrix3;

impl Mesh {
    /// The cell beyond one of the faces of `cell`, and what moves it to lie there if that is a seam.
    #[inline]
    pub fn beyond(&self, cell: CellId, face: FaceId) -> Option<(CellId, Vec3)> {
        let face = &self[face];
        match face.across {
            Across::Cell(other) if other == cell => Some((face.owner, -face.shift)),
            Across::Cell(other) => Some((other, face.shift)),
            Across::Boundary(_) => (face.shift != Vec3::zeros()).then_some((cell, face.shift)),
        }
    }

    /// The cells that share a face with `cell`, with the displacements of their centres from its own.
    /// Across a seam a cell may come twice, or be its own neighbour.
    pub fn around(&self, cell: CellId) -> impl Iterator<Item = (CellId, Vec3)> {
        let beyond = self[cell]
            .faces
            .iter()
            .filter_map(move |&face| self.beyond(cell, face));
        beyond.map(move |(other, shift)| (other, self[other].center - self[cell].center + shift))
    }

    /// The same cells alone.
    pub fn neighbours(&self, cell: CellId) -> impl Iterator<Item = CellId> {
        self.around(cell).map(|(other, _)| other)
    }

    /// Those of [`Self::around`] that the stencil of a cell of this `shape` looks through. A prism's
    /// stays in its own layer.
    fn unpaired(&self, cell: CellId, shape: Shape) -> impl Iterator<Item = (CellId, Vec3)> {
        let faces = self[cell].faces.iter().filter(move |&&face| match shape {
            Shape::Triangle | Shape::Tetrahedron | Shape::Pyramid => true,
            Shape::Prism => self[face].nodes.len() == 4,
            Shape::Line | Shape::Quadrilateral | Shape::Hexahedron => false,
        });
        let beyond = faces.filter_map(move |&face| self.beyond(cell, face));
        beyond.map(move |(other, shift)| (other, self[other].center - self[cell].center + shift))
    }

    /// The cells to take a gradient from, with their displacements: the neighbours, and theirs too
    /// where faces do not come in opposite pairs. Its own few would leave modes that nothing damps.
    pub fn stencil(&self, cell: CellId) -> Vec<(CellId, Vec3)> {
        self.stencil_as(cell, self[cell].shape)
    }

    /// The stencil that `cell` would have with this `shape`.
    pub fn stencil_as(&self, cell: CellId, shape: Shape) -> Vec<(CellId, Vec3)> {
        let mut cells: Vec<_> = self.around(cell).collect();
        let least = 1e-6
            * cells
                .iter()
                .map(|(_, offset)| offset.norm())
                .fold(0.0, f64::max);
        for (near, first) in self.unpaired(cell, shape) {
            for (other, second) in self.unpaired(near, shape) {
                let is_same = |&(known, offset): &(CellId, Vec3)| {
                    known == other && (first + second - offset).norm() <= least
                };
                if !is_same(&(cell, Vec3::zeros())) && !cells.iter().any(is_same) {
                    cells.push((other, first + second));
                }
            }
        }
        cells.sort_by_key(|&(other, _)| other);
        cells
    }

    /// The weights of values at these displacements from the centre of `cell`.
    ///
    /// Each counts by its inverse distance, which stays right in thin, curved wall layers. The
    /// gradient has no part in a direction that the displacements span much less than the cell does.
    pub fn gradient_weights(&self, cell: CellId, displacements: &[Vec3]) -> Vec<Vec3> {
        let scaled = |displacement: &Vec3| displacement / displacement.norm_squared();
        let normal_matrix: Matrix3<f64> = displacements
            .iter()
            .map(|d| scaled(d) * d.transpose())
            .sum();
        let eigen = normal_matrix.symmetric_eigen();
        let offsets: Vec<Vec3> = self[cell]
            .faces
            .iter()
            .map(|&id| match &self[id] {
                face if face.owner == cell => face.center - self[cell].center,
                face => face.center - face.shift - self[cell].center,
            })
            .collect();
        let mut inverse = Matrix3::zeros();
        for (direction, &value) in eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues) {
            let span = |points: &[Vec3]| {
                points
                    .iter()
                    .map(|point| point.dot(&direction).abs())
                    .fold(0.0, f64::max)
            };
            if value > 1e-14 && 4.0 * span(displacements) > span(&offsets) {
                inverse += direction * direction.transpose() / value;
            }
        }
        displacements
            .iter()
            .map(|displacement| inverse * scaled(displacement))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::samples::{Fill, Rectangle, line};

    #[test]
    fn a_line_has_a_gradient_along_x_from_its_two_neighbours() {
        let (mesh, cell) = (line(&[0.0, 1.0, 3.0, 7.0, 8.0]), CellId(1));
        assert_eq!(
            mesh.stencil(cell),
            [(CellId(0), -1.5 * Vec3::x()), (CellId(2), 3.0 * Vec3::x())]
        );
        let weights = mesh.gradient_weights(cell, &[-1.5 * Vec3::x(), 3.0 * Vec3::x()]);
        let found = -1.5 * weights[0] + 3.0 * weights[1];
        assert!((found - Vec3::x()).norm() < 1e-14);
    }

    #[test]
    fn a_linear_field_has_its_own_gradient_on_stretched_cells() {
        let slope = Vec3::new(0.7, -1.9, 0.0);
        for fill in [Fill::Quadrilaterals, Fill::Triangles, Fill::Mixed] {
            let mesh = Rectangle::new(5, 4, fill)
                .sized(1.0, 1e-3)
                .jittered(0.2, 1)
                .mesh();
            for cell in (0..mesh.cells.len() as u32).map(CellId) {
                let displacements: Vec<Vec3> = mesh
                    .stencil(cell)
                    .iter()
                    .map(|&(_, displacement)| displacement)
                    .collect();
                let weights = mesh.gradient_weights(cell, &displacements);
                let found: Vec3 = weights
                    .iter()
                    .zip(&displacements)
                    .map(|(weight, d)| weight * slope.dot(d))
                    .sum();
                assert!((found - slope).norm() < 1e-8, "{fill:?}, {cell:?}: {found}");
            }
        }
    }
}
