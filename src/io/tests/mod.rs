//! The writers, on a made-up solution whose loads can be worked out on paper.

mod transient;

use super::history::History;
use super::names::*;
use super::series::Series;
use super::*;
use crate::base::{Units, Vec3};
use crate::boundary::{Inflow, Outflow, Symmetry, Wall};
use crate::case::{Case, Probe, Reference};
use crate::gas::{Collision, Conserved, Primitive, testing::monatomic};
use crate::mesh::samples::{Fill, Rectangle};
use crate::mesh::{CellId, Mesh};
use crate::results::{Divergence, Progress, Summary};
use crate::solver::{self, CellField, Problem, Scheme, Solution};
use crate::velocity::VelocityChoice;
use nalgebra::Matrix3;
use serde_json::{Value, json};
use std::fs;
use tempfile::TempDir;
use vtkio::model::{Attribute, DataSet, Piece, Vtk};

fn xy(x: f64, y: f64) -> Vec3 {
    Vec3::new(x, y, 0.0)
}

/// A stream with p = ½ and q = 2 over a floor that slides at 1. The units of length, pressure and
/// heat flux are 2 m, 300 Pa and 3000 W/m².
fn case_on(mesh: Mesh) -> Case {
    let flow = Primitive {
        density: 1.0,
        velocity: xy(2.0, 0.0),
        temperature: 1.0,
        scalars: Default::default(),
    };
    let floor = Wall {
        state: Primitive {
            velocity: xy(1.0, 5.0),
            ..flow
        },
        accommodation: 1.0,
    };
    let mut gas = monatomic(0.125, 0.5);
    gas.prandtl = 1.0;
    Case {
        name: "sample".into(),
        inputs: Default::default(),
        problem: Problem {
            mesh,
            gas,
            sources: Default::default(),
            flow,
            boundaries: vec![
                Box::new(Inflow {
                    state: flow,
                    is_freestream: true,
                }),
                Box::new(Outflow),
                Box::new(floor),
                Box::new(Symmetry),
            ],
            scheme: Scheme::Augks,
            geometry: Default::default(),
            adaptation: Default::default(),
            velocities: VelocityChoice::Auto { refinement: 1.0 },
            goal: solver::Goal::Steady(Default::default()),
            collision: Collision::Relaxation,
            initial: Vec::new(),
            memory: f64::INFINITY,
        },
        units: Units {
            length: 2.0,
            density: 3.0,
            temperature: 100.0,
            speed: 10.0,
        },
        reference: Reference {
            area: 0.5,
            moment_center: xy(0.5, 1.0),
        },
        probes: Vec::new(),
        warnings: vec!["Of the case.".into()],
    }
}

fn case() -> Case {
    case_on(Rectangle::new(4, 2, Fill::Mixed).sized(2.0, 1.0).mesh())
}

/// The free stream with a temperature field, and the same flux through every boundary face.
fn solution(case: &Case, temperature: impl Fn(Vec3) -> f64) -> Solution {
    let mesh = &case.problem.mesh;
    let cells = mesh.cells.iter().map(|cell| CellField {
        state: Primitive {
            temperature: temperature(cell.center),
            ..case.problem.flow
        },
        heat_flux: xy(1.0, 2.0),
        stress: Matrix3::new(1.0, 4.0, 6.0, 4.0, 2.0, 5.0, 6.0, 5.0, 3.0),
        breakdown: 0.25,
        kinetic: cell.center.x < 0.5,
    });
    let flux = Conserved {
        mass: 0.5,
        momentum: xy(0.25, -1.5),
        energy: 0.75,
        scalars: Default::default(),
    };
    Solution {
        status: solver::Status::NotConverged,
        time: 0.0,
        distribution_bytes: 0,
        continuum_iterations: 7,
        kinetic_iterations: 9,
        residual: 0.1 + 0.2,
        velocities: 64,
        cells: cells.collect(),
        has_stalled: false,
        is_free_molecular: false,
        incident: vec![0.25; mesh.faces.len() - mesh.interior_faces],
        notes: Vec::new(),
        balance: Default::default(),
        boundary_fluxes: solver::BoundaryFluxes {
            gauge: vec![flux; mesh.faces.len() - mesh.interior_faces],
            datum: 0.0,
        },
        warnings: vec![crate::solver::Warning::new("Of the solver.")],
        timings: Vec::new(),
    }
}

/// A folder of results.
struct Written(TempDir);

impl Written {
    fn new(case: &Case, temperature: impl Fn(Vec3) -> f64) -> Self {
        let (root, solution) = (TempDir::new().unwrap(), solution(case, temperature));
        let folder = open_folder(case, root.path(), Earlier::Keep).unwrap();
        write_results(
            &folder,
            case,
            &solution,
            &Summary::new(case, &solution, 1.5),
        )
        .unwrap();
        Self(root)
    }

