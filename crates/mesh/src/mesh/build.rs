//! Builds a checked [`Mesh`] from the nodes and elements of a file.

use super::connect::{self, Connections, Side};
use super::contact::ContactSearch;
use super::entities::Facet;
use super::{
    Across, Cell, CellId, Contact, Defect, Element, Face, FaceId, Group, Mesh, Patch, PatchId,
    Zone, geometry, ordering, patches, plane,
};
use crate::base::{Vec3, sort};

/// A mesh as a file or a generator gives it: unchecked, and without faces.
#[derive(Clone, Debug, Default)]
pub struct RawMesh {
    /// The positions of the nodes. Nodes that no cell uses are dropped.
    pub nodes: Vec<Vec3>,
    /// The cells, in any order and orientation. A repeated cell counts once.
    pub cells: Vec<Element>,
    pub groups: Vec<Group>,
    /// Names or numbers of groups. A boundary face that is in several goes to the first of these.
    pub precedence: Vec<String>,
    /// The physical groups of cells, whose members are indices into `cells`.
    pub zones: Vec<Zone>,
}

impl RawMesh {
    /// Checks, connects and numbers the cells. Remarks for the user are added to `notes`.
    pub fn build(mut self, notes: &mut Vec<String>) -> Result<Mesh, Defect> {
        let dimension = self.cells.first().ok_or(Defect::NoCells)?.shape.dimension();
        self.drop_repeated_cells();
        let unused = self.drop_unused_nodes();
        plane::flatten(&mut self.nodes, dimension)?;
        let RawMesh {
            nodes,
            cells,
            groups,
            precedence,
            mut zones,
        } = self;
        let (elements, mut cells) = (cells, Vec::new());
        cells.reserve_exact(elements.len());
        for element in elements {
            cells.push(geometry::cell(element, &nodes)?);
        }

        let Connections { graph, open_sides } = connect::connect(&cells, &nodes)?;
        let pieces = connect::pieces(&graph);
        let count = (0..cells.len())
            .filter(|&cell| pieces[cell] == cell)
            .count();
        if count > 1 {
            notes.push(format!(
                "The mesh is in {count} pieces with no face between them, and no gas passes from \
                 one to another. If they should be joined, add `Coherence;` to the .geo file."
            ));
        }
        let assignment = patches::assign(
            &open_sides,
            &groups,
            &precedence,
            &cells,
            [&nodes, &unused],
            notes,
        );
        let search = ContactSearch {
            cells: &cells,
            nodes: &nodes,
            pieces: &pieces,
            owners: &assignment.owners,
        };
        let contacts = search.contacts()?.into_iter();
        let mut unclaimed = open_sides
            .iter()
            .filter(|side| assignment.owners[side].is_none());
        if let Some(side) = unclaimed.next() {
            return Err(Defect::NoGroup {
                at: side.facet(&cells, &nodes).center,
                faces: 1 + unclaimed.count(),
            });
        }

        let mut numbers = vec![CellId(0); cells.len()];
        let order = match dimension {
            1 => ordering::by_rising_x(&cells),
            _ => ordering::reverse_cuthill_mckee(&graph),
        };
        for (number, cell) in order.iter().enumerate() {
            numbers[cell.index()] = CellId(number as u32);
        }
        renumber(&mut zones, &numbers);
        let renumbered = |side: Side| Side {
            cell: numbers[side.cell.index()],
            ..side
        };
        let faces = || {
            let faces = graph.edge_weights().map(|sides| sides.map(renumbered));
            faces.map(|[a, b]| [a.min(b), a.max(b)])
        };
        let mut interior = sort::by_bucket(faces, cells.len(), |[owner, _]| owner.cell.index());
        for faces in interior.chunk_by_mut(|a, b| a[0].cell == b[0].cell) {
            faces.sort_by_key(|[_, neighbour]| neighbour.cell);
        }
        drop((graph, pieces));
        cells = order
            .into_iter()
            .map(|cell| cells[cell.index()].clone())
            .collect();

        let mut mesh = Mesh {
            dimension,
            axisymmetric: false,
            nodes,
            cells,
            faces: Vec::with_capacity(interior.len() + open_sides.len()),
            interior_faces: interior.len(),
            patches: Vec::new(),
            periodic_pairs: Vec::new(),
            zones,
            groups: assignment.groups,
            contacts: contacts
                .map(|(groups, at)| Contact { groups, at })
                .collect(),
        };
        for [owner, neighbour] in interior {
            let face = add_face(&mut mesh, owner, Across::Cell(neighbour.cell));
            attach(&mut mesh, neighbour, face);
        }
        for (group, sides) in assignment.patches {
            add_patch(&mut mesh, &groups[group], sides.into_iter().map(renumbered));
        }
        Ok(mesh)
    }

