//! A sphere at Mach 3 and Kn 0.05 on 50,544 hexahedra: `cargo bench --features bench --bench solid`.

#[expect(dead_code, reason = "shared with the test suite, which uses the rest")]
#[path = "../tests/suite"]
mod suite {
    pub mod solids;
    pub mod support;
}

use augks::{Case, Status};
use std::error::Error;
use suite::{solids, support};

const CASE: &str = r#"(
    mesh: "mesh.msh",
    gas: Argon,
    flow: (mach: 3, temperature: 273, knudsen: 0.05),
    boundaries: {"body": Wall(temperature: 273), "farfield": Freestream},
)"#;

/// The most memory that this process has held, in GB, where the system says.
fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1.024e-6 * line.split_whitespace().next()?.parse::<f64>().ok()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mesh = solids::round_a_sphere(18, 26, solids::Solid::Hexahedra);
    let sandbox = support::Sandbox::with_case(CASE, &mesh);
    let case = Case::load(sandbox.path("case.ron"))?;
    let results = case.solve();
    let summary = results.summary();
    println!(
        "cells, and kinetic ones  {}, {}",
        summary.cells, summary.kinetic_cells
    );
    println!("velocities               {}", summary.velocities);
    println!(
        "kinetic iterations       {} (at most 150)",
        summary.kinetic_iterations
    );
    println!(
        "distributions            {:.2} GB",
        summary.distribution_bytes as f64 / 1e9
    );
    let peak = peak_memory();
    if let Some(peak) = peak {
        println!("peak memory              {peak:.2} GB (at most 3)");
    }
    println!(
        "time                     {:.0} s on {} threads",
        summary.seconds,
        rayon::current_num_threads()
    );
    match summary.status == Status::Converged
        && summary.kinetic_iterations <= 150
        && peak < Some(3.0)
    {
        true => Ok(()),
        false => Err("the run did not converge within its limits of iterations and memory".into()),
    }
}
