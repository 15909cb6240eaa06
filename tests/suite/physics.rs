//! The solver against exact solutions and independent data, on coarse meshes.

use crate::checks::{self, assert_all_pass, cylinder_loads};
use crate::continuum_checks;
use crate::flows::{ARGON, Flow};
use crate::support::{Fill, Grid, assert_close, number};

#[test]
fn the_shipped_cylinder_matches_dsmc_with_both_kinds_of_cell() {
    for mesh in ["cylinder", "cylinder-triangles"] {
        let summary = Flow::shipped("cylinder", mesh).solve(&[]);
        assert_all_pass(checks::cylinder_against_dsmc(mesh, &summary));
        assert_all_pass(checks::cylinder_balance(mesh, &summary));
        assert!(number(&summary, "/kinetic_iterations") <= 40.0);
        let kinetic = number(&summary, "/kinetic_cells") / number(&summary, "/cells");
        assert!(
            kinetic > 0.1 && kinetic < 0.9,
            "{kinetic} of the cells are kinetic"
        );
        assert_eq!(summary["warnings"], serde_json::json!([]));
    }
}

#[test]
fn a_half_cylinder_at_kn_0_1_matches_dsmc() {
    for fill in [Fill::Quadrilaterals, Fill::Triangles] {
        let summary = Flow::half_cylinder(24, 24, fill).solve(&["flow.knudsen=0.1"]);
        assert_all_pass(checks::cylinder_against_dsmc("half cylinder", &summary));
        assert_all_pass(checks::cylinder_balance("half cylinder", &summary));
    }
}

#[test]
fn augks_gives_the_loads_of_ugks() {
    let flow = Flow::half_cylinder(24, 32, Fill::Quadrilaterals);
    for knudsen in ["flow.knudsen=0.001", "flow.knudsen=0.01"] {
        let [augks, ugks] =
            ["scheme=Augks", "scheme=Ugks"].map(|scheme| flow.solve(&[knudsen, scheme]));
        assert_all_pass(checks::augks_against_ugks(knudsen, &augks, &ugks));
        assert_eq!(ugks["kinetic_cells"], ugks["cells"]);
        assert!(number(&augks, "/kinetic_cells") < number(&augks, "/cells"));
    }
}

#[test]
fn augks_gives_the_loads_of_ugks_on_wall_cells_that_are_too_thick() {
    let flow = Flow::half_cylinder(30, 18, Fill::Quadrilaterals);
    let [augks, ugks] =
        ["scheme=Augks", "scheme=Ugks"].map(|scheme| flow.solve(&["flow.knudsen=0.001", scheme]));
    assert_all_pass(checks::augks_against_ugks(
        "thick wall cells",
        &augks,
        &ugks,
    ));
}

#[test]
fn the_iterations_do_not_grow_with_the_knudsen_number() {
    let flow = Flow::half_cylinder(16, 20, Fill::Mixed);
    for power in -4..=2 {
        let summary = flow.solve(&[&format!("flow.knudsen=1e{power}")]);
        assert!(
            number(&summary, "/kinetic_iterations") <= 60.0,
            "at Kn 1e{power}: {summary:#}"
        );
    }
}

#[test]
fn free_molecular_loads_are_exact() {
    assert_all_pass(checks::free_molecular_wedge(6));
}

#[test]
fn the_iterations_do_not_grow_with_wall_cells_far_thinner_than_the_mean_free_path() {
    let summary = Flow::half_cylinder(12, 160, Fill::Quadrilaterals).solve(&[]);
    assert!(
        number(&summary, "/kinetic_iterations") <= 25.0,
        "{summary:#}"
    );
    assert_eq!(summary["warnings"], serde_json::json!([]));
}

#[test]
fn the_cavity_matches_dsmc() {
    assert_all_pass(checks::cavity_against_dsmc());
}

#[test]
fn adaptation_settles_on_cells_finer_than_the_mean_free_path() {
    let cavity = Flow::shipped("cavity", "cavity");
    for viscosity in ["gas.viscosity=0.02", "gas.viscosity=0.1"] {
        let summary = cavity.solve(&[viscosity, "adaptation.threshold=0.05"]);
        assert!(
            number(&summary, "/kinetic_iterations") <= 40.0,
            "{summary:#}"
        );
    }
}

#[test]
fn each_scheme_is_second_order() {
    for scheme in ["Gks", "Ugks", "Augks"] {
        assert_all_pass(checks::observed_order(scheme, Fill::Quadrilaterals, 8));
    }
}

#[test]
fn an_outflow_gives_the_same_loads_on_triangles() {
    const CASE: &str = r#"(
        mesh: "mesh.msh",
        gas: Argon,
        flow: (mach: 3, temperature: 273, knudsen: 1),
        boundaries: {"left": Freestream, "top": Freestream, "right": Outflow, "bottom": Wall(temperature: 273)},
    )"#;
    let [quadrilaterals, triangles] = [Fill::Quadrilaterals, Fill::Triangles].map(|fill| {
        let summary = Flow::new(CASE, &Grid::new(16, 10, fill).msh(|s, t| [2.0 * s, t])).solve(&[]);
        number(&summary, "/boundaries/bottom/force/0")
    });
    assert_close(triangles, quadrilaterals, 0.01);
}

