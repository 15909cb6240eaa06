//! The free-molecular path, and the approach to it.

use crate::cells::Cells;
use crate::channels::{case, turned};
use crate::checks::assert_all_pass;
use crate::flows::Flow;
use crate::free_molecular::Stream;
use crate::ray_checks::{self, Duct, EFFUSION, FREE, TRANSMISSIONS, transmitted};
use crate::shape_checks::{loads, revolved_sphere, stream};
use crate::solids::{Blocks, Point, Solid};
use crate::support::{Fill, Grid, Msh, assert_close, evenly, line_msh, number};
use std::f64::consts::PI;

#[test]
fn ducts_of_each_shape_transmit_as_published() {
    assert_all_pass(ray_checks::transmissions(&TRANSMISSIONS[..6]));
}

#[test]
fn a_chamber_finds_its_pressure_from_any_guess() {
    assert_all_pass(ray_checks::leak());
}

#[test]
fn the_iterations_of_a_chamber_do_not_grow_with_its_bounces() {
    assert_all_pass(ray_checks::collisional_chambers(&[0.02, 6e-4], &[3.5]));
}

#[test]
fn a_beam_has_no_ray_effects_with_or_without_collisions() {
    assert_all_pass(ray_checks::beam(12, FREE, 0.02));
    assert_all_pass(ray_checks::beam(12, 0.01, 0.03));
}

#[test]
fn a_cubesat_agrees_with_test_particles() {
    assert_all_pass(ray_checks::cubesat_against_test_particles(&[
        (20.0, 1.0),
        (50.0, 0.3),
    ]));
}

#[test]
fn there_is_no_step_where_collisions_set_in() {
    let duct = |delta: f64| Duct::Tube(4.0).flow(delta).solve(&[]);
    let sphere = revolved_sphere(12, 4, Fill::Mixed);
    let body = |rarefaction: f64| sphere.solve(&[&format!("flow.knudsen={}", 1.0 / rarefaction)]);
    assert_all_pass(vec![
        ray_checks::step_at_the_switch("tube", [4e-4, 1e-2], duct, transmitted),
        ray_checks::step_at_the_switch("sphere", [1e-3, 1e-2], body, |run| {
            number(run, "/boundaries/body/cd")
        }),
    ]);
}

/// The estimate of what collisions do must not be too low, from a slow stream to a fast one.
#[test]
fn rays_are_taken_only_where_collisions_change_the_loads_by_less_than_a_thousandth() {
    let sphere = revolved_sphere(10, 4, Fill::Quadrilaterals);
    for mach in ["flow.mach=0.2", "flow.mach=3", "flow.mach=10"] {
        // Only the rays end in one iteration.
        let takes_rays = |knudsen: &f64| {
            let settings = [
                mach,
                &format!("flow.knudsen={knudsen}"),
                "run.max_iterations=1",
            ];
            sphere.attempt(2, &settings).code == Some(0)
        };
        let densest = (0..8)
            .map(|step| 200.0 * 1.25_f64.powi(step))
            .find(takes_rays)
            .unwrap();
        assert!(densest > 200.0);
        let [with, without] = [densest, 1e7].map(|knudsen| {
            let summary = sphere.solve(&[mach, &format!("flow.knudsen={knudsen}"), "scheme=Ugks"]);
            [
                number(&summary, "/boundaries/body/cd"),
                knudsen * number(&summary, "/boundaries/body/heat"),
            ]
        });
        (0..2).for_each(|load| assert_close(with[load], without[load], 1e-3));
    }
}

/// At Mach 1e-6 the drag is a millionth of the pressure, so no error of the rays may be in proportion to the latter.
#[test]
fn a_sphere_is_exact_from_the_slowest_stream_to_the_fastest() {
    let sphere = revolved_sphere(60, 3, Fill::Triangles);
    for (mach, accommodation) in [
        (1e-6, 1.0),
        (0.5, 0.6),
        (1.2, 1.0),
        (30.0, 0.0),
        (30.0, 0.8),
    ] {
        let summary = sphere.solve(&[
            "scheme=FreeMolecular",
            "flow.knudsen=1e6",
            "boundaries.body.temperature=273",
            &format!("flow.mach={mach}"),
            &format!("boundaries.body.accommodation={accommodation}"),
        ]);
        let ([drag, heat], exact) = (
            loads(&summary, "body"),
            Stream::of(&summary).on_sphere(273.0, accommodation),
        );
        assert_close(drag, exact[0], 0.002);
        if mach > 0.1 && accommodation > 0.0 {
            assert_close(heat, exact[1], 0.003);
        }
    }
}

