//! What can be wrong with the cells of a mesh, and how to mend it in Gmsh.

use crate::base::{Vec3, components, position, short};

/// The reason that a set of cells is not a valid mesh. Positions are in the mesh's own units.
#[derive(Clone, Debug, PartialEq)]
pub enum Defect {
    NoCells,
    OnlyOutline {
        at: Vec3,
    },
    OffAxis {
        from: Vec3,
        to: Vec3,
    },
    OnlySurface {
        at: Vec3,
    },
    OutOfPlane {
        lowest: Vec3,
        highest: Vec3,
        normal: Vec3,
    },
    FlatCell {
        at: Vec3,
    },
    TangledCell {
        at: Vec3,
    },
    NonManifoldFace {
        at: Vec3,
        cells: usize,
    },
    Unjoined {
        at: Vec3,
    },
    Overlap {
        at: Vec3,
    },
    NoGroup {
        at: Vec3,
        faces: usize,
    },
}

impl Defect {
    /// What is wrong with a mesh of this `dimension`, and where.
    pub fn cause(&self, dimension: usize) -> String {
        let place = |point| position(point, dimension);
        match self {
            Defect::NoCells => "the mesh has no cells".into(),
            Defect::OnlyOutline { at } => format!(
                "the mesh has only lines, and they leave the x axis, as at {}: it lacks a physical surface",
                place(at)
            ),
            Defect::OffAxis { from, to } => format!(
                "the mesh is a straight line from {} to {}, and not along the x axis",
                place(from),
                place(to)
            ),
            Defect::OnlySurface { at } => format!(
                "the mesh has only surfaces, and they do not lie in one xy plane, as at {}: it lacks a \
                 physical volume",
                position(at, 3)
            ),
            Defect::OutOfPlane {
                lowest, highest, ..
            } => format!(
                "the mesh is plane, but not in an xy plane: z runs from {} at {} to {} at {}",
                short(lowest.z),
                position(lowest, 3),
                short(highest.z),
                position(highest, 3)
            ),
            Defect::FlatCell { at } => format!(
                "the cell at {} is flat: it has no thickness, or a side of no size",
                place(at)
            ),
            Defect::TangledCell { at } => format!(
                "the mesh is tangled at {}: a cell crosses itself or folds over another",
                place(at)
            ),
            Defect::NonManifoldFace { at, cells } => format!(
                "the face at {} belongs to {cells} cells, so parts of the mesh overlap there",
                place(at)
            ),
            Defect::Unjoined { at } => format!(
                "two parts of the mesh touch at {} without sharing their nodes",
                place(at)
            ),
            Defect::Overlap { at } => format!(
                "two parts of the mesh overlap at {} without sharing their nodes",
                place(at)
            ),
            Defect::NoGroup { at, faces } => format!(
                "the boundary face at {} is in no physical group ({faces} such in all)",
                place(at)
            ),
        }
    }

