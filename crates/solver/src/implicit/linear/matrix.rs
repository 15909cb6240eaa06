//! A block matrix on a graph, and its incomplete factorisation.

use super::schedule::{Known, Link, Schedule};
use crate::base::threads;
use nalgebra::{ArrayStorage, SMatrix, SVector};
use std::ops::AddAssign;

pub type Block<const N: usize> = SMatrix<f64, N, N>;
pub type Vector<const N: usize> = SVector<f64, N>;

/// A block that is kept in single precision. The sweeps are bound by memory traffic, and need few digits.
#[derive(Clone, Copy)]
pub struct Compact<const N: usize>(SMatrix<f32, N, N>);

impl<const N: usize> Compact<N> {
    pub const ZERO: Self = Self(SMatrix::from_array_storage(ArrayStorage([[0.0; N]; N])));

    #[inline(always)]
    pub fn of(block: &Block<N>) -> Self {
        Self(block.map(|entry| entry as f32))
    }

    #[inline(always)]
    pub fn whole(&self) -> Block<N> {
        self.0.map(f64::from)
    }

    #[inline(always)]
    fn times(&self, x: &Vector<N>) -> Vector<N> {
        let mut product = [0.0; N];
        for (column, &factor) in self.0.data.0.iter().zip(x) {
            for (sum, &entry) in product.iter_mut().zip(column) {
                *sum += f64::from(entry) * factor;
            }
        }
        product.into()
    }
}

impl<const N: usize> AddAssign for Compact<N> {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

/// A block for each node, and two for each edge.
pub struct Matrix<const N: usize> {
    /// The lower and the higher node of each edge.
    pub edges: Vec<[u32; 2]>,
    pub diagonal: Vec<Block<N>>,
    /// The off-diagonal blocks: first each edge's block in the row of its lower node, and then each
    /// edge's block in the row of its higher node.
    pub couplings: Vec<Compact<N>>,
    schedule: Schedule,
}

/// The inverses of a [`Matrix`]'s pivots.
pub type Pivots<const N: usize> = Vec<Compact<N>>;

/// The inverse of a block whose rows may differ in scale by more than an `f64` has digits, as those of a stiff
/// source and of a slow flow do. Each row is first divided by its diagonal entry.
#[inline(always)]
fn inverse<const N: usize>(block: &Block<N>) -> Option<Block<N>> {
    let scales = Vector::<N>::from_fn(|row, _| match block[(row, row)] {
        0.0 => 1.0,
        entry => 1.0 / entry,
    });
    let inverse =
        Block::<N>::from_fn(|row, column| block[(row, column)] * scales[row]).try_inverse()?;
    Some(Block::from_fn(|row, column| {
        inverse[(row, column)] * scales[column]
    }))
}

impl<const N: usize> Matrix<N> {
    pub fn zeros(nodes: usize, edges: Vec<[u32; 2]>) -> Self {
        Self {
            diagonal: vec![Block::zeros(); nodes],
            couplings: vec![Compact::ZERO; 2 * edges.len()],
            schedule: Schedule::new(nodes, &edges),
            edges,
        }
    }

    /// Sets the diagonal so that each column adds up to zero.
    pub fn balance(&mut self) {
        threads::update(&mut self.diagonal, |node, diagonal| {
            let twin = |&link: &Link| self.couplings[self.schedule.twin(link)].whole();
            *diagonal = -self.schedule.all(node).iter().map(twin).sum::<Block<N>>();
        });
    }

    /// The incomplete LU factorisation that changes only the diagonal.
    pub fn factorise(&self, pivots: &mut Pivots<N>) {
        pivots.resize(self.diagonal.len(), Compact::ZERO);
        self.schedule.forwards(pivots, |node, pivots| {
            let mut pivot = self.diagonal[node];
            for &link in self.schedule.earlier(node) {
                let [own, twin] = [link.block(), self.schedule.twin(link)]
                    .map(|place| self.couplings[place].whole());
                pivot -= own * pivots.at(link.node()).whole() * twin;
            }
            // A node with a singular pivot is left out of the update.
            let inverse = inverse(&pivot).map(|inverse| Compact::of(&inverse));
            inverse
                .filter(|inverse| inverse.0.sum().is_finite())
                .unwrap_or(Compact::ZERO)
        });
    }

    /// Replaces a right-hand side with the solution of the factorised system.
    pub fn solve(&self, pivots: &Pivots<N>, x: &mut [Vector<N>]) {
        let schedule = &self.schedule;
        schedule.forwards(x, |node, x| {
            pivots[node].times(&(x.at(node) - self.coupled(schedule.earlier(node), x)))
        });
        schedule.backwards(x, |node, x| {
            x.at(node) - pivots[node].times(&self.coupled(schedule.later(node), x))
        });
    }

    #[inline(always)]
    fn coupled(&self, links: &[Link], x: Known<Vector<N>>) -> Vector<N> {
        let mut sum = Vector::zeros();
        for link in links {
            sum += self.couplings[link.block()].times(x.at(link.node()));
        }
        sum
    }

    /// One row of A·x.
    #[inline(always)]
    pub fn product(&self, node: usize, x: &[Vector<N>]) -> Vector<N> {
        self.diagonal[node] * x[node] + self.coupled(self.schedule.all(node), Known::all(x))
    }

    /// b ← b − A·x.
    pub fn subtract_product(&self, x: &[Vector<N>], b: &mut [Vector<N>]) {
        threads::update(b, |node, b| *b -= self.product(node, x));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_is_solved_exactly_from_both_ends() {
        for nodes in [7, 3000] {
            let edges = (1..nodes as u32).map(|node| [node - 1, node]).collect();
            let mut matrix = Matrix::<2>::zeros(nodes, edges);
            let coupling = Block::<2>::new(-1.0, 0.2, 0.1, -0.7);
            matrix.couplings.fill(Compact::of(&coupling));
            matrix.couplings[nodes - 1..].fill(Compact::of(&(1.5 * coupling.transpose())));
            matrix.diagonal.fill(Block::<2>::new(3.0, 0.3, -0.2, 2.5));
            let exact = threads::each(nodes, |node| Vector::<2>::new((node as f64).sin(), 1.0));
            let (mut x, mut pivots) = (
                threads::each(nodes, |node| matrix.product(node, &exact)),
                Vec::new(),
            );
            matrix.factorise(&mut pivots);
            matrix.solve(&pivots, &mut x);
            assert!(
                x.iter()
                    .zip(&exact)
                    .all(|(x, exact)| (x - exact).norm() < 1e-5)
            );
        }
    }
}
