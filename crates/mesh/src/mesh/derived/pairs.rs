//! Joins stretched triangles into the quadrilaterals that they were cut from.
//!
//! A shock that crosses their diagonals turns the gas, and the error runs down to the wall. At a stagnation
//! point it takes a quarter off the heat flux. The quadrilaterals on the same nodes have no such error.

use super::draft::{Draft, sides};
use std::collections::{BinaryHeap, HashMap};

/// A quadrilateral is stretched if its long sides are this many times its short ones.
const STRETCHED: f64 = 2.0;
/// The greatest cosine of a corner: in a stretched quadrilateral, and in any other of the same block. The
/// second excludes two equilateral triangles.
const SKEW: [f64; 2] = [0.75, 0.42];
/// A block with fewer stretched pairs than this is an accident of an unstructured mesh.
const FEW: usize = 16;

struct Pair {
    cells: [usize; 2],
    corners: [u32; 4],
    is_stretched: bool,
}

/// The triangle on the left of each edge, with its third corner.
type Triangles = HashMap<[u32; 2], (usize, u32)>;

/// The pair that has `side` as one of its sides, if its triangle makes nearly a rectangle with a neighbour,
/// and how much better that is than the rectangle with its other neighbour.
fn pair_at(
    draft: &Draft,
    triangles: &Triangles,
    [start, end]: [u32; 2],
    least_length: f64,
) -> Option<(Pair, f64)> {
    let &(cell, apex) = triangles.get(&[start, end])?;
    let across = |[from, to, corner]: [u32; 3]| {
        let &(other, opposite) = triangles.get(&[to, from])?;
        let corners = [from, opposite, to, corner];
        let edges: Vec<_> = sides(&corners)
            .map(|[from, to]| draft.point(to) - draft.point(from))
            .collect();
        let corner = |side: usize| (edges[side].normalize(), edges[(side + 1) % 4].normalize());
        let cosines = (0..4).map(corner).map(|(one, next)| {
            if one.cross(&next).z > 0.0 {
                one.dot(&next).abs()
            } else {
                1.0
            }
        });
        let [one, two] = [0, 1].map(|side| 0.5 * (edges[side].norm() + edges[side + 2].norm()));
        let is_stretched = one.max(two) > (STRETCHED * one.min(two)).max(least_length);
        Some((
            Pair {
                cells: [cell, other],
                corners,
                is_stretched,
            },
            cosines.fold(0.0, f64::max),
        ))
    };
    let mut options = [[end, apex, start], [apex, start, end]].map(across);
    let skews = options
        .each_ref()
        .map(|option| option.as_ref().map_or(1.0, |(_, skew)| *skew));
    let (pair, skew) = options[usize::from(skews[1] < skews[0])].take()?;
    (skew < SKEW[usize::from(!pair.is_stretched)]).then_some((pair, (skews[0] - skews[1]).abs()))
}

/// The pairs that can be reached from the boundary. A thin triangle makes nearly a rectangle with either of
/// two neighbours, so the clearest choices are made first, and each gives the sides of the next.
fn find(draft: &Draft, least_length: f64) -> Vec<Pair> {
    let mut triangles = Triangles::new();
    for (cell, corners) in draft
        .cells
        .iter()
        .enumerate()
        .filter(|(_, corners)| corners.len() == 3)
    {
        for (side, edge) in sides(corners).enumerate() {
            triangles.insert(edge, (cell, corners[(side + 2) % 3]));
        }
    }
    let quadrilaterals = draft.cells.iter().filter(|corners| corners.len() == 4);
    let beyond = quadrilaterals
        .flat_map(|corners| sides(corners))
        .map(|[start, end]| [end, start]);
    let mut front: Vec<[u32; 2]> = draft
        .edges
        .iter()
        .flatten()
        .copied()
        .chain(beyond)
        .collect();
    let (mut pairs, mut queue) = (Vec::new(), BinaryHeap::new());
    loop {
        for side in front.drain(..) {
            // The bits of a positive number sort as it does.
            queue.extend(
                pair_at(draft, &triangles, side, least_length)
                    .map(|(_, lead)| (lead.to_bits(), side)),
            );
        }
        let Some((_, side)) = queue.pop() else {
            return pairs;
        };
        if let Some((pair, _)) = pair_at(draft, &triangles, side, least_length) {
            for edge in pair
                .cells
                .iter()
                .flat_map(|&cell| sides(&draft.cells[cell]))
            {
                triangles.remove(&edge);
            }
            front.extend(sides(&pair.corners).map(|[start, end]| [end, start]));
            pairs.push(pair);
        }
    }
}

/// Joins the pairs of every block that has many stretched ones, with sides longer than `least_length`. A
/// block is all the pairs that touch one another. Returns the number of pairs.
pub fn join(draft: &mut Draft, least_length: f64) -> usize {
    let pairs = find(draft, least_length);
    let mut blocks = petgraph::unionfind::UnionFind::new(pairs.len());
    let mut by_corner = HashMap::new();
    for (index, pair) in pairs.iter().enumerate() {
        for corner in pair.corners {
            blocks.union(index, *by_corner.entry(corner).or_insert(index));
        }
    }
    let mut stretched = vec![0; pairs.len()];
    for (index, pair) in pairs.iter().enumerate() {
        stretched[blocks.find(index)] += usize::from(pair.is_stretched);
    }
    let mut joined = 0;
    for (_, pair) in pairs
        .iter()
        .enumerate()
        .filter(|(index, _)| stretched[blocks.find(*index)] >= FEW)
    {
        draft.cells[pair.cells[0]] = pair.corners.to_vec();
        draft.cells[pair.cells[1]].clear();
        joined += 1;
    }
    joined
}
