//! Each set-up that gives a plausible but wrong answer gets its warning, and a good one gets none.

use crate::channels::{Channel, case};
use crate::flows::Flow;
use crate::support::{Fill, Grid};

fn cylinder() -> Flow {
    Flow::half_cylinder(16, 24, Fill::Quadrilaterals)
}

/// Asserts that the run prints `words`, and that they are in its summary too.
#[track_caller]
fn warns(flow: &Flow, settings: &[&str], words: [&str; 2]) {
    let outcome = flow.attempt(1, settings);
    let warnings = flow.sandbox.summary("out")["warnings"].to_string();
    for words in words {
        outcome.says(words);
        assert!(warnings.contains(words), "no `{words}` in {warnings}");
    }
}

#[test]
fn a_good_run_warns_of_nothing() {
    for knudsen in ["flow.knudsen=0.01", "flow.knudsen=0.1"] {
        assert_eq!(
            cylinder().solve_on(1, &[knudsen])["warnings"].to_string(),
            "[]"
        );
    }
}

#[test]
fn a_velocity_set_that_cannot_hold_the_gas() {
    for (set, words) in [
        (
            "points: [16, 12], min: [-600, -600], max: [2200, 600]",
            ["too narrow", "`min` and `max`"],
        ),
        (
            "points: [10, 10], min: [-4000, -4000], max: [4000, 4000]",
            ["too coarse", "more `points`"],
        ),
    ] {
        warns(
            &cylinder(),
            &[
                &format!("velocities=Uniform({set})"),
                "flow.knudsen=0.1",
                "run.max_iterations=20",
            ],
            words,
        );
    }
}

#[test]
fn a_far_field_that_is_too_close() {
    let flow = Flow::stretched_half_cylinder(Grid::new(16, 12, Fill::Quadrilaterals), 1.8, 2.0);
    warns(
        &flow,
        &["flow.knudsen=0.05"],
        ["reaches a `Freestream`", "further away"],
    );
}

#[test]
fn wall_cells_that_are_too_thick() {
    let flow = Flow::stretched_half_cylinder(Grid::new(16, 24, Fill::Quadrilaterals), 4.5, 0.5);
    warns(
        &flow,
        &["flow.knudsen=1e-4"],
        ["wall cells are too thick", "times thinner"],
    );
}

#[test]
fn navier_stokes_in_rarefied_gas() {
    let words = ["too rarefied", "`scheme: Augks`"];
    warns(&cylinder(), &["flow.knudsen=0.1", "scheme=Gks"], words);
    warns(
        &Channel::new(1000.0, 8, 8).poiseuille(1.0, 1.0),
        &["scheme=Gks"],
        words,
    );
}

#[test]
fn nitrogen_that_would_vibrate() {
    warns(
        &cylinder(),
        &["gas=Nitrogen", "flow.mach=7"],
        ["vibrat", " K"],
    );
}

#[test]
fn a_run_that_ends_unconverged_says_why() {
    warns(
        &cylinder(),
        &["run.max_iterations=3"],
        ["had finished falling", "run.max_iterations"],
    );
    let gas = [
        "scheme=Gks",
        "run.max_iterations=150",
        "run.tolerance=1e-30",
    ];
    warns(&cylinder(), &gas, ["has stalled", "round-off"]);
}

#[test]
fn a_subsonic_outflow_that_leaves_the_flow_open_is_named() {
    let boundaries = r#""left": Pressure(pressure: 0.6, temperature: 1), "right": Outflow, "bottom": Wall(temperature: 2), "top": Symmetry"#;
    let flow = Flow::new(
        &case(3e3, boundaries, ""),
        &Grid::new(12, 6, Fill::Triangles).msh(|s, t| [4.0 * s, t]),
    );
    warns(
        &flow,
        &["scheme=Gks", "run.max_iterations=300"],
        ["`Outflow` is subsonic", "Use `Pressure`"],
    );
}
