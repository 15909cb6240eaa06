//! Discrete equilibria with exact moments.
//!
//! Quadrature misses a Maxwellian's moments slightly, and collisions multiply that error by Δt/τ. So each
//! expansion is given the small polynomial correction that makes its discrete mass, momentum and energy
//! exact, and the fluxes of all three as well. Exact fluxes keep a uniform stream uniform where a kinetic
//! cell meets a continuum one.

use super::discrete::Coefficients;
use super::gram::{Monomials, exact_gram};
use super::{Correction, Cpu, Discrete, Precision, VelocitySet};
use crate::base::Vec3;
use crate::gas::{Conserved, Expansion, Numbers, Primitive};

/// The largest correction, relative to the Maxwellian's peak. A set that needs more cannot represent the
/// state, and keeps an error in its moments, which is safer than a wildly distorted distribution.
const LARGEST: f64 = 0.3;

/// How the velocity set integrates polynomials times the Maxwellians of up to `L` states. Each entry has a lane for each
/// state, so that the loops over them are SIMD instructions.
pub struct Fits<const D: usize, const L: usize> {
    states: [Primitive; L],
    /// The exact Gram matrix less the discrete one, by columns, on the diagonal and below.
    error: [Column<L>; 13],
    /// The discrete Gram matrix, factored as L·Δ·Lᵀ, with Δ stored on the diagonal.
    factors: [Column<L>; 13],
    /// The inverse of Δ.
    inverses: Column<L>,
}

type Column<const L: usize> = [[f64; L]; 13];

/// Adds `sign` times the products of `left` and `right` to `sums`.
#[inline(always)]
fn add_products<const L: usize>(sums: &mut [f64; L], sign: f64, left: [f64; L], right: [f64; L]) {
    for lane in 0..L {
        sums[lane] += sign * left[lane] * right[lane];
    }
}

/// An expansion on the velocity set.
pub struct Fitted<const D: usize> {
    pub distribution: Discrete<D>,
    /// The moments that the distribution lacks. They are round-off, unless the set cannot represent the
    /// state.
    pub shortfall: Conserved,
    /// The correction of the Maxwellian itself.
    pub correction: Correction,
}

/// The discrete distribution that has this `state` and the moments of `expansion`.
pub fn fit<const D: usize>(
    cpu: Cpu,
    set: &VelocitySet<D>,
    state: &Primitive,
    expansion: &Expansion,
) -> Fitted<D> {
    let (mut fits, mut found) = (Fits::<D, 1>::empty(), None);
    fits.integrate(cpu, Precision::Double, set, 0, state);
    fits.apply(&[*expansion], |_, fitted| found = Some(fitted));
    found.expect("there is one lane")
}

impl<const D: usize, const L: usize> Fits<D, L> {
    const TERMS: usize = Discrete::<D>::TERMS;

    #[inline(always)]
    pub fn empty() -> Self {
        Self {
            states: [Primitive::default(); L],
            error: [[[0.0; L]; 13]; 13],
            factors: [[[0.0; L]; 13]; 13],
            inverses: [[0.0; L]; 13],
        }
    }

    /// Integrates the Maxwellian of `state` on `set`, as kernels of this `precision` would, for one `lane`.
    #[inline(always)]
    pub fn integrate(
        &mut self,
        cpu: Cpu,
        precision: Precision,
        set: &VelocitySet<D>,
        lane: usize,
        state: &Primitive,
    ) {
        self.states[lane] = *state;
        let monomials = Monomials::discrete(cpu, precision, set, state);
        monomials.gram::<D>(
            #[inline(always)]
            |row, column, entry| self.factors[column][row][lane] = entry,
        );
    }

    /// Fits an expansion to each of the states that have been integrated, and gives it to `take` with its lane.
    #[inline(always)]
    pub fn apply(&mut self, expansions: &[Expansion], mut take: impl FnMut(usize, Fitted<D>)) {
        self.factorise();
        let (mut sampled, mut peaks) = ([Discrete::<D>::zero(); L], [1.0; L]);
        let (mut polynomials, mut missing) = ([[0.0; L]; 13], [[0.0; L]; 13]);
        for (lane, expansion) in expansions.iter().enumerate().take(L) {
            sampled[lane] = Discrete::sampled(&self.states[lane], expansion);
            peaks[lane] = Discrete::<D>::peak(&self.states[lane]);
            for (term, lanes) in polynomials.iter_mut().enumerate().take(Self::TERMS) {
                lanes[lane] = sampled[lane].polynomial[term];
            }
        }
        for (i, missing) in missing.iter_mut().enumerate().take(Self::TERMS) {
            for (j, &coefficients) in polynomials.iter().enumerate().take(Self::TERMS) {
                add_products(missing, 1.0, self.error[i.min(j)][i.max(j)], coefficients);
            }
        }
        let ((own, shares), (of_maxwellian, _)) = (
            self.solve(missing, peaks),
            self.solve(self.error[0], [1.0; L]),
        );
        for (lane, mut distribution) in sampled.into_iter().enumerate().take(expansions.len()) {
            let in_lane = |column: &Column<L>| {
                Coefficients::from_fn(|term, _| {
                    if term < Self::TERMS {
                        column[term][lane]
                    } else {
                        0.0
                    }
                })
            };
            distribution.polynomial += in_lane(&own);
            for energy in [&mut distribution.hidden]
                .into_iter()
                .chain(&mut distribution.mode_hidden.0)
            {
                let missing: f64 = (0..=D)
                    .map(|term| self.error[0][term][lane] * energy[term])
                    .sum();
                energy[0] += missing * self.inverses[0][lane];
            }
            let state = &self.states[lane];
            let shortfall = match shares[lane] {
                1.0 => Conserved::default(),
                share => shortfall(
                    state,
                    &distribution,
                    &(in_lane(&missing) * ((1.0 - share) * state.density / peaks[lane])),
                ),
            };
            let correction = Correction(in_lane(&of_maxwellian));
            take(
                lane,
                Fitted {
                    distribution,
                    shortfall,
                    correction,
                },
            );
        }
    }

