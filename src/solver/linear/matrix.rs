//! A block matrix on a graph, and its incomplete factorisation.

use nalgebra::{SMatrix, SVector};

pub type Block<const N: usize> = SMatrix<f64, N, N>;
pub type Vector<const N: usize> = SVector<f64, N>;

/// A block for each node, and two for each edge.
pub struct Matrix<const N: usize> {
    /// The lower and the higher node of each edge, sorted by the lower.
    pub edges: Vec<[u32; 2]>,
    pub diagonal: Vec<Block<N>>,
    /// For each edge, the block in the lower node's row.
    pub upper: Vec<Block<N>>,
    /// For each edge, the block in the higher node's row.
    pub lower: Vec<Block<N>>,
    /// The edges of node i to higher nodes are `starts[i]..starts[i + 1]`.
    starts: Vec<usize>,
    /// The inverses of the pivots.
    inverses: Vec<Block<N>>,
}

impl<const N: usize> Matrix<N> {
    pub fn zeros(nodes: usize, edges: Vec<[u32; 2]>) -> Self {
        let starts = (0..=nodes as u32)
            .map(|node| edges.partition_point(|edge| edge[0] < node))
            .collect();
        let blocks = |count| vec![Block::zeros(); count];
        Self {
            diagonal: blocks(nodes),
            upper: blocks(edges.len()),
            lower: blocks(edges.len()),
            inverses: blocks(nodes),
            starts,
            edges,
        }
    }

    /// The incomplete LU factorisation that changes only the diagonal.
    pub fn factorise(&mut self) {
        self.inverses.copy_from_slice(&self.diagonal);
        for node in 0..self.diagonal.len() {
            // A node with a singular pivot is left out of the update.
            let inverse = self.inverses[node]
                .try_inverse()
                .unwrap_or_else(Block::zeros);
            self.inverses[node] = inverse;
            for edge in self.starts[node]..self.starts[node + 1] {
                self.inverses[self.edges[edge][1] as usize] -=
                    self.lower[edge] * inverse * self.upper[edge];
            }
        }
    }

    /// Replaces a right-hand side with the solution of the factorised system.
    pub fn solve(&self, x: &mut [Vector<N>]) {
        for node in 0..x.len() {
            let value = self.inverses[node] * x[node];
            x[node] = value;
            for edge in self.starts[node]..self.starts[node + 1] {
                x[self.edges[edge][1] as usize] -= self.lower[edge] * value;
            }
        }
        for node in (0..x.len()).rev() {
            let edges = self.starts[node]..self.starts[node + 1];
            let coupled: Vector<N> = edges
                .map(|edge| self.upper[edge] * x[self.edges[edge][1] as usize])
                .sum();
            x[node] -= self.inverses[node] * coupled;
        }
    }

    /// b ← b − A·x.
    pub fn subtract_product(&self, x: &[Vector<N>], b: &mut [Vector<N>]) {
        for node in 0..x.len() {
            let mut row = self.diagonal[node] * x[node];
            for edge in self.starts[node]..self.starts[node + 1] {
                let other = self.edges[edge][1] as usize;
                row += self.upper[edge] * x[other];
                b[other] -= self.lower[edge] * x[node];
            }
            b[node] -= row;
        }
    }
}
