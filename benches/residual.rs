//! The cost of the kinetic residual on the cylinder: `cargo bench --features bench`.
//!
//! The settings take turns, and each keeps its best time, so that a noisy machine treats all alike.

use rayon::ThreadPoolBuilder;
use std::path::Path;
use std::time::Instant;

const ROUNDS: usize = 50;

/// A name, whether to use SIMD, and the number of threads.
const SETTINGS: [(&str, bool, usize); 3] = [
    ("portable scalar, 1 thread", false, 1),
    ("SIMD, 1 thread", true, 1),
    ("SIMD, 2 threads", true, 2),
];

fn main() -> Result<(), String> {
    let case = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases/cylinder.ron");
    augks::bench::with_residual(&case, |size, residual| {
        let pools = SETTINGS.map(|(_, _, threads)| {
            ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
        });
        let mut best = [f64::INFINITY; 3];
        for _ in 0..ROUNDS {
            for (((_, simd, _), pool), best) in SETTINGS.iter().zip(&pools).zip(&mut best) {
                let start = Instant::now();
                pool.install(|| residual(*simd));
                *best = best.min(start.elapsed().as_secs_f64());
            }
        }
        for ((name, ..), seconds) in SETTINGS.iter().zip(best) {
            println!(
                "{name:<28}{:7.1} ns per cell and velocity",
                1e9 * seconds / size as f64
            );
        }
        println!("{:<28}{:7.2}", "SIMD over scalar", best[0] / best[1]);
        println!("{:<28}{:7.2}", "2 threads over 1", best[1] / best[2]);
    })
}
