//! A uniform lattice of velocities in three dimensions, and conservation on it.

#[cfg(any(test, feature = "bench"))]
use crate::base::Vec3;
use crate::gas::Primitive;
use nalgebra::{Matrix5, Vector5};

/// Equally spaced velocities along one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// The number of points, those that are not stored included.
    pub count: usize,
    pub first: f64,
    pub step: f64,
    /// Whether f is symmetric about 0. The points then sit at half steps on both sides of it, and
    /// only the positive ones are stored.
    pub even: bool,
}

impl Axis {
    /// `count` points, placed symmetrically about 0.
    #[cfg(any(test, feature = "bench"))]
    pub fn centered(count: usize, step: f64, even: bool) -> Self {
        Self {
            count,
            first: -0.5 * step * (count - 1) as f64,
            step,
            even,
        }
    }

    /// The points that are not stored come first.
    pub fn hidden(&self) -> usize {
        if self.even { self.count / 2 } else { 0 }
    }

    pub fn stored(&self) -> usize {
        self.count - self.hidden()
    }

    /// The stored velocities.
    pub fn nodes(&self) -> impl Iterator<Item = f64> + use<> {
        let Self { first, step, .. } = *self;
        (self.hidden()..self.count).map(move |point| first + step * point as f64)
    }
}

/// The product of three axes. Values on it are stored with x running fastest, then y, then z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice(pub [Axis; 3]);

impl Lattice {
    /// The number of stored points along each axis.
    pub fn shape(&self) -> [usize; 3] {
        self.0.map(|axis| axis.stored())
    }

    pub fn size(&self) -> usize {
        self.shape().iter().product()
    }

    /// Where the point with these components is stored.
    pub fn place(&self, velocity: impl Fn(usize) -> f64) -> usize {
        (0..3).rev().fold(0, |place, a| {
            let axis = &self.0[a];
            let point = ((velocity(a) - axis.first) / axis.step).round() as usize;
            place * axis.stored() + point - axis.hidden()
        })
    }

    /// The stored velocities, in their order.
    #[cfg(any(test, feature = "bench"))]
    pub fn velocities(&self) -> impl Iterator<Item = Vec3> + use<> {
        let [xs, ys, zs] = self.0;
        let plane = move |z| {
            ys.nodes()
                .flat_map(move |y| xs.nodes().map(move |x| Vec3::new(x, y, z)))
        };
        zs.nodes().flat_map(plane)
    }
}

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
            let width = state.temperature.sqrt().max(axis.step);
            for (point, node) in points.iter_mut().zip(axis.nodes()) {
                let offset = node - drift;
                *point = [
                    offset / state.temperature.sqrt(),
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
