//! The two precisions that a kernel can run in, and the instructions of each.

use super::unroll::unroll;
use crate::base::comm::Wire;
use bytemuck::{self, NoUninit, Pod};
use pulp::Simd;
use std::any::Any;
use std::fmt::Debug;

/// Single precision has twice the lanes, and half the traffic from memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Precision {
    Single,
    #[default]
    Double,
}

/// Of two forms of a value, one for each precision, picks the form that has the type `A`.
pub fn either<A: Any>(forms: [&dyn Any; 2]) -> &A {
    let fitting = forms.into_iter().find_map(<dyn Any>::downcast_ref);
    fitting.expect("a `Real` is one of the two")
}

/// Declares, or defines, the methods that are one instruction on registers.
macro_rules! instructions {
    ($($name:ident($($operand:ident),*) $(= $instruction:ident)?;)*) => {
        $(instructions!(@one $name($($operand),*) $($instruction)?);)*
    };
    (@one $name:ident($($operand:ident),*)) => {
        fn $name<S: Simd>(simd: S, $($operand: Self::Register<S>),*) -> Self::Register<S>;
    };
    (@one $name:ident($($operand:ident),*) $instruction:ident) => {
        #[inline(always)]
        fn $name<S: Simd>(simd: S, $($operand: Self::Register<S>),*) -> Self::Register<S> {
            simd.$instruction($($operand),*)
        }
    };
}

/// `f32` or `f64`.
pub trait Real: Pod + Wire + Default + Debug + PartialEq + Send + Sync {
    /// A negligible number that is still well above the denormals, which are slow.
    const TINY: f64;
    /// A source of this size keeps a distribution from decaying into denormals, even when it is
    /// multiplied by an area and a weight.
    const TRACE: f64;
    /// From this argument on, [`Self::gaussian`] is negligible.
    const GAUSSIAN_END: f64;
    type Register<S: Simd>: Pod;

    fn of(value: f64) -> Self;
    fn double(self) -> f64;

    fn splat<S: Simd>(self, simd: S) -> Self::Register<S>;
    instructions! { add(a, b); sub(a, b); mul(a, b); div(a, b); mul_add(a, b, c); max(a, b); min(a, b); }
    fn has_positive<S: Simd>(simd: S, register: Self::Register<S>) -> bool;
    fn total<S: Simd>(simd: S, register: Self::Register<S>) -> f64;
    /// The totals of four registers at once, which takes fewer shuffles.
    fn totals<S: Simd>(simd: S, registers: [Self::Register<S>; 4]) -> [f64; 4];
    /// exp(−x/2) for x ≥ 0, accurate to round-off relative to its peak, with no branch and no denormal.
    fn gaussian<S: Simd, const R: usize>(
        simd: S,
        x: [Self::Register<S>; R],
    ) -> [Self::Register<S>; R];
}

impl Real for f64 {
    const TINY: f64 = 1e-200;
    const TRACE: f64 = 0.0;
    const GAUSSIAN_END: f64 = 128.0;
    type Register<S: Simd> = S::f64s;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn double(self) -> f64 {
        self
    }

    #[inline(always)]
    fn splat<S: Simd>(self, simd: S) -> S::f64s {
        simd.splat_f64s(self)
    }

    instructions! {
        add(a, b) = add_f64s; sub(a, b) = sub_f64s; mul(a, b) = mul_f64s; div(a, b) = div_f64s;
        mul_add(a, b, c) = mul_add_e_f64s; max(a, b) = max_f64s; min(a, b) = min_f64s;
    }

    #[inline(always)]
    fn has_positive<S: Simd>(simd: S, register: S::f64s) -> bool {
        is_any_set(&simd.greater_than_f64s(register, simd.splat_f64s(0.0)))
    }

    #[inline(always)]
    fn total<S: Simd>(simd: S, register: S::f64s) -> f64 {
        simd.reduce_sum_f64s(register)
    }

