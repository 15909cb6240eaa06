//! The results of a transient run on a 1-D mesh.

use super::*;
use crate::mesh::samples::line;

/// A run to 0.9 s, in units of 0.2 s, with a wall at its left end.
fn tube() -> Case {
    let mut case = case_on(line(&[0.0, 0.5, 1.5, 2.0]));
    case.problem.boundaries = case.problem.boundaries.split_off(2);
    case.problem.goal = solver::Goal::Transient(solver::Transient {
        end_time: 4.5,
        cfl: 0.5,
        write_every: Some(1.5),
    });
    case
}

/// Writes the first snapshots of [`tube`], in which the temperature is 1 more than the time.
fn write_snapshots(written: &Written, snapshots: u8) -> Result<(), OutputError> {
    let case = tube();
    let folder = open_run_folder(&case, written.0.path(), Earlier::Keep)?;
    let mut series = Series::new(&folder, &case);
    (0..snapshots).try_for_each(|number| {
        let time = 1.5 * f64::from(number);
        series.add(time, &solution(&case, |_| 1.0 + time).cells)
    })
}

#[test]
fn totals_and_loads_of_a_line_are_per_unit_area() {
    let written = Written::new(&tube(), |_| 1.0);
    let (summary, close) = (written.summary(), |x: &Value, y: f64| {
        (x.as_f64().unwrap() / y - 1.0).abs() < 1e-14
    });
    // The tube is 4 m long.
    assert!(close(&summary["totals"]["mass"], 12.0));
    assert_eq!(summary["boundaries"]["left"]["area"], 1.0);
    assert_eq!(
        summary["boundaries"]["left"]["force"],
        json!([75.0, -450.0, 0.0])
    );
    assert_eq!(written.cell_data(SURFACE_VTU, "area"), Some(vec![1.0]));
    assert_eq!(written.cell_data(FLOW_VTU, "density"), Some(vec![3.0; 3]));
}

#[test]
fn probes_of_a_line_are_exact_for_a_linear_field() {
    let mesh = line(&[0.0, 0.1, 0.4, 0.5, 1.0]);
    assert!(probe_error(mesh, xy(1.0, 0.0), Vec3::zeros(), |at| 1.0 + at.x) < 1e-12);
}

#[test]
fn the_index_lists_each_snapshot_at_its_round_time() {
    let written = Written(TempDir::new().unwrap());
    write_snapshots(&written, 4).unwrap();
    let index = written.lines("flow.pvd");
    assert_eq!(index.len(), 5 + 4);
    for (number, time) in ["0", "0.3", "0.6", "0.9"].into_iter().enumerate() {
        let name = format!("flow/flow_000{number}.vtu");
        let entry = format!(r#"<DataSet timestep="{time}" file="{name}"/>"#);
        assert_eq!(index[3 + number].trim(), entry);
        let temperature = 100.0 + 150.0 * number as f64;
        assert_eq!(
            written.cell_data(&name, "temperature"),
            Some(vec![temperature; 3])
        );
    }
}

#[test]
fn an_earlier_series_is_set_aside_whole_and_other_files_stay() {
    let written = Written(TempDir::new().unwrap());
    let path = |name: &str| written.0.path().join(name);
    write_snapshots(&written, 4).unwrap();
    fs::write(path("flow/notes.txt"), "mine").unwrap();
    write_snapshots(&written, 1).unwrap();
    assert!(path("earlier-1/flow/flow_0003.vtu").exists() && path("earlier-1/flow.pvd").exists());
    assert!(path("flow/notes.txt").exists() && !path("flow/flow_0001.vtu").exists());
}

#[test]
fn a_foreign_snapshot_is_refused_before_the_run() {
    let written = Written(TempDir::new().unwrap());
    fs::create_dir(written.0.path().join("flow")).unwrap();
    fs::write(written.0.path().join("flow/flow_0003.vtu"), "mine").unwrap();
    assert!(matches!(
        write_snapshots(&written, 0),
        Err(OutputError::ForeignFile { .. })
    ));
}

#[test]
fn rows_that_were_held_back_all_reach_the_history() {
    let (case, written) = (tube(), Written(TempDir::new().unwrap()));
    let folder = open_folder(&case, written.0.path(), Earlier::Keep).unwrap();
    let mut history = History::create(&folder, &case).unwrap();
    let fluxes = solution(&case, |_| 1.0).boundary_fluxes;
    for iteration in 1..=3 {
        let report = solver::Progress {
            iteration,
            stage: solver::Stage::Kinetic,
            time: 1.5 * iteration as f64,
            residual: 2.0,
            kinetic_cells: 1,
            states: &[],
            boundary_fluxes: &fluxes,
        };
        history.record(&Progress::new(&case, &report)).unwrap();
    }
    history.flush().unwrap();
    let lines = written.lines(HISTORY_CSV);
    assert_eq!(lines.len(), 1 + 3);
    assert!(lines[3].starts_with("3,kinetic,0.9,2,1,"));
}
