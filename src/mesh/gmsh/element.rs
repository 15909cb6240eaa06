//! Gmsh's element types.

use super::scanner::Scanner;
use crate::mesh::Shape;
use crate::mesh::error::Fault;

/// What an element is, whatever its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    Point,
    Cell(Shape),
}

impl Figure {
    pub fn dimension(self) -> usize {
        match self {
            Figure::Point => 0,
            Figure::Cell(shape) => shape.dimension(),
        }
    }
}

/// An element type. Its corners come first among its nodes.
#[derive(Clone, Copy)]
pub struct ElementType {
    pub figure: Figure,
    pub corners: usize,
    pub nodes: usize,
}

/// Gmsh's type number and its count of nodes, up to the fifth order and from the first.
const TYPES: [(Figure, &[(i64, usize)]); 4] = [
    (Figure::Point, &[(15, 1)]),
    (
        Figure::Cell(Shape::Line),
        &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6)],
    ),
    (
        Figure::Cell(Shape::Triangle),
        &[
            (2, 3),
            (9, 6),
            (20, 9),
            (21, 10),
            (22, 12),
            (23, 15),
            (24, 15),
            (25, 21),
        ],
    ),
    (
        Figure::Cell(Shape::Quadrilateral),
        &[
            (3, 4),
            (16, 8),
            (10, 9),
            (39, 12),
            (36, 16),
            (40, 16),
            (37, 25),
            (41, 20),
            (38, 36),
        ],
    ),
];

impl ElementType {
    /// Reads a type number.
    pub fn read(scanner: &mut Scanner) -> Result<Self, Fault> {
        let number = scanner.int()?;
        for (figure, orders) in TYPES {
            if let Some(&(_, nodes)) = orders.iter().find(|(known, _)| *known == number) {
                return Ok(Self {
                    figure,
                    corners: orders[0].1,
                    nodes,
                });
            }
        }
        Err(match number {
            4..=7 | 11..=14 | 17..=19 | 29..=33 | 90..=93 => scanner.fault(
                "the mesh has volume cells, and 3-D meshes are not supported in this version",
                "mesh a section in the xy plane, with `Physical Surface(\"gas\") = {1};` and \
                 `gmsh -2`",
            ),
            _ => scanner.fault(
                format!("element type {number} is not read"),
                "mesh with triangles and quadrangles, and `Mesh.ElementOrder = 1;`",
            ),
        })
    }
}
