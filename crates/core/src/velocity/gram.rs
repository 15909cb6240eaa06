//! How a velocity set integrates a unit Gaussian times the products of two basis polynomials.

use super::discrete::Discrete;
use super::tile::row;
use super::unroll::unroll;
use super::{
    Cpu, Isa, Kernel, Lanes, Precision, Real, Row, Rule, Sum, TILE, VelocitySet, load_all,
};
use crate::gas::{Expansion, Primitive};
use nalgebra::SMatrix;
use std::f64::consts::TAU;
use std::sync::OnceLock;

/// The integrals of the products of two basis polynomials.
pub(super) type Gram = SMatrix<f64, 13, 13>;

/// The products of two quadratics reach this degree. Those with a cubic hold |ξ|² as a factor.
const DEGREE: usize = 4;

/// The place of the monomial ξ₁ⁱ ξ₂ʲ ξ₃ᵏ among all of them, which are ordered by degree.
#[inline(always)]
const fn place([i, j, k]: [usize; 3]) -> usize {
    let degree = i + j + k;
    degree * (degree + 1) * (degree + 2) / 6 + (j + k) * (j + k + 1) / 2 + k
}

/// The moments that a [`Gram`] is made of, indexed as [`place`] says.
pub(super) struct Monomials<T = f64> {
    /// ⟨ξ₁ⁱ ξ₂ʲ ξ₃ᵏ⟩, up to [`DEGREE`].
    plain: [T; place([DEGREE + 1, 0, 0])],
    /// Those of the third degree times |ξ|², and those of the second times |ξ|⁴.
    higher: [T; place([DEGREE, 0, 0])],
}

/// ⟨ξⁿ⟩ along each axis, for n up to 6.
type Powers = [[f64; 7]; 3];

/// Runs `$body` for the exponents of each monomial in `$d` variables. They are constants, so a kernel can keep its sums
/// in registers.
macro_rules! each_monomial {
    ($d:ident, |$i:ident, $j:ident, $k:ident, $at:ident| $body:block) => {
        unroll!(for $k in 0..(if $d > 2 { DEGREE + 1 } else { 1 }) {
            unroll!(for $j in 0..(if $d > 1 { DEGREE + 1 } else { 1 }) {
                unroll!(for $i in 0..(DEGREE + 1) {
                    if $i + $j + $k <= DEGREE {
                        let $at = place([$i, $j, $k]);
                        $body
                    }
                });
            });
        });
    };
}

impl Monomials {
    /// The moments of a product of functions of one axis each.
    #[inline(always)]
    fn separable<const D: usize>(powers: &Powers) -> Self {
        let (mut plain, mut higher) = ([0.0; _], [0.0; _]);
        let of = |power: [usize; 3]| {
            (0..D)
                .map(|axis| powers[axis][power[axis]])
                .product::<f64>()
        };
        let raised = |mut power: [usize; 3], axis: usize| {
            power[axis] += 2;
            power
        };
        let with_square = |power| (0..D).map(|axis| of(raised(power, axis))).sum::<f64>();
        each_monomial!(D, |i, j, k, at| {
            plain[at] = of([i, j, k]);
            if i + j + k == 2 {
                higher[at] = (0..D)
                    .map(|axis| with_square(raised([i, j, k], axis)))
                    .sum();
            } else if i + j + k == 3 {
                higher[at] = with_square([i, j, k]);
            }
        });
        Self { plain, higher }
    }

    /// The moments on `set`, about the Maxwellian of `state`, as kernels of this `precision` would find them.
    #[inline(always)]
    pub fn discrete<const D: usize>(
        cpu: Cpu,
        precision: Precision,
        set: &VelocitySet<D>,
        state: &Primitive,
    ) -> Self {
        let shape = &Discrete::sampled(state, &Expansion::default());
        match (set.axes.is_empty(), precision) {
            (true, Precision::Single) => cpu.run::<f32, _>(Integrate(set, shape)),
            (true, Precision::Double) => cpu.run::<f64, _>(Integrate(set, shape)),
            (false, _) => cpu.run(IntegrateByAxis(set, shape)),
        }
    }

