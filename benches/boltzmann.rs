//! The cost of the Boltzmann operator at 32³, beside bare rustfft transforms:
//! `cargo bench --features bench --bench boltzmann`.
//!
//! The plain fast spectral method takes two complex transforms for each direction, and two more.
//! A bare transform here is only rustfft's three passes over contiguous lines, with no transposes,
//! in double precision. The operator does its transforms for each direction in single.
//! The two take turns, and each keeps its best time.

use augks::boltzmann_bench::{Complex64, FftDirection, operator, plan_double};
use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 30;

/// A name, and the axes along which f is even.
const SETTINGS: [(&str, [bool; 3]); 3] = [
    ("no symmetry", [false; 3]),
    ("even in z", [false, false, true]),
    ("even in y and z", [false, true, true]),
];

fn seconds(work: &mut dyn FnMut()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn main() {
    println!("{:<18}transforms  operator, ms  bare, ms  ratio", "");
    for (name, even) in SETTINGS {
        let (directions, size, mut operator) = operator(even);
        let count = 2 * directions + 2;
        let ffts = size.map(|length| plan_double(length, FftDirection::Inverse));
        let mut values = vec![Complex64::ZERO; size.iter().product()];
        let mut scratch = values.clone();
        let mut bare = || {
            for fft in ffts.iter().cycle().take(3 * count) {
                fft.process_with_scratch(black_box(&mut values), &mut scratch);
            }
        };
        let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..ROUNDS {
            ours = ours.min(1e3 * seconds(&mut operator));
            theirs = theirs.min(1e3 * seconds(&mut bare));
        }
        let ratio = ours / theirs;
        println!("{name:<18}{count:>10}{ours:>14.2}{theirs:>10.2}{ratio:>7.2}");
    }
}