    /// What to change in the geometry of a mesh of this `dimension`.
    pub fn remedy(&self, dimension: usize) -> String {
        let remedy = match self {
            Defect::OutOfPlane { normal, .. } => return turn_into_plane(normal),
            Defect::OffAxis { .. } => {
                "a 1-D mesh runs along x: give its points as `Point(2) = {length, 0, 0};`, and \
                 put a wall's motion into the y component of its `velocity`. If the model is 2-D, \
                 add `Physical Surface(\"gas\") = {1};`"
            }
            Defect::FlatCell { .. } | Defect::Unjoined { .. } if dimension == 1 => {
                "build neighbouring lines on the same point, or merge coincident points with \
                 `Coherence;`"
            }
            Defect::TangledCell { .. }
            | Defect::NonManifoldFace { .. }
            | Defect::Overlap { .. }
                if dimension == 1 =>
            {
                "join the points in order of x, so that no `Line` lies over another"
            }
            Defect::NoGroup { .. } if dimension == 1 => {
                "put each end of a 1-D mesh in a group, as with `Physical Point(\"left\") = {1};`. \
                 If the model is 2-D, add `Physical Surface(\"gas\") = {1};`"
            }
            Defect::FlatCell { .. } if dimension == 3 => {
                "merge coincident points with `Coherence;`, and remove slivers with \
                 `Mesh.OptimizeNetgen = 1;`"
            }
            Defect::TangledCell { .. } if dimension == 3 => {
                "check that the surfaces there do not cross, that a wall layer is thinner than the \
                 gap or bend that it fills, and the corners of any `Transfinite Volume`; \
                 `Mesh.Optimize = 1;` can untangle tetrahedra"
            }
            Defect::NonManifoldFace { .. } if dimension == 3 => {
                "cut the inner volume out of the outer, as with `BooleanDifference{ Volume{1}; \
                 Delete; }{ Volume{2}; Delete; }`, or leave one out of the `Physical Volume`"
            }
            Defect::Unjoined { .. } if dimension == 3 => {
                "build both on the same surface, or add `Coherence;` (with OpenCASCADE, \
                 `BooleanFragments{ Volume{:}; Delete; }{}`)"
            }
            Defect::Overlap { .. } if dimension == 3 => {
                "cut a body out of the gas with `BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; \
                 Delete; }`, or join two volumes of gas with `BooleanFragments{ Volume{:}; Delete; \
                 }{}` or `Coherence;`"
            }
            Defect::NoGroup { .. } if dimension == 3 => {
                "put every boundary surface in a group, as with `Physical Surface(\"wall\") = \
                 {1, 2};`. If there should be gas beyond it, add that volume to the `Physical Volume`"
            }
            Defect::NoCells => {
                "add `Physical Surface(\"gas\") = {1};` with the numbers of your surfaces, or in \
                 1-D `Physical Curve(\"gas\") = {1};`, and mesh with `gmsh -2`. Once a physical \
                 group exists, Gmsh saves only what is in one"
            }
            Defect::OnlyOutline { .. } => {
                "add `Physical Surface(\"gas\") = {1};` with the numbers of your surfaces, and \
                 mesh with `gmsh -2`. Once a physical group exists, Gmsh saves only what is in one"
            }
            Defect::OnlySurface { .. } => {
                "add `Physical Volume(\"gas\") = {1};` with the numbers of your volumes, and mesh \
                 with `gmsh -3`. If the model is 2-D, give all its points the same z"
            }
            Defect::FlatCell { .. } => {
                "merge coincident points with `Coherence;`, and check the corners of any \
                 `Transfinite Surface` there"
            }
            Defect::TangledCell { .. } => {
                "check that the curves there do not cross, that no two surfaces cover the same \
                 area, and that a wall layer is thinner than the gap or bend that it fills; \
                 `Mesh.Smoothing = 10;` can untangle a structured block"
            }
            Defect::NonManifoldFace { .. } => {
                "cut the inner surface out of the outer, as with `Plane Surface(1) = {1, 2};`, or \
                 leave one of them out of the `Physical Surface`"
            }
            Defect::Unjoined { .. } => {
                "build both on the same curve, or add `Coherence;` (with OpenCASCADE, \
                 `BooleanFragments{ Surface{:}; Delete; }{}`)"
            }
            Defect::Overlap { .. } => {
                "cut a body out of the gas, as with `Plane Surface(1) = {1, 2};` or \
                 `BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }`, or join two \
                 surfaces of gas with `BooleanFragments{ Surface{:}; Delete; }{}` or `Coherence;`"
            }
            Defect::NoGroup { .. } => {
                "put every boundary curve in a group, as with `Physical Curve(\"wall\") = {1, 2};`. \
                 If there should be gas beyond it, add that surface to the `Physical Surface`"
            }
        };
        remedy.into()
    }
}

/// The remedy for a plane mesh with this unit `normal`.
fn turn_into_plane(normal: &Vec3) -> String {
    let axis = normal.cross(&Vec3::z()).try_normalize(0.0);
    let [x, y, z] = components(&axis.unwrap_or_else(Vec3::x));
    let degrees = short(normal.xy().norm().atan2(normal.z).to_degrees());
    format!(
        "turn it with `Rotate {{{{{x}, {y}, {z}}}, {{0, 0, 0}}, {degrees} * Pi / 180}} {{ \
         Surface{{:}}; }}`. If it is one side of a 3-D model, add `Physical Volume(\"gas\") = {{1}};` \
         and mesh with `gmsh -3`"
    )
}
