//! The exponential and the power, with no branch, table or call, so that a loop over a [batch](super::Batch) can
//! become SIMD instructions.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

/// Adding this rounds a number to an integer, which is then in the lowest bits of the sum.
const SHIFTER: f64 = 6_755_399_441_055_744.0;
/// ln 2 in two parts, of which the first can be multiplied by an exponent exactly.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xFFFF);
const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + 2.319_046_813_846_299_6e-17;
/// Beyond this argument the exponential counts as zero, or as infinite.
const LIMIT: f64 = 700.0;

/// The polynomial with twelve coefficients, from the constant up, in Estrin's order.
#[inline(always)]
pub(super) fn polynomial(c: &[f64; 12], x: f64) -> f64 {
    let square = x * x;
    let low = c[0] + c[1] * x + (c[2] + c[3] * x) * square;
    let middle = c[4] + c[5] * x + (c[6] + c[7] * x) * square;
    let high = c[8] + c[9] * x + (c[10] + c[11] * x) * square;
    let fourth = square * square;
    low + fourth * (middle + fourth * high)
}

/// eˣ, to round-off.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    // 1/2!, 1/3! and so on.
    const SERIES: [f64; 12] = {
        let (mut series, mut k) = ([0.5; 12], 1);
        while k < 12 {
            series[k] = series[k - 1] / (k + 2) as f64;
            k += 1;
        }
        series
    };
    let x = if x < -LIMIT { -2.0 * LIMIT } else { x };
    let shifted = x * LOG2_E + SHIFTER;
    let whole = shifted - SHIFTER;
    let rest = (x - whole * LN_2_HIGH) - whole * LN_2_LOW;
    let scale = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    let scale = if x < -LIMIT { 0.0 } else { scale };
    let scale = if x > LIMIT { f64::INFINITY } else { scale };
    (1.0 + (rest + rest * rest * polynomial(&SERIES, rest))) * scale
}

/// xʸ for a positive, finite x. It is NaN for a negative x.
#[inline(always)]
pub fn power(x: f64, y: f64) -> f64 {
    // The series of atanh(s)/s in s².
    const SERIES: [f64; 12] = {
        let (mut series, mut k) = ([1.0; 12], 1);
        while k < 12 {
            series[k] = 1.0 / (2 * k + 1) as f64;
            k += 1;
        }
        series
    };
    // x is 2 to a whole power, times a number between √½ and √2.
    let biased = (x * SQRT_2).to_bits() >> 52;
    let whole = f64::from_bits(SHIFTER.to_bits() + biased) - (SHIFTER + 1023.0);
    let rest = f64::from_bits(x.to_bits().wrapping_sub(biased.wrapping_sub(1023) << 52));
    let s = (rest - 1.0) / (rest + 1.0);
    let logarithm = whole * LN_2 + 2.0 * s * polynomial(&SERIES, s * s);
    exp(y * if x >= 0.0 { logarithm } else { f64::NAN })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::property::check;

    #[test]
    fn they_agree_with_the_standard_library() {
        check(2000, (-699.0..699.0_f64, 0.0..1.5_f64), |(x, y)| {
            for x in [x, 1e-3 * x, 1e-12 * x] {
                assert!((exp(x) / x.exp() - 1.0).abs() < 5e-16, "{x}");
                let base = (0.04 * x).exp();
                let allowed = 5e-16 * (1.0 + 0.06 * x.abs());
                assert!(
                    (power(base, y) / base.powf(y) - 1.0).abs() < allowed,
                    "{base}^{y}"
                );
            }
        });
    }

    #[test]
    fn the_ends_of_the_range_are_exact_and_nan_is_kept() {
        let ends = [f64::NEG_INFINITY, -1e300, -800.0, 0.0, 800.0];
        assert_eq!(ends.map(exp), [0.0, 0.0, 0.0, 1.0, f64::INFINITY]);
        assert_eq!((power(1.0, 0.81), power(7.0, 0.0)), (1.0, 1.0));
        assert!(
            exp(f64::NAN).is_nan() && power(f64::NAN, 0.5).is_nan() && power(-1.0, 0.5).is_nan()
        );
    }
}