    /// Keeps one copy of each cell. Format 2.2 writes a cell once for each of its physical groups.
    fn drop_repeated_cells(&mut self) {
        let corners = |&cell: &usize| {
            let mut corners = self.cells[cell].nodes.clone();
            corners.sort_unstable();
            corners
        };
        let lowest = |&cell: &usize| {
            self.cells[cell]
                .nodes
                .iter()
                .fold(u32::MAX, |a, &b| a.min(b)) as usize
        };
        let mut originals: Vec<usize> = (0..self.cells.len()).collect();
        let mut by_node = sort::by_bucket(|| 0..self.cells.len(), self.nodes.len(), lowest);
        for at_node in by_node.chunk_by_mut(|a, b| lowest(a) == lowest(b)) {
            at_node.sort_by_key(corners);
            for copies in at_node.chunk_by(|a, b| corners(a) == corners(b)) {
                copies.iter().for_each(|&copy| originals[copy] = copies[0]);
            }
        }
        let (mut numbers, mut kept) = (Vec::with_capacity(originals.len()), 0);
        self.cells.retain(|_| {
            let earlier = numbers.get(originals[numbers.len()]).copied();
            numbers.push(earlier.unwrap_or(CellId(kept)));
            kept += u32::from(earlier.is_none());
            earlier.is_none()
        });
        renumber(&mut self.zones, &numbers);
    }

    /// Keeps only the corners of cells, in their order. Returns the other nodes that the faces of groups use,
    /// which are numbered after those, so that such a face matches no side of a cell.
    fn drop_unused_nodes(&mut self) -> Vec<Vec3> {
        const UNUSED: u32 = u32::MAX;
        let mut numbers = vec![UNUSED; self.nodes.len()];
        for &node in self.cells.iter().flat_map(|cell| &cell.nodes) {
            numbers[node as usize] = 0;
        }
        let mut kept = Vec::new();
        for (number, node) in numbers.iter_mut().zip(&self.nodes) {
            if *number != UNUSED {
                *number = kept.len() as u32;
                kept.push(*node);
            }
        }
        let mut unused = Vec::new();
        for &node in self.groups.iter().flat_map(|group| &group.faces).flatten() {
            if numbers[node as usize] == UNUSED {
                numbers[node as usize] = (kept.len() + unused.len()) as u32;
                unused.push(self.nodes[node as usize]);
            }
        }
        self.nodes = kept;
        let of_cells = self.cells.iter_mut().flat_map(|cell| &mut cell.nodes);
        let of_groups = self.groups.iter_mut().flat_map(|group| &mut group.faces);
        for node in of_cells.chain(of_groups.flatten()) {
            *node = numbers[*node as usize];
        }
        unused
    }
}

/// Gives the cells of `zones` their new `numbers`, sorted and without repeats.
fn renumber(zones: &mut [Zone], numbers: &[CellId]) {
    for Zone { cells, .. } in zones {
        for cell in cells.iter_mut() {
            *cell = numbers[cell.index()];
        }
        sort::by_key(cells, |cell| cell.0.into());
        cells.dedup();
    }
}

fn add_face(mesh: &mut Mesh, owner: Side, across: Across) -> FaceId {
    let id = FaceId(mesh.faces.len() as u32);
    let nodes = owner.nodes(&mesh.cells).collect();
    let Facet {
        center,
        normal,
        area,
    } = owner.facet(&mesh.cells, &mesh.nodes);
    mesh.faces.push(Face {
        owner: owner.cell,
        across,
        nodes,
        center,
        normal,
        area,
        shift: Vec3::zeros(),
    });
    attach(mesh, owner, id);
    id
}

/// Records `face` in its cell, which lists its faces in the order of [`Shape::sides`].
fn attach(mesh: &mut Mesh, side: Side, face: FaceId) {
    let Cell { shape, faces, .. } = &mut mesh.cells[side.cell.index()];
    faces.resize(shape.sides().len(), face);
    faces[usize::from(side.place)] = face;
}

fn add_patch(mesh: &mut Mesh, group: &Group, sides: impl Iterator<Item = Side>) {
    let across = Across::Boundary(PatchId(mesh.patches.len() as u32));
    let start = mesh.faces.len();
    for side in sides {
        add_face(mesh, side, across);
    }
    let faces = start..mesh.faces.len();
    mesh.patches.push(Patch {
        name: group.name.clone(),
        tag: group.tag,
        faces,
    });
}
