//! Points and cells as flat arrays, in the layout of a VTK unstructured grid.

use super::surface::Surface;
use crate::case::Case;
use crate::mesh::Shape;
use std::collections::HashMap;
use vtkio::model::CellType;

/// The corners of a prism, as a hexahedron with two of its edges collapsed. VTK reversed the order of a wedge's corners
/// in version 9.7, so no wedge has a positive volume in all versions.
const COLLAPSED_HEXAHEDRON: [usize; 8] = [0, 1, 2, 2, 3, 4, 5, 5];

/// The cells of a mesh, or the faces of its walls.
#[derive(Default)]
pub struct Topology {
    /// x, y and z of each point, in m.
    pub points: Vec<f64>,
    /// The indices of the points of each cell, cell after cell.
    pub connectivity: Vec<i64>,
    /// The end of each cell's indices in `connectivity`.
    pub offsets: Vec<i64>,
    /// VTK's code for the shape of each cell.
    pub types: Vec<u8>,
    /// Each shape that occurs, once.
    pub shapes: Vec<CellType>,
}

impl Topology {
    /// All the nodes and cells of the mesh of `case`.
    pub fn of_cells(case: &Case) -> Self {
        let (mesh, mut topology) = (&case.problem.mesh, Self::default());
        for node in &mesh.nodes {
            topology
                .points
                .extend_from_slice((node * case.units.length).as_slice());
        }
        for cell in &mesh.cells {
            let corners = match cell.shape {
                Shape::Prism => &COLLAPSED_HEXAHEDRON.map(|corner| cell.nodes[corner])[..],
                _ => &cell.nodes,
            };
            topology
                .connectivity
                .extend(corners.iter().map(|&node| i64::from(node)));
            topology.end_cell(match cell.shape {
                Shape::Line => CellType::Line,
                Shape::Triangle => CellType::Triangle,
                Shape::Quadrilateral => CellType::Quad,
                Shape::Tetrahedron => CellType::Tetra,
                Shape::Pyramid => CellType::Pyramid,
                Shape::Prism | Shape::Hexahedron => CellType::Hexahedron,
            });
        }
        topology
    }

    /// The faces of `surface` as cells, on only the nodes that they use.
    pub fn of_walls(case: &Case, surface: &Surface) -> Self {
        let (mut topology, mut point_of_node) = (Self::default(), HashMap::new());
        for (_, face) in surface.faces(case) {
            for &node in &face.nodes {
                let point = point_of_node.entry(node).or_insert_with(|| {
                    let position = case.problem.mesh.nodes[node as usize] * case.units.length;
                    topology.points.extend_from_slice(position.as_slice());
                    topology.points.len() as i64 / 3 - 1
                });
                topology.connectivity.push(*point);
            }
            topology.end_cell(match face.nodes.len() {
                1 => CellType::Vertex,
                2 => CellType::Line,
                3 => CellType::Triangle,
                _ => CellType::Quad,
            });
        }
        topology
    }

    /// Makes a cell of the indices that have been added to `connectivity` since the last one.
    fn end_cell(&mut self, shape: CellType) {
        self.offsets.push(self.connectivity.len() as i64);
        self.types.push(shape as u8);
        if !self.shapes.contains(&shape) {
            self.shapes.push(shape);
        }
    }
}
