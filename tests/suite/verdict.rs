//! A run is called converged only when its answer is right on its mesh, and as soon as it is.

use crate::cells::Cells;
use crate::channels::{Channel, case};
use crate::flows::Flow;
use crate::support::{Fill, Grid, Msh, assert_close, number};

/// A free-molecular chamber of unit size, fed at four times the pressure of `flow` through one pinhole and
/// pumped through another as wide. Its steady pressure is twice that of `flow`.
fn chamber() -> Flow {
    let grid = Grid::new(8, 8, Fill::Quadrilaterals);
    let mesh = grid.msh_with_names(
        |s, t| {
            [
                s,
                if t == 0.0 {
                    0.0
                } else {
                    1e-7_f64.powf((1.0 - t) / 0.875)
                },
            ]
        },
        |side, place| match (side, place) {
            (0, 0) => "feed".into(),
            (1, 0) => "pump".into(),
            _ => "wall".into(),
        },
    );
    let boundaries = r#""feed": Inflow(density: 4, temperature: 1), "pump": Vacuum, "wall": Wall(temperature: 1)"#;
    Flow::new(&case(1e-6, boundaries, ""), &mesh)
}

#[test]
fn a_chamber_that_is_still_filling_has_not_converged() {
    let flow = chamber();
    for tolerance in ["run=Steady", "run.tolerance=1e-3"] {
        flow.attempt(1, &[tolerance, "scheme=Gks", "run.max_iterations=1"])
            .exits(3)
            .says("still filling")
            .says("a higher pressure");
        // The pump takes a quarter of what the feed gives, and another quarter goes back through the feed.
        assert_close(
            number(&flow.sandbox.summary("out"), "/balance/mass"),
            -2.0 / 3.0,
            0.1,
        );
    }
}

#[test]
fn the_balance_is_the_net_flow_over_the_through_flow() {
    let flow = Channel::new(2.0, 8, 6).effusion();
    flow.attempt(1, &["scheme=Ugks", "run.max_iterations=3"])
        .exits(3);
    let summary = flow.sandbox.summary("out");
    let [entering, leaving] = ["left", "right"]
        .map(|end| number(&summary, &format!("/boundaries/{end}/mass_flow")).abs());
    assert_close(
        number(&summary, "/balance/mass"),
        (leaving - entering) / entering.max(leaving),
        1e-9,
    );

    let summary = flow.solve_on(1, &["scheme=Ugks"]);
    for key in ["/balance/mass", "/balance/energy"] {
        assert!(number(&summary, key).abs() < 1e-3, "{summary:#}");
    }
}

#[test]
fn final_loads_end_a_run_unless_it_has_a_tolerance() {
    let flow = Flow::half_cylinder(12, 12, Fill::Triangles);
    let rarefied = ["flow.mach=25", "flow.knudsen=3"];
    let early = flow.solve_on(1, &rarefied);
    let full = flow.solve_on(1, &[&rarefied[..], &["run.tolerance=1e-6"]].concat());
    assert!(number(&early, "/residual") > 1e-6 && number(&full, "/residual") <= 1e-6);
    assert!(number(&early, "/kinetic_iterations") < number(&full, "/kinetic_iterations"));
    for key in ["force/0", "heat"].map(|key| format!("/boundaries/cylinder/{key}")) {
        assert_close(number(&early, &key), number(&full, &key), 5e-4);
    }
}

#[test]
fn a_stall_quotes_the_summary_and_does_not_advise_going_on() {
    let flow = Flow::half_cylinder(12, 12, Fill::Quadrilaterals);
    let outcome = flow.attempt(
        1,
        &[
            "scheme=Gks",
            "run.max_iterations=150",
            "run.tolerance=1e-30",
        ],
    );
    let residual = number(&flow.sandbox.summary("out"), "/residual");
    outcome
        .exits(3)
        .says(&format!("has stalled at {residual:.2e}"));
    assert!(!outcome.stderr.contains("--resume"), "{}", outcome.stderr);
}

/// A stream at Mach 9 runs into a deep, narrow pocket on the axis, and comes to rest at the pitot pressure.
#[test]
fn a_pocket_that_faces_a_hypersonic_stream_converges() {
    let grid = Grid {
        sides: ["far", "wall", "axis", ""],
        ..Grid::new(20, 4, Fill::Triangles)
    };
    let mesh = grid.msh_with_names(
        |s, t| [4.0 * s - 1.0, t * (1.0 - 0.33 * (4.0 * s - 1.0).max(0.0))],
        |side, place| {
            if side < 3 {
                grid.sides[side]
            } else if place < 5 {
                "far"
            } else {
                "wall"
            }
            .into()
        },
    );
    let boundaries = r#""far": Freestream, "wall": Wall(temperature: 3), "axis": Axis"#;
    let summary = Flow::new(&case(150.0, boundaries, "axisymmetric: true"), &mesh)
        .solve_on(1, &["flow.mach=9"]);
    assert!(
        number(&summary, "/continuum_iterations") < 60.0,
        "{summary:#}"
    );
}

/// The tip of a conical pocket starts cold, and sliding along its wall. It must still come to rest at the
/// temperature of the wall.
#[test]
fn cold_gas_is_not_trapped_at_the_tip_of_a_pocket() {
    let mut mesh = Msh::default();
    for x in [0.0, 1.0, 2.0, 3.0] {
        mesh.nodes.extend([[x, 0.0, 0.0], [x, 1.0 - 0.25 * x, 0.0]]);
    }
    mesh.nodes.push([4.0, 0.0, 0.0]);
    mesh.add("mouth", &[1, 2]);
    for low in [1, 3, 5, 7] {
        mesh.add("axis", &[low, low + 2]);
        mesh.add("wall", &[low + 1, (low + 3).min(9)]);
    }
    for low in [1, 3, 5] {
        mesh.add("gas", &[low, low + 2, low + 1]);
        mesh.add("gas", &[low + 2, low + 3, low + 1]);
    }
    mesh.add("tip", &[7, 9, 8]);
    let boundaries = r#""mouth": Freestream, "wall": Wall(temperature: 1), "axis": Axis"#;
    let more = r#"axisymmetric: true,
        initial: {"tip": (pressure: 1.5, temperature: 1e-4, velocity: [0.4, -0.1])}"#;
    let flow = Flow::new(&case(1e4, boundaries, more), &mesh.text());
    flow.solve_on(1, &[]);
    for temperature in Cells::last(&flow.sandbox).array("temperature").0 {
        assert_close(temperature, 1.0, 1e-3);
    }
}
