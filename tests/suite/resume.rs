//! A run that is interrupted and resumed gives the result of an uninterrupted one.

use crate::flows::Flow;
use crate::reruns::{
    COARSE_LATTICE, assert_same_loads, assert_whole_history, channel, iterations, tube,
};
use crate::shape_checks::{revolved_sphere, stream};
use crate::solids::{Solid, round_a_sphere};
use crate::support::{Fill, Sandbox, number, tiny_plate};
use augks::{Case, Earlier, Run, Status};
use std::fs;
use std::ops::ControlFlow;

/// Starts or resumes `case` in `out`, and interrupts it after the iteration `last`.
fn run_until(sandbox: &Sandbox, case: &Case, is_first: bool, last: usize) {
    assert_eq!(
        try_until(sandbox, case, is_first, last),
        Status::Interrupted
    );
}

/// Like [`run_until`], for a run that may end before that iteration.
fn try_until(sandbox: &Sandbox, case: &Case, is_first: bool, last: usize) -> Status {
    let run = match is_first {
        true => Run::prepare(case, sandbox.path("out"), Earlier::Overwrite),
        false => Run::resume(case, sandbox.path("out")),
    };
    let results = run
        .unwrap()
        .solve(|progress| match progress.iteration < last {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        });
    results.unwrap().summary().status
}

