//! A block matrix on a graph, and its incomplete factorisation.

use super::schedule::{AHEAD, Known, Link, Schedule};
use crate::base::cache::prefetch;
use crate::base::threads;
use crate::velocity::Cpu;
use nalgebra::{ArrayStorage, SMatrix, SVector};
use std::ops::AddAssign;

pub type Block<const N: usize> = SMatrix<f64, N, N>;
pub type Vector<const N: usize> = SVector<f64, N>;

/// It is one instruction where the processor has that, and never a slow call.
#[inline(always)]
fn multiply_add(entry: f64, factor: f64, sum: f64) -> f64 {
    entry.algebraic_mul(factor).algebraic_add(sum)
}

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

    /// This block times `other`.
    #[inline(always)]
    fn after(&self, other: &Block<N>) -> Block<N> {
        let (own, mut product) = (self.whole(), Block::<N>::zeros());
        for (sums, factors) in product.data.0.iter_mut().zip(&other.data.0) {
            // The barrier keeps each column whole. Without it the compiler mixes the columns, and shuffles.
            let factors = std::hint::black_box(factors);
            for (column, factor) in own.data.0.iter().zip(factors) {
                for (sum, entry) in sums.iter_mut().zip(column) {
                    *sum = multiply_add(*entry, *factor, *sum);
                }
            }
        }
        product
    }

    #[inline(always)]
    fn times(&self, x: &Vector<N>) -> Vector<N> {
        let mut product = [0.0; N];
        for (column, &factor) in self.0.data.0.iter().zip(x) {
            for (sum, &entry) in product.iter_mut().zip(column) {
                *sum = multiply_add(entry.into(), factor, *sum);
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
/// source and of a slow flow do. Each row is first divided by its diagonal entry. A singular block gives no finite inverse.
#[inline(always)]
fn inverse<const N: usize>(block: &Block<N>) -> Block<N> {
    let scales = Vector::<N>::from_fn(|row, _| match block[(row, row)] {
        0.0 => 1.0,
        entry => 1.0 / entry,
    });
    // Gauss–Jordan elimination by columns, each of which fills a register.
    let mut own = block
        .data
        .0
        .map(|column| Vector::from(column).component_mul(&scales));
    let mut inverse = Block::<N>::identity().data.0.map(Vector::from);
    for row in 0..N {
        for column in row + 1..N {
            // Swapping only for a much larger pivot is as stable, and seldom needed.
            if own[column][row].abs() > 16.0 * own[row][row].abs() {
                own.swap(row, column);
                inverse.swap(row, column);
            }
        }
        let factor = 1.0 / own[row][row];
        let (pivot, partner) = (own[row] * factor, inverse[row] * factor);
        for column in 0..N {
            let amount = own[column][row];
            own[column] -= pivot * amount;
            inverse[column] -= partner * amount;
        }
        (own[row], inverse[row]) = (pivot, partner);
    }
    Block::from_fn(|row, column| inverse[column][row] * scales[column])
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
        let nodes = self.diagonal.len();
        threads::update(&mut self.diagonal, |node, diagonal| {
            for &link in self.schedule.all((node + AHEAD).min(nodes - 1)) {
                prefetch(&self.couplings[self.schedule.twin(link)]);
            }
            let twin = |&link: &Link| self.couplings[self.schedule.twin(link)].whole();
            *diagonal = -self.schedule.all(node).iter().map(twin).sum::<Block<N>>();
        });
    }

    /// The incomplete LU factorisation that changes only the diagonal.
    pub fn factorise(&self, pivots: &mut Pivots<N>) {
        pivots.resize(self.diagonal.len(), Compact::ZERO);
        self.schedule.forwards(
            pivots,
            #[inline(always)]
            |[node, ahead], pivots| {
                prefetch(&self.diagonal[ahead]);
                for &link in self.schedule.earlier(ahead) {
                    prefetch(&self.couplings[link.block()]);
                    prefetch(&self.couplings[self.schedule.twin(link)]);
                }
                let mut pivot = self.diagonal[node];
                for &link in self.schedule.earlier(node) {
                    let solved = pivots
                        .at(link.node())
                        .after(&self.couplings[self.schedule.twin(link)].whole());
                    pivot -= self.couplings[link.block()].after(&solved);
                }
                // A node with a singular pivot is left out of the update.
                let inverse = Compact::of(&inverse(&pivot));
                if inverse.0.column_sum().sum().is_finite() {
                    inverse
                } else {
                    Compact::ZERO
                }
            },
        );
    }

    /// Replaces a right-hand side with the solution of the factorised system.
    pub fn solve(&self, pivots: &Pivots<N>, x: &mut [Vector<N>]) {
        let schedule = &self.schedule;
        schedule.forwards(
            x,
            #[inline(always)]
            |[node, ahead], x| {
                prefetch(&pivots[ahead]);
                self.prefetch(schedule.earlier(ahead));
                pivots[node].times(&(x.at(node) - self.coupled(schedule.earlier(node), x)))
            },
        );
        schedule.backwards(
            x,
            #[inline(always)]
            |[node, ahead], x| {
                prefetch(&pivots[ahead]);
                self.prefetch(schedule.later(ahead));
                x.at(node) - pivots[node].times(&self.coupled(schedule.later(node), x))
            },
        );
    }

    #[inline(always)]
    fn prefetch(&self, links: &[Link]) {
        for link in links {
            prefetch(&self.couplings[link.block()]);
        }
    }

    #[inline(always)]
    fn coupled(&self, links: &[Link], x: Known<Vector<N>>) -> Vector<N> {
        let mut sum = Vector::zeros();
        for link in links {
            sum += self.couplings[link.block()].times(x.at(link.node()));
        }
        sum
    }

    /// b ← b − A·x.
    pub fn subtract_product(&self, x: &[Vector<N>], b: &mut [Vector<N>]) {
        threads::update_chunks(b, threads::BATCH, &|nodes, b| {
            Cpu::best().compiled(
                #[inline(always)]
                || {
                    for (node, b) in nodes.zip(b) {
                        let ahead = (node + AHEAD).min(x.len() - 1);
                        prefetch(&self.diagonal[ahead]);
                        self.prefetch(self.schedule.all(ahead));
                        *b -= self.diagonal[node] * x[node]
                            + self.coupled(self.schedule.all(node), Known::all(x));
                    }
                },
            )
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_with_a_zero_on_its_diagonal_and_rows_of_any_scale_is_inverted() {
        let block = Block::<3>::new(0.0, 2.0, 1.0, 3e20, 1e17, -1e20, 1e-9, 4e-9, 2e-9);
        assert!((inverse(&block) * block - Block::<3>::identity()).norm() < 1e-12);
        assert!(
            !inverse(&Block::<2>::new(1.0, 2.0, 2.0, 4.0))
                .sum()
                .is_finite()
        );
    }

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
            let (mut x, mut pivots) = (vec![Vector::zeros(); nodes], Vec::new());
            matrix.subtract_product(&exact, &mut x);
            matrix.factorise(&mut pivots);
            matrix.solve(&pivots, &mut x);
            assert!(
                x.iter()
                    .zip(&exact)
                    .all(|(x, exact)| (x + exact).norm() < 1e-5)
            );
        }
    }
}
