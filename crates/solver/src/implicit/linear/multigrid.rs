//! Agglomeration multigrid, with the incomplete factorisation as its smoother.

use super::matrix::{Block, Compact, Matrix, Pivots, Vector};
use crate::base::threads;
use std::collections::BTreeMap;

/// A level with no more nodes than this is the coarsest.
const COARSEST: usize = 4;

/// A matrix, and coarser copies of it.
pub struct Multigrid<const N: usize> {
    pub matrix: Matrix<N>,
    pivots: Pivots<N>,
    coarser: Option<Box<Coarser<N>>>,
}

struct Coarser<const N: usize> {
    grid: Multigrid<N>,
    /// The coarse node of each fine node.
    groups: Vec<u32>,
    /// The coarse edge of each fine edge that joins two groups.
    edges: Vec<Option<u32>>,
}

/// Edges as in [`Matrix::edges`], each with the strength of its coupling.
type Graph = Vec<([u32; 2], f64)>;

/// Joins each node with its most strongly coupled free neighbour. Returns each node's group.
fn pair_up(nodes: usize, graph: &Graph) -> Vec<u32> {
    let mut neighbours = vec![Vec::new(); nodes];
    for &([low, high], strength) in graph {
        neighbours[low as usize].push((high as usize, strength));
        neighbours[high as usize].push((low as usize, strength));
    }
    let (mut groups, mut count): (Vec<Option<u32>>, u32) = (vec![None; nodes], 0);
    for (node, neighbours) in neighbours.iter_mut().enumerate() {
        if groups[node].is_some() {
            continue;
        }
        neighbours.sort_by(|a, b| b.1.total_cmp(&a.1));
        let strong = neighbours
            .iter()
            .take_while(|(_, strength)| *strength > 0.25 * neighbours[0].1);
        match (
            strong
                .map(|&(other, _)| other)
                .find(|&other| groups[other].is_none()),
            neighbours.first(),
        ) {
            (None, Some(&(strongest, _))) => groups[node] = groups[strongest],
            (partner, _) => {
                groups[node] = Some(count);
                groups[partner.unwrap_or(node)] = Some(count);
                count += 1;
            }
        }
    }
    groups.into_iter().flatten().collect()
}

fn joined(groups: &[u32], edge: [u32; 2]) -> Option<[u32; 2]> {
    let [a, b] = edge.map(|node| groups[node as usize]);
    (a != b).then_some([a.min(b), a.max(b)])
}

/// The number of groups, and their graph.
fn contract(groups: &[u32], graph: &Graph) -> (usize, Graph) {
    let mut coarse = BTreeMap::new();
    for &(edge, strength) in graph {
        if let Some(edge) = joined(groups, edge) {
            *coarse.entry(edge).or_insert(0.0) += strength;
        }
    }
    (
        groups.iter().max().map_or(0, |&last| last as usize + 1),
        coarse.into_iter().collect(),
    )
}

impl<const N: usize> Multigrid<N> {
    pub fn new(nodes: usize, graph: &Graph) -> Self {
        let matrix = Matrix::zeros(nodes, graph.iter().map(|&(edge, _)| edge).collect());
        let coarser = (nodes > COARSEST && !graph.is_empty()).then(|| {
            let pairs = pair_up(nodes, graph);
            let (count, paired) = contract(&pairs, graph);
            let fours = pair_up(count, &paired);
            let groups: Vec<u32> = pairs.iter().map(|&pair| fours[pair as usize]).collect();
            let (count, coarse) = contract(&groups, graph);
            let place = |edge: [u32; 2]| coarse.partition_point(|other| other.0 < edge) as u32;
            let edges = graph
                .iter()
                .map(|&(edge, _)| joined(&groups, edge).map(place))
                .collect();
            Box::new(Coarser {
                grid: Self::new(count, &coarse),
                groups,
                edges,
            })
        });
        Self {
            matrix,
            pivots: Vec::new(),
            coarser,
        }
    }

    /// Sums `matrix` into the coarser levels, and factorises them all.
    pub fn factorise(&mut self) {
        let Self {
            matrix,
            pivots,
            coarser,
        } = self;
        match coarser {
            Some(coarser) => threads::join(&mut || matrix.factorise(pivots), &mut || {
                coarser.factorise(matrix)
            }),
            None => matrix.factorise(pivots),
        }
    }

    /// Replaces a right-hand side with an approximate solution, by one V-cycle.
    pub fn solve(&self, x: &mut [Vector<N>]) {
        let (matrix, pivots) = (&self.matrix, &self.pivots);
        let Some(coarser) = &self.coarser else {
            return matrix.solve(pivots, x);
        };
        let (mut first, mut left) = (x.to_vec(), x.to_vec());
        matrix.solve(pivots, &mut first);
        matrix.subtract_product(&first, &mut left);
        let mut coarse = vec![Vector::zeros(); coarser.grid.matrix.diagonal.len()];
        for (value, &group) in left.iter().zip(&coarser.groups) {
            coarse[group as usize] += value;
        }
        coarser.grid.solve(&mut coarse);
        threads::update(&mut first, |node, value| {
            *value += coarse[coarser.groups[node] as usize]
        });
        matrix.subtract_product(&first, x);
        matrix.solve(pivots, x);
        threads::update(x, |node, value| *value += first[node]);
    }
}

impl<const N: usize> Coarser<N> {
    fn factorise(&mut self, fine: &Matrix<N>) {
        let coarse = &mut self.grid.matrix;
        coarse.diagonal.fill(Block::zeros());
        coarse.couplings.fill(Compact::ZERO);
        for (block, &group) in fine.diagonal.iter().zip(&self.groups) {
            coarse.diagonal[group as usize] += block;
        }
        for (edge, (nodes, place)) in fine.edges.iter().zip(&self.edges).enumerate() {
            let [low, high] = nodes.map(|node| self.groups[node as usize]);
            let [upper, lower] = [edge, edge + fine.edges.len()].map(|place| fine.couplings[place]);
            match place.map(|place| [place as usize, place as usize + coarse.edges.len()]) {
                None => coarse.diagonal[low as usize] += upper.whole() + lower.whole(),
                Some(places) => {
                    coarse.couplings[places[usize::from(low > high)]] += upper;
                    coarse.couplings[places[usize::from(low < high)]] += lower;
                }
            }
        }
        self.grid.factorise();
    }
}
