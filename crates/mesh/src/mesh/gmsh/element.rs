//! Gmsh's element types.

use super::scanner::Scanner;
use crate::mesh::Shape;
use crate::mesh::error::ReadError;

/// The shape of an element, whatever its polynomial order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ElementKind {
    Point,
    Cell(Shape),
}

impl ElementKind {
    pub fn dimension(self) -> usize {
        match self {
            ElementKind::Point => 0,
            ElementKind::Cell(shape) => shape.dimension(),
        }
    }
}

/// An element type. Its corners come first among its nodes.
#[derive(Clone, Copy)]
pub struct ElementType {
    pub kind: ElementKind,
    pub corners: usize,
    pub nodes: usize,
}

/// For each kind of element, Gmsh's type numbers and their counts of nodes, from the first order to
/// the fifth.
#[rustfmt::skip]
const TYPES: [(ElementKind, &[(i64, usize)]); 8] = [
    (ElementKind::Point, &[(15, 1)]),
    (ElementKind::Cell(Shape::Line), &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6)]),
    (ElementKind::Cell(Shape::Triangle),
        &[(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21)]),
    (ElementKind::Cell(Shape::Quadrilateral),
        &[(3, 4), (16, 8), (10, 9), (39, 12), (36, 16), (40, 16), (37, 25), (41, 20), (38, 36)]),
    (ElementKind::Cell(Shape::Tetrahedron),
        &[(4, 4), (11, 10), (137, 16), (29, 20), (32, 22), (30, 35), (33, 28), (31, 56)]),
    (ElementKind::Cell(Shape::Pyramid),
        &[(7, 5), (19, 13), (14, 14), (125, 21), (118, 30), (126, 29), (119, 55), (127, 37), (120, 91)]),
    (ElementKind::Cell(Shape::Prism),
        &[(6, 6), (18, 15), (13, 18), (111, 24), (90, 40), (112, 33), (91, 75), (113, 42), (106, 126)]),
    (ElementKind::Cell(Shape::Hexahedron),
        &[(5, 8), (17, 20), (12, 27), (99, 32), (92, 64), (100, 44), (93, 125), (101, 56), (94, 216)]),
];

impl ElementType {
    /// Reads a type number.
    pub fn read(scanner: &mut Scanner) -> Result<Self, ReadError> {
        let number = scanner.int()?;
        for (kind, orders) in TYPES {
            if let Some(&(_, nodes)) = orders.iter().find(|(known, _)| *known == number) {
                return Ok(Self {
                    kind,
                    corners: orders[0].1,
                    nodes,
                });
            }
        }
        Err(scanner.error(
            format!("element type {number} is not read"),
            "mesh again with `Mesh.ElementOrder = 1;`",
        ))
    }
}
