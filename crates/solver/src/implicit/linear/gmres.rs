//! The generalised minimal residual method (Saad and Schultz), preconditioned on the right.

use super::matrix::Vector;
use crate::base::comm::{Comm, Wire};
use crate::base::threads::{self, BATCH};
use nalgebra::SVector;
use std::ops::Range;

/// The nodes at which a rank keeps the Krylov vectors. They are whole batches, so that sums over the
/// nodes do not depend on the number of ranks.
#[derive(Clone, Copy)]
struct Share<'a> {
    comm: &'a Comm,
    nodes: usize,
}

impl Share<'_> {
    fn of(self, rank: usize) -> Range<usize> {
        let batches = self.comm.part_of(rank, self.nodes.div_ceil(BATCH));
        batches.start * BATCH..self.nodes.min(batches.end * BATCH)
    }

    fn own<T: Copy>(self, whole: Vec<T>) -> Vec<T> {
        match self.comm.size {
            1 => whole,
            _ => whole[self.of(self.comm.rank)].to_vec(),
        }
    }

    fn whole<T: Wire>(self, own: Vec<T>) -> Vec<T> {
        if self.comm.size == 1 {
            return own;
        }
        let mut whole = Vec::new();
        self.comm
            .exchange(|_| &own, |rank| self.of(rank).len(), &mut whole);
        whole
    }

    /// Takes `count` sums over all nodes. `terms` gives their parts from one batch of this rank's nodes.
    fn sums(self, count: usize, terms: impl Fn(Range<usize>) -> Vec<f64> + Sync) -> Vec<f64> {
        let (own, mut all) = (self.of(self.comm.rank).len(), Vec::new());
        let own = threads::batches(own, terms).concat();
        let counts = |rank| count * self.of(rank).len().div_ceil(BATCH);
        self.comm.exchange(|_| &own, counts, &mut all);
        let total = |place: usize| all.iter().skip(place).step_by(count).sum();
        (0..count).map(total).collect()
    }

    fn norm<const N: usize>(self, own: &[Vector<N>]) -> f64 {
        let square = |nodes: Range<usize>| vec![own[nodes].iter().map(Vector::norm_squared).sum()];
        self.sums(1, square)[0].sqrt()
    }
}

/// The Krylov vectors. Single precision is ample for the few digits that a step needs.
struct Basis<const N: usize>(Vec<Vec<SVector<f32, N>>>);

impl<const N: usize> Basis<N> {
    fn push(&mut self, vector: &[Vector<N>], factor: f64) {
        let single = |node: usize| (vector[node] * factor).map(|part| part as f32);
        self.0.push(threads::each(vector.len(), single));
    }

    /// The scalar product of each Krylov vector with `vector`.
    fn project(&self, share: Share, vector: &[Vector<N>]) -> Vec<f64> {
        share.sums(self.0.len(), |nodes| {
            let along = |own: &Vec<SVector<f32, N>>| {
                let pairs = own[nodes.clone()].iter().zip(&vector[nodes.clone()]);
                let products = pairs.map(|(own, other)| own.map(f64::from).component_mul(other));
                products.sum::<Vector<N>>().sum()
            };
            self.0.iter().map(along).collect()
        })
    }

    /// Subtracts these `amounts` of the Krylov vectors from `vector`.
    fn subtract(&self, amounts: &[f64], vector: &mut [Vector<N>]) {
        threads::update_chunks(vector, BATCH, &|nodes, vector| {
            for (own, &amount) in self.0.iter().zip(amounts) {
                for (value, own) in vector.iter_mut().zip(&own[nodes.clone()]) {
                    *value -= own.map(f64::from) * amount;
                }
            }
        });
    }
}

/// Solves A·x = b until the residual is `tolerance` of |b|, in at most `most` products.
/// Returns x, and the share of |b| that is left.
pub fn gmres<const N: usize>(
    comm: &Comm,
    b: &[Vector<N>],
    (tolerance, most): (f64, usize),
    precondition: impl Fn(&mut [Vector<N>]),
    mut multiply: impl FnMut(&[Vector<N>]) -> Vec<Vector<N>>,
) -> (Vec<Vector<N>>, f64) {
    let share = Share {
        comm,
        nodes: b.len(),
    };
    let b = &b[share.of(comm.rank)];
    let size = share.norm(b);
    if size == 0.0 {
        return (vec![Vector::zeros(); share.nodes], 0.0);
    }
    let (mut basis, mut directions) = (Basis(Vec::new()), Vec::new());
    basis.push(b, 1.0 / size);

    // The Hessenberg matrix by columns, made triangular by Givens rotations as it grows.
    let (mut columns, mut rotations) = (Vec::<Vec<f64>>::new(), Vec::<(f64, f64)>::new());
    let mut right = vec![size];
    for step in 0..most {
        let mut direction = share.whole(threads::each(b.len(), |node| {
            basis.0[step][node].map(f64::from)
        }));
        precondition(&mut direction);
        let mut next = share.own(multiply(&direction));
        directions.push(share.own(direction));
        let mut column = basis.project(share, &next);
        basis.subtract(&column, &mut next);
        for (row, &(cos, sin)) in rotations.iter().enumerate() {
            (column[row], column[row + 1]) = (
                cos * column[row] + sin * column[row + 1],
                cos * column[row + 1] - sin * column[row],
            );
        }
        let length = share.norm(&next);
        let pivot = column[step].hypot(length);
        if !pivot.is_normal() {
            break;
        }
        let (cos, sin) = (column[step] / pivot, length / pivot);
        column[step] = pivot;
        columns.push(column);
        rotations.push((cos, sin));
        right.push(-sin * right[step]);
        right[step] *= cos;
        if right[step + 1].abs() <= tolerance * size {
            break;
        }
        basis.push(&next, 1.0 / length);
    }

    let left = right[columns.len()].abs() / size;
    let mut amounts = vec![0.0; columns.len()];
    for (step, column) in columns.iter().enumerate().rev() {
        amounts[step] = right[step] / column[step];
        for (right, entry) in right.iter_mut().zip(column) {
            *right -= amounts[step] * entry;
        }
    }
    let x = threads::each(b.len(), |node| {
        let terms = directions.iter().zip(&amounts);
        terms
            .map(|(direction, &amount)| direction[node] * amount)
            .sum()
    });
    (share.whole(x), left)
}
