//! The full collision operator, through the command.

use crate::boltzmann_checks::{self as checks, COUETTE, FOURIER};
use crate::checks::insist;

#[test]
fn hard_spheres_between_walls_match_the_boltzmann_equation() {
    insist(vec![
        checks::couette(COUETTE[1], 10),
        checks::fourier(FOURIER[1], 10),
    ]);
}

#[test]
fn argon_between_walls_matches_dsmc() {
    insist(checks::plates_against_dsmc(16));
}
