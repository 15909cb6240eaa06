//! Axisymmetric and 3-D flow, through the command.

use crate::cells::Cells;
use crate::channels::case;
use crate::checks::assert_all_pass;
use crate::flows::Flow;
use crate::shape_checks::{self as checks, REVOLVED, revolved_sphere, stream};
use crate::solids::{Solid, brick, round_a_sphere};
use crate::support::{Fill, Grid, assert_close, number};
use std::f64::consts::PI;

const NITROGEN: &str = "gas.rotation=(dof: 2)";

/// Asserts that every scheme preserves a uniform stream at `mach`, in steady and in transient runs.
#[track_caller]
fn stays_uniform(flow: &Flow, mach: f64, more: &[&str]) {
    for run in ["run=Steady", "run.end_time=0.03"] {
        for scheme in ["scheme=Gks", "scheme=Ugks", "scheme=Augks"] {
            let speed = format!("flow.mach={mach}");
            flow.solve_on(1, &[&[scheme, run, &speed], more].concat());
            let cells = Cells::last(&flow.sandbox);
            for (field, value) in [("density", 1.0), ("temperature", 1.0), ("mach", mach)] {
                let errors = cells
                    .field(field)
                    .into_iter()
                    .map(|found| (found - value).abs());
                let worst = errors.fold(0.0, f64::max);
                assert!(
                    worst < 1e-11,
                    "{scheme}, {run}: {field} is off by {worst:e}"
                );
            }
        }
    }
}

#[test]
fn axisymmetric_gas_stays_uniform_in_a_stream_and_at_rest() {
    let warped = |s: f64, t: f64| [s + 0.2 * (3.0 * t).sin(), t * (1.0 + 0.3 * s)];
    let grid = Grid::new(5, 4, Fill::Mixed);
    let open = r#""left": Freestream, "right": Outflow, "top": Freestream, "bottom": Axis"#;
    let flow = Flow::new(&case(3.0, open, ""), &grid.msh(warped));
    stays_uniform(&flow, 2.0, &[REVOLVED]);
    stays_uniform(
        &flow,
        0.0,
        &[
            REVOLVED,
            NITROGEN,
            "boundaries.right=Pressure(pressure: 0.5, temperature: 1)",
        ],
    );
    let ring = Flow::new(&case(3.0, open, ""), &grid.msh(|s, t| warped(s, t + 0.1)));
    let lattice = "velocities=Uniform(points: [15, 15], min: [-4, -4], max: [4, 4])";
    stays_uniform(
        &ring,
        0.0,
        &[REVOLVED, lattice, "boundaries.bottom=Freestream"],
    );
}

#[test]
fn a_stream_stays_uniform_on_mixed_cells_with_warped_faces() {
    let mesh = brick([3, 3, 3], Solid::Mixed, [1.0, 0.8, 0.6], 0.06);
    let sides = r#""left": Freestream, "right": Outflow, "bottom": Freestream, "top": Freestream, "back": Periodic(partner: "front")"#;
    stays_uniform(
        &Flow::new(&case(3.0, sides, ""), &mesh),
        1.5,
        &["flow.angle_of_attack=20"],
    );
}

#[test]
fn free_molecular_bodies_have_their_exact_loads() {
    assert_all_pass(checks::free_molecular_sphere(36, 1.0));
    assert_all_pass(checks::free_molecular_box(1, 0.7));
}

#[test]
fn pipes_carry_their_flow_at_both_ends_of_rarefaction() {
    assert_all_pass(checks::clausing(8));
    assert_all_pass(checks::hagen_poiseuille(16));
    assert_all_pass(checks::square_duct(16));
}

#[test]
fn a_nose_is_smooth_up_to_the_axis() {
    assert_all_pass(checks::blunt_nose(32, &["flow.knudsen=0.01"]));
}

#[test]
fn a_3d_sphere_has_the_loads_of_the_axisymmetric_one() {
    assert_all_pass(checks::sphere_3d_against_axisymmetric(6, 8, "Nitrogen"));
}

#[test]
fn a_cylinder_one_cell_thick_has_the_loads_of_the_plane_one() {
    assert_all_pass(checks::thin_cylinder(12, 0.01, 0.05));
}

#[test]
fn a_column_of_gas_expands_as_the_collisionless_solution() {
    assert_all_pass(checks::expanding_column(45));
}

#[test]
fn a_closed_cylinder_keeps_its_mass_and_energy() {
    let mirrors = r#""left": Symmetry, "right": Symmetry, "top": Symmetry, "bottom": Axis"#;
    let more = r#"initial: {"core": (density: 2, temperature: 2)}, run: Transient(end_time: 0.3)"#;
    let zone = |x, y| if x < 0.5 && y < 0.5 { "core" } else { "gas" };
    let mesh = Grid::new(8, 8, Fill::Mixed).msh_with_zones(|s, t| [s, t], zone);
    let flow = Flow::new(&case(300.0, mirrors, more), &mesh);
    for scheme in ["scheme=Gks", "scheme=Augks"] {
        let summary = flow.solve_on(1, &[REVOLVED, NITROGEN, scheme]);
        assert_close(number(&summary, "/totals/mass"), PI * 1.125, 1e-12);
        assert_close(number(&summary, "/totals/energy"), 1.25 * PI * 1.375, 1e-12);
        assert_eq!(number(&summary, "/totals/momentum/1"), 0.0);
    }
}