/// Between two plates, each of which sends the other a half Maxwellian. The gap is closed, so it keeps its mass.
#[test]
fn closed_gaps_have_the_exact_shear_and_heat() {
    let (hot, share) = (4.0_f64, 0.5);
    let line = Flow::new(
        &case(
            FREE,
            r#""bottom": Wall(temperature: 1), "top": Wall(temperature: 4)"#,
            "",
        ),
        &line_msh(&evenly(0.0, 1.0, 4), ["bottom", "top"], |_| "gas"),
    );
    let flux = 2.0 * EFFUSION / (1.0 + 1.0 / hot.sqrt());
    assert_close(
        number(&line.solve(&[]), "/boundaries/bottom/heat"),
        flux * (hot - 1.0),
        1e-3,
    );

    let wall = |speed: f64| {
        let [u, v] = turned([speed, 0.0], 30.0);
        format!("Wall(temperature: 1, velocity: [{u}, {v}], accommodation: {share})")
    };
    let boundaries = format!(
        r#""bottom": {}, "top": {}, "left": Periodic(partner: "right")"#,
        wall(-0.4),
        wall(0.4)
    );
    let mesh = Grid::new(3, 4, Fill::Mixed).msh(|s, t| turned([2.0 * s, t], 30.0));
    let summary = Flow::new(&case(FREE, &boundaries, ""), &mesh).solve(&[]);
    let force = [0, 1].map(|axis| number(&summary, &format!("/boundaries/bottom/force/{axis}")));
    assert_eq!(summary["free_molecular"], true);
    assert_close(
        turned(force, -30.0)[0] / 2.0,
        0.8 * EFFUSION * share / (2.0 - share),
        0.003,
    );
    assert_close(number(&summary, "/totals/mass"), 2.0, 1e-12);
}

#[test]
fn gas_in_equilibrium_with_its_walls_stays_so_to_round_off() {
    let flow = Duct::Elbow(2.0, 2.0).flow(FREE);
    flow.solve(&[
        "boundaries.outlet=Inflow(density: 1, temperature: 1)",
        "boundaries.wall.accommodation=0.7",
    ]);
    let (cells, surface) = (
        Cells::last(&flow.sandbox),
        flow.sandbox.table("out/surface.csv"),
    );
    for value in [cells.field("density"), cells.field("temperature")].concat() {
        assert_close(value, 1.0, 1e-6);
    }
    assert!(
        cells
            .field("velocity_x")
            .iter()
            .all(|speed| speed.abs() < 1e-6)
    );
    surface
        .numbers("pressure")
        .into_iter()
        .for_each(|pressure| assert_close(pressure, 0.5, 1e-6));
}

/// With mirrors for walls, a duct holds the half of the Maxwellian that enters it.
#[test]
fn a_specular_duct_holds_half_a_maxwellian() {
    let flow = Duct::Tube(3.0).flow(FREE);
    assert_close(
        transmitted(&flow.solve(&["boundaries.wall.accommodation=0"])),
        1.0,
        2e-3,
    );
    let cells = Cells::last(&flow.sandbox);
    for (name, exact) in [
        ("density", 0.5),
        ("velocity_x", 2.0 * EFFUSION),
        ("temperature", 1.0 - 2.0 / (3.0 * PI)),
    ] {
        cells
            .field(name)
            .into_iter()
            .for_each(|value| assert_close(value, exact, 0.01));
    }
}

#[test]
fn rays_repeat_to_the_bit_on_any_threads_and_in_a_sweep() {
    let flow = ray_checks::cubesat();
    let results = |folder: &str| {
        ["flow.vtu", "surface.csv", "openings.csv"]
            .map(|name| flow.sandbox.read(&format!("{folder}/{name}")))
    };
    let [first, second] = [1, 3].map(|threads| {
        flow.solve_on(
            threads,
            &[
                "flow.angle_of_attack=40",
                "boundaries.body.accommodation=0.9",
            ],
        );
        results("out")
    });
    let vary = [
        "--vary",
        "boundaries.body.accommodation=1,0.9",
        "--vary",
        "flow.angle_of_attack=10,40",
    ];
    flow.sandbox
        .run(&[&["sweep", "case.ron", "--out", "polar"][..], &vary].concat())
        .exits(0);
    let points = flow.sandbox.table("polar/sweep.csv");
    assert!(first == second && first == results(&format!("polar/{}", points.texts("folder")[3])));
}

