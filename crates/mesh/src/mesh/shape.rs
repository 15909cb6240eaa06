//! The kinds of cell, and the numbering of their corners and sides.

/// The kind of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Line,
    Triangle,
    Quadrilateral,
    Tetrahedron,
    Pyramid,
    Prism,
    Hexahedron,
}

impl Shape {
    pub fn dimension(self) -> usize {
        match self {
            Shape::Line => 1,
            Shape::Triangle | Shape::Quadrilateral => 2,
            Shape::Tetrahedron | Shape::Pyramid | Shape::Prism | Shape::Hexahedron => 3,
        }
    }

    /// The corners of each side, in the order that makes its normal point outwards.
    pub(super) fn sides(self) -> &'static [&'static [usize]] {
        match self {
            Shape::Line => &[&[0], &[1]],
            Shape::Triangle => &[&[0, 1], &[1, 2], &[2, 0]],
            Shape::Quadrilateral => &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
            Shape::Tetrahedron => &[&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[0, 3, 2]],
            Shape::Pyramid => &[
                &[0, 3, 2, 1],
                &[0, 1, 4],
                &[1, 2, 4],
                &[2, 3, 4],
                &[3, 0, 4],
            ],
            Shape::Prism => &[
                &[0, 2, 1],
                &[3, 4, 5],
                &[0, 1, 4, 3],
                &[1, 2, 5, 4],
                &[2, 0, 3, 5],
            ],
            Shape::Hexahedron => &[
                &[0, 3, 2, 1],
                &[4, 5, 6, 7],
                &[0, 1, 5, 4],
                &[1, 2, 6, 5],
                &[2, 3, 7, 6],
                &[3, 0, 4, 7],
            ],
        }
    }

    pub fn plural(self) -> &'static str {
        match self {
            Shape::Line => "lines",
            Shape::Triangle => "triangles",
            Shape::Quadrilateral => "quadrilaterals",
            Shape::Tetrahedron => "tetrahedra",
            Shape::Pyramid => "pyramids",
            Shape::Prism => "prisms",
            Shape::Hexahedron => "hexahedra",
        }
    }

    /// Reorders the corners of a 3-D cell into those of its mirror image.
    pub(super) fn mirror(self, corners: &mut [u32]) {
        let swaps: &[[usize; 2]] = match self {
            Shape::Hexahedron => &[[1, 3], [5, 7]],
            Shape::Prism => &[[1, 2], [4, 5]],
            Shape::Pyramid => &[[1, 3]],
            _ => &[[1, 2]],
        };
        swaps.iter().for_each(|&[a, b]| corners.swap(a, b));
    }
}
