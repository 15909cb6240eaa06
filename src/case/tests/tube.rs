//! Transient cases on the 1-D mesh of `tests/data/tube.geo`.

use super::*;
use crate::gas::Collision;
use crate::solver::Transient;

const TUBE: &str = include_str!("../../../tests/data/tube.ron");

fn tube(overrides: &[&str]) -> Case {
    load(TUBE, overrides).unwrap_or_else(|error| panic!("{error}"))
}

fn transient(case: &Case) -> Transient {
    match case.problem.goal {
        Goal::Transient(run) => run,
        Goal::Steady(_) => panic!("not transient"),
    }
}

#[test]
fn times_are_in_crossings_of_the_reference_length() {
    let case = tube(&[]);
    let run = transient(&case);
    assert_near(run.end_time, 3e-3 * THERMAL_SPEED / 2.0, 1e-4);
    assert_eq!((run.cfl, run.write_every), (Transient::DEFAULT_CFL, None));
    assert_eq!(case.problem.adaptation.every, 1);

    let case = tube(&[
        "run.cfl=1",
        "run.write_every=1e-4",
        "adaptation.threshold=1",
    ]);
    let run = transient(&case);
    assert_eq!((run.cfl, case.problem.adaptation.every), (1.0, 1));
    assert_eq!(case.units.clock(7.0 * run.write_every.unwrap()), 7e-4);
}

#[test]
fn an_end_time_alone_makes_a_run_transient() {
    let case = with(&["run.end_time=1e-5"]);
    assert_near(transient(&case).end_time, 1e-3 * THERMAL_SPEED, 1e-4);
}

#[test]
fn regions_start_in_their_own_state() {
    let assert_densities = |case: Case, expected: [f64; 4]| {
        assert_eq!(case.problem.initial.len(), 4);
        for (state, density) in case.problem.initial.iter().zip(expected) {
            assert_near(state.density, density, 1e-12);
        }
    };
    assert_densities(tube(&[]), [4.0, 4.0, 1.0, 1.0]);
    assert_densities(
        tube(&[
            "initial.driver.pressure=4",
            "initial.5=(temperature: 273, pressure: 3)",
        ]),
        [2.0, 2.0, 3.0, 3.0],
    );
    assert_densities(
        tube(&["initial.gas=(temperature: 546, pressure: 8)"]),
        [4.0; 4],
    );

    let case = with(&["initial.wake=(temperature: 546, knudsen: 1)"]);
    for (cell, state) in case.problem.mesh.cells.iter().zip(&case.problem.initial) {
        assert_eq!(
            state.temperature,
            if cell.center.x > 2.0 { 2.0 } else { 1.0 }
        );
    }
}

#[test]
fn a_line_takes_velocities_along_y_and_a_set_with_further_axes() {
    let case = tube(&[
        "flow.velocity=[0,337.2]",
        "velocities=GaussHermite(points:[8])",
    ]);
    assert_near(case.problem.flow.velocity.y, 1.0, 1e-4);
    assert_eq!(
        case.problem.velocities,
        VelocityChoice::GaussHermite { points: vec![8] }
    );

    let cube = "velocities=Uniform(points:[32,16,8],min:[-900,-900,-674.4],max:[900,900,900])";
    let case = tube(&["collision=Boltzmann", cube]);
    let VelocityChoice::Uniform { points, min, .. } = case.problem.velocities else {
        panic!("not uniform")
    };
    assert_eq!(points, [32, 16, 8]);
    assert_near(min[2], -2.0, 1e-4);
}

#[test]
fn the_boltzmann_operator_has_its_own_prandtl_number() {
    let gas = "gas=Custom(gas_constant:208,viscosity:2e-5,temperature:273,omega:0.5,prandtl:0.67)";
    let problem = tube(&["collision=Boltzmann", gas]).problem;
    assert_eq!(
        (problem.collision, problem.gas.prandtl),
        (Collision::Boltzmann, 2.0 / 3.0)
    );
    assert_one_error(
        &message(TUBE, &["collision=Boltzmann", gas, "gas.prandtl=0.72"]),
        "remove `prandtl`",
    );
}

#[test]
fn impossible_settings_are_refused() {
    let boltzmann = "collision=Boltzmann";
    let along_x = |points| format!("velocities=Uniform(points:[{points}],min:[-900],max:[900])");
    let cases: &[(&[&str], &str)] = &[
        (&["run=Transient(cfl:0.5)"], "`end_time` is missing"),
        (&["run.end_time=0"], "must be positive"),
        (&["run.end_time=1e30"], "check the exponents"),
        (&["run.cfl=1.1"], "from 0 to 1"),
        (&["run.cfl=0"], "must be positive"),
        (&["run.write_every=1e-9"], "give 6e-7 or more"),
        (&["run.tolerance=1e-3"], "unknown key `tolerance`"),
        (
            &["initial.drivr=(temperature:1,pressure:1)"],
            "did you mean `driver`? (the mesh's regions are `gas`, `driver`, `5`)",
        ),
        (
            &["initial.gas=(temperature:1,pressure:1)"],
            "\"driver\" and \"gas\" overlap at (0.25, 0)",
        ),
        (
            &["initial.2=(temperature:1,pressure:1)"],
            "\"driver\" is given twice",
        ),
        (&["initial.driver.pressure=None"], "under-determined"),
        (&["initial.driver.temperature=1e9"], "over that of `flow`"),
        (
            &["flow.velocity=[0,0,1]"],
            "z component, but the mesh is 1-D",
        ),
        (&["boundaries.left.velocity=[10]"], "only slide along y"),
        (&["probes.a=Line(from:[0],to:[1,1])"], "y component"),
        (
            &["initial.driver.velocity=[950]", &along_x(20)],
            "950 of the region \"driver\"",
        ),
        (
            &["velocities=Uniform(points:[9,9],min:[-900,-90],max:[900,90])"],
            "100 of \"left\"",
        ),
        (&["velocities=GaussHermite(points:[8,8,8])"], "z only with"),
        (&["velocities=GaussHermite(points:[])"], "each axis"),
        (
            &[boltzmann, "velocities=GaussHermite(points:[8])"],
            "equally spaced",
        ),
        (&[boltzmann, &along_x(7)], "from 8 to 256"),
        (&[boltzmann, &along_x(257)], "from 8 to 256"),
    ];
    for (settings, expected) in cases {
        assert_one_error(&message(TUBE, settings), expected);
    }
}
