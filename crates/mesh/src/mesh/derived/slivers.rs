//! Meshes the gas anew along each [`Stretch`] of wall that is too fine.
//!
//! The mesher bridges the two sizes with fans of slivers, on which the iteration stalls and the heat flux is
//! noise. So the wall keeps fewer nodes, and each of its faces gets a triangle with nearly equal sides.

use super::draft::Draft;
use super::outline::{Stretch, stretches};
use super::triangulation::Triangulation;
use crate::base::{Vec3, sort};
use crate::mesh::{Mesh, PatchId};
use std::collections::{BTreeMap, HashMap, HashSet};

/// An edge in the gas is collapsed if it is shorter than this share of the spacing on the wall.
const SHORT: f64 = 0.65;
/// The height of a wall's triangle over its base.
const HEIGHT: f64 = 0.75;
const MOST_PASSES: usize = 30;

struct Remesher<'a> {
    cells: Triangulation<'a>,
    /// Each node that is to leave the wall, with the nodes before and after it there.
    leaving: BTreeMap<u32, [u32; 2]>,
    /// Each node in the gas that may be removed, with the length below which its edges are collapsed.
    loose: BTreeMap<u32, f64>,
    /// The node that each removed one was moved on to.
    moved: HashMap<u32, u32>,
}

impl Remesher<'_> {
    fn add(&mut self, stretch: &Stretch, boundary: &HashSet<u32>) {
        let kept = stretch.kept(self.cells.draft);
        for (place, nodes) in (1..).zip(stretch.nodes.windows(3)) {
            if kept.binary_search(&place).is_err() {
                self.leaving.insert(nodes[1], [nodes[0], nodes[2]]);
            }
        }
        for (ends, spacing) in stretch.nodes.windows(2).zip(&stretch.spacings) {
            let near = self.cells.ring(&self.cells.ring(ends));
            for node in near.into_iter().filter(|node| !boundary.contains(node)) {
                let length = self.loose.entry(node).or_insert(f64::INFINITY);
                *length = length.min(SHORT * spacing);
            }
        }
    }

    /// Removes `node` by moving it on to `target`, if it is due to go and that leaves sound triangles.
    fn collapse(&mut self, node: u32, target: u32) -> bool {
        let is_short = |&least: &f64| self.cells.draft.length([node, target]) < least;
        let is_due = match self.leaving.get(&node) {
            Some(neighbours) => neighbours.contains(&target),
            None => self.loose.get(&node).is_some_and(is_short),
        };
        if !is_due || !self.cells.collapse(node, target) {
            return false;
        }
        if let Some([before, after]) = self.leaving.remove(&node) {
            self.leaving
                .entry(before)
                .and_modify(|ends| ends[1] = after);
            self.leaving
                .entry(after)
                .and_modify(|ends| ends[0] = before);
        }
        self.moved.insert(node, target);
        true
    }

    /// Collapses and flips the edges of these nodes, shortest first, until nothing changes.
    fn simplify(&mut self, nodes: &[u32]) {
        for _ in 0..MOST_PASSES {
            let from = |&node: &u32| {
                self.cells
                    .ring(&[node])
                    .into_iter()
                    .map(move |other| [node, other])
            };
            let mut edges: Vec<[u32; 2]> = nodes
                .iter()
                .flat_map(from)
                .filter(|[node, other]| node != other)
                .collect();
            sort::by_real(&mut edges, |&edge| self.cells.draft.length(edge));
            let collapsed = edges
                .iter()
                .filter(|&&[node, target]| self.collapse(node, target))
                .count();
            if collapsed
                + edges
                    .iter()
                    .rev()
                    .filter(|&&edge| self.cells.flip(edge))
                    .count()
                == 0
            {
                return;
            }
        }
    }

    /// Adds the far corner of a wall face's triangle, unless a node that must stay is near it.
    fn add_apex(&mut self, [start, end]: [u32; 2]) -> Option<u32> {
        let draft = &*self.cells.draft;
        let along = draft.point(end) - draft.point(start);
        let apex = draft.point(start) + 0.5 * along + HEIGHT * Vec3::z().cross(&along);
        let near = self.cells.ring(&self.cells.ring(&[start, end]));
        let is_in_the_way = |node: &u32| {
            !self.loose.contains_key(node)
                && (draft.point(*node) - apex).norm() < SHORT * along.norm()
        };
        if near.iter().any(is_in_the_way) {
            return None;
        }
        self.cells.insert(apex, &near)
    }
}

/// Meshes the draft of `mesh` anew along its walls. Returns the number of nodes that they have lost.
pub fn remove(draft: &mut Draft, mesh: &Mesh, is_wall: &dyn Fn(PatchId) -> bool) -> usize {
    let cells = Triangulation::new(draft);
    let stretches = stretches(&cells, mesh, is_wall);
    if stretches.is_empty() {
        return 0;
    }
    let boundary = cells
        .draft
        .edges
        .iter()
        .flatten()
        .flatten()
        .copied()
        .collect();
    let mut remesher = Remesher {
        cells,
        leaving: BTreeMap::new(),
        loose: BTreeMap::new(),
        moved: HashMap::new(),
    };
    stretches
        .iter()
        .for_each(|stretch| remesher.add(stretch, &boundary));
    let on_walls = stretches.iter().flat_map(|stretch| &stretch.nodes);
    let mut nodes: Vec<u32> = on_walls.chain(remesher.loose.keys()).copied().collect();
    nodes
        .iter()
        .for_each(|&node| remesher.cells.cut_quadrilaterals(node));
    remesher.simplify(&nodes);
    for stretch in &stretches {
        let left: Vec<u32> = stretch
            .nodes
            .iter()
            .copied()
            .filter(|node| !remesher.moved.contains_key(node))
            .collect();
        nodes.extend(
            left.array_windows()
                .filter_map(|&ends| remesher.add_apex(ends)),
        );
    }
    remesher.simplify(&nodes);

    let (moved, mut covers) = (remesher.moved, HashMap::new());
    for stretch in &stretches {
        let is_left = |place: &usize| !moved.contains_key(&stretch.nodes[*place]);
        let left: Vec<usize> = (0..stretch.nodes.len()).filter(is_left).collect();
        for &[first, last] in left.array_windows() {
            let cover = [stretch.nodes[first], stretch.nodes[last]];
            covers.extend(
                stretch.nodes[first..=last]
                    .array_windows()
                    .map(|&old| (old, cover)),
            );
        }
    }
    for edge in draft.edges.iter_mut().flatten() {
        *edge = covers.get(edge).copied().unwrap_or(*edge);
    }
    for (_, node) in &mut draft.anchors {
        while let Some(&target) = moved.get(node) {
            *node = target;
        }
    }
    moved.keys().filter(|node| boundary.contains(node)).count()
}