    #[inline(always)]
    fn totals<S: Simd>(simd: S, registers: [S::f64s; 4]) -> [f64; 4] {
        let [a, b, c, d] = registers;
        [
            Self::total(simd, a),
            Self::total(simd, b),
            Self::total(simd, c),
            Self::total(simd, d),
        ]
    }

    /// Computed as (1 − y + y²/2 − … + y⁸/8!)⁶⁴ with y = x/128. The result stops falling at 1e-28.
    #[inline(always)]
    fn gaussian<S: Simd, const R: usize>(simd: S, mut x: [S::f64s; R]) -> [S::f64s; R] {
        const SERIES: [f64; 9] = {
            let mut series = [1.0; 9];
            let mut k = 1;
            while k < 9 {
                series[k] = series[k - 1] / (-128.0 * k as f64);
                k += 1;
            }
            series
        };
        unroll!(for register in 0..R {
            x[register] = simd.min_f64s(x[register], simd.splat_f64s(Self::GAUSSIAN_END));
        });
        let mut values = series::<Self, S, R>(simd, &SERIES, x);
        for _ in 0..6 {
            unroll!(for register in 0..R {
                values[register] = simd.mul_f64s(values[register], values[register]);
            });
        }
        values
    }
}

impl Real for f32 {
    const TINY: f64 = 1e-34;
    const TRACE: f64 = 1e-22;
    const GAUSSIAN_END: f64 = 64.0;
    type Register<S: Simd> = S::f32s;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value as Self
    }

    #[inline(always)]
    fn double(self) -> f64 {
        f64::from(self)
    }

    #[inline(always)]
    fn splat<S: Simd>(self, simd: S) -> S::f32s {
        simd.splat_f32s(self)
    }

    instructions! {
        add(a, b) = add_f32s; sub(a, b) = sub_f32s; mul(a, b) = mul_f32s; div(a, b) = div_f32s;
        mul_add(a, b, c) = mul_add_e_f32s; max(a, b) = max_f32s; min(a, b) = min_f32s;
    }

    #[inline(always)]
    fn has_positive<S: Simd>(simd: S, register: S::f32s) -> bool {
        is_any_set(&simd.greater_than_f32s(register, simd.splat_f32s(0.0)))
    }

    #[inline(always)]
    fn total<S: Simd>(simd: S, register: S::f32s) -> f64 {
        f64::from(simd.reduce_sum_f32s(register))
    }

    #[inline(always)]
    fn totals<S: Simd>(simd: S, registers: [S::f32s; 4]) -> [f64; 4] {
        // After the shuffle, each group of four lanes has one number from each register.
        let [a, b, c, d] = simd.interleave_shfl_f32s(registers);
        let folded = [simd.add_f32s(simd.add_f32s(a, b), simd.add_f32s(c, d))];
        let fours = match S::F32_LANES {
            1 => bytemuck::cast_slice::<_, [f32; 4]>(&registers),
            _ => bytemuck::cast_slice(&folded),
        };
        let mut sums = fours[0];
        for four in &fours[1..] {
            unroll!(for lane in 0..4 {
                sums[lane] += four[lane];
            });
        }
        [
            sums[0].into(),
            sums[1].into(),
            sums[2].into(),
            sums[3].into(),
        ]
    }

    /// Computed as 2ⁿ·2ʳ with an integer n and |r| ≤ ½. Results below 1e-14 become zero.
    #[inline(always)]
    fn gaussian<S: Simd, const R: usize>(simd: S, x: [S::f32s; R]) -> [S::f32s; R] {
        // A minimax fit of 2ʳ.
        const SERIES: [f64; 6] = [
            1.0,
            0.693146978,
            0.240222421,
            0.0555073375,
            0.00967151286,
            0.00132647271,
        ];
        // Adding this constant rounds a number to an integer, which is then in the lowest bits of the sum.
        let shifter = simd.splat_f32s(12_582_912.0);
        let slope = simd.splat_f32s(-0.5 * std::f32::consts::LOG2_E);
        let (mut wholes, mut rests) = (x, x);
        unroll!(for register in 0..R {
            wholes[register] = simd.mul_add_e_f32s(x[register], slope, shifter);
            rests[register] =
                simd.mul_add_e_f32s(x[register], slope, simd.sub_f32s(shifter, wholes[register]));
        });
        let mut values = series::<Self, S, R>(simd, &SERIES, rests);
        unroll!(for register in 0..R {
            let exponent = simd.wrapping_dyn_shl_u32s(
                simd.transmute_u32s_f32s(wholes[register]),
                simd.splat_u32s(f32::MANTISSA_DIGITS - 1),
            );
            let value = simd.add_u32s(simd.transmute_u32s_f32s(values[register]), exponent);
            values[register] = simd.select_f32s(
                simd.less_than_f32s(x[register], simd.splat_f32s(Self::GAUSSIAN_END as f32)),
                simd.transmute_f32s_u32s(value),
                simd.splat_f32s(0.0),
            );
        });
        values
    }
}

