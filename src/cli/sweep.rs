//! `augks sweep`: from a case file and lists of values to a table and its plot.

use super::console::{note, show};
use super::exit::{Exit, Failure};
use super::process::start_threads;
use super::signals::Stop;
use super::sweep_log::SweepLog;
use super::table::{aligned, coefficient, row};
use augks::{Status, Sweep, SweepEvent, SweepPoint};
use clap::{Arg, ArgAction, ArgMatches, Command};
use std::path::{Path, PathBuf};

pub const NAME: &str = "sweep";

const EXAMPLES: &str = "\
Each point gets a folder of results, and starts from its nearest finished neighbour. sweep.csv and
sweep.svg have the loads of all. Run the same command again to go on: finished points are skipped.

Examples:
  augks sweep cases/cylinder.ron --vary flow.knudsen=0.01,0.1,1,10
  augks sweep cases/aerofoil.ron --vary flow.angle_of_attack=0,10,20 --vary flow.mach=2,3
  augks sweep cases/cavity.ron --vary 'boundaries.lid.velocity=[0.1, 0],[0.2, 0]' --out results/lid

Exit codes:
  0 every point has its answer, 1 system error, 2 bad input, 3 a point did not converge,
  4 a point diverged, 130 interrupted";

pub fn command() -> Command {
    // These options are shared with `solve`, and mean the same.
    let solve = super::solve::command();
    let shared = ["case", "out", "set", "threads", "no-checkpoint", "quiet"];
    let shared = solve
        .get_arguments()
        .filter(|argument| shared.contains(&argument.get_id().as_str()));
    Command::new(NAME)
        .about("Solve a case for each of some values, and tabulate and plot its loads")
        .after_help(EXAMPLES)
        .arg(
            Arg::new("vary")
                .long("vary")
                .value_name("KEY=V1,V2,...")
                .action(ArgAction::Append)
                .help("A key of the case, and its values. Repeat it for a grid")
                .required(true),
        )
        .args(shared)
}

pub fn run(arguments: &ArgMatches) -> Result<Exit, Failure> {
    let texts = |name| -> Vec<&str> {
        arguments
            .get_many::<String>(name)
            .into_iter()
            .flatten()
            .map(String::as_str)
            .collect()
    };
    start_threads(arguments.get_one("threads").copied())?;
    let case: &PathBuf = arguments.get_one("case").expect("clap requires CASE");
    let mut sweep = Sweep::plan(case, &texts("vary"), &texts("set"))?
        .with_checkpoints(!arguments.get_flag("no-checkpoint"));
    let default_folder = Path::new("results").join(sweep.name());
    let folder = arguments.get_one("out").unwrap_or(&default_folder);

    let (stop, quiet) = (Stop::on_signals()?, arguments.get_flag("quiet"));
    let mut log = SweepLog::new(folder, sweep.points().len(), quiet);
    sweep.run(folder, |event| {
        let is_under_way = !matches!(event, SweepEvent::Started { .. });
        log.report(event);
        stop.verdict(is_under_way)
    })?;
    show(table(sweep.points()))?;
    let (exit, message) = exit_and_message(sweep.points(), stop.is_asked(), folder);
    if !quiet || exit != Exit::Success {
        note(message);
    }
    Ok(exit)
}

/// A line of headings, then a line for each point.
fn table(points: &[SweepPoint]) -> String {
    let has_coefficients = points.iter().any(|point| point.coefficients().is_some());
    let shown = |entries: [String; 4]| entries[..if has_coefficients { 4 } else { 2 }].to_vec();
    let line = |point: &SweepPoint| {
        let (status, iterations) = match point.summary() {
            Some(summary) => (
                summary.status.name(),
                (summary.continuum_iterations + summary.kinetic_iterations).to_string(),
            ),
            None => (point.failure().map_or("pending", |_| "failed"), "-".into()),
        };
        let [cd, cl] =
            [0, 1].map(|which| coefficient(point.coefficients().map(|both| both[which])));
        row(
            &point.settings().join(" "),
            shown([status.into(), iterations, cd, cl]),
        )
    };
    let headings = row(
        "point",
        shown(["status", "iterations", "cd", "cl"].map(String::from)),
    );
    aligned(
        &[headings]
            .into_iter()
            .chain(points.iter().map(line))
            .collect::<Vec<_>>(),
    )
}

/// The exit code for the most serious outcome of any point, and the final message.
fn exit_and_message(points: &[SweepPoint], was_stopped: bool, folder: &Path) -> (Exit, String) {
    let statuses: Vec<_> = points
        .iter()
        .map(|point| point.summary().map(|summary| summary.status))
        .collect();
    let complete = statuses
        .iter()
        .flatten()
        .filter(|status| status.is_complete())
        .count();
    let (all, files) = (
        points.len(),
        ["sweep.csv", "sweep.svg"].map(|name| folder.join(name)),
    );
    let count = format!(
        "{complete} of {all} points have their answer. The table is {}, and its plot is {}",
        files[0].display(),
        files[1].display()
    );
    if complete == all {
        (Exit::Success, count)
    } else if was_stopped {
        (
            Exit::Interrupted,
            format!("Interrupted: {count}. To go on, run the same command again"),
        )
    } else if statuses.contains(&None) || statuses.contains(&Some(Status::OutOfMemory)) {
        (
            Exit::System,
            format!("error: only {count}. Mend the errors above, and run the same command again"),
        )
    } else if statuses.contains(&Some(Status::Diverged)) {
        (
            Exit::Diverged,
            format!(
                "error: only {count}. `augks report` on the folder of a point shows its last valid state"
            ),
        )
    } else {
        (
            Exit::NotConverged,
            format!(
                "warning: only {count}. To go on, run it again with a higher run.max_iterations"
            ),
        )
    }
}
