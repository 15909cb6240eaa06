//! Slow, dense flow is right on every kind of cell, however slow and dense it is.

use crate::checks::assert_all_pass;
use crate::slow_checks::{self as checks, Known, Regime};
use crate::solids::Solid;
use crate::support::Fill;

const FILLS: [Fill; 3] = [Fill::Quadrilaterals, Fill::Triangles, Fill::Mixed];
/// Creeping flow at Kn 1e-3 and 1e-7, and flow with inertia at Mach 0.03 and 1e-7.
const CREEPING: [Regime; 2] = [Regime::new(1e-5, 0.01), Regime::new(1e-9, 0.01)];
const LAMINAR: [Regime; 2] = [Regime::new(0.03, 20.0), Regime::new(1e-7, 20.0)];

#[test]
fn a_sphere_has_the_drag_of_stokes() {
    for (regime, fill) in CREEPING
        .into_iter()
        .flat_map(|regime| FILLS.map(|fill| (regime, fill)))
    {
        assert_all_pass(Known::sphere(regime, 20, fill).checks(&[], 0.02));
    }
    assert_all_pass(Known::whole_sphere(CREEPING[1], 7, Solid::Hexahedra).checks(&[], 0.03));
}

#[test]
fn every_scheme_has_the_same_limit() {
    for scheme in ["scheme=Gks", "scheme=Ugks"] {
        for regime in CREEPING {
            assert_all_pass(Known::sphere(regime, 16, Fill::Mixed).checks(&[scheme], 0.02));
        }
    }
}

#[test]
fn channels_and_pipes_have_the_flow_of_poiseuille() {
    for (regime, fill) in LAMINAR
        .into_iter()
        .flat_map(|regime| FILLS.map(|fill| (regime, fill)))
    {
        for is_round in [false, true] {
            assert_all_pass(Known::channel(regime, 10, fill, is_round).checks(&[], 0.03));
        }
    }
}

#[test]
fn a_duct_has_its_flow_on_every_solid() {
    for solid in [
        Solid::Hexahedra,
        Solid::Prisms,
        Solid::Tetrahedra,
        Solid::Mixed,
    ] {
        assert_all_pass(Known::duct(Regime::new(1e-6, 5.0), 6, solid).checks(&[], 0.03));
    }
}

#[test]
fn the_error_falls_at_second_order() {
    assert_all_pass(vec![
        checks::order(
            &|cells| Known::sphere(CREEPING[1], cells, Fill::Quadrilaterals),
            12,
        ),
        checks::order(
            &|cells| Known::channel(Regime::new(1e-7, 1.0), cells, Fill::Triangles, true),
            6,
        ),
    ]);
}

#[test]
fn a_cold_cylinder_has_one_answer() {
    assert_all_pass(checks::cold_cylinder(20));
}

#[test]
fn heat_alone_drives_no_gas_through_a_pipe() {
    let at = |viscosity| FILLS.map(|fill| checks::hot_pipe(5, fill, viscosity));
    assert_all_pass([1e-4, 1e-7].into_iter().flat_map(at).collect());
}

#[test]
fn a_slow_vortex_decays_by_its_viscosity_alone() {
    assert_all_pass(vec![checks::decaying_vortex(
        10,
        Fill::Quadrilaterals,
        0.005,
    )]);
}
