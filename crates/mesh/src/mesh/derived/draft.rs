//! A 2-D mesh while it is being derived from a user's, with the links back to that mesh.

use crate::base::Vec3;
use crate::mesh::{CellId, Element, FaceId, Group, Mesh, RawMesh, Shape};
use std::collections::HashMap;

/// A derived cell, and a point in it.
type Place = (CellId, Vec3);

/// A derived mesh. Its patches have the names of the user's, but some may be missing or new.
pub struct Derived {
    pub mesh: Mesh,
    /// For each cell of the user's mesh, the derived cell that holds its centre, and that centre.
    pub cells: Vec<Place>,
    /// For each derived cell, a cell of the user's mesh at the same place.
    pub sources: Vec<CellId>,
    /// For each boundary face of the user's mesh, the derived face that covers it, if any does.
    pub faces: Vec<Option<FaceId>>,
}

pub struct Draft {
    pub nodes: Vec<Vec3>,
    /// The corners of each cell, anticlockwise. A cell that has been removed has none.
    pub cells: Vec<Vec<u32>>,
    /// For each cell of the user's mesh, its centre, and a node of the draft that is near it.
    pub anchors: Vec<(Vec3, u32)>,
    /// For each boundary face of the user's mesh, the ends of the edge that covers it, with the gas on
    /// their left.
    pub edges: Vec<Option<[u32; 2]>>,
    /// Groups of boundary edges that the user's mesh does not have.
    pub new_groups: Vec<Group>,
}

/// The edges of a polygon, anticlockwise.
pub fn sides(corners: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    (0..corners.len()).map(|side| [corners[side], corners[(side + 1) % corners.len()]])
}

impl Draft {
    /// The draft of a 2-D mesh, as it stands.
    pub fn of(mesh: &Mesh) -> Self {
        let boundary = mesh.faces[mesh.interior_faces..].iter();
        Self {
            nodes: mesh.nodes.clone(),
            cells: mesh.cells.iter().map(|cell| cell.nodes.to_vec()).collect(),
            anchors: mesh
                .cells
                .iter()
                .map(|cell| (cell.center, cell.nodes[0]))
                .collect(),
            edges: boundary
                .map(|face| Some([face.nodes[0], face.nodes[1]]))
                .collect(),
            new_groups: Vec::new(),
        }
    }

    pub fn point(&self, node: u32) -> Vec3 {
        self.nodes[node as usize]
    }

    pub fn length(&self, [start, end]: [u32; 2]) -> f64 {
        (self.point(end) - self.point(start)).norm()
    }

    /// The area of a polygon, which is negative if its corners run clockwise.
    pub fn area(&self, corners: &[u32]) -> f64 {
        let from_first = |node| self.point(node) - self.point(corners[0]);
        sides(corners)
            .map(|[start, end]| 0.5 * from_first(start).cross(&from_first(end)).z)
            .sum()
    }

    /// The cells round each node.
    pub fn around_nodes(&self) -> Vec<Vec<usize>> {
        let mut around = vec![Vec::new(); self.nodes.len()];
        for (cell, corners) in self.cells.iter().enumerate() {
            corners
                .iter()
                .for_each(|&node| around[node as usize].push(cell));
        }
        around
    }

    /// Builds the mesh, with the patches of `user`. It is `None` if the draft is not a sound mesh.
    pub fn finish(mut self, user: &Mesh, is_axisymmetric: bool) -> Option<Derived> {
        self.cells.retain(|corners| !corners.is_empty());
        self.drop_unused_nodes();
        let group = |patch: &crate::mesh::Patch| {
            let edges = patch
                .faces
                .clone()
                .filter_map(|face| self.edges[face - user.interior_faces]);
            Group {
                name: patch.name.clone(),
                tag: patch.tag,
                faces: edges.map(Vec::from).collect(),
            }
        };
        let groups = user
            .patches
            .iter()
            .map(group)
            .chain(self.new_groups.iter().cloned());
        let element = |corners: &Vec<u32>| Element {
            shape: if corners.len() == 3 {
                Shape::Triangle
            } else {
                Shape::Quadrilateral
            },
            nodes: corners[..].into(),
        };
        let raw = RawMesh {
            nodes: self.nodes.clone(),
            cells: self.cells.iter().map(element).collect(),
            groups: groups.filter(|group| !group.faces.is_empty()).collect(),
            ..RawMesh::default()
        };
        let mesh = raw.build(&mut Vec::new()).ok()?;
        let mesh = if is_axisymmetric {
            mesh.revolved()
        } else {
            mesh
        };

        let boundary = (0..).map(FaceId).zip(&mesh.faces).skip(mesh.interior_faces);
        let by_ends: HashMap<[u32; 2], FaceId> = boundary
            .map(|(id, face)| ([face.nodes[0], face.nodes[1]], id))
            .collect();
        let faces = self
            .edges
            .iter()
            .map(|edge| by_ends.get(edge.as_ref()?).copied())
            .collect();
        self.cells = mesh.cells.iter().map(|cell| cell.nodes.to_vec()).collect();
        let (cells, sources) = self.locate()?;
        Some(Derived {
            mesh,
            cells,
            sources,
            faces,
        })
    }

    /// Numbers the nodes as the built mesh will.
    fn drop_unused_nodes(&mut self) {
        let (around, mut numbers, mut kept) = (self.around_nodes(), Vec::new(), Vec::new());
        for (node, cells) in self.nodes.iter().zip(around) {
            numbers.push(kept.len() as u32);
            kept.extend((!cells.is_empty()).then_some(*node));
        }
        self.nodes = kept;
        let of_groups = self
            .new_groups
            .iter_mut()
            .flat_map(|group| &mut group.faces);
        let of_anchors = self.anchors.iter_mut().map(|(_, node)| node);
        let corners = self.cells.iter_mut().chain(of_groups).flatten();
        for node in corners
            .chain(self.edges.iter_mut().flatten().flatten())
            .chain(of_anchors)
        {
            *node = numbers[*node as usize];
        }
    }

    /// [`Derived::cells`] and [`Derived::sources`].
    fn locate(&self) -> Option<(Vec<Place>, Vec<CellId>)> {
        let around = self.around_nodes();
        let depth = |cell: usize, point: &Vec3| {
            let inside = |[start, end]: [u32; 2]| {
                (self.point(end) - self.point(start))
                    .normalize()
                    .cross(&(point - self.point(start)))
                    .z
            };
            sides(&self.cells[cell])
                .map(inside)
                .fold(f64::INFINITY, f64::min)
        };
        let (mut cells, mut sources) = (Vec::new(), vec![None; self.cells.len()]);
        for (user, (center, node)) in (0..).map(CellId).zip(&self.anchors) {
            let corners = around[*node as usize]
                .iter()
                .flat_map(|&cell| &self.cells[cell]);
            let near = || {
                corners
                    .clone()
                    .flat_map(|&corner| around[corner as usize].iter().copied())
            };
            let depths = near().map(|cell| (cell, depth(cell, center)));
            let (holder, _) = depths.max_by(|a, b| a.1.total_cmp(&b.1))?;
            near().for_each(|cell| _ = sources[cell].get_or_insert(user));
            sources[holder] = Some(user);
            cells.push((CellId(holder as u32), *center));
        }
        Some((cells, sources.into_iter().collect::<Option<_>>()?))
    }
}
