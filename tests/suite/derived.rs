//! Meshes that are solved on a derived mesh give the right answer, on the user's own cells and faces.

use crate::cells::Cells;
use crate::channels::case;
use crate::flows::Flow;
use crate::shape_checks::{REVOLVED, loads, stream};
use crate::support::{Fill, Grid, Msh, assert_close, number};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The shock layer of a hemisphere at Mach 5 and Kn 0.002, on cells that are stretched along the shock.
fn nose(fill: Fill) -> Flow {
    let grid = Grid {
        sides: ["axis", "exit", "body", "farfield"],
        ..Grid::new(12, 24, fill)
    };
    let mesh = grid.msh(|s, t| {
        let ((sin, cos), t) = (
            (FRAC_PI_2 * s).sin_cos(),
            (3.0 * t).exp_m1() / 3_f64.exp_m1(),
        );
        [-(1.0 + 0.6 * t) * cos, (1.0 + 1.6 * t) * sin]
    });
    let case = stream(r#""axis": Axis, "exit": Outflow"#).replace("mach: 3", "mach: 5");
    Flow::new(
        &case
            .replace("knudsen: 0.1", "knudsen: 0.002")
            .replace("gas:", "axisymmetric: true, gas:"),
        &mesh,
    )
}

#[test]
fn stretched_triangles_have_the_stagnation_heat_of_quadrilaterals() {
    let [triangles, quadrilaterals] = [Fill::Triangles, Fill::Quadrilaterals].map(nose);
    triangles
        .attempt(1, &[])
        .exits(0)
        .says("solved as quadrilaterals");
    assert!(
        !quadrilaterals
            .attempt(1, &[])
            .exits(0)
            .stderr
            .contains("note:")
    );
    let [ours, theirs] = [&triangles, &quadrilaterals]
        .map(|flow| flow.sandbox.table("out/surface.csv").numbers("heat_flux"));
    for (ours, theirs) in ours.into_iter().zip(theirs) {
        assert_close(ours, theirs, 0.02);
    }
    assert_eq!(
        Cells::last(&triangles.sandbox).field("density").len(),
        2 * 12 * 24
    );
}

#[test]
fn a_run_on_a_derived_mesh_resumes_and_seeds_another() {
    let flow = nose(Fill::Triangles);
    let whole = flow.solve_on(1, &[]);
    flow.attempt(1, &["run.max_iterations=4"]).exits(3);
    let resumed = flow.sandbox.solve("case.ron", &["--resume"]);
    assert_eq!(
        resumed["continuum_iterations"],
        whole["continuum_iterations"]
    );
    let seeded = [
        "solve",
        "case.ron",
        "--start-from",
        "out",
        "--out",
        "next",
        "--set",
        "flow.mach=5.001",
    ];
    flow.sandbox.run(&seeded).exits(0);
    let seeded = flow.sandbox.summary("next");
    assert!(
        number(&seeded, "/continuum_iterations") < 0.5 * number(&whole, "/continuum_iterations")
    );
    for (summary, tolerance) in [(resumed, 1e-4), (seeded, 5e-3)] {
        assert_close(
            loads(&summary, "body")[1],
            loads(&whole, "body")[1],
            tolerance,
        );
    }
}

/// A sphere in triangles, each of whose wall cells is cut into a fan of `pieces` slivers.
fn fanned_sphere(pieces: usize) -> Flow {
    const AROUND: usize = 36;
    const OUTWARD: usize = 10;
    let mut file = Msh::default();
    let mut node = |place: f64, layer: usize| {
        let ((sin, cos), radius) = (
            (PI * place / AROUND as f64).sin_cos(),
            1.0 + 0.2 * (1.35_f64.powi(layer as i32) - 1.0),
        );
        file.nodes.push([radius * cos, radius * sin, 0.0]);
        file.nodes.len()
    };
    let wall: Vec<usize> = (0..=AROUND * pieces)
        .map(|place| node(place as f64 / pieces as f64, 0))
        .collect();
    let mut rows = vec![wall.iter().copied().step_by(pieces).collect::<Vec<_>>()];
    rows.extend((1..=OUTWARD).map(|layer| {
        (0..=AROUND)
            .map(|place| node(place as f64, layer))
            .collect()
    }));
    for (place, ends) in wall.windows(2).enumerate() {
        file.add("body", ends);
        file.add("gas", &[ends[0], ends[1], rows[1][place / pieces + 1]]);
    }
    for (layer, pair) in rows.windows(2).enumerate() {
        for (inner, outer) in pair[0].windows(2).zip(pair[1].windows(2)) {
            file.add("gas", &[inner[0], outer[1], outer[0]]);
            if layer > 0 {
                file.add("gas", &[inner[0], inner[1], outer[1]]);
            }
        }
        [0, AROUND]
            .into_iter()
            .for_each(|place| file.add("axis", &[pair[0][place], pair[1][place]]));
    }
    rows[OUTWARD]
        .windows(2)
        .for_each(|ends| file.add("farfield", ends));
    Flow::new(&stream(r#""axis": Axis"#), &file.text())
}

#[test]
fn a_wall_of_many_short_faces_has_the_loads_of_a_coarser_one() {
    let [fine, coarse] = [16, 1].map(fanned_sphere);
    fine.attempt(1, &[REVOLVED])
        .exits(0)
        .says("far finer than the cells beside it");
    let (ours, theirs) = (fine.sandbox.summary("out"), coarse.solve_on(1, &[REVOLVED]));
    for (ours, theirs) in loads(&ours, "body").into_iter().zip(loads(&theirs, "body")) {
        assert_close(ours, theirs, 0.03);
    }
    // The heat flux falls steadily from the nose, so it travels little further than its range.
    let heat = fine.sandbox.table("out/surface.csv").numbers("heat_flux");
    let travel: f64 = heat.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
    assert_eq!(heat.len(), 16 * 36);
    assert!(
        travel < 1.3 * crate::profile::range(heat.into_iter()),
        "{travel}"
    );
}

/// A tube of unit radius and length as a wedge of `angle`, with its axis along `axis` and off the origin.
fn wedge(angle: f64, axis: usize, cells: usize) -> String {
    let mut file = Msh::default();
    let count = cells + 1;
    for place in 0..2 * count * count {
        let [along, radius] =
            [place % count, place / count % count].map(|step| step as f64 / cells as f64);
        let (sin, cos) = (0.3 + angle * (place / (count * count)) as f64).sin_cos();
        let mut point = [along, 2.0 + radius * cos, radius * sin - 1.0];
        point.rotate_right(axis);
        file.nodes.push(point);
    }
    let node = |i: usize, j: usize, side: usize| 1 + i + count * (j + count * side * j.min(1));
    for (i, j) in (0..cells).flat_map(|j| (0..cells).map(move |i| (i, j))) {
        let [front, back] = [0, 1]
            .map(|side| [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(p, q)| node(i + p, j + q, side)));
        let [left, right] = [i, i + 1].map(|i| {
            let mut end = vec![
                node(i, j, 0),
                node(i, j + 1, 0),
                node(i, j + 1, 1),
                node(i, j, 1),
            ];
            end.truncate(3 + j.min(1));
            end
        });
        file.add_solid("gas", &[&left[..], &right[..]].concat());
        let outer = [front[2], front[3], back[3], back[2]];
        let sides: [(&str, &[usize], bool); 5] = [
            ("bottom", &front, true),
            ("bottom", &back, true),
            ("left", &left, i == 0),
            ("right", &right, i + 1 == cells),
            ("top", &outer, j + 1 == cells),
        ];
        for (name, corners, _) in sides.into_iter().filter(|side| side.2) {
            file.add(name, corners);
        }
    }
    file.text()
}

/// The tube lets through 0.672 of the molecules that enter it (Clausing, 1932).
#[test]
fn a_wedge_has_its_share_of_the_axisymmetric_flow() {
    let boundaries =
        r#""left": Freestream, "right": Vacuum, "bottom": Symmetry, "top": Wall(temperature: 1)"#;
    for (degrees, axis) in [(5.0_f64, 0), (2.0, 2)] {
        let flow = Flow::new(
            &case(1e-6, boundaries, ""),
            &wedge(degrees.to_radians(), axis, 10),
        );
        let summary = flow.solve_on(1, &[]);
        let whole = number(&summary, "/boundaries/right/mass_flow") * TAU / degrees.to_radians();
        assert_close(whole * 2.0 / PI.sqrt(), 0.672, 0.01);
        // The forces on all the boundaries of a steady flow cancel, the mirrors' included.
        let sides = summary["boundaries"].as_object().unwrap();
        let thrust = number(&summary, &format!("/boundaries/right/force/{axis}"));
        assert!(thrust > 0.0);
        for component in 0..3 {
            let net: f64 = sides
                .values()
                .map(|loads| number(loads, &format!("/force/{component}")))
                .sum();
            assert!(net.abs() < 0.05 * thrust, "{net} along {component}");
        }
        let (velocities, _) = Cells::last(&flow.sandbox).array("velocity");
        assert!(
            velocities
                .iter()
                .skip(axis)
                .step_by(3)
                .all(|&speed| speed > 0.0)
        );
    }
}
