//! Unsteady flow.

use crate::cells::Cells;
use crate::checks::assert_all_pass;
use crate::flows::Flow;
use crate::profile::Profile;
use crate::support::{Fill, Grid, evenly, line_msh, number};
use crate::transient_checks::{self as checks, Riemann, SOD};
use std::f64::consts::PI;

const SCHEMES: [&str; 3] = ["scheme=Gks", "scheme=Ugks", "scheme=Augks"];

/// Sod's problem in a strip between two symmetry planes.
fn sod_in_a_strip(cells: usize, fill: Fill) -> Flow {
    let place = |s: f64, t: f64| [s - 0.5, 2.0 * t / cells as f64];
    let mesh = Grid::new(cells, 2, fill).msh_with_zones(place, |x, _| Riemann::side(x));
    Flow::new(&SOD.case(r#""bottom": Symmetry, "top": Symmetry"#), &mesh)
}

#[test]
fn sods_problem_reaches_the_euler_limit() {
    let all = ["Gks", "Ugks", "Augks"].map(|scheme| SOD.against_euler(scheme));
    assert_all_pass(all.into());
}

#[test]
fn sods_problem_reaches_the_collisionless_limit() {
    assert_all_pass(vec![SOD.against_collisionless()]);
}

#[test]
fn early_rayleigh_flow_is_collisionless() {
    assert_all_pass(checks::rayleigh_against_collisionless(&[
        "collision=Shakhov",
    ]));
}

#[test]
fn augks_gives_the_fields_of_ugks() {
    for case in ["sod", "rayleigh"] {
        let settings = ["collision=Shakhov"];
        assert_all_pass(checks::fields_of_augks_against_ugks(case, case, &settings));
    }
}

#[test]
fn a_closed_box_keeps_its_mass() {
    assert_all_pass(checks::jet_keeps_its_mass(&["run.end_time=0.1"]));
}

/// A smooth pressure pulse, with the cell size and so the time step halved twice. `Gks` solves it
/// as a continuum. The other schemes also solve it with a collision time near the flow's time
/// scale.
#[test]
fn each_scheme_is_second_order_in_space_and_time() {
    let density = |cells: usize, settings: &[&str]| {
        let region =
            |x: f64| -> &'static str { format!("at {}", (x * cells as f64) as usize).leak() };
        let state = |cell: usize| {
            let hump = 1.0 + 0.1 * (PI * (cell as f64 + 0.5) / cells as f64).cos();
            format!(r#""at {cell}": (density: {hump}, temperature: {hump}),"#)
        };
        let case = format!(
            r#"(
                mesh: "mesh.msh",
                gas: Custom(gas_constant: 0.5, viscosity: 1, temperature: 1, omega: 0.81),
                flow: (density: 1, temperature: 1),
                initial: {{{}}},
                boundaries: {{"ends": Symmetry}},
                run: Transient(end_time: 0.4),
            )"#,
            (0..cells).map(state).collect::<String>()
        );
        let flow = Flow::new(
            &case,
            &line_msh(&evenly(0.0, 1.0, cells), ["ends"; 2], region),
        );
        flow.solve_on(1, settings);
        Cells::last(&flow.sandbox).field("density")
    };
    let change = |coarse: &[f64], fine: &[f64]| {
        let pairs = coarse.iter().zip(fine.chunks(2));
        let changes = pairs.map(|(one, two)| (one - 0.5 * (two[0] + two[1])).abs());
        changes.sum::<f64>() / coarse.len() as f64
    };
    for settings in [
        ["scheme=Gks", "gas.viscosity=1e-6"],
        ["scheme=Ugks", "gas.viscosity=1e-6"],
        ["scheme=Ugks", "gas.viscosity=0.05"],
        ["scheme=Augks", "gas.viscosity=0.05"],
    ] {
        let [coarse, middle, fine] = [32, 64, 128].map(|cells| density(cells, &settings));
        let order = (change(&coarse, &middle) / change(&middle, &fine)).log2();
        assert!(order >= 1.8, "{settings:?}: {order}");
    }
}

#[test]
fn a_uniform_stream_stays_uniform_on_a_mixed_mesh() {
    const CASE: &str = r#"(
        mesh: "mesh.msh",
        gas: Custom(gas_constant: 0.5, viscosity: 0.01, temperature: 1, omega: 0.81),
        flow: (density: 1, temperature: 1, velocity: [0.8, 0.5]),
        boundaries: {"left": Freestream, "bottom": Freestream, "right": Freestream, "top": Freestream},
        run: Transient(end_time: 0.3),
    )"#;
    let bend = |s: f64, t: f64| [s + 0.3 * t * t, t + 0.1 * (5.0 * s).sin()];
    let flow = Flow::new(CASE, &Grid::new(7, 6, Fill::Mixed).msh(bend));
    for scheme in SCHEMES {
        flow.solve(&[scheme]);
        let cells = Cells::last(&flow.sandbox);
        for (field, exact) in [
            ("density", 1.0),
            ("velocity_x", 0.8),
            ("velocity_y", 0.5),
            ("temperature", 1.0),
        ] {
            for value in cells.field(field) {
                assert!((value - exact).abs() < 1e-12, "{scheme}: {field} {value}");
            }
        }
    }
}

#[test]
fn the_steps_do_not_depend_on_the_number_of_threads() {
    let flow = sod_in_a_strip(30, Fill::Mixed);
    let [one, three] = [1, 3].map(|threads| {
        flow.solve_on(threads, &["gas.viscosity=1e-3"]);
        flow.sandbox.read("out/flow.vtu")
    });
    assert!(one == three);
}

/// The fastest molecules cross 0.8 of a cell in a step, while τ goes from 1e-6 to 1e6 steps.
#[test]
fn the_step_does_not_depend_on_the_collision_time() {
    let tube = SOD.tube(50);
    let velocities = "velocities=Uniform(points: [32], min: [-5], max: [5])";
    for scheme in ["scheme=Ugks", "scheme=Augks"] {
        for power in [-9, -5, -3, -1, 3] {
            let viscosity = format!("gas.viscosity=1e{power}");
            let summary = tube.solve_on(1, &[scheme, velocities, &viscosity]);
            let steps = (SOD.time * 5.0 / (0.8 * 0.02)).ceil();
            assert_eq!(
                number(&summary, "/kinetic_iterations"),
                steps,
                "{viscosity}"
            );
        }
    }
}

#[test]
fn a_snapshot_is_the_state_at_exactly_its_time() {
    let tube = SOD.tube(50);
    for scheme in SCHEMES {
        let velocities = "velocities=Uniform(points: [32], min: [-5], max: [5])";
        let summary = tube.solve_on(1, &[scheme, velocities, "run.write_every=0.07"]);
        assert!((number(&summary, "/time") - SOD.time).abs() < 1e-14);
        let series = tube.sandbox.read("out/flow.pvd");
        let times = series.split("timestep=\"").skip(1);
        let times = times.map(|rest| rest.split('"').next().unwrap().parse().unwrap());
        assert_eq!(times.collect::<Vec<f64>>(), [0.0, 0.07, 0.14, 0.2]);

        // Until a wave arrives, the ends' pressures give the gas a momentum of 0.9 t.
        for (index, time) in [(1, 0.07), (2, 0.14)] {
            let cells = Cells::read(&tube.sandbox, &format!("out/flow/flow_000{index}.vtu"));
            let pairs = cells
                .field("density")
                .into_iter()
                .zip(cells.field("velocity_x"));
            let momentum = pairs.map(|(density, u)| density * u / 50.0).sum::<f64>();
            assert!((momentum - 0.9 * time).abs() < 1e-6, "{scheme}: {momentum}");
        }
    }
}

#[test]
fn triangles_give_the_flow_of_a_line_of_cells() {
    let (line, strip) = (SOD.tube(200), sod_in_a_strip(60, Fill::Triangles));
    for viscosity in ["gas.viscosity=2e-3", "gas.viscosity=0.1"] {
        let [line, strip] = [&line, &strip].map(|flow| {
            flow.solve(&[viscosity]);
            Cells::last(&flow.sandbox)
        });
        for field in ["density", "velocity_x", "temperature"] {
            let points = strip.x().into_iter().zip(strip.field(field));
            let profile = Profile::new(&line.x(), &line.field(field), points.map(Into::into));
            let difference = profile.mean_difference() / profile.range();
            assert!(difference < 0.01, "{viscosity}: {field}: {difference}");
        }
    }
}
