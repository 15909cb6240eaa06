//! The full collision operator, through the command.

use crate::boltzmann_checks::{self as checks, COUETTE, FOURIER};
use crate::checks::assert_all_pass;
use crate::reruns::{COARSE_LATTICE, assert_same_loads, tube};

#[test]
fn hard_spheres_between_walls_match_the_boltzmann_equation() {
    assert_all_pass(vec![
        checks::couette(COUETTE[1], 10),
        checks::fourier(FOURIER[1], 10),
    ]);
}

#[test]
fn argon_between_walls_matches_dsmc() {
    assert_all_pass(checks::plates_against_dsmc(16));
}

#[test]
fn both_schemes_have_the_shortcut_or_neither_has() {
    let sandbox = tube();
    let solve = |settings: &[&str]| {
        let settings = ["collision=Boltzmann", COARSE_LATTICE, "run.end_time=5e-4"]
            .iter()
            .chain(settings);
        sandbox.solve(
            "case.ron",
            &settings
                .flat_map(|&setting| ["--set", setting])
                .collect::<Vec<_>>(),
        )
    };
    let [with, without] = ["collision.shortcut=true", "collision.shortcut=false"].map(|shortcut| {
        let everywhere = solve(&[shortcut, "scheme=Ugks"]);
        assert_same_loads(
            &solve(&[shortcut, "adaptation.threshold=0"]),
            &everywhere,
            1e-12,
        );
        everywhere
    });
    assert_ne!(with["boundaries"], without["boundaries"]);
    assert_same_loads(&with, &without, 1e-3);
}