    /// Gives `set` the row, the column and the value of each entry of the [`Gram`], on its diagonal and below.
    #[inline(always)]
    pub fn gram<const D: usize>(&self, mut set: impl FnMut(usize, usize, f64)) {
        let (terms, places) = (Discrete::<D>::TERMS, &const { products::<D>() });
        let mut all = [0.0; 64];
        all[..self.plain.len()].copy_from_slice(&self.plain);
        all[HIGHER..][..self.higher.len()].copy_from_slice(&self.higher);
        // The products of a cubic with 1 or with ξ are sums of plain monomials.
        each_monomial!(D, |i, j, k, at| {
            if i + j + k == 1 || i + j + k == 2 {
                let raised = [[i + 2, j, k], [i, j + 2, k], [i, j, k + 2]];
                all[SUMS + at - 1] = (0..D).map(|axis| self.plain[place(raised[axis])]).sum();
            }
        });
        for (column, places) in places.iter().enumerate().take(terms) {
            for (row, &place) in places.iter().enumerate().take(terms).skip(column) {
                set(row, column, all[usize::from(place) % 64]);
            }
        }
    }
}

/// In the list of all the moments, where [`Monomials::higher`] starts, and where those of the first two degrees times
/// |ξ|² do.
const HIGHER: usize = place([DEGREE + 1, 0, 0]);
const SUMS: usize = HIGHER + place([DEGREE, 0, 0]);

/// The place in the list of all the moments of each entry of a [`Gram`], on its diagonal and below.
const fn products<const D: usize>() -> [[u8; 13]; 13] {
    // Each basis polynomial is one monomial, times |ξ|² for the last D.
    let (terms, mut basis, mut places) = (Discrete::<D>::TERMS, [[0; 3]; 13], [[0; 13]; 13]);
    let mut pair = 0;
    while pair < D * D {
        let (a, b) = (pair / D, pair % D);
        (basis[1 + a][a], basis[terms - D + a][a]) = (1, 1);
        if a <= b {
            basis[Discrete::<D>::quadratic_term(a, b)][a] += 1;
            basis[Discrete::<D>::quadratic_term(a, b)][b] += 1;
        }
        pair += 1;
    }
    pair = 0;
    while pair < terms * terms {
        let (column, row) = (pair / terms, pair % terms);
        let ([i, j, k], other) = (basis[row], basis[column]);
        let at = place([i + other[0], j + other[1], k + other[2]]);
        places[column][row] = match (row + D >= terms, column <= D) {
            (false, _) => at,
            (true, true) => SUMS + at - 1,
            (true, false) => HIGHER + at,
        } as u8;
        pair += 1;
    }
    places
}

/// The integrals over continuous velocities, on the diagonal and below.
pub(super) fn exact_gram<const D: usize>() -> &'static Gram {
    static EXACT: [OnceLock<Gram>; 3] = [const { OnceLock::new() }; 3];
    EXACT[D - 1].get_or_init(|| {
        let (normal, mut gram) = ([1.0, 0.0, 1.0, 0.0, 3.0, 0.0, 15.0], Gram::zeros());
        Monomials::separable::<D>(&[normal; 3])
            .gram::<D>(|row, column, entry| gram[(row, column)] = entry);
        gram
    })
}

fn in_rows(rule: &Rule) -> Vec<[Row; 2]> {
    let rows = |points: &[(f64, f64)]| {
        let mut weights = row(points, |point| point.1);
        weights.0[points.len()..].fill(0.0);
        [row(points, |point| point.0), weights]
    };
    rule.chunks(TILE).map(rows).collect()
}

/// The kernel for a set that is the product of a rule for each axis.
struct IntegrateByAxis<'a, const D: usize>(&'a VelocitySet<D>, &'a Discrete<D>);

