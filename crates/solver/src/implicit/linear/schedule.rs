//! The order in which a graph's nodes are eliminated: in slabs that each can have a thread, and then in the thin
//! separators between them.
//!
//! The nodes are numbered as a front that crosses the mesh. Two fronts that meet factorise as well as one does, and more
//! do nearly so while the slabs are thick. The slabs depend on the graph alone, so no result depends on the threads.

use crate::base::threads;
use crate::velocity::Cpu;
use std::ops::Range;

/// A graph with fewer nodes than this is eliminated by a single front.
const FEW: usize = 1000;
/// Beyond the first two, a slab has at least so many nodes, and is so many times as thick as a separator.
const SLAB: usize = 4000;
const THICKNESS: usize = 8;

/// How many nodes early their data are prefetched.
pub const AHEAD: usize = 12;

/// An edge, from one of its nodes.
#[derive(Clone, Copy, Default)]
pub struct Link {
    node: u32,
    block: u32,
}

impl Link {
    /// The other node.
    pub fn node(self) -> usize {
        self.node as usize
    }

    /// The place of the link's block in [`Matrix::couplings`](super::Matrix::couplings).
    pub fn block(self) -> usize {
        self.block as usize
    }
}

/// The values that a piece of the schedule can read: its own, and those of the pieces on either side.
pub struct Known<'a, T> {
    /// The number of the first node of `own`.
    first: usize,
    own: &'a [T],
    beside: [&'a [T]; 2],
}

impl<'a, T> Known<'a, T> {
    pub fn all(values: &'a [T]) -> Self {
        Self {
            first: 0,
            own: values,
            beside: [&[]; 2],
        }
    }

    #[inline(always)]
    pub fn at(&self, node: usize) -> &'a T {
        let [below, above] = self.beside;
        match self.own.get(node.wrapping_sub(self.first)) {
            Some(value) => value,
            None if node < self.first => &below[node + below.len() - self.first],
            None => &above[node - self.first - self.own.len()],
        }
    }
}

pub struct Schedule {
    /// A slab, a separator, a slab and so on. An edge joins two nodes of one piece, or of two that are adjacent.
    pieces: Vec<Range<usize>>,
    /// Where each node's links to earlier nodes start, and then those to later ones.
    starts: Vec<u32>,
    links: Vec<Link>,
}

/// [`Schedule::pieces`].
fn pieces(nodes: usize, edges: &[[u32; 2]]) -> Vec<Range<usize>> {
    // For each node, where the nodes end that those before it are joined to.
    let mut ends: Vec<usize> = (0..=nodes).collect();
    for &[low, high] in edges {
        ends[low as usize + 1] = ends[low as usize + 1].max(high as usize + 1);
    }
    (0..nodes).for_each(|node| ends[node + 1] = ends[node + 1].max(ends[node]));
    let width = ends[nodes / 2] - nodes / 2;
    let slabs = match nodes {
        ..FEW => 1,
        _ => (nodes / SLAB.max(THICKNESS * width) / 2 * 2).max(2),
    };
    let (mut pieces, mut start) = (Vec::new(), 0);
    for slab in 1..slabs {
        let cut = (slab * nodes / slabs).saturating_sub(width / 2);
        if cut > start {
            pieces.extend([start..cut, cut..ends[cut]]);
            start = ends[cut];
        }
    }
    pieces.push(start..nodes);
    pieces
}

/// Whether the piece at this place is eliminated from its first node on. Slabs run towards each other in pairs.
fn rises(place: usize) -> bool {
    place % 4 != 2
}

impl Schedule {
    /// The schedule of a graph. Each of `edges` must have its lower node first.
    pub fn new(nodes: usize, edges: &[[u32; 2]]) -> Self {
        let pieces = pieces(nodes, edges);
        let mut ranks = vec![0; nodes];
        for (place, piece) in pieces.iter().enumerate() {
            for node in piece.clone() {
                ranks[node] =
                    place % 2 * nodes + if rises(place) { node } else { nodes - 1 - node };
            }
        }
        let rank = |node: u32| ranks[node as usize];
        let list = |own: u32, other: u32| 2 * own as usize + usize::from(rank(other) > rank(own));
        let both = || {
            edges
                .iter()
                .copied()
                .chain(edges.iter().map(|&[low, high]| [high, low]))
        };
        let mut starts = vec![0; 2 * nodes + 1];
        both().for_each(|[own, other]| starts[list(own, other) + 1] += 1);
        (0..2 * nodes).for_each(|list| starts[list + 1] += starts[list]);
        let (mut next, mut links) = (starts.clone(), vec![Link::default(); 2 * edges.len()]);
        for (block, [own, node]) in (0..).zip(both()) {
            links[next[list(own, node)] as usize] = Link { node, block };
            next[list(own, node)] += 1;
        }
        Self {
            pieces,
            starts,
            links,
        }
    }

