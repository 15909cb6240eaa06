//! A gas with rotation, through the command.

use crate::cells::Cells;
use crate::checks::{assert_all_pass, augks_against_ugks};
use crate::flows::Flow;
use crate::nitrogen_checks as checks;
use crate::support::Fill;

#[test]
fn a_shock_meets_the_jump_of_a_diatomic_gas() {
    assert_all_pass(checks::shock(100));
}

#[test]
fn rotation_relaxes_at_the_set_rate() {
    assert_all_pass(checks::relaxation());
}

#[test]
fn plates_feel_the_viscosity_the_conductivity_and_the_rotation() {
    assert_all_pass(checks::plates());
}

#[test]
fn a_cell_is_a_continuum_one_only_where_its_temperatures_agree() {
    let flow = Flow::half_cylinder(24, 24, Fill::Quadrilaterals);
    let [ugks, augks] = ["scheme=Ugks", "scheme=Augks"]
        .map(|scheme| flow.solve(&["gas=Nitrogen", "flow.knudsen=0.003", scheme]));
    assert_all_pass(augks_against_ugks("nitrogen", &augks, &ugks));
    let cells = Cells::last(&flow.sandbox);
    let [kinetic, moving, turning] =
        ["kinetic", "temperature", "rotational_temperature"].map(|name| cells.field(name));
    let split = |kind: f64| {
        let of_kind = (0..kinetic.len()).filter(|&cell| kinetic[cell] == kind);
        of_kind
            .map(|cell| (turning[cell] / moving[cell] - 1.0).abs())
            .reduce(f64::max)
            .unwrap()
    };
    assert!(
        split(0.0) < 0.02 && split(1.0) > 0.1,
        "{}, {}",
        split(0.0),
        split(1.0)
    );
}
