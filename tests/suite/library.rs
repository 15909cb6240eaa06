//! The public library, as another crate uses it.

use crate::cells::Cells;
use crate::support::{Fill, Grid, Sandbox, assert_close, number, tiny_plate};
use augks::{Case, Earlier, Results, Status};
use std::ops::ControlFlow;

#[test]
fn a_case_is_loaded_solved_read_and_written() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let case = Case::load_with(sandbox.path("case.ron"), &["flow.knudsen=0.2"]).unwrap();
    let results = case.solve();
    let summary = results.summary();
    assert_eq!(summary.status, Status::Converged);
    assert_close(summary.flow.knudsen, 0.2, 1e-12);

    results.write(sandbox.path("out"), Earlier::Keep).unwrap();
    let heat = number(&sandbox.summary("out"), "/boundaries/plate, lower/heat");
    assert_eq!(heat, summary.boundaries["plate, lower"].heat);
}

#[test]
fn the_observer_can_stop_a_solve() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let case = Case::load(sandbox.path("case.ron")).unwrap();
    let results = case.solve_with(|progress| match progress.iteration {
        2 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    let summary = results.summary();
    assert_eq!(summary.status, Status::Interrupted);
    assert_eq!(summary.continuum_iterations + summary.kinetic_iterations, 2);
}

/// The results of the plate in `sandbox`, which outlive their case and are also written to `out`.
fn solved(sandbox: &Sandbox, overrides: &[&str]) -> Results<'static> {
    let case = Case::load_with(sandbox.path("case.ron"), overrides).unwrap();
    let results = case.solve().into_owned();
    drop(case);
    results
        .write(sandbox.path("out"), Earlier::Overwrite)
        .unwrap();
    results
}

#[test]
fn every_field_equals_its_array_in_the_flow_file() {
    let sandbox = tiny_plate(Fill::Triangles);
    let results = solved(&sandbox, &["gas=Nitrogen"]);
    let file = Cells::read(&sandbox, "out/flow.vtu");
    let expected = [
        ("density", 1, "kg/m3"),
        ("velocity", 3, "m/s"),
        ("temperature", 1, "K"),
        ("pressure", 1, "Pa"),
        ("mach", 1, ""),
        ("heat_flux", 3, "W/m2"),
        ("stress", 6, "Pa"),
        ("mean_free_path", 1, "m"),
        ("breakdown", 1, ""),
        ("kinetic", 1, ""),
        ("rotational_temperature", 1, "K"),
        ("number_density", 1, "1/m3"),
    ];
    assert_eq!(results.field_names(), expected.map(|(name, ..)| name));
    for (name, components, unit) in expected {
        let array = results.field(name).unwrap();
        assert_eq!((array.components, array.unit), (components, unit), "{name}");
        assert_eq!(array.values.len(), 48 * components, "{name}");
        assert_eq!(
            (array.values.to_vec(), components),
            file.array(name),
            "{name}"
        );
    }
    assert_eq!(results.field("Density"), None);
}

#[test]
fn the_surface_equals_its_table_and_integrates_to_the_loads() {
    const WALL: &str = "plate, lower";
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let results = solved(&sandbox, &[]);
    let table = sandbox.table("out/surface.csv");
    let expected: [(&str, &str, &[&str]); 11] = [
        ("center", "m", &["x", "y", "z"]),
        ("normal", "", &["nx", "ny", "nz"]),
        ("area", "m", &["area"]),
        ("pressure", "Pa", &["pressure"]),
        ("shear", "Pa", &["shear_x", "shear_y", "shear_z"]),
        ("heat_flux", "W/m2", &["heat_flux"]),
        ("cp", "", &["cp"]),
        ("cf", "", &["cf"]),
        ("ch", "", &["ch"]),
        ("incident_flux", "1/m2/s", &["incident_flux"]),
        ("temperature", "K", &["temperature"]),
    ];
    assert_eq!(results.walls(), [WALL]);
    assert_eq!(results.surface_names(), expected.map(|(name, ..)| name));
    for (name, unit, columns) in expected {
        let array = results.surface(WALL, name).unwrap();
        assert_eq!(
            (array.components, array.unit),
            (columns.len(), unit),
            "{name}"
        );
        for (component, column) in columns.iter().enumerate() {
            let values = array.values.iter().skip(component).step_by(columns.len());
            assert_eq!(values.copied().collect::<Vec<_>>(), table.numbers(column));
        }
    }

    let [areas, fluxes] =
        ["area", "heat_flux"].map(|name| results.surface(WALL, name).unwrap().values);
    let heat: f64 = areas
        .iter()
        .zip(fluxes)
        .map(|(area, flux)| area * flux)
        .sum();
    assert_close(heat, results.summary().boundaries[WALL].heat, 1e-12);
    assert_eq!(results.surface("far", "pressure"), None);
    assert_eq!(results.surface(WALL, "density"), None);
}