    fn lines(&self, name: &str) -> Vec<String> {
        fs::read_to_string(self.0.path().join(name))
            .unwrap()
            .lines()
            .map(String::from)
            .collect()
    }

    fn summary(&self) -> Value {
        serde_json::from_str(&self.lines(SUMMARY_JSON).concat()).unwrap()
    }

    fn cell_data(&self, file: &str, name: &str) -> Option<Vec<f64>> {
        let vtk = Vtk::import(self.0.path().join(file)).unwrap();
        let DataSet::UnstructuredGrid { pieces, .. } = vtk.data else {
            panic!("not a grid")
        };
        let [Piece::Inline(piece)] = &pieces[..] else {
            panic!("not one piece")
        };
        match piece.data.cell.iter().find(|array| array.name() == name)? {
            Attribute::DataArray(array) => array.data.cast_into(),
            Attribute::Field { .. } => None,
        }
    }
}

#[test]
fn wall_loads_are_in_si_and_in_the_frame_of_the_wall() {
    // The floor is 4 m long, with p = 1.5, shear = 0.25 and heat flux = 0.75 − 0.25 + 0.25.
    let expected = json!({
        "area": 4.0, "force": [300.0, -1800.0, 0.0], "pressure_force": [0.0, -1800.0, 0.0],
        "moment": [0.0, 0.0, -1200.0], "heat": 9000.0, "peak_heat_flux": 2250.0,
        "mass_flow": 60.0, "cd": 0.5, "cl": -2.0,
    });
    assert_eq!(
        Written::new(&case(), |_| 1.0).summary()["boundaries"]["bottom"],
        expected
    );
}

#[test]
fn drag_and_lift_turn_with_the_flow() {
    let mut case = case();
    case.problem.flow.velocity = xy(0.0, 2.0);
    let floor = &Written::new(&case, |_| 1.0).summary()["boundaries"]["bottom"];
    assert_eq!((&floor["cd"], &floor["cl"]), (&json!(-2.0), &json!(-0.5)));
}

#[test]
fn the_summary_describes_the_run_the_flow_and_the_totals() {
    let summary = Written::new(&case(), |_| 1.0).summary();
    assert_eq!(summary["status"], "not_converged");
    assert_eq!(summary["residual"], 0.1 + 0.2);
    assert_eq!(
        (&summary["cells"], &summary["kinetic_cells"]),
        (&json!(12), &json!(3))
    );
    assert_eq!(
        summary["warnings"],
        json!(["Of the case.", "Of the solver."])
    );
    // The domain is 8 m², and the energy density is (2 + 0.75) × 300 Pa.
    for (pointer, exact) in [
        ("/flow/pressure", 150.0),
        ("/flow/velocity/0", 20.0),
        ("/flow/mach", 4.8_f64.sqrt()),
        ("/flow/knudsen", 0.4 / std::f64::consts::PI.sqrt()),
        ("/flow/reynolds", 16.0),
        ("/totals/mass", 24.0),
        ("/totals/momentum/0", 480.0),
        ("/totals/energy", 6600.0),
    ] {
        let value = summary.pointer(pointer).and_then(Value::as_f64).unwrap();
        assert!(
            (value / exact - 1.0).abs() < 1e-14,
            "{pointer} is {value}, not {exact}"
        );
    }
}

#[test]
fn the_surface_has_a_row_for_each_wall_face() {
    let mut case = case();
    case.problem.mesh.patches[2].name = "floor, hot".into();
    let written = Written::new(&case, |_| 1.0);
    let rows = written.lines(SURFACE_CSV);
    assert_eq!(rows.len(), 1 + 4);
    let start = "\"floor, hot\",0.5,0,0,0,-1,0,1,450,75,0,0,2250,0.5,0.125,0.1875,";
    assert!(rows.iter().any(|row| row.starts_with(start)));
    assert_eq!(
        written.cell_data(SURFACE_VTU, "shear"),
        Some([75.0, 0.0, 0.0].repeat(4))
    );
    assert_eq!(written.cell_data(SURFACE_VTU, "ch"), Some(vec![0.1875; 4]));
}

#[test]
fn a_gas_at_rest_has_no_coefficients() {
    let mut case = case();
    case.problem.flow.velocity = Vec3::zeros();
    let written = Written::new(&case, |_| 1.0);
    assert_eq!(
        written.summary()["boundaries"]["bottom"].get("cd"),
        Some(&Value::Null)
    );
    assert!(written.lines(SURFACE_CSV)[1].contains(",2250,,,,"));
    assert_eq!(written.cell_data(SURFACE_VTU, "cp"), None);
}

