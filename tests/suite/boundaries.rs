//! Each kind of boundary, through the command.

use crate::boundary_checks as checks;
use crate::cells::Cells;
use crate::channels::{self, Channel, case, turned};
use crate::checks::assert_all_pass;
use crate::flows::Flow;
use crate::support::{Fill, Grid, assert_close, evenly, line_msh, number};
use std::f64::consts::PI;

const SCHEMES: [&str; 3] = ["scheme=Gks", "scheme=Ugks", "scheme=Augks"];

#[test]
fn poiseuille_flow_has_its_rate_and_holds_its_pressures() {
    assert_all_pass(checks::poiseuille(16));
    assert_all_pass(checks::continuum_channel(16));
}

#[test]
fn couette_flow_has_its_shear_on_periodic_meshes_of_any_width() {
    assert_all_pass(checks::couette(16));
}

#[test]
fn a_continuum_wall_slips_as_a_kinetic_one_does() {
    assert_all_pass(checks::slip(12));
}

#[test]
fn a_channel_into_vacuum_has_clausings_factor() {
    assert_all_pass(checks::clausing(12));
}

#[test]
fn free_molecular_loads_follow_the_accommodation() {
    assert_all_pass(checks::accommodation(8));
}

#[test]
fn a_uniform_stream_stays_uniform() {
    let held = "Pressure(pressure: 0.5, temperature: 1)";
    let sets = [
        (r#""left": Periodic(partner: "right"), "top": Periodic(partner: "bottom")"#.to_owned(), 1),
        (r#""left": Periodic(partner: "right"), "bottom": Symmetry, "top": Wall(temperature: 3, accommodation: 0)"#.to_owned(), 2),
        (format!(r#""left": {held}, "right": {held}, "bottom": Symmetry, "top": Symmetry"#), 5),
    ];
    for (boundaries, columns) in sets {
        let mesh = Grid::new(columns, 3, Fill::Mixed)
            .msh(|s, t| turned([s + 0.1 * (3.0 * t).sin(), t], 25.0));
        let flow = Flow::new(&case(3.0, &boundaries, ""), &mesh);
        for (scheme, run) in SCHEMES[..2]
            .iter()
            .flat_map(|scheme| ["run=Steady", "run.end_time=0.3"].map(|run| (scheme, run)))
        {
            let summary = flow.solve_on(
                1,
                &["flow.mach=0.5", "flow.angle_of_attack=25", scheme, run],
            );
            for (field, value) in [("density", 1.0), ("temperature", 1.0), ("mach", 0.5)] {
                Cells::last(&flow.sandbox)
                    .field(field)
                    .into_iter()
                    .for_each(|found| assert_close(found, value, 1e-11));
            }
            // Both sides of a periodic pair report their loads.
            let mass = 0.5 * (5.0f64 / 6.0).sqrt();
            assert_close(number(&summary, "/boundaries/right/mass_flow"), mass, 1e-11);
            assert_close(number(&summary, "/boundaries/left/mass_flow"), -mass, 1e-11);
        }
    }
}

#[test]
fn oblique_symmetry_planes_give_the_flow_of_axis_aligned_ones() {
    for (delta, setting) in [
        (0.3, "scheme=Ugks"),
        (3.0, "velocities=GaussHermite(points: [20, 20])"),
        (1000.0, "scheme=Ugks"),
        (1000.0, "scheme=Gks"),
    ] {
        let [square, oblique] = [[0.0, 90.0], [10.0, 40.0]]
            .map(|angles| channels::sector(delta, angles).solve_on(1, &[setting]));
        let heat = |summary| {
            number(summary, "/boundaries/inner/heat") / number(summary, "/boundaries/inner/area")
        };
        assert_close(heat(&oblique), heat(&square), 0.005);
        assert!(number(&oblique, "/boundaries/mirrors/mass_flow").abs() < 1e-15);
        assert!(number(&oblique, "/kinetic_iterations") < 50.0);
    }
}

/// A unit square at 30°, with a hot, moving patch of gas.
fn stirred_box(boundaries: &str) -> Flow {
    let zone = |x: f64, y: f64| if x.hypot(y) < 0.6 { "patch" } else { "rest" };
    let mesh = Grid::new(5, 5, Fill::Mixed).msh_with_zones(|s, t| turned([s, t], 30.0), zone);
    let initial = r#"initial: {"patch": (density: 2, temperature: 1.5, velocity: [0.3, 0.1])},"#;
    Flow::new(&case(20.0, boundaries, initial), &mesh)
}

#[test]
fn periodic_and_symmetry_boundaries_conserve_mass_energy_and_tangential_momentum() {
    let flow = stirred_box(
        r#""left": Periodic(partner: "right"), "bottom": Symmetry, "top": Wall(temperature: 9, accommodation: 0)"#,
    );
    let totals = |settings: &[&str]| {
        let summary = flow.solve_on(1, settings);
        let total = |key: &str| number(&summary, &format!("/totals/{key}"));
        [
            total("mass"),
            total("energy"),
            turned([total("momentum/0"), total("momentum/1")], -30.0)[0],
        ]
    };
    let start = totals(&["run.end_time=1e-12"]);
    for scheme in SCHEMES {
        for run in ["run.end_time=0.5", "run=Steady"] {
            totals(&[scheme, run])
                .into_iter()
                .zip(start)
                .for_each(|(now, then)| assert_close(now, then, 1e-11));
        }
    }
}

#[test]
fn gas_effuses_from_a_tube_into_vacuum_at_the_rate_of_its_limit() {
    // Until a wave returns from the far end, the mass flux is ρ√(RT/2π) in free-molecular flow. In
    // the Euler limit it is (3/4)⁴ρc, the flux at the sonic point of the rarefaction fan.
    let (free, fan) = (0.5 / PI.sqrt(), 0.75f64.powi(4) * (5.0f64 / 6.0).sqrt());
    let mesh = line_msh(&evenly(0.0, 1.0, 200), ["end", "space"], |_| "gas");
    for (delta, scheme, rate) in [
        (1e-4, "scheme=Augks", free),
        (1e6, "scheme=Gks", fan),
        (1e6, "scheme=Ugks", fan),
        (1e6, "scheme=Augks", fan),
    ] {
        let flow = Flow::new(
            &case(
                delta,
                r#""end": Symmetry, "space": Vacuum"#,
                "run: Transient(end_time: 0.4),",
            ),
            &mesh,
        );
        assert_close(
            1.0 - number(&flow.solve_on(1, &[scheme]), "/totals/mass"),
            0.4 * rate,
            0.01,
        );
    }
}

#[test]
fn a_step_in_pressure_sends_a_sound_wave_down_a_tube() {
    let mesh = line_msh(&evenly(0.0, 1.0, 100), ["inlet", "end"], |_| "gas");
    // An isentropic step of 0.1%, which drives a mass flux of Δp/c.
    let boundaries = r#""inlet": Pressure(pressure: 0.5005, temperature: 1.0004), "end": Symmetry"#;
    let flow = Flow::new(
        &case(1e5, boundaries, "run: Transient(end_time: 0.5),"),
        &mesh,
    );
    for scheme in SCHEMES {
        let summary = flow.solve_on(1, &[scheme]);
        assert_close(
            -number(&summary, "/boundaries/inlet/mass_flow"),
            0.0005 / (5.0f64 / 6.0).sqrt(),
            0.01,
        );
    }
}

#[test]
fn a_transient_settles_on_the_steady_flow() {
    for (flow, load) in [
        (
            Channel::new(2.0, 3, 6).turned(20.0).poiseuille(2.0, 0.7),
            "/boundaries/right/mass_flow",
        ),
        (channels::gap(2.0, 0.5, 6), "/boundaries/left/force/1"),
    ] {
        let set = "velocities=GaussHermite(points: [12, 12])";
        let [steady, late] = ["run=Steady", "run.end_time=20"]
            .map(|run| number(&flow.solve_on(1, &[set, run]), load));
        assert_close(late, steady, 0.01);
    }
}

#[test]
fn a_nozzle_converges_from_a_continuum_chamber_into_vacuum() {
    for (delta, fill, setting) in [
        (1e4, Fill::Triangles, "scheme=Augks"),
        (1e6, Fill::Quadrilaterals, "scheme=Gks"),
        (1e4, Fill::Quadrilaterals, "flow.density=1e-6"),
    ] {
        let summary = channels::nozzle(delta, 12, fill).solve(&[setting]);
        let out = number(&summary, "/boundaries/space/mass_flow");
        assert_close(
            -number(&summary, "/boundaries/chamber/mass_flow"),
            out,
            1e-4,
        );
        // The choked flow of an ideal gas through half of the throat, from the chamber's stagnation state.
        let warming = 1.0 + 0.4 * (out / 2.0).powi(2);
        let discharge = out / (0.5 * 0.75f64.powi(2) * (5.0f64 / 6.0).sqrt() * warming * warming);
        assert!((0.95..1.0).contains(&discharge), "{setting}: {discharge}");
        assert!(number(&summary, "/kinetic_iterations") < 60.0);
    }
}

#[test]
fn a_bad_boundary_is_refused_with_its_place_and_a_remedy() {
    let flow = Channel::new(2.0, 3, 4).couette(1.0);
    for (setting, words) in [
        ("boundaries.left.partner=\"rigth\"", "did you mean"),
        ("boundaries.left.partner=\"left\"", "is its own partner"),
        (
            "boundaries.right=Outflow",
            "list only one side of each pair",
        ),
        ("boundaries.left=Periodic", "`partner` is missing"),
        (
            "boundaries.top=Pressure(pressure: 1)",
            "`temperature` is missing",
        ),
        (
            "boundaries.top=Pressure(pressure: -1, temperature: 1)",
            "not a gauge pressure",
        ),
        ("boundaries.top=Vacuum", "enters nowhere"),
        ("boundaries.top.accommodation=1.5", "from 0 to 1"),
    ] {
        flow.attempt(1, &[setting]).exits(2).says(words);
    }
    let skewed = Grid::new(3, 4, Fill::Quadrilaterals).msh(|s, t| [2.0 * s, t.powf(1.0 + s)]);
    flow.sandbox.write("mesh.msh", &skewed);
    flow.attempt(1, &[])
        .exits(2)
        .says("the face of \"left\" at (0, 0.")
        .says("Periodic Curve {B} = {A} Translate {2, 0, 0};");
}
