//! Discrete equilibria with exact moments.
//!
//! Quadrature misses a Maxwellian's moments slightly, and collisions multiply that error by Δt/τ. So each
//! expansion is given the small polynomial correction that makes its discrete mass, momentum and energy
//! exact, and the fluxes of all three as well. Exact fluxes keep a uniform stream uniform where a kinetic
//! cell meets a continuum one.

use super::discrete::Coefficients;
use super::{
    Correction, Cpu, Discrete, Isa, Kernel, Lanes, Precision, Real, Rule, Sum, VelocitySet,
    load_all,
};
use crate::base::Vec3;
use crate::gas::{Conserved, Expansion, Primitive};
use nalgebra::SMatrix;
use std::f64::consts::TAU;
use std::sync::OnceLock;

/// The largest correction, relative to the Maxwellian's peak. A set that needs more cannot represent the
/// state, and keeps an error in its moments, which is safer than a wildly distorted distribution.
const LARGEST: f64 = 0.3;

/// The products of two cubics reach this degree.
const DEGREE: usize = 6;

/// The moments ⟨ξ₁ⁱ ξ₂ʲ ξ₃ᵏ⟩, indexed as [`place`] says.
type Monomials = [f64; (DEGREE + 1).pow(3)];

/// The index of the monomial ξ along `axis`. The index of a product of monomials is the sum of their indices.
const fn place(axis: usize) -> usize {
    (DEGREE + 1).pow(axis as u32)
}

/// The integrals of the products of two basis polynomials.
type Gram = SMatrix<f64, 13, 13>;

/// How the velocity set integrates polynomials times the Maxwellian of one state.
pub struct Fit<const D: usize> {
    state: Primitive,
    /// The exact Gram matrix less the discrete one.
    error: Gram,
    /// The discrete Gram matrix, factored as L·Δ·Lᵀ, with Δ stored on the diagonal.
    factors: Gram,
}

/// An expansion on the velocity set.
pub struct Fitted<const D: usize> {
    pub distribution: Discrete<D>,
    /// The moments that the distribution lacks. They are round-off, unless the set cannot represent the
    /// state.
    pub shortfall: Conserved,
}

impl<const D: usize> Fit<D> {
    const TERMS: usize = Discrete::<D>::TERMS;

    pub fn new(cpu: Cpu, set: &VelocitySet<D>, state: &Primitive) -> Self {
        Self::with(cpu, Precision::Double, set, state)
    }

    /// Integrates the Maxwellian of `state` on `set`, as kernels of this `precision` would.
    #[inline(always)]
    pub fn with(cpu: Cpu, precision: Precision, set: &VelocitySet<D>, state: &Primitive) -> Self {
        let shape = Discrete::sampled(state, &Expansion::default());
        let mut monomials = [0.0; _];
        let integrate = Integrate {
            set,
            shape,
            monomials: &mut monomials,
        };
        match (&set.axes[..], precision) {
            ([], Precision::Single) => cpu.run::<f32, _>(integrate),
            ([], Precision::Double) => cpu.run::<f64, _>(integrate),
            (axes, _) => integrate_by_axis(axes, &set.even, &shape, &mut monomials),
        }
        let mut factors = Self::gram(&monomials);
        let error = Self::exact_gram() - factors;
        for j in 0..Self::TERMS {
            for k in 0..j {
                let scaled = factors[(j, k)] * factors[(k, k)];
                for i in j..Self::TERMS {
                    factors[(i, j)] -= factors[(i, k)] * scaled;
                }
            }
            let pivot = factors[(j, j)].max(1e-6);
            factors[(j, j)] = pivot;
            for i in j + 1..Self::TERMS {
                factors[(i, j)] /= pivot;
            }
        }
        Self {
            state: *state,
            error,
            factors,
        }
    }

    /// The correction of the Maxwellian itself.
    pub fn correction(&self) -> Correction {
        Correction(self.solve(self.error.column(0).into(), 1.0).0)
    }

    /// The discrete distribution that has the moments of `expansion`.
    pub fn apply(&self, expansion: &Expansion) -> Fitted<D> {
        let mut distribution = Discrete::sampled(&self.state, expansion);
        let peak = Discrete::<D>::peak(&self.state);
        let mut missing = Coefficients::zeros();
        for j in 0..Self::TERMS {
            for i in 0..Self::TERMS {
                missing[i] += self.error[(i, j)] * distribution.polynomial[j];
            }
        }
        let (correction, share) = self.solve(missing, peak);
        distribution.polynomial += correction;
        for energy in [&mut distribution.hidden]
            .into_iter()
            .chain(&mut distribution.mode_hidden.0)
        {
            let missing: f64 = (0..=D)
                .map(|term| self.error[(0, term)] * energy[term])
                .sum();
            energy[0] += missing / self.factors[(0, 0)];
        }

        // The moments that are still missing, converted from moments in ξ to moments in u.
        let left = missing * ((1.0 - share) * self.state.density / peak);
        let (mean, speed) = (self.state.velocity, self.state.thermal_speed());
        let drift = speed * Vec3::from_fn(|a, _| if a < D { left[1 + a] } else { 0.0 });
        let squares: f64 = (0..D)
            .map(|a| left[Discrete::<D>::quadratic_term(a, a)])
            .sum();
        let shortfall = Conserved {
            mass: left[0],
            momentum: left[0] * mean + drift,
            energy: 0.5
                * (left[0]
                    * (mean.norm_squared() + distribution.spread + distribution.mode_spread.sum())
                    + speed * speed * squares)
                + mean.dot(&drift),
            scalars: self.state.scalars * left[0],
        };
        Fitted {
            distribution,
            shortfall,
        }
    }

