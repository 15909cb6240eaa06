//! Supersonic flows on meshes that are large enough to start on coarser copies, and what adaptation leaves of their stream.

use crate::cells::Cells;
use crate::checks::{assert_all_pass, augks_against_ugks};
use crate::flows::Flow;
use crate::shape_checks::revolved_sphere;
use crate::support::{Fill, assert_close, number};

/// Rayleigh's pitot pressure over that of a stream at Mach 8, for γ = 5/3.
fn pitot() -> f64 {
    let square: f64 = 64.0;
    (16.0 * square / (15.0 * square - 3.0)).powf(2.5) * (5.0 * square - 1.0) / 4.0
}

#[test]
fn a_dense_hypersonic_flow_is_guessed_in_a_few_iterations_and_stagnates_at_the_pitot_pressure() {
    for flow in [
        Flow::half_cylinder(44, 40, Fill::Quadrilaterals),
        Flow::half_cylinder(40, 40, Fill::Mixed),
        revolved_sphere(44, 40, Fill::Quadrilaterals),
    ] {
        let summary = flow.solve(&["flow.mach=8", "flow.knudsen=0.003"]);
        assert!(
            number(&summary, "/continuum_iterations") <= 12.0,
            "{summary:#}"
        );
        let pressures = Cells::last(&flow.sandbox).field("pressure");
        let highest = pressures.into_iter().fold(0.0, f64::max);
        assert_close(highest / number(&summary, "/flow/pressure"), pitot(), 0.03);
    }
}

/// Hot molecules fly upstream from the shock, and put the cold stream far out of equilibrium while they hardly change it.
#[test]
fn the_stream_ahead_of_a_hypersonic_shock_is_not_kinetic() {
    let flow = Flow::half_cylinder(40, 40, Fill::Quadrilaterals);
    let [ugks, augks] = ["scheme=Ugks", "scheme=Augks"]
        .map(|scheme| flow.solve(&["flow.mach=20", "flow.knudsen=0.003", scheme]));
    assert_all_pass(augks_against_ugks("Mach 20", &augks, &ugks));
    let cells = Cells::last(&flow.sandbox);
    let [kinetic, breakdown, density] =
        ["kinetic", "breakdown", "density"].map(|name| cells.field(name));
    let is_spared = |&cell: &usize| kinetic[cell] == 0.0 && breakdown[cell] > 0.1;
    let spared: Vec<usize> = (0..kinetic.len()).filter(is_spared).collect();
    assert!(spared.len() > 20, "{}", spared.len());
    for cell in spared {
        assert_close(density[cell], number(&augks, "/flow/density"), 0.06);
    }
}
