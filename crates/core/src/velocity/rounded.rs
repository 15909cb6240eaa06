//! The compact form of a slab of a checkpoint, whose values are rounded.
//!
//! The values of one reduced distribution in one row are whole multiples of a power of two. Each is stored as its
//! difference from the value in the row before, in as many bits as the largest difference needs.

use super::{Cpu, Reduced, TILE};

/// No value is more than 2 to this power times its unit, which is the precision of an `f32`.
const MOST_BITS: i32 = 24;

/// The bits of a unit's exponent, which is stored with `BIAS` added, and those of a count of bits.
const EXPONENT_BITS: u32 = 9;
const BIAS: i32 = 256;
const WIDTH_BITS: u32 = 5;

/// The most words that a row of `parts` reduced distributions takes.
pub fn most_words(parts: usize) -> usize {
    parts * (TILE + 1)
}

/// The exponent of the greatest power of two that is not above `value`, within the range that can be stored.
fn exponent(value: f64) -> i32 {
    ((value.to_bits() >> 52) as i32 - 1023).clamp(-BIAS, BIAS - 1)
}

#[inline(always)]
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// A `value` of the row before in the present unit, or 0 if it is too large to be of use.
#[inline(always)]
fn prediction(value: f64, per_unit: f64) -> i32 {
    let units = value * per_unit;
    nearest(if units.abs() <= power_of_two(MOST_BITS) {
        units.trunc()
    } else {
        0.0
    })
}

/// The whole number that is nearest to a small `value`. Unlike a cast, this is one SIMD instruction.
#[inline(always)]
fn nearest(value: f64) -> i32 {
    (value + 1.5 * power_of_two(52)).to_bits() as i32
}

/// Writes rows, one after another.
#[derive(Default)]
pub struct Encoder<const M: usize> {
    words: Vec<u32>,
    /// The bits that do not yet fill a word, and their count.
    pending: (u64, u32),
    last: Reduced<M>,
}

impl<const M: usize> Encoder<M> {
    /// Adds the first `width` lanes of `values`. The first part is rounded to within half of `tolerance`, and the
    /// others to the same share of their largest value.
    pub fn add(&mut self, values: &Reduced<M>, width: usize, tolerance: f64) {
        Cpu::best().compiled(
            #[inline(always)]
            || self.add_row(values, width, tolerance),
        );
    }

    #[inline(always)]
    fn add_row(&mut self, values: &Reduced<M>, width: usize, tolerance: f64) {
        // The bits of a positive number sort as it does.
        let mut largest = [0; M];
        for (largest, row) in largest.iter_mut().zip(&values.0) {
            for value in &row.0 {
                *largest = value.abs().to_bits().max(*largest);
            }
        }
        let largest = |part: usize| f64::from_bits(largest[part]);
        let bits = (exponent(largest(0)) + 1 - exponent(tolerance)).clamp(1, MOST_BITS);
        for part in 0..M {
            let unit = (exponent(largest(part)) + 1 - bits).max(-BIAS);
            let (size, per_unit) = (power_of_two(unit), power_of_two(-unit));
            let mut codes = [0_u32; TILE];
            let lanes = values.0[part].0.iter().zip(&mut self.last.0[part].0);
            for ((value, last), code) in lanes.zip(&mut codes) {
                let units = nearest(value * per_unit);
                let difference = units.wrapping_sub(prediction(*last, per_unit));
                *code = ((difference << 1) ^ (difference >> 31)) as u32;
                *last = f64::from(units) * size;
            }
            codes[width..].fill(0);
            let needed = u32::BITS - codes.iter().fold(0, |all, code| all | code).leading_zeros();
            self.put(
                &[(unit + BIAS) as u32 | needed << EXPONENT_BITS],
                EXPONENT_BITS + WIDTH_BITS,
            );
            self.put(&codes[..width], needed);
        }
    }