    /// The polynomial that has these discrete moments, cut down to [`LARGEST`] times `peak`, and
    /// the share of it that was kept.
    fn solve(&self, mut moments: Coefficients, peak: f64) -> (Coefficients, f64) {
        for i in 0..Self::TERMS {
            for k in 0..i {
                moments[i] -= self.factors[(i, k)] * moments[k];
            }
        }
        for i in (0..Self::TERMS).rev() {
            moments[i] /= self.factors[(i, i)];
            for k in i + 1..Self::TERMS {
                moments[i] -= self.factors[(k, i)] * moments[k];
            }
        }
        let share = (LARGEST * peak / moments.norm()).min(1.0);
        (moments * share, share)
    }

    #[inline(always)]
    fn gram(monomials: &Monomials) -> Gram {
        // Each basis polynomial is one monomial, times |ξ|² for the last D.
        let mut basis = [0; 13];
        let mut next = 1 + D;
        for a in 0..D {
            basis[1 + a] = place(a);
            basis[Self::TERMS - D + a] = place(a);
            for b in a..D {
                basis[next] = place(a) + place(b);
                next += 1;
            }
        }
        let with_square = |at: usize| (0..D).map(|a| monomials[at + 2 * place(a)]).sum::<f64>();
        let mut gram = Gram::zeros();
        for i in 0..Self::TERMS {
            for j in 0..Self::TERMS {
                let at = basis[i] + basis[j];
                gram[(i, j)] = match (i + D >= Self::TERMS, j + D >= Self::TERMS) {
                    (false, false) => monomials[at],
                    (true, true) => (0..D).map(|a| with_square(at + 2 * place(a))).sum(),
                    _ => with_square(at),
                };
            }
        }
        gram
    }

    fn exact_gram() -> &'static Gram {
        static EXACT: [OnceLock<Gram>; 3] = [const { OnceLock::new() }; 3];
        EXACT[D - 1].get_or_init(|| {
            let normal = [1.0, 0.0, 1.0, 0.0, 3.0, 0.0, 15.0];
            Self::gram(&std::array::from_fn(|at| {
                (0..3)
                    .map(|a| normal[at / place(a) % (DEGREE + 1)])
                    .product()
            }))
        })
    }
}

/// The discrete moments of a unit Gaussian, on a set that is the product of these rules.
fn integrate_by_axis<const D: usize>(
    axes: &[Rule],
    even: &[usize],
    shape: &Discrete<D>,
    monomials: &mut Monomials,
) {
    let mut sums = [[0.0; DEGREE + 1]; 3];
    for (axis, sums) in sums.iter_mut().enumerate() {
        let Some(rule) = axes.get(axis) else {
            sums[0] = 1.0;
            continue;
        };
        for &(u, weight) in rule {
            let xi = u * shape.scale + shape.shift[axis];
            let mut term = weight * shape.scale / TAU.sqrt() * (-0.5 * (xi * xi).min(128.0)).exp();
            for sum in &mut *sums {
                *sum += term;
                term *= xi;
            }
        }
        if even.contains(&axis) {
            *sums = std::array::from_fn(|power| sums[power] * [2.0, 0.0][power % 2]);
        }
    }
    for k in 0..=if D == 3 { DEGREE } else { 0 } {
        for j in 0..=DEGREE - k {
            for i in 0..=DEGREE - k - j {
                monomials[i + j * place(1) + k * place(2)] = sums[0][i] * sums[1][j] * sums[2][k];
            }
        }
    }
}

/// The kernel that finds the discrete moments of a unit Gaussian on any set.
struct Integrate<'a, const D: usize> {
    set: &'a VelocitySet<D>,
    shape: Discrete<D>,
    monomials: &'a mut Monomials,
}

