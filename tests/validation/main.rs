//! Every comparison at full size: `cargo test --release --test validation [-- NAME...]`.
//!
//! Given names, it runs only the groups whose name contains one of them. A group that compares
//! curves also plots them, in `docs/images/validation/`.

#[expect(dead_code, reason = "shared with the test suite, which uses the rest")]
#[path = "../suite"]
mod suite {
    pub mod boltzmann_checks;
    pub mod boundary_checks;
    pub mod cells;
    pub mod channels;
    pub mod checks;
    pub mod continuum_checks;
    pub mod exact;
    pub mod flows;
    pub mod free_molecular;
    pub mod nitrogen_checks;
    pub mod profile;
    pub mod ray_checks;
    pub mod shape_checks;
    pub mod slow_checks;
    pub mod solids;
    pub mod support;
    pub mod test_particles;
    pub mod transient_checks;
}

mod campaign;
mod cylinders;
mod groups;
mod plot;
mod riemann;
mod shipped;
mod shock;
mod slow;

use std::process::ExitCode;
use std::{env, fs, panic};
use suite::*;

const PLOTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/images/validation");

/// Runs the comparisons of a group, and returns how many are outside their tolerance. A run that
/// fails counts as one.
fn report(&(name, compare): &groups::Group) -> usize {
    println!("\n== {name}");
    let Ok(checks) = panic::catch_unwind(compare) else {
        println!("FAIL {name}: a run failed");
        return 1;
    };
    checks.iter().for_each(|check| println!("{check}"));
    if let Some(svg) = plot::draw(&checks) {
        fs::create_dir_all(PLOTS)
            .and_then(|()| fs::write(format!("{PLOTS}/{name}.svg"), svg))
            .unwrap_or_else(|error| panic!("cannot write to {PLOTS}: {error}"));
    }
    checks.iter().filter(|check| !check.passes()).count()
}

fn main() -> ExitCode {
    let filters: Vec<String> = env::args().skip(1).collect();
    let names: Vec<&str> = groups::ALL.iter().map(|group| group.0).collect();
    let is_unknown = |filter: &&String| !names.iter().any(|name| name.contains(*filter));
    if let Some(filter) = filters.iter().find(is_unknown) {
        eprintln!(
            "No group has `{filter}` in its name. Choose from {}.",
            names.join(", ")
        );
        return ExitCode::from(2);
    }
    let is_chosen = |group: &&groups::Group| {
        filters.is_empty() || filters.iter().any(|filter| group.0.contains(filter))
    };
    let failed: usize = groups::ALL.iter().filter(is_chosen).map(report).sum();
    println!("\n{failed} outside their tolerance");
    if failed == 0 {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
