//! Local changes to the triangles of a draft: a new node, the collapse of an edge, and its flip.

use super::draft::{Draft, sides};
use crate::base::Vec3;

/// A collapse may leave triangles of this quality, or of half that of the worst one before it.
const POOR: f64 = 0.2;
/// A triangle of a lower quality than this is flat.
const FLAT: f64 = 1e-6;

/// A draft, with the cells round each node kept up to date.
pub struct Triangulation<'a> {
    pub draft: &'a mut Draft,
    around: Vec<Vec<usize>>,
}

impl<'a> Triangulation<'a> {
    pub fn new(draft: &'a mut Draft) -> Self {
        Self {
            around: draft.around_nodes(),
            draft,
        }
    }

    /// The corners of the cells round these nodes, each once.
    pub fn ring(&self, nodes: &[u32]) -> Vec<u32> {
        let mut ring: Vec<u32> = self.cells(nodes).flatten().copied().collect();
        ring.sort_unstable();
        ring.dedup();
        ring
    }

    /// The corners of each cell round these nodes. A cell comes once for each of them that it has.
    pub fn cells(&self, nodes: &[u32]) -> impl Iterator<Item = &Vec<u32>> {
        let cells = nodes.iter().flat_map(|&node| &self.around[node as usize]);
        cells.map(|&cell| &self.draft.cells[cell])
    }

    /// From 0 for a flat triangle to 1 for an equilateral one. It is negative for one that is turned over.
    fn quality(&self, corners: &[u32]) -> f64 {
        let squares: f64 = sides(corners)
            .map(|side| self.draft.length(side).powi(2))
            .sum();
        48_f64.sqrt() * self.draft.area(corners) / squares
    }

    fn replace(&mut self, cell: usize, corners: Vec<u32>) {
        for &node in &self.draft.cells[cell] {
            self.around[node as usize].retain(|&other| other != cell);
        }
        corners
            .iter()
            .for_each(|&node| self.around[node as usize].push(cell));
        self.draft.cells[cell] = corners;
    }

    /// Cuts each quadrilateral round `node` into two triangles, along its better diagonal.
    pub fn cut_quadrilaterals(&mut self, node: u32) {
        for cell in self.around[node as usize].clone() {
            let &[a, b, c, d] = &self.draft.cells[cell][..] else {
                continue;
            };
            let worse =
                |halves: &[[u32; 3]; 2]| self.quality(&halves[0]).min(self.quality(&halves[1]));
            let (one, other) = ([[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]);
            let [first, second] = if worse(&one) > worse(&other) {
                one
            } else {
                other
            };
            self.replace(cell, first.to_vec());
            self.push(second);
        }
    }

    fn push(&mut self, corners: [u32; 3]) {
        self.draft.cells.push(Vec::new());
        self.replace(self.draft.cells.len() - 1, corners.to_vec());
    }

    /// Adds a node at `point`, if that is inside a triangle round one of the nodes `near`.
    pub fn insert(&mut self, point: Vec3, near: &[u32]) -> Option<u32> {
        let node = self.draft.nodes.len() as u32;
        self.draft.nodes.push(point);
        self.around.push(Vec::new());
        let holds = |cell: &usize| {
            let corners = &self.draft.cells[*cell];
            corners.len() == 3
                && sides(corners).all(|[start, end]| self.quality(&[start, end, node]) > FLAT)
        };
        let cell = near
            .iter()
            .flat_map(|&node| &self.around[node as usize])
            .copied()
            .find(holds)?;
        let [a, b, c] = [0, 1, 2].map(|corner| self.draft.cells[cell][corner]);
        self.replace(cell, vec![a, b, node]);
        self.push([b, c, node]);
        self.push([c, a, node]);
        Some(node)
    }

    /// Removes `node`, round which every cell is a triangle, by moving it on to its neighbour `target`. It
    /// does nothing, and returns false, if that would leave a poor triangle.
    pub fn collapse(&mut self, node: u32, target: u32) -> bool {
        let cells = self.around[node as usize].clone();
        let moved = |&cell: &usize| -> Vec<u32> {
            let corners = &self.draft.cells[cell];
            let kept = corners.iter().filter(|_| !corners.contains(&target));
            kept.map(|&corner| if corner == node { target } else { corner })
                .collect()
        };
        let after: Vec<Vec<u32>> = cells.iter().map(moved).collect();
        let worst = self
            .cells(&[node])
            .map(|corners| self.quality(corners))
            .fold(1.0, f64::min);
        let is_sound = |corners: &Vec<u32>| {
            corners.is_empty() || self.quality(corners) > POOR.min(0.5 * worst)
        };
        let removed = after.iter().filter(|corners| corners.is_empty()).count();
        if removed == 0 || removed == after.len() || !after.iter().all(is_sound) {
            return false;
        }
        for (cell, corners) in cells.into_iter().zip(after) {
            self.replace(cell, corners);
        }
        true
    }

    /// The triangle that has this edge with the gas on its left, and its third corner.
    fn left_of(&self, edge: [u32; 2]) -> Option<(usize, u32)> {
        self.around[edge[0] as usize].iter().find_map(|&cell| {
            let corners = &self.draft.cells[cell];
            let apex = corners.iter().find(|corner| !edge.contains(corner))?;
            (corners.len() == 3 && sides(corners).any(|side| side == edge)).then_some((cell, *apex))
        })
    }

    /// Swaps an edge between two triangles for their other diagonal, if that improves the worse of them.
    pub fn flip(&mut self, [start, end]: [u32; 2]) -> bool {
        let Some(((one, left), (other, right))) =
            self.left_of([start, end]).zip(self.left_of([end, start]))
        else {
            return false;
        };
        let after = [[start, right, left], [end, left, right]];
        let before = [one, other].map(|cell| self.quality(&self.draft.cells[cell]));
        let is_better = after
            .iter()
            .all(|corners| self.quality(corners) > 1.001 * before[0].min(before[1]));
        if is_better {
            self.replace(one, after[0].to_vec());
            self.replace(other, after[1].to_vec());
        }
        is_better
    }
}