#[test]
fn a_gas_at_rest_in_a_closed_box_has_its_exact_values_on_each_wall() {
    const CASE: &str = r#"(
        mesh: "box.msh",
        mesh_scale: 2,
        gas: Argon,
        flow: (pressure: 3, temperature: 250),
        reference: (length: 0.5),
        boundaries: {"ends": Wall(temperature: 250), "sides": Wall(temperature: 250)},
        scheme: Gks,
    )"#;
    let grid = Grid {
        sides: ["ends", "ends", "sides", "sides"],
        ..Grid::new(4, 2, Fill::Quadrilaterals)
    };
    let sandbox = Sandbox::new();
    sandbox.write("box.msh", &grid.msh(|s, t| [s, 0.25 * t]));
    let case = Case::from_text(CASE, sandbox.path("unwritten.ron"), &["flow.pressure=5"]).unwrap();
    assert_eq!(case.name(), "unwritten");
    let results = case.solve();
    let assert_all = |values: &[f64], count: usize, exact: f64| {
        assert_eq!(values.len(), count);
        values
            .iter()
            .for_each(|&value| assert_close(value, exact, 1e-9));
    };
    assert_all(results.field("temperature").unwrap().values, 8, 250.0);
    assert_all(results.field("pressure").unwrap().values, 8, 5.0);
    assert_all(results.mesh().volumes, 8, 0.125);
    for (wall, faces, length) in [("ends", 4, 0.25), ("sides", 8, 0.5)] {
        assert_all(
            results.surface(wall, "pressure").unwrap().values,
            faces,
            5.0,
        );
        assert_all(results.surface(wall, "area").unwrap().values, faces, length);
        assert_eq!(results.surface(wall, "cp"), None);
    }
    assert_eq!(results.field("rotational_temperature"), None);
}

#[test]
fn the_mesh_arrays_are_those_of_the_flow_file_in_metres() {
    let sandbox = tiny_plate(Fill::Triangles);
    let results = solved(&sandbox, &["scheme=Gks"]);
    let (mesh, file) = (results.mesh(), Cells::read(&sandbox, "out/flow.vtu"));
    assert_eq!(mesh.points.len(), 3 * 7 * 5);
    assert_eq!(mesh.cell_types, [5; 48]);
    assert!(
        mesh.offsets
            .iter()
            .copied()
            .eq((1..=48).map(|cell| 3 * cell))
    );
    assert_eq!(mesh.connectivity.len(), 3 * 48);
    for axis in 0..2 {
        for (cell, in_file) in file.places(axis).into_iter().enumerate() {
            let corners = mesh.connectivity[3 * cell..][..3].iter();
            let sum: f64 = corners
                .map(|&point| mesh.points[3 * point as usize + axis])
                .sum();
            assert_close(sum / 3.0, in_file, 1e-12);
            assert_close(mesh.centers[3 * cell + axis], in_file, 1e-12);
        }
    }
    assert_close(mesh.volumes.iter().sum(), 0.5, 1e-12);
}

#[test]
fn a_mistake_in_a_text_is_placed_under_the_given_name() {
    let error = Case::from_text("(\n  gas: Argon,,\n)", "notebook.ron", &[]).unwrap_err();
    assert!(
        error.to_string().starts_with("notebook.ron:2:14: "),
        "{error}"
    );
}
