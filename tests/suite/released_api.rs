//! A program written against version 0.1.0 of the library, which must go on compiling and working.
//!
//! It uses every public item of that release, and nothing else. Add to it, but never adapt it to a
//! change in the library. It needs no other file of the tests, so that it also builds in that release.

use augks::{
    Case, CaseError, Divergence, Earlier, Flow, Loads, Mesh, OutputError, Progress, Ranks,
    RanksError, Results, Run, Seed, Stage, Status, Summary, Sweep, SweepError, SweepEvent,
    SweepPoint, SweepStart, Totals, write_report,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::{fs, io};
use tempfile::TempDir;

/// A line of four cells, with a wall at its right end.
const MESH: &str = r#"$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
0 1 "far"
0 2 "wall"
1 3 "gas"
$EndPhysicalNames
$Nodes
5
1 0 0 0
2 0.25 0 0
3 0.5 0 0
4 0.75 0 0
5 1 0 0
$EndNodes
$Elements
6
1 15 2 1 1 1
2 15 2 2 2 5
3 1 2 3 1 1 2
4 1 2 3 1 2 3
5 1 2 3 1 3 4
6 1 2 3 1 4 5
$EndElements
"#;

const CASE: &str = r#"(
    mesh: "line.msh",
    gas: Argon,
    flow: (velocity: [0, 100], temperature: 273, knudsen: 0.5),
    boundaries: {"wall": Wall(temperature: 300), "far": Freestream},
)"#;

/// A new folder with the case and its mesh, and the path of the case.
fn files() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let case = folder.path().join("shear.ron");
    fs::write(folder.path().join("line.msh"), MESH).unwrap();
    fs::write(&case, CASE).unwrap();
    (folder, case)
}

