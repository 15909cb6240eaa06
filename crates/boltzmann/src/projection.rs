//! Conservation of a collision term on the lattice.

use crate::gas::Primitive;
use crate::velocity::Lattice;
use nalgebra::{Matrix5, Vector5};

/// Removes the mass, momentum and energy of a collision term, as a Maxwellian times
/// λ₀ + λ·ξ + λ₄|ξ|², with ξ = (v − U)/√T. That is the least change in the norm of the entropy,
/// and leaves the tails alone.
pub struct Projection {
    lattice: Lattice,
    /// ξ and exp(−ξ²) along each axis.
    axes: [Vec<[f64; 2]>; 3],
}

impl Projection {
    pub fn new(lattice: Lattice) -> Self {
        Self {
            lattice,
            axes: lattice.shape().map(|points| vec![[0.0; 2]; points]),
        }
    }

    /// Makes the five moments of `term` zero, with the Maxwellian of `state`.
    pub fn conserve(&mut self, state: &Primitive, term: &mut [f64]) {
        for (a, (axis, points)) in self.lattice.0.iter().zip(&mut self.axes).enumerate() {
            let drift = if axis.even { 0.0 } else { state.velocity[a] };
            // Gas too cold for the lattice still needs three points to carry the correction.
            let width = state.probable_speed().max(axis.step);
            for (point, node) in points.iter_mut().zip(axis.nodes()) {
                let offset = node - drift;
                *point = [
                    offset / state.probable_speed(),
                    (-(offset / width).powi(2)).max(-60.0).exp(),
                ];
            }
        }
        let Some(gram) = self.gram().cholesky() else {
            return term.fill(0.0);
        };
        let lambda = gram.solve(&self.moments(term));
        let [xs, ys, zs] = &self.axes;
        let across = zs.iter().flat_map(|z| ys.iter().map(move |y| (y, z)));
        for (line, (&[y, gy], &[z, gz])) in term.chunks_exact_mut(xs.len()).zip(across) {
            let constant = lambda[0] + lambda[2] * y + lambda[3] * z + lambda[4] * (y * y + z * z);
            for (value, &[x, gx]) in line.iter_mut().zip(xs) {
                *value -= gy * gz * gx * (constant + x * (lambda[1] + lambda[4] * x));
            }
        }
    }

    /// Σ (1, ξ, |ξ|²) term. Along an even axis the momentum is zero by symmetry.
    fn moments(&self, term: &[f64]) -> Vector5<f64> {
        let [xs, ys, zs] = &self.axes;
        let across = zs.iter().flat_map(|z| ys.iter().map(move |y| (y[0], z[0])));
        let mut moments = Vector5::zeros();
        for (line, (y, z)) in term.chunks_exact(xs.len()).zip(across) {
            let (mut mass, mut flow, mut square) = (0.0, 0.0, 0.0);
            for (value, &[x, _]) in line.iter().zip(xs) {
                mass += value;
                flow += value * x;
                square += value * x * x;
            }
            let energy = square + mass * (y * y + z * z);
            moments += Vector5::new(mass, flow, mass * y, mass * z, energy);
        }
        for a in (0..3).filter(|&a| self.lattice.0[a].even) {
            moments[1 + a] = 0.0;
        }
        moments
    }

    /// The moments of each term of the correction. They are products of sums along the axes.
    fn gram(&self) -> Matrix5<f64> {
        let sums: [[f64; 5]; 3] = std::array::from_fn(|a| {
            std::array::from_fn(|power| {
                let vanishes = self.lattice.0[a].even && power % 2 == 1;
                let term = |&[xi, gauss]: &[f64; 2]| gauss * xi.powi(power as i32);
                let sum: f64 = self.axes[a].iter().map(term).sum();
                if vanishes { 0.0 } else { sum }
            })
        });
        const MONOMIALS: [&[[usize; 3]]; 5] = [
            &[[0, 0, 0]],
            &[[1, 0, 0]],
            &[[0, 1, 0]],
            &[[0, 0, 1]],
            &[[2, 0, 0], [0, 2, 0], [0, 0, 2]],
        ];
        Matrix5::from_fn(|row, column| {
            let mut entry = 0.0;
            for left in MONOMIALS[row] {
                for right in MONOMIALS[column] {
                    entry += (0..3).map(|a| sums[a][left[a] + right[a]]).product::<f64>();
                }
            }
            entry
        })
    }
}