impl<const D: usize, T: Real> Kernel<T> for Integrate<'_, D> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) {
        // One past the highest power of an axis, given the degree that the earlier axes took.
        let end = |axis: usize, taken: usize| if axis < D { DEGREE + 1 - taken } else { 1 };
        let (mut sums, shape) = ([isa.sum(); 84 + DEGREE], self.shape.to::<T>());
        for tile in self.set.tiles_in::<T>() {
            for at in isa.offsets() {
                let (xi, square) = shape.peculiar(isa, &load_all(isa, &tile.velocity, at));
                let mut powers = [isa.splat(1.0); DEGREE + 1];
                for power in 1..DEGREE + 1 {
                    powers[power] = powers[power - 1] * xi[0];
                }
                let mut next = 0;
                let mut outer = square.gaussian() * isa.load(&tile.weight, at);
                for k in 0..end(2, 0) {
                    let mut middle = outer;
                    for j in 0..end(1, k) {
                        // A loop of fixed length with an exit keeps the powers in registers.
                        let (row, count) = (&mut sums[next..next + DEGREE + 1], end(0, k + j));
                        for i in 0..DEGREE + 1 {
                            if i == count {
                                break;
                            }
                            row[i].add_product(middle, powers[i]);
                        }
                        next += count;
                        middle = middle * xi[1 % D];
                    }
                    outer = outer * xi[2 % D];
                }
            }
        }
        let unit = (self.shape.scale / TAU.sqrt()).powi(D as i32);
        let mut next = 0;
        for k in 0..end(2, 0) {
            for j in 0..end(1, k) {
                for i in 0..end(0, k + j) {
                    let cancels = self.set.even.iter().any(|&axis| [i, j, k][axis] % 2 == 1);
                    self.monomials[i + j * place(1) + k * place(2)] = if cancels {
                        0.0
                    } else {
                        unit * sums[next].total()
                    };
                    next += 1;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gas::StressAndHeatFlux;
    use crate::gas::testing::{assert_close, state, stress_heat};
    use crate::velocity::{Coverage, MomentSums, VelocityChoice, dot};

    /// The moments of `distribution` times u·normal + offset.
    struct Measure<'a>(&'a VelocitySet<2>, Discrete<2>, [f64; 2], f64);

    impl Kernel for Measure<'_> {
        type Output = Conserved;

        fn run<I: Isa<Real = f64>>(self, isa: I) -> Conserved {
            let Self(set, distribution, normal, offset) = self;
            let mut sums = MomentSums::<I, 2, 3>::new(isa);
            for tile in &set.tiles {
                let mut values = crate::velocity::Reduced::default();
                distribution.sample(isa, &tile.velocity, &mut values);
                for at in isa.offsets() {
                    let velocity = load_all(isa, &tile.velocity, at);
                    let weight = (dot(isa, &velocity, &normal) + isa.splat(offset))
                        * isa.load(&tile.weight, at);
                    sums.add(&velocity, weight, values.load(isa, at));
                }
            }
            sums.total().conserved()
        }
    }

    fn uniform(points: usize, reach: f64) -> VelocitySet<2> {
        let choice = VelocityChoice::Uniform {
            points: vec![points; 2],
            min: vec![-reach; 2],
            max: vec![reach; 2],
        };
        crate::velocity::generate(
            &choice,
            &Coverage {
                mirrors: vec![1],
                ..Coverage::default()
            },
        )
    }

    fn planar() -> (Primitive, StressAndHeatFlux) {
        let (mut state, mut stress_heat) = (state(), stress_heat());
        (
            state.velocity.z,
            stress_heat.heat_flux.z,
            stress_heat.scalars[0].z,
        ) = (0.0, 0.0, 0.0);
        [(0, 2), (1, 2), (2, 0), (2, 1)]
            .into_iter()
            .for_each(|entry| stress_heat.stress[entry] = 0.0);
        (state, stress_heat)
    }

    #[test]
    fn a_fine_set_samples_the_true_moments() {
        let (set, (state, stress_heat)) = (uniform(41, 8.0), planar());
        let sampled = Discrete::sampled(&state, &Expansion::with(&state, &stress_heat));
        let normal = Vec3::new(0.6, 0.8, 0.0);
        let flux = state.flux(&normal) + stress_heat.flux(&state.velocity, &normal);
        assert_close(
            Cpu::portable().run(Measure(&set, sampled, [0.6, 0.8], 0.0)),
            flux,
            1e-8,
        );
    }

    #[test]
    fn a_coarse_set_is_fitted_to_the_exact_moments() {
        let (set, (state, stress_heat), cpu) = (uniform(7, 3.3), planar(), Cpu::portable());
        let fit = Fit::new(cpu, &set, &state);
        assert!(fit.correction().size() > 1e-3);
        let fitted = fit.apply(&Expansion::with(&state, &stress_heat));
        assert_close(
            cpu.run(Measure(&set, fitted.distribution, [0.0; 2], 1.0)),
            state.conserved(),
            1e-13,
        );
        let maxwellian = fit.apply(&Expansion::equilibrium()).distribution;
        assert_close(
            cpu.run(Measure(&set, maxwellian, [0.6, 0.8], 0.0)),
            state.flux(&Vec3::new(0.6, 0.8, 0.0)),
            1e-13,
        );
    }

    #[test]
    fn a_set_that_cannot_hold_the_state_owns_up_to_the_shortfall() {
        let (set, (state, stress_heat), cpu) = (uniform(7, 1.5), planar(), Cpu::portable());
        let fitted = Fit::new(cpu, &set, &state).apply(&Expansion::with(&state, &stress_heat));
        assert!(fitted.shortfall.mass.abs() > 1e-3);
        let held = cpu.run(Measure(&set, fitted.distribution, [0.0; 2], 1.0));
        assert_close(held + fitted.shortfall, state.conserved(), 1e-12);
    }
}