/// Whether a comparison holds in any lane. Its mask has a bit for each lane, or a word.
#[inline(always)]
fn is_any_set<Mask: NoUninit>(mask: &Mask) -> bool {
    let mut any = false;
    if const { size_of::<Mask>() < 4 } {
        for &byte in bytemuck::bytes_of(mask) {
            any |= byte != 0;
        }
    } else {
        for &word in bytemuck::cast_slice::<Mask, i32>(std::slice::from_ref(mask)) {
            any |= word < 0;
        }
    }
    any
}

/// The polynomial with these coefficients, from the constant up.
#[inline(always)]
fn series<T: Real, S: Simd, const R: usize>(
    simd: S,
    coefficients: &[f64],
    x: [T::Register<S>; R],
) -> [T::Register<S>; R] {
    let last = coefficients.len() - 1;
    let mut values = [T::of(coefficients[last]).splat(simd); R];
    for k in (0..last).rev() {
        unroll!(for register in 0..R {
            let coefficient = T::of(coefficients[k]).splat(simd);
            values[register] = T::mul_add(simd, values[register], x[register], coefficient);
        });
    }
    values
}

#[cfg(test)]
mod tests {
    use crate::velocity::{Cpu, Isa, Kernel, Lanes, Precision, Real, Row, Sum, TILE};

    /// The Gaussian of each number, and the totals of its first four powers.
    struct Probe(Row);

    impl<T: Real> Kernel<T> for Probe {
        type Output = (Row, [f64; 4]);

        fn run<I: Isa<Real = T>>(self, isa: I) -> Self::Output {
            let (mut gaussians, mut sums) = (Row::default(), [isa.sum(); 4]);
            for at in isa.offsets() {
                let (x, mut power) = (isa.load(&self.0, at), isa.splat(1.0));
                x.gaussian().store(&mut gaussians, at);
                for sum in &mut sums {
                    sum.add(power);
                    power = power * x;
                }
            }
            (gaussians, Sum::totals(sums))
        }
    }

    #[test]
    fn gaussians_and_totals_are_right_to_round_off() {
        let cpu = Cpu::best();
        let x = Row(std::array::from_fn(|lane| 0.125 * (lane * lane) as f64));
        let mut found = vec![(cpu.run::<f64, _>(Probe(x)), 1e-12)];
        if cpu.offers(Precision::Single) == Precision::Single {
            found.push((cpu.run::<f32, _>(Probe(x)), 2e-7));
        }
        for ((gaussians, totals), tolerance) in found {
            for lane in 0..TILE {
                assert!((gaussians.0[lane] - (-0.5 * x.0[lane]).exp()).abs() < tolerance);
            }
            for (power, total) in (0..).zip(totals) {
                let exact: f64 = x.0.iter().map(|x| x.powi(power)).sum();
                assert!((total / exact - 1.0).abs() < tolerance);
            }
        }
    }
}