#[test]
fn a_free_molecular_result_resumes_unchanged_and_seeds_a_denser_run() {
    let flow = Duct::Slot(1.0).flow(FREE);
    flow.attempt(1, &[])
        .exits(0)
        .says("solved as free-molecular");
    let files = || {
        ["flow.vtu", "history.csv", "surface.csv"]
            .map(|name| flow.sandbox.read(&format!("out/{name}")))
    };
    let before = files();
    flow.sandbox.solve("case.ron", &["--resume"]);
    assert!(files() == before);
    let denser = ["--start-from", "out", "--set", "gas.viscosity=0.5"];
    let seeded = transmitted(&flow.sandbox.solve("case.ron", &denser));
    assert_close(
        seeded,
        transmitted(&flow.solve(&["gas.viscosity=0.5"])),
        0.005,
    );
}

#[test]
fn free_molecular_refuses_or_doubts_what_it_cannot_solve() {
    let (flow, scheme) = (Duct::Slot(1.0).flow(FREE), "scheme=FreeMolecular");
    flow.attempt(1, &[scheme, "run=Transient(end_time: 1)"])
        .exits(2)
        .says("only steady flows");
    flow.attempt(
        1,
        &[
            scheme,
            "boundaries.inlet=Symmetry",
            "boundaries.outlet=Symmetry",
            "boundaries.wall.accommodation=0",
        ],
    )
    .exits(2)
    .says("emits molecules");
    flow.attempt(1, &[scheme, "gas.viscosity=0.5"])
        .exits(0)
        .says("leaves out collisions");
    let held = "boundaries.inlet=Pressure(pressure: 0.5, temperature: 1)";
    flow.attempt(1, &[scheme, held])
        .exits(0)
        .says("takes a `Pressure` boundary");
    assert_eq!(flow.solve(&[held])["free_molecular"], false);
    assert_eq!(
        flow.sandbox
            .solve("case.ron", &["--scheme", "FreeMolecular"])["scheme"],
        "free_molecular"
    );
}

