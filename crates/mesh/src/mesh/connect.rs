//! Finds the cells that share each face.

use super::entities::Facet;
use super::{Cell, CellId, Defect, geometry};
use crate::base::{Vec3, sort};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::unionfind::UnionFind;

/// One side of one cell. Two sides make an interior face.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Side {
    pub cell: CellId,
    /// The index of the side in `Shape::sides`.
    pub place: u8,
}

impl Side {
    /// The side's corners, in the order that makes its normal point out of the cell.
    pub fn nodes(self, cells: &[Cell]) -> impl Iterator<Item = u32> {
        let cell = &cells[self.cell.index()];
        cell.shape.sides()[usize::from(self.place)]
            .iter()
            .map(|&corner| cell.nodes[corner])
    }

    pub fn facet(self, cells: &[Cell], nodes: &[Vec3]) -> Facet {
        geometry::facet(&cells[self.cell.index()], usize::from(self.place), nodes)
    }
}

/// Identifies a face of up to four corners, in whatever order they are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceKey([u32; 4]);

impl FaceKey {
    pub fn new(corners: impl Iterator<Item = u32>) -> Self {
        let mut key = [u32::MAX; 4];
        key.iter_mut()
            .zip(corners)
            .for_each(|(slot, corner)| *slot = corner);
        key.sort_unstable();
        Self(key)
    }
}

/// The cell adjacency graph: a vertex for each cell, and an edge for each interior face.
pub type CellGraph = UnGraph<(), [Side; 2]>;

/// How the cells of a mesh meet.
pub struct Connections {
    pub graph: CellGraph,
    /// The sides that meet no other cell.
    pub open_sides: Vec<Side>,
}

/// For each cell, the label of its connected component.
pub fn pieces(graph: &CellGraph) -> Vec<usize> {
    let mut sets = UnionFind::new(graph.node_count());
    for edge in graph.raw_edges() {
        sets.union(edge.source().index(), edge.target().index());
    }
    sets.into_labeling()
}

/// Pairs the sides of `cells`, which are all oriented alike.
pub fn connect(cells: &[Cell], nodes: &[Vec3]) -> Result<Connections, Defect> {
    let sides = || {
        let of_cell = |(id, cell): (u32, &Cell)| {
            (0..cell.shape.sides().len() as u8).map(move |place| Side {
                cell: CellId(id),
                place,
            })
        };
        (0..)
            .zip(cells)
            .flat_map(of_cell)
            .map(|side| (FaceKey::new(side.nodes(cells)), side))
    };
    let lowest = |(key, _): &(FaceKey, Side)| key.0[0] as usize;
    let mut sides = sort::by_bucket(sides, nodes.len(), lowest);
    sides
        .chunk_by_mut(|a, b| lowest(a) == lowest(b))
        .for_each(<[_]>::sort_unstable);

    let mut graph = CellGraph::with_capacity(cells.len(), sides.len() / 2);
    for _ in cells {
        graph.add_node(());
    }
    let mut open_sides = Vec::new();
    let vertex = |side: Side| NodeIndex::new(side.cell.index());
    for meeting in sides.chunk_by(|a, b| a.0 == b.0) {
        let at = || meeting[0].1.facet(cells, nodes).center;
        match *meeting {
            [(_, side)] => open_sides.push(side),
            [(_, first), (_, second)] => {
                let outward = |side: Side| side.facet(cells, nodes).normal;
                if outward(first).dot(&outward(second)) > 0.0 {
                    return Err(Defect::TangledCell { at: at() });
                }
                graph.add_edge(vertex(first), vertex(second), [first, second]);
            }
            _ => {
                return Err(Defect::NonManifoldFace {
                    at: at(),
                    cells: meeting.len(),
                });
            }
        }
    }
    Ok(Connections { graph, open_sides })
}
