//! Least-squares gradients: ∇φ = Σ weight·(φ nearby − φ in the cell).

use crate::base::Vec3;
use nalgebra::Matrix3;

/// The weights of the values at these `displacements` from the centre of a cell. `to_faces` are the
/// displacements of the cell's own faces.
///
/// Each value is weighted by its inverse distance, which stays accurate in thin, curved wall layers.
/// The gradient has no component in a direction that the displacements span much less than the cell
/// does.
pub fn weights(displacements: &[Vec3], to_faces: &[Vec3]) -> Vec<Vec3> {
    let scaled = |displacement: &Vec3| displacement / displacement.norm_squared();
    let normal_matrix: Matrix3<f64> = displacements
        .iter()
        .map(|d| scaled(d) * d.transpose())
        .sum();
    let eigen = normal_matrix.symmetric_eigen();
    let mut inverse = Matrix3::zeros();
    for (direction, &value) in eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues) {
        let span = |points: &[Vec3]| {
            points
                .iter()
                .map(|point| point.dot(&direction).abs())
                .fold(0.0, f64::max)
        };
        if value > 1e-14 && 4.0 * span(displacements) > span(to_faces) {
            inverse += direction * direction.transpose() / value;
        }
    }
    displacements
        .iter()
        .map(|displacement| inverse * scaled(displacement))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::CellId;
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