    /// Finds the error of the discrete Gram matrices, and factorises them.
    #[inline(always)]
    fn factorise(&mut self) {
        let exact = exact_gram::<D>();
        for j in 0..Self::TERMS {
            for i in j..Self::TERMS {
                self.error[j][i] = self.factors[j][i].map(|entry| exact[(i, j)] - entry);
            }
            for k in 0..j {
                let mut scaled = [0.0; L];
                add_products(&mut scaled, 1.0, self.factors[k][j], self.factors[k][k]);
                for i in j..Self::TERMS {
                    let earlier = self.factors[k][i];
                    add_products(&mut self.factors[j][i], -1.0, earlier, scaled);
                }
            }
            for lane in 0..L {
                let pivot = self.factors[j][j][lane].max(1e-6);
                (self.factors[j][j][lane], self.inverses[j][lane]) = (pivot, 1.0 / pivot);
            }
            for i in j + 1..Self::TERMS {
                let entries = std::mem::replace(&mut self.factors[j][i], [0.0; L]);
                add_products(&mut self.factors[j][i], 1.0, entries, self.inverses[j]);
            }
        }
    }

    /// The polynomials that have these discrete moments, cut down to [`LARGEST`] times their `peaks`, and
    /// the share of each that was kept.
    #[inline(always)]
    fn solve(&self, mut moments: Column<L>, peaks: [f64; L]) -> (Column<L>, [f64; L]) {
        for k in 0..Self::TERMS {
            for i in k + 1..Self::TERMS {
                let known = moments[k];
                add_products(&mut moments[i], -1.0, self.factors[k][i], known);
            }
        }
        let mut shares = [0.0; L];
        for i in (0..Self::TERMS).rev() {
            let mut own = [0.0; L];
            add_products(&mut own, 1.0, moments[i], self.inverses[i]);
            for k in (i + 1..Self::TERMS).rev() {
                add_products(&mut own, -1.0, self.factors[i][k], moments[k]);
            }
            moments[i] = own;
            add_products(&mut shares, 1.0, own, own);
        }
        for (share, peak) in shares.iter_mut().zip(peaks) {
            *share = (LARGEST * peak / share.sqrt()).min(1.0);
        }
        for lanes in &mut moments[..Self::TERMS] {
            let whole = std::mem::replace(lanes, [0.0; L]);
            add_products(lanes, 1.0, whole, shares);
        }
        (moments, shares)
    }
}

/// The moments in u that a `distribution` of this `state` lacks, given those in ξ that are `left`.
#[cold]
fn shortfall<const D: usize>(
    state: &Primitive,
    distribution: &Discrete<D>,
    left: &Coefficients,
) -> Conserved {
    let (mean, speed) = (state.velocity, state.thermal_speed());
    let drift = speed * Vec3::from_fn(|a, _| if a < D { left[1 + a] } else { 0.0 });
    let squares: f64 = (0..D)
        .map(|a| left[Discrete::<D>::quadratic_term(a, a)])
        .sum();
    Conserved {
        mass: left[0],
        momentum: left[0] * mean + drift,
        energy: 0.5
            * (left[0]
                * (mean.norm_squared() + distribution.spread + distribution.mode_spread.sum())
                + speed * speed * squares)
            + mean.dot(&drift),
        scalars: state.scalars * left[0],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gas::StressAndHeatFlux;
    use crate::gas::testing::{assert_close, state, stress_heat};
    use crate::velocity::{Coverage, Isa, Kernel, MomentSums, VelocityChoice, dot, load_all};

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
        let fitted = fit(cpu, &set, &state, &Expansion::with(&state, &stress_heat));
        assert!(fitted.correction.size() > 1e-3);
        assert_close(
            cpu.run(Measure(&set, fitted.distribution, [0.0; 2], 1.0)),
            state.conserved(),
            1e-13,
        );
        let maxwellian = fit(cpu, &set, &state, &Expansion::equilibrium()).distribution;
        assert_close(
            cpu.run(Measure(&set, maxwellian, [0.6, 0.8], 0.0)),
            state.flux(&Vec3::new(0.6, 0.8, 0.0)),
            1e-13,
        );
    }

    #[test]
    fn a_set_that_cannot_hold_the_state_owns_up_to_the_shortfall() {
        let (set, (state, stress_heat), cpu) = (uniform(7, 1.5), planar(), Cpu::portable());
        let fitted = fit(cpu, &set, &state, &Expansion::with(&state, &stress_heat));
        assert!(fitted.shortfall.mass.abs() > 1e-3);
        let held = cpu.run(Measure(&set, fitted.distribution, [0.0; 2], 1.0));
        assert_close(held + fitted.shortfall, state.conserved(), 1e-12);
    }
}
