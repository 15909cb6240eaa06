//! What can be wrong with the cells of a mesh, and how to mend it in Gmsh.

use super::Vec3;

/// Why a set of cells is no mesh. Positions are in the mesh's own units.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Defect {
    #[error("the mesh has no cells")]
    NoCells,
    #[error(
        "the mesh has only lines, and they are not one straight line: it lacks a physical surface"
    )]
    OnlyOutline,
    #[error("the mesh is a straight line, but not along the x axis")]
    OffAxis,
    #[error("the cells do not lie in one xy plane: z runs from {} to {}", short(*.lowest), short(*.highest))]
    OutOfPlane { lowest: f64, highest: f64 },
    #[error("the cell at {} is flat: it has no thickness, or a side of no size", position(.at))]
    FlatCell { at: Vec3 },
    #[error("the mesh is tangled at {}: a cell crosses itself or folds over another", position(.at))]
    TangledCell { at: Vec3 },
    #[error("the face at {} belongs to {cells} cells, so parts of the mesh overlap there", position(.at))]
    CrowdedFace { at: Vec3, cells: usize },
    #[error("two parts of the mesh touch at {} without sharing their nodes", position(.at))]
    Unjoined { at: Vec3 },
    #[error("the boundary face at {} is in no physical group ({faces} such in all)", position(.at))]
    NoGroup { at: Vec3, faces: usize },
    #[error(
        "the boundary face at {} is in two physical groups, \"{}\" and \"{}\"",
        position(.at), .names[0], .names[1]
    )]
    TwoGroups { at: Vec3, names: [String; 2] },
}

impl Defect {
    /// What to change in the geometry of a mesh of this `dimension`.
    pub fn remedy(&self, dimension: usize) -> &'static str {
        match self {
            Defect::OffAxis => {
                "a 1-D mesh runs along x: give its points as `Point(2) = {length, 0, 0};`, and \
                 put a wall's motion into the y component of its `velocity`. If the model is 2-D, \
                 add `Physical Surface(\"gas\") = {1};`"
            }
            Defect::FlatCell { .. } | Defect::Unjoined { .. } if dimension == 1 => {
                "build neighbouring lines on the same point, or merge coincident points with \
                 `Coherence;`"
            }
            Defect::TangledCell { .. } | Defect::CrowdedFace { .. } if dimension == 1 => {
                "join the points in order of x, so that no `Line` lies over another"
            }
            Defect::NoGroup { .. } if dimension == 1 => {
                "put each end of a 1-D mesh in a group, as with `Physical Point(\"left\") = {1};`. \
                 If the model is 2-D, add `Physical Surface(\"gas\") = {1};`. In format 2.2 also \
                 set `Mesh.SaveAll = 0;`, or Gmsh drops the groups"
            }
            Defect::TwoGroups { .. } if dimension == 1 => {
                "list that point in only one `Physical Point(\"name\") = {...};`"
            }
            Defect::FlatCell { .. } if dimension == 3 => {
                "merge coincident points with `Coherence;`, and remove slivers with \
                 `Mesh.OptimizeNetgen = 1;`"
            }
            Defect::TangledCell { .. } if dimension == 3 => {
                "check that the surfaces there do not cross, that a wall layer is thinner than the \
                 gap or bend that it fills, and the corners of any `Transfinite Volume`"
            }
            Defect::CrowdedFace { .. } if dimension == 3 => {
                "cut the inner volume out of the outer, as with `BooleanDifference{ Volume{1}; \
                 Delete; }{ Volume{2}; Delete; }`, or leave one out of the `Physical Volume`"
            }
            Defect::Unjoined { .. } if dimension == 3 => {
                "build both on the same surface, or add `Coherence;` (with OpenCASCADE, \
                 `BooleanFragments{ Volume{:}; Delete; }{}`)"
            }
            Defect::NoGroup { .. } if dimension == 3 => {
                "put every boundary surface in a group, as with `Physical Surface(\"wall\") = \
                 {1, 2};`. In format 2.2 also set `Mesh.SaveAll = 0;`, or Gmsh drops the groups"
            }
            Defect::TwoGroups { .. } if dimension == 3 => {
                "list that surface in only one `Physical Surface(\"name\") = {...};`"
            }
            Defect::NoCells => {
                "add `Physical Surface(\"gas\") = {1};` with the numbers of your surfaces, or in \
                 1-D `Physical Curve(\"gas\") = {1};`, and mesh with `gmsh -2`. Once a physical \
                 group exists, Gmsh saves only what is in one"
            }
            Defect::OnlyOutline => {
                "add `Physical Surface(\"gas\") = {1};` with the numbers of your surfaces, and \
                 mesh with `gmsh -2`. Once a physical group exists, Gmsh saves only what is in one"
            }
            Defect::OutOfPlane { .. } => {
                "turn a plane geometry into the xy plane, as with \
                 `Rotate {{1, 0, 0}, {0, 0, 0}, Pi/2} { Surface{1}; }`. If this is the skin of a \
                 volume, add `Physical Volume(\"gas\") = {1};` and mesh with `gmsh -3`"
            }
            Defect::FlatCell { .. } => {
                "merge coincident points with `Coherence;`, and check the corners of any \
                 `Transfinite Surface` there"
            }
            Defect::TangledCell { .. } => {
                "check that the curves there do not cross, and that a wall layer is thinner than \
                 the gap or bend that it fills; `Mesh.Smoothing = 10;` can untangle a structured \
                 block"
            }
            Defect::CrowdedFace { .. } => {
                "cut the inner surface out of the outer, as with `Plane Surface(1) = {1, 2};`, or \
                 leave one of them out of the `Physical Surface`"
            }
            Defect::Unjoined { .. } => {
                "build both on the same curve, or add `Coherence;` (with OpenCASCADE, \
                 `BooleanFragments{ Surface{:}; Delete; }{}`)"
            }
            Defect::NoGroup { .. } => {
                "put every boundary curve in a group, as with `Physical Curve(\"wall\") = {1, 2};`. \
                 In format 2.2 also set `Mesh.SaveAll = 0;`, or Gmsh drops the groups"
            }
            Defect::TwoGroups { .. } => {
                "list that curve in only one `Physical Curve(\"name\") = {...};`"
            }
        }
    }
}

/// A point to seven digits, without its z if it is in the xy plane.
pub fn position(point: &Vec3) -> String {
    let [x, y, z] = [0, 1, 2].map(|axis| short(point[axis]));
    match point.z {
        0.0 => format!("({x}, {y})"),
        _ => format!("({x}, {y}, {z})"),
    }
}

/// A number to seven digits, without trailing zeros.
pub fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".into()
    } else if (1e-3..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}
