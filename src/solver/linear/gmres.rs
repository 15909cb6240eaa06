//! The generalised minimal residual method (Saad and Schultz), preconditioned on the right.

use super::Vector;

/// The Krylov vectors, kept between solves to save allocating them.
#[derive(Default)]
pub struct Gmres<const N: usize> {
    basis: Vec<Vec<Vector<N>>>,
    preconditioned: Vec<Vec<Vector<N>>>,
}

fn dot<const N: usize>(a: &[Vector<N>], b: &[Vector<N>]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| a.component_mul(b))
        .sum::<Vector<N>>()
        .sum()
}

fn add_scaled<const N: usize>(sum: &mut [Vector<N>], factor: f64, term: &[Vector<N>]) {
    sum.iter_mut()
        .zip(term)
        .for_each(|(sum, term)| *sum += factor * term);
}

impl<const N: usize> Gmres<N> {
    /// Solves A·x = b until the residual is `tolerance` of |b|, in at most `most` products.
    /// Returns x, and the share of |b| that is left.
    pub fn solve(
        &mut self,
        b: &[Vector<N>],
        (tolerance, most): (f64, usize),
        precondition: impl Fn(&mut [Vector<N>]),
        mut multiply: impl FnMut(&[Vector<N>], &mut Vec<Vector<N>>),
    ) -> (Vec<Vector<N>>, f64) {
        let mut x = vec![Vector::zeros(); b.len()];
        let size = dot(b, b).sqrt();
        if size == 0.0 {
            return (x, 0.0);
        }
        self.basis.resize(most + 1, Vec::new());
        self.preconditioned.resize(most, Vec::new());
        self.basis[0] = b.iter().map(|value| value / size).collect();

        // The Hessenberg matrix by columns, made triangular by Givens rotations as it grows.
        let (mut columns, mut rotations) = (Vec::<Vec<f64>>::new(), Vec::<(f64, f64)>::new());
        let mut right = vec![size];
        for step in 0..most {
            let (earlier, later) = self.basis.split_at_mut(step + 1);
            let (next, direction) = (&mut later[0], &mut self.preconditioned[step]);
            direction.clone_from(&earlier[step]);
            precondition(direction);
            multiply(direction, next);
            let mut column: Vec<f64> = Vec::with_capacity(step + 1);
            for vector in earlier.iter() {
                column.push(dot(next, vector));
                add_scaled(next, -column[column.len() - 1], vector);
            }
            for (row, &(cos, sin)) in rotations.iter().enumerate() {
                (column[row], column[row + 1]) = (
                    cos * column[row] + sin * column[row + 1],
                    cos * column[row + 1] - sin * column[row],
                );
            }
            let length = dot(next, next).sqrt();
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
            next.iter_mut().for_each(|value| *value /= length);
        }

        let left = right[columns.len()].abs() / size;
        for (step, column) in columns.iter().enumerate().rev() {
            let amount = right[step] / column[step];
            right
                .iter_mut()
                .zip(column)
                .for_each(|(right, entry)| *right -= amount * entry);
            add_scaled(&mut x, amount, &self.preconditioned[step]);
        }
        (x, left)
    }
}