#[test]
fn the_flow_file_has_si_fields_and_the_stress_in_vtk_order() {
    let written = Written::new(&case(), |_| 4.0);
    let fields: [(&str, &[f64]); 6] = [
        ("density", &[3.0]),
        ("velocity", &[20.0, 0.0, 0.0]),
        ("temperature", &[400.0]),
        ("pressure", &[600.0]),
        ("heat_flux", &[3000.0, 6000.0, 0.0]),
        ("stress", &[300.0, 600.0, 900.0, 1200.0, 1500.0, 1800.0]),
    ];
    for (name, in_each_cell) in fields {
        assert_eq!(
            written.cell_data(FLOW_VTU, name),
            Some(in_each_cell.repeat(12)),
            "{name}"
        );
    }
}

#[test]
fn a_history_row_can_be_read_while_the_run_goes_on() {
    let (case, written) = (case(), Written(TempDir::new().unwrap()));
    let folder = open_folder(&case, written.0.path(), Earlier::Keep).unwrap();
    let mut history = History::create(&folder, &case).unwrap();
    let report = solver::Progress {
        time: 0.0,
        iteration: 3,
        stage: solver::Stage::Kinetic,
        residual: 1e-7,
        kinetic_cells: 5,
        states: &[],
        boundary_fluxes: &solution(&case, |_| 1.0).boundary_fluxes,
    };
    let progress = Progress::new(&case, &report);
    history.record(&progress).unwrap();

    assert_eq!(progress.cd, Some(0.5));
    let lines = written.lines(HISTORY_CSV);
    assert!(lines[1].starts_with("3,kinetic,0,1e-7,5,"));
    let row: Vec<_> = lines[0].split(',').zip(lines[1].split(',')).collect();
    assert_eq!(row.len(), 5 + 4 * 10);
    assert!(row.contains(&("bottom.moment_z", "-1200")) && row.contains(&("bottom.cl", "-2")));
}

#[test]
fn a_divergence_is_placed_in_metres() {
    let case = case_on(
        Rectangle::new(1, 1, Fill::Quadrilaterals)
            .sized(2.0, 1.0)
            .mesh(),
    );
    let mut solution = solution(&case, |_| 1.0);
    solution.status = solver::Status::Diverged { cell: CellId(0) };
    assert_eq!(
        Divergence::of(&case, &solution).unwrap().position,
        [2.0, 1.0, 0.0]
    );
}

/// The largest error in the temperature at points from `from` to `to`.
fn probe_error(mesh: Mesh, from: Vec3, to: Vec3, temperature: impl Fn(Vec3) -> f64) -> f64 {
    let mut case = case_on(mesh);
    case.problem
        .boundaries
        .truncate(case.problem.mesh.patches.len());
    case.probes.push(Probe {
        name: "line".into(),
        from,
        to,
        points: 201,
    });
    let lines = Written::new(&case, &temperature).lines("probes/line.csv");
    assert_eq!(lines.len(), 1 + 201);
    let error = |line: &String| {
        let row: Vec<f64> = line
            .split(',')
            .map(|field| field.parse().unwrap())
            .collect();
        (row[7] / 100.0 - temperature(xy(row[0], row[1]) / 2.0)).abs()
    };
    lines[1..].iter().map(error).fold(0.0, f64::max)
}

#[test]
fn probes_are_exact_for_a_linear_field_up_to_the_walls() {
    for fill in [Fill::Quadrilaterals, Fill::Triangles, Fill::Mixed] {
        for height in [1.0, 1e-3] {
            let mesh = Rectangle::new(7, 6, fill)
                .sized(1.0, height)
                .jittered(0.2, 1)
                .mesh();
            let linear = |at: Vec3| 1.0 + at.x + 2.0 * at.y / height;
            for end in [xy(1.0, height), xy(1.0, 0.0)] {
                let error = probe_error(mesh.clone(), Vec3::zeros(), end, linear);
                assert!(error < 1e-8, "{fill:?} of height {height}: {error}");
            }
        }
    }
}

#[test]
fn probes_follow_a_mesh_that_is_one_cell_wide() {
    let mesh = Rectangle::new(5, 1, Fill::Quadrilaterals).mesh();
    assert!(probe_error(mesh, xy(0.0, 0.1), xy(1.0, 0.8), |at| 1.0 + at.x) < 1e-12);
}

#[test]
fn probes_are_second_order() {
    let error = |n| {
        let mesh = Rectangle::new(n, n, Fill::Mixed).mesh();
        probe_error(mesh, Vec3::zeros(), xy(1.0, 1.0), |at| {
            1.0 + at.x * (at.x + at.y)
        })
    };
    assert!((error(8) / error(16)).log2() > 1.9);
}

#[test]
fn a_probe_is_empty_outside_the_gas() {
    let mut case = case();
    case.probes.push(Probe {
        name: "inlet".into(),
        from: xy(-0.25, 0.25),
        to: xy(0.25, 0.25),
        points: 2,
    });
    let lines = Written::new(&case, |_| 1.0).lines("probes/inlet.csv");
    assert_eq!(lines[1], format!("-0.5,0.5,0{}", ",".repeat(20)));
    assert!(lines[2].starts_with("0.5,0.5,0,3,20,0,0,100,150,"));
}