#[test]
fn loads_are_in_newtons_with_three_components() {
    // Gas at rest presses on a box of 2 by 3 by 4 m, and on a drum of radius 3 m.
    let walls = ["left", "right", "bottom", "top", "back", "front"]
        .map(|side| format!(r#""{side}": Wall(temperature: 1)"#));
    let more = r#"reference: (length: 7, moment_center: [0, 0, 1]), scheme: Gks, probes: {"p": Line(from: [0, 0, 0], to: [2, 3, 4])}"#;
    let flow = Flow::new(
        &case(1e3, &walls.join(","), more),
        &brick([2, 2, 2], Solid::Mixed, [2.0, 3.0, 4.0], 0.1),
    );
    assert!(flow.attempt(1, &[]).exits(0).stdout.contains("My [N m]"));
    let summary = flow.sandbox.summary("out");
    for (key, exact) in [
        ("area", 12.0),
        ("force/0", 6.0),
        ("moment/1", 6.0),
        ("moment/2", -9.0),
    ] {
        assert_close(
            number(&summary, &format!("/boundaries/right/{key}")),
            exact,
            1e-9,
        );
    }
    assert_close(number(&summary, "/totals/mass"), 24.0, 1e-12);
    let sampled = flow.sandbox.table("out/probes/p.csv").numbers("pressure");
    sampled
        .into_iter()
        .for_each(|pressure| assert_close(pressure, 0.5, 1e-9));

    let sides = [&walls[0], &walls[1], &walls[3], r#""bottom": Axis"#].join(",");
    let drum = Flow::new(
        &case(1e3, &sides, "reference: (length: 7)"),
        &Grid::new(2, 2, Fill::Mixed).msh(|s, t| [2.0 * s, 3.0 * t]),
    );
    let summary = drum.solve_on(1, &[REVOLVED]);
    assert_close(
        number(&summary, "/boundaries/right/force/0"),
        4.5 * PI,
        1e-9,
    );
    assert_close(number(&summary, "/boundaries/top/area"), 12.0 * PI, 1e-12);
    assert_eq!(number(&summary, "/boundaries/top/force/1"), 0.0);
}

#[test]
fn what_is_not_axisymmetric_is_refused_with_the_reason() {
    let sphere = revolved_sphere(4, 2, Fill::Quadrilaterals);
    for (setting, words) in [
        ("flow.angle_of_attack=5", "5° to the x axis"),
        ("collision=Boltzmann", "cannot be revolved"),
        ("boundaries.farfield=Axis", "is not on y = 0"),
        ("axisymmetric=false", "add `axisymmetric: true`"),
    ] {
        sphere.attempt(1, &[setting]).exits(2).says(words);
    }
    Flow::free_molecular_wedge(2)
        .attempt(1, &[REVOLVED])
        .exits(2)
        .says("crosses the axis");
    let solid = Flow::new(&stream(""), &round_a_sphere(2, 2, Solid::Prisms));
    solid
        .attempt(1, &[REVOLVED])
        .exits(2)
        .says("needs a 2-D mesh");
}

#[test]
fn a_case_too_large_for_the_machine_is_refused_before_any_work() {
    let flow = Flow::new(&stream(""), &round_a_sphere(12, 12, Solid::Tetrahedra));
    let set = "velocities=Uniform(points: [512, 512, 512], min: [-3e3, -3e3, -3e3], max: [3e3, 3e3, 3e3])";
    let mut command = flow.sandbox.command(&["solve", "case.ron", "--set", set]);
    let output = command.env("AUGKS_MEMORY_GB", "64").output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2));
    for words in [
        "GB of memory",
        "134217728 velocities",
        "has 64 GB",
        "fewer `points`",
    ] {
        assert!(message.contains(words), "{message}");
    }
    assert_eq!(flow.sandbox.list("."), ["case.ron", "mesh.msh"]);
}

#[test]
fn a_run_that_outgrows_the_machine_stops_with_what_it_has() {
    let flow = revolved_sphere(16, 16, Fill::Quadrilaterals);
    let settings = [
        "--set",
        "flow.knudsen=0.002",
        "--set",
        "velocities.refinement=3",
    ];
    let mut command = flow
        .sandbox
        .command(&[&["solve", "case.ron", "--out", "out"][..], &settings].concat());
    let output = command.env("AUGKS_MEMORY_GB", "0.01").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    let summary = flow.sandbox.summary("out");
    assert_eq!(summary["status"], "out_of_memory");
    assert!(summary["warnings"].to_string().contains("refinement: 0.7"));
}