    #[inline(always)]
    fn lists(&self, first: usize, count: usize) -> &[Link] {
        &self.links[self.starts[first] as usize..self.starts[first + count] as usize]
    }

    /// The [`Link::block`] of the same edge from its other node.
    #[inline(always)]
    pub fn twin(&self, link: Link) -> usize {
        let edges = self.links.len() / 2;
        link.block()
            .checked_sub(edges)
            .unwrap_or(link.block() + edges)
    }

    pub fn all(&self, node: usize) -> &[Link] {
        self.lists(2 * node, 2)
    }

    pub fn earlier(&self, node: usize) -> &[Link] {
        self.lists(2 * node, 1)
    }

    pub fn later(&self, node: usize) -> &[Link] {
        self.lists(2 * node + 1, 1)
    }

    /// Gives each node in turn the value that `next` finds for it. `next` is also given a node that
    /// comes later, to prefetch for.
    pub fn forwards<T: Send + Sync>(
        &self,
        values: &mut [T],
        next: impl Fn([usize; 2], Known<T>) -> T + Sync,
    ) {
        self.walk_pieces(values, [0, 1], true, &next);
    }

    /// As [`Self::forwards`], but in the reverse order of elimination.
    pub fn backwards<T: Send + Sync>(
        &self,
        values: &mut [T],
        next: impl Fn([usize; 2], Known<T>) -> T + Sync,
    ) {
        self.walk_pieces(values, [1, 0], false, &next);
    }

    /// Walks the slabs, whose parity is 0, and the separators, in the order of these `parities`.
    fn walk_pieces<T: Send + Sync>(
        &self,
        values: &mut [T],
        parities: [usize; 2],
        is_forwards: bool,
        next: &(impl Fn([usize; 2], Known<T>) -> T + Sync),
    ) {
        for parity in parities {
            let (mut rest, mut walks, mut below): (_, Vec<Walk<T>>, &[T]) =
                (&mut *values, Vec::new(), &[]);
            for (place, piece) in self.pieces.iter().enumerate() {
                let own;
                (own, rest) = rest.split_at_mut(piece.len());
                if place % 2 == parity {
                    let rises = rises(place) == is_forwards;
                    walks.push(Walk {
                        first: piece.start,
                        own,
                        beside: [below, &[]],
                        rises,
                    });
                } else {
                    below = own;
                    if let Some(last) = walks.last_mut() {
                        last.beside[1] = below;
                    }
                }
            }
            threads::update_chunks(&mut walks, 1, &|_, walks| walks[0].take(next));
        }
    }
}

/// One piece on its way, with the fields of [`Known`].
struct Walk<'a, T> {
    first: usize,
    own: &'a mut [T],
    beside: [&'a [T]; 2],
    rises: bool,
}

impl<T> Walk<'_, T> {
    /// Sets each node in turn to the value that `next` finds.
    fn take(&mut self, next: &impl Fn([usize; 2], Known<T>) -> T) {
        let (first, beside, rises, own) = (self.first, self.beside, self.rises, &mut *self.own);
        Cpu::best().compiled(
            #[inline(always)]
            || {
                let count = own.len();
                let place = |step: usize| if rises { step } else { count - 1 - step };
                for step in 0..count {
                    let (place, ahead) = (place(step), place((step + AHEAD).min(count - 1)));
                    own[place] = next([first + place, first + ahead], Known { first, own, beside });
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The longest path to each node through earlier ones is right only if each node follows all that it depends on.
    #[test]
    fn a_large_graph_has_many_slabs_and_each_node_follows_the_earlier_ones() {
        let (width, nodes) = (50, 40_000);
        let joins = (0..nodes as u32).flat_map(|node| [[node, node + 1], [node, node + width]]);
        let edges: Vec<_> = joins.filter(|edge| edge[1] < nodes as u32).collect();
        let schedule = Schedule::new(nodes, &edges);
        assert_eq!(schedule.pieces.len(), 2 * 10 - 1);
        let (mut depths, mut heights) = (vec![0; nodes], vec![0; nodes]);
        let longest = |links: &[Link], known: Known<usize>| {
            1 + links
                .iter()
                .map(|link| *known.at(link.node()))
                .max()
                .unwrap_or(0)
        };
        schedule.forwards(&mut depths, |[node, _], known| {
            longest(schedule.earlier(node), known)
        });
        schedule.backwards(&mut heights, |[node, _], known| {
            longest(schedule.later(node), known)
        });
        for node in 0..nodes {
            assert_eq!(
                depths[node],
                longest(schedule.earlier(node), Known::all(&depths))
            );
            assert_eq!(
                heights[node],
                longest(schedule.later(node), Known::all(&heights))
            );
        }
    }
}