    /// Adds at most [`TILE`] numbers, of so many `bits` each.
    #[inline(always)]
    fn put(&mut self, numbers: &[u32], bits: u32) {
        let ((mut pending, mut count), mut words, mut full) = (self.pending, [0; 2 * TILE], 0);
        for &number in numbers {
            pending |= u64::from(number) << count;
            count += bits;
            words[full % (2 * TILE)] = pending as u32;
            full += count as usize / 32;
            (pending, count) = (pending >> (count & 32), count % 32);
        }
        self.words.extend_from_slice(&words[..full]);
        self.pending = (pending, count);
    }

    pub fn finish(mut self) -> Vec<u32> {
        self.put(&[0], 31);
        self.words
    }
}

/// The values of so many `rows` of `parts` reduced distributions, which have `width` velocities each. It is `None`
/// if `words` has another length than they need.
pub fn decode(words: &[f64], rows: usize, parts: usize, width: usize) -> Option<Vec<f64>> {
    let (mut words, mut pending, mut count) = (words.iter(), 0_u64, 0);
    let mut take = |bits: u32| {
        if count < bits {
            pending |= u64::from(*words.next()? as u32) << count;
            count += 32;
        }
        let number = pending & ((1 << bits) - 1);
        (pending, count) = (pending >> bits, count - bits);
        Some(number as u32)
    };
    let mut values: Vec<f64> = Vec::new();
    for _ in 0..rows * parts {
        let (unit, needed) = (take(EXPONENT_BITS)? as i32 - BIAS, take(WIDTH_BITS)?);
        for _ in 0..width {
            let last = values
                .len()
                .checked_sub(parts * width)
                .map_or(0.0, |place| values[place]);
            let code = take(needed)?;
            let difference = (code >> 1) as i32 ^ -((code & 1) as i32);
            let units = difference.wrapping_add(prediction(last, power_of_two(-unit)));
            values.push(f64::from(units) * power_of_two(unit));
        }
    }
    words.next().is_none().then_some(values)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::property::check;
    use proptest::prelude::*;

    /// The words are put together as the manual describes them, so that the format cannot change unnoticed.
    #[test]
    fn two_rows_are_read_as_the_manual_says() {
        let first: u32 = 256 | 3 << 9 | 4 << 14 | 1 << 17;
        let words = [first | 255 << 20 | 1 << 29, 1 << 2].map(f64::from);
        assert_eq!(decode(&words, 2, 1, 2).unwrap(), [2.0, -1.0, 1.5, -1.0]);
    }

    #[test]
    fn values_of_any_size_come_back_within_the_tolerance_or_single_precision() {
        let row = (-30..20, prop::collection::vec(-0.2..1.0_f64, 2 * TILE));
        let rows = prop::collection::vec(row, 0..6);
        check(
            200,
            (rows, 1..=TILE, -30..10),
            |(rows, width, tolerance)| {
                let (mut encoder, tolerance) = (Encoder::<2>::default(), 10_f64.powi(tolerance));
                let mut given = Vec::new();
                for (size, numbers) in &rows {
                    let mut values = Reduced::<2>::default();
                    for (part, numbers) in values.0.iter_mut().zip(numbers.chunks(TILE)) {
                        part.0 = std::array::from_fn(|lane| numbers[lane] * 10_f64.powi(*size));
                        let allowed = (2.0 * tolerance).max(1.2e-7 * 10_f64.powi(*size));
                        given.extend(part.0[..width].iter().map(|&value| (value, allowed)));
                    }
                    encoder.add(&values, width, tolerance);
                }
                let words: Vec<f64> = encoder.finish().into_iter().map(f64::from).collect();
                assert!(words.len() <= rows.len() * most_words(2));
                let found = decode(&words, rows.len(), 2, width).unwrap();
                assert_eq!(found.len(), given.len());
                for (found, (value, allowed)) in found.into_iter().zip(given) {
                    assert!((found - value).abs() <= allowed && found * value >= 0.0);
                }
                assert!(decode(&[&words[..], &[0.0]].concat(), rows.len(), 2, width).is_none());
            },
        );
    }
}