/// SPARTA gives a shear of 5.09 Pa and a heat flux of 1,052 W/m², each to 1%.
#[test]
fn plates_at_kn_0_1_match_dsmc() {
    let per_area = |flow: Flow, load: &str| {
        let summary = flow.solve(&[]);
        number(&summary, &format!("/boundaries/bottom/{load}"))
            / number(&summary, "/boundaries/bottom/area")
    };
    for columns in [1, 4] {
        let sliding = [
            "Wall(temperature: 273, velocity: [-150])",
            "Wall(temperature: 273, velocity: [150])",
        ];
        let sheared = Flow::plates(
            sliding[0],
            sliding[1],
            "Outflow",
            columns,
            Fill::Quadrilaterals,
        );
        assert_close(per_area(sheared, "force/0"), 5.09, 0.015);
        for fill in [Fill::Quadrilaterals, Fill::Triangles] {
            let heated = Flow::plates(
                "Wall(temperature: 223)",
                "Wall(temperature: 323)",
                "Symmetry",
                columns,
                fill,
            );
            assert_close(per_area(heated, "heat"), 1052.0, 0.015);
        }
    }
}

#[test]
fn cells_of_hundreds_of_mean_free_paths_give_navier_stokes() {
    assert_all_pass(continuum_checks::viscous_heating());
}

#[test]
fn the_cavity_at_re_100_matches_ghia() {
    assert_all_pass(continuum_checks::cavity_against_ghia(100, 40));
}

/// Linear BGK theory gives 0.6007 of the free-molecular shear, pΔU/√(2πRT), at δ = pH/(μ√(2RT)) = 1.
#[test]
fn a_slow_rarefied_flow_is_kinetic_on_every_kind_of_velocity_set() {
    let flow = Flow::plates(
        "Wall(temperature: 273)",
        "Wall(temperature: 273, velocity: [0.3])",
        "Outflow",
        1,
        Fill::Quadrilaterals,
    );
    let thermal = (2.0 * ARGON * 273.0).sqrt();
    let pressure = 2.117e-5 * thermal / 1e-3;
    let state = format!("flow=(temperature: 273, pressure: {pressure})");
    for velocities in [
        "Auto",
        "GaussHermite(points: [8, 16])",
        "Uniform(points: [12, 64], min: [-1300, -1300], max: [1300, 1300])",
    ] {
        let summary = flow.solve(&["collision=Bgk", &state, &format!("velocities={velocities}")]);
        let shear = number(&summary, "/boundaries/bottom/force/0")
            / number(&summary, "/boundaries/bottom/area");
        assert_close(
            shear,
            0.6007 * pressure * 0.3 / (std::f64::consts::PI.sqrt() * thermal),
            0.01,
        );
        assert_eq!(summary["kinetic_cells"], summary["cells"]);
        assert_close(
            number(&summary, "/totals/mass"),
            number(&summary, "/flow/density") * 5e-8,
            1e-12,
        );
    }
}

/// In free-molecular flow, each of two reservoirs at rest sends a mass flux of ρ√(RT/2π) to the
/// other.
#[test]
fn reservoirs_effuse_through_a_channel_between_symmetry_planes() {
    const CASE: &str = r#"(
        mesh: "mesh.msh",
        gas: Argon,
        flow: (temperature: 300, density: 1e-12),
        boundaries: {
            "left": Freestream, "right": Inflow(temperature: 600, density: 2e-13),
            "bottom": Symmetry, "top": Symmetry,
        },
    )"#;
    let summary = Flow::new(CASE, &Grid::new(6, 3, Fill::Mixed).msh(|s, t| [s, t])).solve(&[]);
    let effusion = |density: f64, temperature: f64| {
        density * (ARGON * temperature / std::f64::consts::TAU).sqrt()
    };
    assert_close(
        number(&summary, "/boundaries/right/mass_flow"),
        effusion(1e-12, 300.0) - effusion(2e-13, 600.0),
        0.005,
    );
}

#[test]
fn the_answer_does_not_depend_on_the_number_of_threads() {
    let flow = Flow::half_cylinder(24, 24, Fill::Mixed);
    let [one, three] = [1, 3].map(|threads| {
        flow.solve_on(threads, &[]);
        (
            flow.sandbox.read("out/history.csv"),
            flow.sandbox.read("out/surface.csv"),
        )
    });
    assert!(one == three);
}

#[test]
fn a_hundredfold_tighter_tolerance_changes_no_load() {
    let flow = Flow::half_cylinder(16, 20, Fill::Quadrilaterals);
    for mach in ["flow.mach=0.001", "flow.mach=25"] {
        let [loose, tight] = ["run=Steady", "run.tolerance=1e-8"]
            .map(|run| cylinder_loads(&flow.solve(&[mach, run])));
        assert_close(loose[0], tight[0], 1e-3);
        assert_close(loose[1], tight[1], 1e-3);
    }
}
