//! The full collision operator, through the command.

use crate::boltzmann_checks::{self as checks, COUETTE, FOURIER};
use crate::checks::assert_all_pass;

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
