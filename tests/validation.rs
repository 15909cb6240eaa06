//! Every comparison at full size: `cargo test --release --test validation`.

#[expect(dead_code, reason = "shared with the test suite, which uses the rest")]
mod suite {
    pub mod checks;
    pub mod flows;
    pub mod support;
}

use std::process::ExitCode;
use suite::checks::{self, Bar, Check};
use suite::flows::{self, Flow};
use suite::support::{self, Fill, number};

fn cylinder(mesh: &str, knudsen: f64) -> Vec<Check> {
    let (flow, setting) = (
        Flow::shipped("cylinder", mesh),
        format!("flow.knudsen={knudsen}"),
    );
    let (label, summary) = (format!("{mesh}, Kn {knudsen}"), flow.solve(&[&setting]));
    let mut all = vec![Check::new(
        format!("{label}: kinetic iterations"),
        number(&summary, "/kinetic_iterations"),
        Bar::AtMost(300.0),
    )];
    all.extend(checks::cylinder_balance(&label, &summary));
    if [0.01, 0.1].contains(&knudsen) {
        all.extend(checks::cylinder_against_dsmc(mesh, &summary));
    }
    if (0.001..=0.1).contains(&knudsen) {
        all.extend(checks::augks_against_ugks(
            &label,
            &summary,
            &flow.solve(&[&setting, "scheme=Ugks"]),
        ));
    }
    all
}

fn main() -> ExitCode {
    let mut missed = 0;
    let mut report = |checks: Vec<Check>| {
        checks.iter().for_each(|check| println!("{check}"));
        missed += checks.iter().filter(|check| !check.passes()).count();
    };
    report(checks::free_molecular_wedge(24));
    report(checks::cavity_against_dsmc());
    for fill in [Fill::Quadrilaterals, Fill::Triangles, Fill::Mixed] {
        for scheme in ["Gks", "Ugks", "Augks"] {
            report(checks::observed_order(scheme, fill, 16));
        }
    }
    for mesh in ["cylinder", "cylinder-triangles"] {
        [1e-4, 1e-3, 0.01, 0.1, 1.0, 10.0, 100.0]
            .into_iter()
            .for_each(|knudsen| report(cylinder(mesh, knudsen)));
    }
    println!("{missed} missed");
    if missed == 0 {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
