//! Numbers cells so that neighbours lie close together in memory.

use super::Cell;
use super::connect::CellGraph;
use crate::base::sort;
use petgraph::graph::NodeIndex;

/// The cells of a 1-D mesh from left to right.
pub fn by_rising_x(cells: &[Cell]) -> Vec<NodeIndex> {
    let mut order: Vec<NodeIndex> = (0..cells.len()).map(NodeIndex::new).collect();
    sort::by_key(&mut order, |cell| {
        sort::real_key(cells[cell.index()].center.x)
    });
    order
}

/// The cells in reverse Cuthill–McKee order.
pub fn reverse_cuthill_mckee(graph: &CellGraph) -> Vec<NodeIndex> {
    let degrees: Vec<usize> = graph
        .node_indices()
        .map(|cell| graph.neighbors(cell).count())
        .collect();
    let mut seen = vec![false; graph.node_count()];
    let mut order = Vec::with_capacity(graph.node_count());
    for mut start in graph.node_indices() {
        if seen[start.index()] {
            continue;
        }
        // A breadth-first search ends far from its start, so two of them find a peripheral cell.
        for _ in 0..2 {
            for cell in breadth_first(graph, &degrees, start, &mut seen) {
                seen[cell.index()] = false;
                start = cell;
            }
        }
        order.extend(breadth_first(graph, &degrees, start, &mut seen));
    }
    order.reverse();
    order
}

/// The cells connected to `start`, breadth first. The neighbours of a cell are taken by rising
/// degree.
fn breadth_first(
    graph: &CellGraph,
    degrees: &[usize],
    start: NodeIndex,
    seen: &mut [bool],
) -> Vec<NodeIndex> {
    let mut order = vec![start];
    seen[start.index()] = true;
    let mut next = 0;
    while let Some(&cell) = order.get(next) {
        let known = order.len();
        for neighbour in graph.neighbors(cell) {
            if !std::mem::replace(&mut seen[neighbour.index()], true) {
                let key = |cell: NodeIndex| (degrees[cell.index()], cell);
                let earlier = order[known..].partition_point(|&other| key(other) < key(neighbour));
                order.insert(known + earlier, neighbour);
            }
        }
        next += 1;
    }
    order
}