/// A wall of no thickness along a duct makes two ducts of it.
#[test]
fn no_ray_passes_through_a_thin_wall() {
    let mut mesh = Msh::default();
    for (first, low, wall) in [(1, 0.0, "wall"), (5, 1.0, "upper")] {
        mesh.nodes.extend(
            [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[x, y]| [x, low + y, 0.0]),
        );
        let [a, b, c, d] = [0, 1, 2, 3].map(|corner| first + corner);
        for (name, corners) in [
            (wall, [a, b]),
            ("outlet", [b, c]),
            (wall, [c, d]),
            ("inlet", [d, a]),
        ] {
            mesh.add(name, &corners);
        }
        mesh.add("gas", &[a, b, c, d]);
    }
    let boundaries = format!(r#"{}, "upper": Wall(temperature: 1)"#, ray_checks::DUCT);
    let summary = Flow::new(&case(FREE, &boundaries, ""), &mesh.text()).solve(&[]);
    assert_close(transmitted(&summary), 0.6844, 0.001);
}

/// Whatever the speed of the jet that feeds it, a chamber fills until its holes let out what enters.
#[test]
fn a_chamber_keeps_all_of_a_fast_jet() {
    let flow = ray_checks::chamber(0.002, FREE);
    for speed in [0.5_f64, 4.0] {
        let summary = flow.solve(&[&format!("boundaries.inlet.velocity=[{speed}]")]);
        let gain = (-speed * speed).exp() + PI.sqrt() * speed * (1.0 + libm::erf(speed));
        assert_eq!(summary["free_molecular"], true);
        assert_close(ray_checks::chamber_density(&summary), 0.1 * gain, 0.003);
    }
}

/// The walls' exchange must not hand what is out of balance in the open stream to the nearest crevice.
#[test]
fn a_body_with_deep_grooves_converges_with_collisions() {
    let grid = Grid {
        sides: ["axis", "axis", "body", "farfield"],
        ..Grid::new(16, 10, Fill::Quadrilaterals)
    };
    let mesh = grid.msh(|s, t| {
        let wall = 0.6 + 0.4 * (16.0 * PI * s).cos();
        [(PI * s).cos(), (PI * s).sin()].map(|part| part * wall * (10.0 / wall).powf(t))
    });
    let summary = Flow::new(&stream(r#""axis": Symmetry"#), &mesh).solve(&["flow.knudsen=10"]);
    assert!(
        number(&summary, "/kinetic_iterations") < 80.0,
        "{summary:#}"
    );
}

/// A jet's own molecules collide, though none has met a wall.
#[test]
fn a_fast_jet_into_a_vacuum_keeps_its_collisions() {
    let flow = Duct::Cone(45.0, 2.0).flow(0.05);
    let jet = ["boundaries.wall=Vacuum", "boundaries.inlet.velocity=[1.5]"];
    assert_eq!(flow.solve(&jet)["free_molecular"], false);
    assert_eq!(
        flow.solve(&[jet[0], jet[1], "gas.viscosity=1e5"])["free_molecular"],
        true
    );
}

#[test]
fn a_corrected_run_resumes_to_the_same_loads() {
    let flow = Duct::Tube(2.0).flow(0.05);
    let whole = transmitted(&flow.solve_on(1, &[]));
    assert_close(
        transmitted(&flow.sandbox.solve("case.ron", &["--resume"])),
        whole,
        1e-5,
    );
    assert_eq!(
        flow.sandbox
            .table("out/history.csv")
            .numbers("outlet.mass_flow")
            .last(),
        Some(&number(
            &flow.sandbox.summary("out"),
            "/boundaries/outlet/mass_flow"
        ))
    );
    flow.attempt(1, &["run.max_iterations=4"]).exits(3);
    assert_close(
        transmitted(&flow.sandbox.solve("case.ron", &["--resume"])),
        whole,
        1e-4,
    );
}

#[test]
fn a_gap_too_long_for_the_facets_is_not_passed_off_as_exact() {
    let flow = Duct::Rectangle(3000.0, 3000.0).flow(FREE);
    flow.attempt(2, &["scheme=FreeMolecular"])
        .exits(0)
        .says("too narrow");
}

/// Most rays from a face that looks at a mirror end in the far field, and must not count as short flights.
#[test]
fn a_half_model_has_half_the_loads_of_the_whole() {
    let plate = |first: f64, bottom| {
        let rows = (8.0 - 4.0 * first) as usize;
        let mut blocks = Blocks::default();
        let is_plate =
            |[x, y, z]: Point| x.abs() < 1.0 && z.abs() < 1.0 && (1.0..2.0).contains(&y.abs());
        let map = |[s, t, u]: Point| {
            [
                4.0 * s - 2.0,
                4.0 * (first - 1.0) + rows as f64 * t,
                4.0 * u - 2.0,
            ]
        };
        blocks.add([4, rows, 4], Solid::Hexahedra, map, is_plate);
        let mesh = blocks.msh(|at| {
            match at.iter().all(|part| part.abs() < 2.1) && at[0].abs().max(at[2].abs()) < 1.1 {
                _ if at[1].abs() < 1e-9 => "mirror",
                true => "body",
                false => "farfield",
            }
        });
        Flow::new(&stream(bottom), &mesh)
            .solve(&["flow.knudsen=1e6", "flow.velocity=[2000, 0, 700]"])
    };
    let [whole, half] = [plate(0.0, ""), plate(1.0, r#""mirror": Symmetry"#)];
    assert_eq!(half["free_molecular"], true);
    for (whole, half) in loads(&whole, "body").into_iter().zip(loads(&half, "body")) {
        assert_close(2.0 * half, whole, 0.002);
    }
}

#[test]
fn a_wall_that_reflects_part_or_all_of_a_stream_costs_few_more_velocities() {
    let sphere = revolved_sphere(8, 3, Fill::Quadrilaterals);
    let velocities = |settings: &[&str]| {
        sphere
            .attempt(
                1,
                &[&["flow.mach=8", "run.max_iterations=1"], settings].concat(),
            )
            .exits(3);
        number(&sphere.sandbox.summary("out"), "/velocities")
    };
    assert!(velocities(&["boundaries.body.accommodation=0.8"]) < 1.3 * velocities(&[]));
    let specular = |kelvin: &str| {
        velocities(&[
            "flow.mach=1",
            "boundaries.body.accommodation=0",
            &format!("boundaries.body.temperature={kelvin}"),
        ])
    };
    assert_close(specular("20"), specular("3000"), 0.05);
}

#[test]
fn a_cold_plume_converges_and_spreads_as_a_source_does() {
    assert_all_pass(ray_checks::plume(None));
}