fn go_on(_: &Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// Fails to compile unless each of the types implements the trait before it.
macro_rules! implement {
    ($bound:path: $($kind:ty),+) => {
        const _: () = {
            const fn check<T: $bound>() {}
            $(check::<$kind>();)+
        };
    };
}

trait ThreadSafe: Debug + Send + Sync + Unpin {}
impl<T: Debug + Send + Sync + Unpin> ThreadSafe for T {}

trait PanicSafe: ThreadSafe + UnwindSafe + RefUnwindSafe {}
impl<T: ThreadSafe + UnwindSafe + RefUnwindSafe> PanicSafe for T {}

implement!(ThreadSafe: OutputError);
implement!(PanicSafe: Case, CaseError, Mesh, Ranks, RanksError, Results, Run, Seed);
implement!(PanicSafe: Sweep, SweepError, SweepEvent, SweepPoint, SweepStart);
implement!(PanicSafe: Divergence, Earlier, Flow, Loads, Progress, Stage, Status, Summary, Totals);
implement!(Error: CaseError, OutputError, RanksError, SweepError);
implement!(Copy: Divergence, Earlier, Flow, Loads, Ranks, Stage, Status, Totals);
implement!(Copy: SweepEvent, SweepStart);
implement!(Clone: Progress, Summary);
implement!(Eq: Earlier, Stage, Status);
implement!(Default: Earlier);
implement!(Display: Stage);
implement!(Serialize: Flow, Loads, Status, Summary, Totals);
implement!(DeserializeOwned: Flow, Loads, Status, Summary, Totals);

/// A longer borrow of the case converts to a shorter one.
fn shorten<'short, 'long: 'short>(
    all: (Results<'long>, Run<'long>, Seed<'long>),
) -> (Results<'short>, Run<'short>, Seed<'short>) {
    all
}

#[test]
fn a_case_is_solved_in_memory() {
    let (folder, path) = files();
    let case: Case = Case::load(&path).unwrap();
    let (name, warnings): (&str, &[String]) = (case.name(), case.warnings());
    let (description, end_time): (String, Option<f64>) = (case.describe(), case.end_time());
    assert!(name == "shear" && description.contains("wall") && end_time.is_none());

    let results: Results<'_> = case.solve();
    let summary: &Summary = results.summary();
    let divergence: Option<Divergence> = results.divergence();
    let place: Option<(usize, [f64; 3])> = divergence.map(|at| (at.cell, at.position));
    assert_eq!((summary.status, place), (Status::Converged, None));
    let all_warnings: &Vec<String> = &summary.warnings;
    assert!(all_warnings.starts_with(warnings));

    let (format, axisymmetric): (u32, bool) = (summary.format, summary.axisymmetric);
    let [version, scheme]: [&String; 2] = [&summary.version, &summary.scheme];
    assert!(format == 1 && !axisymmetric && scheme == "augks");
    assert_eq!(version, env!("CARGO_PKG_VERSION"));
    let sizes: [usize; 3] = [summary.dimension, summary.cells, summary.kinetic_cells];
    assert_eq!(sizes, [1, 4, 4]);
    let counts: [usize; 4] = [
        summary.continuum_iterations,
        summary.kinetic_iterations,
        summary.velocities,
        summary.distribution_bytes,
    ];
    assert!(counts.iter().all(|&count| count > 0));
    let [residual, time, seconds]: [f64; 3] = [summary.residual, summary.time, summary.seconds];
    assert!(residual < 1e-5 && time == 0.0 && seconds > 0.0);
    let timings: &Vec<(&'static str, f64)> = &summary.timings;
    assert!(!timings.is_empty());

    let Flow {
        density,
        temperature,
        pressure,
        velocity,
        mach,
        knudsen,
        reynolds,
        ..
    } = summary.flow;
    let (scalars, velocity): ([f64; 6], [f64; 3]) = (
        [density, temperature, pressure, mach, knudsen, reynolds],
        velocity,
    );
    assert!(scalars.iter().all(|&value| value > 0.0));
    assert!((temperature - 273.0).abs() + (velocity[1] - 100.0).abs() < 1e-10);
    let Totals {
        mass,
        momentum,
        energy,
        ..
    } = summary.totals;
    let (mass, momentum, energy): (f64, [f64; 3], f64) = (mass, momentum, energy);
    assert!((mass / density - 1.0).abs() < 0.2 && momentum[1] > 0.0 && energy > 0.0);

    let boundaries: &BTreeMap<String, Loads> = &summary.boundaries;
    let wall: Loads = boundaries["wall"];
    let [force, normal, moment]: [[f64; 3]; 3] = [wall.force, wall.pressure_force, wall.moment];
    assert!(force[1] > 0.0 && normal == [force[0], 0.0, 0.0] && moment[2] > 0.0);
    let [area, heat, peak, mass_flow]: [f64; 4] =
        [wall.area, wall.heat, wall.peak_heat_flux, wall.mass_flow];
    assert!(area == 1.0 && heat == peak && mass_flow.abs() < 1e-5 * density * 100.0);
    let [cd, cl]: [Option<f64>; 2] = [wall.cd, wall.cl];
    assert!(cd > Some(0.0) && cl.is_some());
    let table: Vec<(String, f64)> = summary.tabulate(&wall);
    assert_eq!(table[0], ("Fx [N/m2]".into(), force[0]));

    let out = folder.path().join("out");
    let written: Result<(), OutputError> = results.write(&out, Earlier::default());
    written.unwrap();
    let text = fs::read_to_string(out.join("summary.json")).unwrap();
    let read: Summary = serde_json::from_str(&text).unwrap();
    assert_eq!(read.boundaries["wall"].force, force);
    let report: Result<PathBuf, OutputError> = write_report(&out);
    assert!(report.unwrap().is_file());
}

#[test]
fn an_observer_sees_each_iteration_and_can_stop_the_solve() {
    let (_folder, path) = files();
    let case = Case::load_with(path, &[String::from("flow.knudsen=0.2")]).unwrap();
    let mut seen: Vec<Progress> = Vec::new();
    let results = case.solve_with(|progress: &Progress| {
        seen.push(progress.clone());
        match progress.stage {
            Stage::Continuum => ControlFlow::Continue(()),
            Stage::Kinetic => ControlFlow::Break(()),
            _ => unreachable!("there are two stages"),
        }
    });
    assert_eq!(results.summary().status, Status::Interrupted);
    let last = seen.last().unwrap();
    let counts: [usize; 2] = [last.iteration, last.kinetic_cells];
    let (time, residual, cd): (f64, f64, Option<f64>) = (last.time, last.residual, last.cd);
    assert_eq!(counts, [seen.len(), 4]);
    assert!(time == 0.0 && residual > 0.0 && cd > Some(0.0));
    assert_eq!(last.stage.to_string(), "kinetic");
}

#[test]
fn each_status_has_its_name() {
    for (status, expected) in [
        (Status::Converged, ("converged", true)),
        (Status::NotConverged, ("not_converged", false)),
        (Status::Interrupted, ("interrupted", false)),
        (Status::Diverged, ("diverged", false)),
        (Status::Finished, ("finished", true)),
        (Status::OutOfMemory, ("out_of_memory", false)),
    ] {
        let found: (&'static str, bool) = (status.name(), status.is_complete());
        assert_eq!(found, expected);
    }
}

#[test]
fn a_run_is_interrupted_resumed_and_used_as_a_seed() {
    let (folder, path) = files();
    let (case, out) = (Case::load(path).unwrap(), folder.path().join("out"));
    let run: Run<'_> = Run::prepare(&case, &out, Earlier::Overwrite).unwrap();
    let before: (Option<usize>, Option<&Path>) = (run.resumed_after(), run.earlier_results());
    assert_eq!(before, (None, None));
    let stopped: Result<Results<'_>, OutputError> = run.solve(|_| ControlFlow::Break(()));
    assert_eq!(stopped.unwrap().summary().status, Status::Interrupted);

    let run = Run::resume(&case, &out).unwrap();
    assert_eq!(run.resumed_after(), Some(1));
    let resumed = run.solve(go_on).unwrap();

    let [seed, spare]: [Seed<'_>; 2] = [(); 2].map(|()| Seed::load(&case, &out).unwrap());
    let run = Run::start_from(seed, &out, Earlier::Keep).unwrap();
    let (resumed, run, spare) = shorten((resumed, run, spare));
    let file: &Path = spare.file();
    assert_eq!(file, out.join("checkpoint.bin"));
    assert_eq!(run.earlier_results(), Some(&*out.join("earlier-1")));
    for results in [resumed, run.solve(go_on).unwrap()] {
        assert_eq!(results.summary().status, Status::Converged);
    }
}

/// The name of the variant of `error`, and its path. This names every field, with its type.
fn variant(error: &OutputError) -> (&'static str, &PathBuf) {
    fn has<T>(_: &T) {}
    match error {
        OutputError::System { path, cause, .. } | OutputError::Unreadable { path, cause, .. } => {
            has::<io::Error>(cause);
            ("system", path)
        }
        OutputError::InUse { path, .. } => ("in use", path),
        OutputError::ForeignFile { path, .. } | OutputError::ForeignReport { path, .. } => {
            ("foreign", path)
        }
        OutputError::NoCheckpoint {
            path, was_begun, ..
        } => {
            has::<bool>(was_begun);
            ("no checkpoint", path)
        }
        OutputError::BadCheckpoint { path, cause, .. }
        | OutputError::CheckpointTooLarge { path, cause, .. }
        | OutputError::BadSeed { path, cause, .. } => {
            has::<String>(cause);
            ("unusable", path)
        }
        OutputError::OtherCase {
            path, differences, ..
        } => {
            has::<Vec<String>>(differences);
            ("other case", path)
        }
        OutputError::BadResults {
            path,
            cause,
            remedy,
            ..
        } => {
            has::<String>(cause);
            has::<&'static str>(remedy);
            ("bad results", path)
        }
        _ => unreachable!("no test meets a later kind of error"),
    }
}

#[test]
fn errors_keep_their_variants_and_their_messages() {
    let (folder, path) = files();
    let error: CaseError = Case::load_with(&path, &["gas=Air"]).unwrap_err();
    assert!(!error.is_system() && error.to_string().starts_with("--set: "));

    let (case, out) = (Case::load(&path).unwrap(), folder.path().join("out"));
    let check = |error: OutputError, name: &str| {
        assert_eq!(variant(&error), (name, &out));
        assert!(error.to_string().contains(out.to_str().unwrap()));
    };
    check(Run::resume(&case, &out).unwrap_err(), "no checkpoint");
    check(Seed::load(&case, &out).unwrap_err(), "unusable");
    check(write_report(&out).unwrap_err(), "bad results");
    let _first = Run::prepare(&case, &out, Earlier::Keep).unwrap();
    check(
        Run::prepare(&case, &out, Earlier::Keep).unwrap_err(),
        "in use",
    );
}

#[test]
fn a_mesh_is_described_and_gets_a_first_case() {
    let (folder, path) = files();
    let msh = folder.path().join("line.msh");
    let mesh: Mesh = Mesh::load(&msh).unwrap();
    let warnings: &[String] = mesh.warnings();
    let [description, starter]: [String; 2] = [mesh.describe(), mesh.starter_case()];
    assert!(warnings.is_empty() && description.contains("wall") && starter.contains("\"wall\""));
    let refused: Result<Mesh, CaseError> = Mesh::generate(path, msh);
    assert!(
        refused
            .unwrap_err()
            .to_string()
            .contains("not a Gmsh script")
    );
}

#[test]
fn a_single_process_is_one_rank() {
    let (_folder, path) = files();
    let outcome: Result<Ranks, RanksError> = Ranks::run(Ranks::world);
    let ranks = outcome
        .map_err(|error| -> bool { error.is_first() })
        .unwrap();
    let place: (usize, usize, Option<usize>) = (ranks.rank(), ranks.count(), ranks.threads());
    assert_eq!(place, (0, 1, None));
    let (texts, traffic): (Vec<String>, [u64; 2]) = (ranks.gather("own"), ranks.traffic());
    assert_eq!((texts, traffic), (vec!["own".into()], [0, 0]));
    let compared: Result<(), RanksError> = ranks.compare(&Case::load(path).unwrap());
    compared.unwrap();
}

/// An event in a few words. This names every variant and every field, with its type.
fn describe(event: SweepEvent<'_>) -> Option<String> {
    let label = |point: &SweepPoint| point.settings().join(" ");
    Some(match event {
        SweepEvent::SetAside(folder) => format!("moved to {}", Path::display(folder)),
        SweepEvent::Skipped(point) => format!("skipped {}", label(point)),
        SweepEvent::Started {
            point,
            start,
            end_time,
            ..
        } => {
            assert_eq!(end_time, None::<f64>);
            let start = match start {
                SweepStart::Afresh => "afresh".into(),
                SweepStart::From(neighbour) => format!("from {}", label(neighbour)),
                SweepStart::Resumed => "resumed".into(),
                SweepStart::Again(status) => format!("again after {}", Status::name(status)),
                _ => unreachable!("there are four ways to start"),
            };
            format!("{} {start}", label(point))
        }
        SweepEvent::Progress(&Progress { iteration, .. }) => {
            assert!(iteration > 0);
            return None;
        }
        SweepEvent::Ended(point) => format!("ended {}", label(point)),
        _ => return None,
    })
}

#[test]
fn a_sweep_solves_each_point_once() {
    let (folder, path) = files();
    let refused: Result<Sweep, SweepError> = Sweep::plan(&path, &[], &[]);
    assert!(refused.unwrap_err().to_string().starts_with("--vary: "));

    let mut sweep = Sweep::plan(&path, &["flow.knudsen=1,2"], &["scheme=Ugks"]).unwrap();
    let (out, mut events) = (folder.path().join("sweep"), Vec::new());
    for _ in 0..2 {
        let outcome: Result<(), OutputError> = sweep.run(&out, |event| {
            events.extend(describe(event));
            ControlFlow::Continue(())
        });
        outcome.unwrap();
    }
    let expected = [
        "flow.knudsen=1 afresh",
        "ended flow.knudsen=1",
        "flow.knudsen=2 from flow.knudsen=1",
        "ended flow.knudsen=2",
        "skipped flow.knudsen=1",
        "skipped flow.knudsen=2",
    ];
    assert_eq!(events, expected);

    let (name, points): (&str, &[SweepPoint]) = (sweep.name(), sweep.points());
    assert_eq!((name, points.len()), ("shear", 2));
    let (settings, own_folder): (&[String], PathBuf) =
        (points[1].settings(), points[1].folder(&out));
    assert_eq!(own_folder, out.join(&settings[0]));
    let summary: Option<&Summary> = points[1].summary();
    let coefficients: Option<[f64; 2]> = points[1].coefficients();
    assert_eq!(
        coefficients.map(|[cd, _]| cd),
        summary.unwrap().boundaries["wall"].cd
    );
    let problems: (Option<Divergence>, Option<&str>) =
        (points[1].divergence(), points[1].failure());
    assert!(matches!(problems, (None, None)));
}