impl<const D: usize> Kernel for IntegrateByAxis<'_, D> {
    type Output = Monomials;

    #[inline(always)]
    fn run<I: Isa<Real = f64>>(self, isa: I) -> Monomials {
        let (Self(set, shape), mut powers) = (self, Powers::default());
        let rules = set
            .axis_rows
            .get_or_init(|| set.axes.iter().map(in_rows).collect());
        for (axis, (rule, powers)) in rules.iter().zip(&mut powers).enumerate() {
            let mut sums = [isa.sum(); 7];
            for [points, weights] in rule {
                for at in isa.offsets() {
                    let xi = isa
                        .load(points, at)
                        .mul_add(isa.splat(shape.scale), isa.splat(shape.shift[axis]));
                    let mut term = (xi * xi).gaussian() * isa.load(weights, at);
                    for sum in &mut sums {
                        sum.add(term);
                        term = term * xi;
                    }
                }
            }
            let factors = if set.even.contains(&axis) {
                [2.0, 0.0]
            } else {
                [1.0; 2]
            };
            for (power, (moment, sum)) in powers.iter_mut().zip(sums).enumerate() {
                *moment = sum.total() * (factors[power % 2] * shape.scale / TAU.sqrt());
            }
        }
        Monomials::separable::<D>(&powers)
    }
}

/// The kernel for any other set. Only its third axis can be even.
struct Integrate<'a, const D: usize>(&'a VelocitySet<D>, &'a Discrete<D>);

impl<const D: usize> Integrate<'_, D> {
    #[inline(always)]
    fn monomials<I: Isa, const IS_EVEN: bool>(&self, isa: I) -> Monomials {
        let (Self(set, shape), zero) = (self, isa.sum());
        let (unit, shape) = (
            (shape.scale / TAU.sqrt()).powi(D as i32),
            shape.to::<I::Real>(),
        );
        let mut sums = Monomials {
            plain: [zero; _],
            higher: [zero; _],
        };
        for tile in set.tiles_in::<I::Real>() {
            for at in isa.offsets() {
                let (xi, square) = shape.peculiar(isa, &load_all(isa, &tile.velocity, at));
                if !(isa.splat(I::Real::GAUSSIAN_END) - square).has_positive() {
                    continue;
                }
                // The powers of ξ₁, and the weighted powers of the other two.
                let mut along = [isa.splat(1.0); DEGREE + 1];
                let mut across =
                    [[square.gaussian() * isa.load(&tile.weight, at); DEGREE + 1]; DEGREE + 1];
                unroll!(for power in 1..(DEGREE + 1) {
                    along[power] = if power == 1 {
                        xi[0]
                    } else {
                        along[power.saturating_sub(1)] * xi[0]
                    };
                });
                let fourth = square * square;
                each_monomial!(D, |i, j, k, at| {
                    if i == 0 && j > 0 {
                        across[k][j] = across[k][j.saturating_sub(1)] * xi[1 % D];
                    } else if i == 0 && k > 0 {
                        across[k][0] = across[k.saturating_sub(1)][0] * xi[2 % D];
                    }
                    if !(IS_EVEN && k % 2 == 1) {
                        match i {
                            0 => sums.plain[at].add(across[k][j]),
                            _ => sums.plain[at].add_product(across[k][j], along[i]),
                        }
                        if i + j + k == 2 || i + j + k == 3 {
                            let factor = if i + j + k == 2 { fourth } else { square };
                            let factor = if i == 0 { factor } else { factor * along[i] };
                            sums.higher[at].add_product(across[k][j], factor);
                        }
                    }
                });
            }
        }
        let (mut plain, mut higher) = ([0.0; _], [0.0; _]);
        each_monomial!(D, |i, j, k, at| {
            if !(IS_EVEN && k % 2 == 1) {
                plain[at] = unit * sums.plain[at].total();
                if i + j + k == 2 || i + j + k == 3 {
                    higher[at] = unit * sums.higher[at].total();
                }
            }
        });
        Monomials { plain, higher }
    }
}

impl<const D: usize, T: Real> Kernel<T> for Integrate<'_, D> {
    type Output = Monomials;

    #[inline(always)]
    fn run<I: Isa<Real = T>>(self, isa: I) -> Monomials {
        if const { D == 3 } && !self.0.even.is_empty() {
            self.monomials::<I, true>(isa)
        } else {
            self.monomials::<I, false>(isa)
        }
    }
}