fn options<'a>(settings: &[&'a str], more: &[&'a str]) -> Vec<&'a str> {
    let settings = settings.iter().flat_map(|&setting| ["--set", setting]);
    settings.chain(more.iter().copied()).collect()
}

/// Interrupts a run early and late in each stage, and lets the command end it on one thread.
#[track_caller]
fn assert_resumes(sandbox: &Sandbox, settings: &[&str]) {
    let unbroken = sandbox.solve("case.ron", &options(settings, &["--overwrite"]));
    let (all, start) = (
        iterations(&unbroken),
        number(&unbroken, "/continuum_iterations") as usize,
    );
    let mut breaks = vec![
        2,
        start - start.min(2),
        start,
        start + 2,
        (start + all) / 2,
        all - 2,
    ];
    breaks.retain(|last| (1..all).contains(last));
    breaks.sort();
    breaks.dedup();
    let case = Case::load_with(sandbox.path("case.ron"), settings).unwrap();
    for (count, last) in breaks.into_iter().enumerate() {
        // A resumed run begins its Anderson mixing anew, and may then converge a little sooner.
        let status = try_until(sandbox, &case, count == 0, last);
        assert!(status == Status::Interrupted || status == Status::Converged && last + 2 >= all);
    }
    let resumed = sandbox.solve(
        "case.ron",
        &options(settings, &["--resume", "--threads", "1"]),
    );
    assert_same_loads(&resumed, &unbroken, 1e-4);
    assert_eq!(resumed["velocities"], unbroken["velocities"]);
    assert!(iterations(&resumed) <= all + 2 + all / 5, "{resumed:#}");
    assert_whole_history(sandbox);
    assert!(!sandbox.path("out/earlier-1").exists());
}

#[test]
fn a_steady_plane_flow_in_each_scheme() {
    let flow = Flow::half_cylinder(14, 14, Fill::Mixed);
    for settings in [
        &["scheme=Gks"][..],
        &["flow.knudsen=0.003"],
        &["scheme=Ugks", "flow.knudsen=0.3", "gas=Nitrogen"],
    ] {
        assert_resumes(&flow.sandbox, settings);
    }
}

#[test]
fn boundaries_that_depend_on_the_incident_molecules() {
    assert_resumes(&channel(), &[]);
}

/// The list of kinds comes from the command's own message, so a new kind fails here until it has an entry.
#[test]
fn every_kind_of_boundary_in_continuum_and_kinetic_cells() {
    let sandbox = Sandbox::new();
    fs::copy(
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/channel.msh"),
        sandbox.path("channel.msh"),
    )
    .unwrap();
    fs::write(sandbox.path("case.ron"), r#"(
        mesh: "channel.msh",
        gas: Argon,
        flow: (mach: 2, temperature: 273, pressure: 0.1),
        boundaries: {
            "inlet": Freestream, "outlet": Outflow, "paroi chauffée, bas": Wall(temperature: 400), "7": Symmetry,
        },
    )"#).unwrap();
    let refusal = Case::load_with(sandbox.path("case.ron"), &["boundaries.outlet=Unknown"])
        .unwrap_err()
        .to_string();
    let kinds = refusal
        .split_once("the choices are")
        .unwrap()
        .1
        .split('`')
        .skip(1)
        .step_by(2);
    for kind in kinds {
        let settings: &[&str] = match kind {
            "Wall" => &["boundaries.7=Wall(temperature: 300, accommodation: 0.6)"],
            "Freestream" => &["boundaries.7=Freestream"],
            "Inflow" => &["boundaries.inlet=Inflow(mach: 1.5, temperature: 300, pressure: 0.2)"],
            "Pressure" => &["boundaries.outlet=Pressure(pressure: 0.1, temperature: 273)"],
            "Outflow" => &["boundaries.outlet=Outflow"],
            "Vacuum" => &["boundaries.outlet=Vacuum"],
            "Symmetry" => &["boundaries.7=Symmetry"],
            "Axis" => &[
                "axisymmetric=true",
                "boundaries.paroi chauffée, bas=Axis",
                "boundaries.7=Inflow(mach: 1.5, temperature: 300, pressure: 0.2)",
            ],
            "Periodic" => &[
                "boundaries.inlet=Periodic(partner: \"outlet\")",
                "boundaries.outlet=None",
                "boundaries.7=Wall(temperature: 300, velocity: [100])",
            ],
            kind => panic!("add a flow with a `{kind}` boundary"),
        };
        for scheme in ["scheme=Gks", "scheme=Ugks"] {
            println!("{kind} with {scheme}");
            assert_resumes(&sandbox, &[settings, &[scheme]].concat());
        }
    }
}

#[test]
fn a_transient_whose_regions_are_swapped_is_another_case() {
    let sandbox = Sandbox::new();
    let sod = concat!(env!("CARGO_MANIFEST_DIR"), "/cases/sod.ron");
    let with_regions = |left: &str, right: &str| {
        let initial = format!("initial={{\"driver\": ({left}), \"driven\": ({right})}}");
        Case::load_with(sod, &["scheme=Gks", &initial]).unwrap()
    };
    let (dense, thin) = ("density: 1, pressure: 1", "density: 0.125, pressure: 0.1");
    run_until(&sandbox, &with_regions(dense, thin), true, 3);
    let refusal = Run::resume(&with_regions(thin, dense), sandbox.path("out"))
        .unwrap_err()
        .to_string();
    assert!(refusal.contains("initial gives the gas at"), "{refusal}");
    run_until(&sandbox, &with_regions(dense, thin), false, 6);
}

#[test]
fn axisymmetric_and_solid_flows() {
    let section = revolved_sphere(8, 8, Fill::Quadrilaterals).sandbox;
    assert_resumes(&section, &["velocities.refinement=0.7"]);
    assert_resumes(
        &section,
        &["velocities.refinement=0.7", "run.end_time=3e-4"],
    );
    let solid = Sandbox::with_case(&stream(""), &round_a_sphere(2, 4, Solid::Hexahedra));
    assert_resumes(&solid, &["velocities.refinement=0.7"]);
}

/// Only a large distribution is rounded.
#[test]
fn a_rounded_checkpoint_is_small_and_gives_the_same_loads() {
    let sandbox = revolved_sphere(24, 18, Fill::Quadrilaterals).sandbox;
    let finer = "velocities=Auto(refinement: 1.3)";
    let unbroken = sandbox.solve("case.ron", &["--scheme", "ugks", "--set", finer]);
    let bytes = sandbox.path("out/checkpoint.bin").metadata().unwrap().len() as f64;
    let in_single_precision = 8.0 * number(&unbroken, "/cells") * number(&unbroken, "/velocities");
    assert!(
        bytes < 0.4 * in_single_precision,
        "{bytes} of {in_single_precision}"
    );
    let case = Case::load_with(sandbox.path("case.ron"), &["scheme=Ugks", finer]).unwrap();
    run_until(&sandbox, &case, true, iterations(&unbroken) - 5);
    let resumed = sandbox.solve(
        "case.ron",
        &["--scheme", "ugks", "--set", finer, "--resume"],
    );
    for load in ["/boundaries/body/force/0", "/boundaries/body/heat"] {
        let change = number(&resumed, load) / number(&unbroken, load) - 1.0;
        assert!(change.abs() <= 2e-6, "{load} is off by {change:.2e}");
    }
    // The stream carries a hundred times the body's heat through the far field, so in single precision the net heat
    // there varies by 1e-5 from one iteration to the next, with or without a checkpoint.
    assert_same_loads(&resumed, &unbroken, 1e-4);
    assert!(iterations(&resumed) <= iterations(&unbroken) + 2 + iterations(&unbroken) / 5);
}

#[test]
fn a_transient_in_each_scheme() {
    for setting in ["scheme=Gks", "scheme=Ugks", "scheme=Augks", "gas=Nitrogen"] {
        assert_resumes(&tube(), &[setting]);
    }
}

#[test]
fn the_boltzmann_operator() {
    for run in ["run.end_time=5e-4", "run=Steady"] {
        assert_resumes(&tube(), &["collision=Boltzmann", COARSE_LATTICE, run]);
    }
}

#[test]
fn a_run_goes_on_past_its_iteration_limit_and_its_tolerance() {
    let sandbox = Flow::half_cylinder(14, 14, Fill::Quadrilaterals).sandbox;
    for scheme in ["scheme=Gks", "scheme=Augks"] {
        let unbroken = sandbox.solve("case.ron", &["--set", scheme, "--overwrite"]);
        let solve = |setting, how| {
            let options = options(&[scheme, setting], &[how]);
            sandbox.run(&[&["solve", "case.ron", "--out", "out"], &options[..]].concat())
        };
        solve("run.max_iterations=4", "--overwrite")
            .exits(3)
            .says("--resume");
        let stopped = sandbox.summary("out");
        solve("run.max_iterations=4", "--resume").exits(3);
        assert_same_loads(&sandbox.summary("out"), &stopped, 0.0);

        solve("run.tolerance=1e-3", "--resume")
            .exits(0)
            .says("Resuming after iteration");
        let loose = sandbox.summary("out");
        solve("run.tolerance=1e-3", "--resume").exits(0);
        assert_eq!(iterations(&sandbox.summary("out")), iterations(&loose));
        solve("run.tolerance=1e-6", "--resume").exits(0);
        assert_same_loads(&sandbox.summary("out"), &unbroken, 1e-4);
        assert_whole_history(&sandbox);
    }
}

#[test]
fn a_transient_goes_on_to_a_later_end_and_not_to_an_earlier() {
    let sandbox = tube();
    let set = "velocities=GaussHermite(points: [28])";
    let unbroken = sandbox.solve("case.ron", &["--set", set]);
    let index = sandbox.read("out/flow.pvd");
    sandbox.solve(
        "case.ron",
        &options(&[set, "run.end_time=1e-3"], &["--overwrite"]),
    );
    let resumed = sandbox.solve("case.ron", &options(&[set], &["--resume"]));
    assert_same_loads(&resumed, &unbroken, 1e-9);
    assert_eq!(sandbox.read("out/flow.pvd"), index);
    assert_whole_history(&sandbox);

    let earlier = options(&[set, "run.end_time=1e-3"], &["--resume"]);
    let outcome = sandbox.run(&[&["solve", "case.ron", "--out", "out"], &earlier[..]].concat());
    outcome.exits(2).says("past this run.end_time");
}

/// The old end is no time of output, and the velocity set is fitted to the end.
#[test]
fn a_transient_that_is_extended_ends_as_an_unbroken_one() {
    for setting in ["flow.knudsen=0.02", "flow.knudsen=30", "scheme=Gks"] {
        let sandbox = tube();
        let unbroken = sandbox.solve("case.ron", &options(&[setting], &[]));
        sandbox.solve(
            "case.ron",
            &options(&[setting, "run.end_time=7e-4"], &["--overwrite"]),
        );
        let resumed = sandbox.solve("case.ron", &options(&[setting], &["--resume"]));
        assert_same_loads(&resumed, &unbroken, 1e-12);
        assert_whole_history(&sandbox);
        // The snapshot at the old end is kept.
        assert_eq!(sandbox.list("out/flow").len(), 6);
    }
}

/// Imitates what `kill -9` leaves: files that are ahead of the checkpoint, half a row, and half a
/// file.
#[test]
fn the_history_and_the_series_are_cut_back_to_the_checkpoint() {
    let sandbox = tube();
    let unbroken = sandbox.solve("case.ron", &[]);
    let (all, index) = (iterations(&unbroken), sandbox.read("out/flow.pvd"));
    let case = Case::load(sandbox.path("case.ron")).unwrap();
    run_until(&sandbox, &case, true, all / 3);
    let checkpoint = fs::read(sandbox.path("out/checkpoint.bin")).unwrap();
    run_until(&sandbox, &case, false, all - 1);
    fs::write(sandbox.path("out/checkpoint.bin"), checkpoint).unwrap();
    fs::remove_file(sandbox.path("out/summary.json")).unwrap();
    sandbox.write("out/history.csv", &(sandbox.read("out/history.csv") + "1"));
    sandbox.write("out/.augks-partial", "AUGKS");

    run_until(&sandbox, &case, false, all / 3 + 1);
    assert_eq!(sandbox.list("out/flow"), ["flow_0000.vtu", "flow_0001.vtu"]);
    assert_eq!(sandbox.read("out/flow.pvd").matches("<DataSet").count(), 2);
    assert_same_loads(&sandbox.solve("case.ron", &["--resume"]), &unbroken, 1e-9);
    assert_eq!(sandbox.read("out/flow.pvd"), index);
    assert_eq!(sandbox.list("out/flow").len(), 5);
    assert_whole_history(&sandbox);
    assert!(!sandbox.path("out/.augks-partial").exists());
}

#[test]
fn a_resume_does_not_depend_on_the_order_of_the_cells() {
    let sandbox = tiny_plate(Fill::Mixed);
    let unbroken = sandbox.solve("case.ron", &[]);
    let case = Case::load(sandbox.path("case.ron")).unwrap();
    run_until(&sandbox, &case, true, iterations(&unbroken) - 3);
    let places = |sandbox: &Sandbox| crate::cells::Cells::last(sandbox).x();
    let before = places(&sandbox);

    let mesh = sandbox.read("mesh.msh");
    let mut lines: Vec<&str> = mesh.lines().collect();
    let (first, end) = (
        lines.iter().position(|&line| line == "$Elements").unwrap() + 2,
        lines.len() - 1,
    );
    lines[first..end].reverse();
    sandbox.write("mesh.msh", &(lines.join("\n") + "\n"));
    let resumed = sandbox.solve("case.ron", &["--resume"]);
    assert_ne!(places(&sandbox), before);
    assert_same_loads(&resumed, &unbroken, 1e-4);
    assert!(iterations(&resumed) <= iterations(&unbroken) + 1);
}

/// These files were written by the first release that had checkpoints, and must open in every later one.
#[test]
fn the_kept_checkpoints_resume() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/checkpoint");
    for name in ["continuum", "plane", "revolved", "boltzmann"] {
        let (sandbox, case) = (Sandbox::new(), format!("{folder}/{name}.ron"));
        fs::create_dir(sandbox.path("out")).unwrap();
        fs::copy(
            format!("{folder}/{name}.bin"),
            sandbox.path("out/checkpoint.bin"),
        )
        .unwrap();
        let resumed = sandbox.solve(&case, &["--resume"]);
        assert!(sandbox.table("out/history.csv").numbers("iteration")[0] > 1.0);
        assert_same_loads(&resumed, &sandbox.solve(&case, &[]), 2e-3);
    }
}
