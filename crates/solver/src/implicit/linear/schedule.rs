//! The order in which a graph's nodes are eliminated: from both ends at once, and the middle last.
//!
//! The nodes are numbered as a front that crosses the mesh. Two fronts that meet factorise as well
//! as one does, and each can have a thread.

use crate::base::threads;
use std::ops::Range;

/// A graph with fewer nodes than this is eliminated by a single front.
const FEW: usize = 1000;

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

/// The values that a front can read: its own, and the middle's.
pub struct Known<'a, T> {
    parts: [(usize, &'a [T]); 2],
}

impl<'a, T> Known<'a, T> {
    pub fn all(values: &'a [T]) -> Self {
        Self {
            parts: [(0, values); 2],
        }
    }

    #[inline(always)]
    pub fn at(&self, node: usize) -> &'a T {
        let [(first, own), (start, middle)] = self.parts;
        own.get(node.wrapping_sub(first))
            .unwrap_or_else(|| &middle[node - start])
    }
}

pub struct Schedule {
    /// The nodes that separate the two fronts: no edge joins a node below this range to one above it.
    middle: Range<usize>,
    /// Where each node's links to earlier nodes start, and then those to later ones.
    starts: Vec<u32>,
    links: Vec<Link>,
}

impl Schedule {
    /// The schedule of a graph. Each of `edges` must have its lower node first.
    pub fn new(nodes: usize, edges: &[[u32; 2]]) -> Self {
        let end = |start: usize| {
            let reaching = edges.iter().filter(|edge| (edge[0] as usize) < start);
            reaching
                .map(|edge| edge[1] as usize + 1)
                .fold(start, usize::max)
        };
        let start = nodes / 2 - (end(nodes / 2) - nodes / 2) / 2;
        let middle = if nodes < FEW {
            0..nodes
        } else {
            start..end(start)
        };

        let rank = |node: u32| match node as usize {
            node if middle.contains(&node) => nodes + node,
            node if node < middle.start => node,
            node => nodes - node,
        };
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
            middle,
            starts,
            links,
        }
    }

    #[inline(always)]
    fn lists(&self, first: usize, count: usize) -> &[Link] {
        &self.links[self.starts[first] as usize..self.starts[first + count] as usize]
    }

    /// The [`Link::block`] of the same edge from its other node.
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

    /// Gives each node in turn the value that `next` finds for it.
    pub fn forwards<T: Send + Sync>(
        &self,
        values: &mut [T],
        next: impl Fn(usize, Known<T>) -> T + Sync,
    ) {
        self.fronts(values, true, &next);
        walk(self.middle.clone(), true, (0, values), (0, &[]), &next);
    }

    /// As [`Self::forwards`], but in the reverse order of elimination.
    pub fn backwards<T: Send + Sync>(
        &self,
        values: &mut [T],
        next: impl Fn(usize, Known<T>) -> T + Sync,
    ) {
        walk(self.middle.clone(), false, (0, values), (0, &[]), &next);
        self.fronts(values, false, &next);
    }

    fn fronts<T: Send + Sync>(
        &self,
        values: &mut [T],
        inwards: bool,
        next: &(impl Fn(usize, Known<T>) -> T + Sync),
    ) {
        let (Range { start, end }, nodes) = (self.middle.clone(), values.len());
        if self.middle.len() == nodes {
            return;
        }
        let (low, rest) = values.split_at_mut(start);
        let (middle, high) = rest.split_at_mut(end - start);
        threads::join(
            &mut || walk(0..start, inwards, (0, low), (start, middle), next),
            &mut || walk(end..nodes, !inwards, (end, high), (start, middle), next),
        );
    }
}

/// Sets each of `nodes` in turn to the value that `next` finds. Each slice of values comes with the
/// number of its first node.
fn walk<T>(
    nodes: Range<usize>,
    rising: bool,
    (first, own): (usize, &mut [T]),
    middle: (usize, &[T]),
    next: &impl Fn(usize, Known<T>) -> T,
) {
    for step in 0..nodes.len() {
        let node = if rising {
            nodes.start + step
        } else {
            nodes.end - 1 - step
        };
        own[node - first] = next(
            node,
            Known {
                parts: [(first, own), middle],
            },
        );
    }
}
