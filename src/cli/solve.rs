//! `augks solve`: from a case file to a folder of results.

use super::console::{is_root, note, show, warn};
use super::exit::{Exit, Failure};
use super::outcome::exit_and_message;
use super::process::start_threads;
use super::progress::ProgressLine;
use super::ranks::{self, agree};
use super::signals::Stop;
use super::start::StartOptions;
use super::table::{loads_table, timings_table};
use augks::{Case, Earlier, Ranks};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use std::path::{Path, PathBuf};

pub const NAME: &str = "solve";

const EXAMPLES: &str = "\
Examples:
  augks solve cases/cylinder.ron
  augks solve cases/cylinder.ron --set flow.knudsen=0.1 --out results/rarefied
  augks solve cases/cylinder.ron --resume
  mpirun -n 4 augks solve cases/sphere.ron    (in a build with the feature mpi)
  augks solve cases/cylinder.ron --set flow.mach=6 --start-from results/cylinder --out results/m6

Exit codes:
  0 converged or reached end_time, 1 system error, 2 bad input, 3 not converged, 4 diverged,
  130 interrupted";

pub fn command() -> Command {
    let option = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help)
    };
    let flag = |name: &'static str, help: &'static str| {
        Arg::new(name)
            .long(name)
            .action(ArgAction::SetTrue)
            .help(help)
    };
    Command::new(NAME)
        .about("Solve a case and write its results")
        .after_help(EXAMPLES)
        .args([
            Arg::new("case")
                .value_name("CASE")
                .help("The case file")
                .required(true)
                .value_parser(value_parser!(PathBuf)),
            option(
                "out",
                "DIR",
                "The output folder [default: results/<case name>]",
            )
            .value_parser(value_parser!(PathBuf)),
            option("scheme", "SCHEME", "Replace the case's scheme")
                .value_parser(["augks", "ugks", "gks", "freemolecular"])
                .ignore_case(true),
            option(
                "threads",
                "N",
                "The number of threads [default: one for each core]",
            )
            .value_parser(value_parser!(u16).range(1..=4096)),
            option(
                "set",
                "KEY=VALUE",
                "Replace a value of the case, such as flow.knudsen=0.1",
            )
            .action(ArgAction::Append),
            flag("resume", "Go on from the checkpoint in the output folder"),
            option(
                "start-from",
                "DIR",
                "Start from the flow in another folder of results, on any mesh",
            )
            .value_parser(value_parser!(PathBuf)),
            flag(
                "overwrite",
                "Delete earlier results in the folder, instead of moving them aside",
            ),
            flag(
                "no-checkpoint",
                "Write no checkpoint, so that the run cannot be resumed",
            ),
            flag(
                "quiet",
                "Show no progress, only warnings, errors and the loads",
            ),
            flag("timings", "Show the time that each phase of the solve took"),
        ])
}

pub fn run(arguments: &ArgMatches) -> Result<Exit, Failure> {
    let quiet = arguments.get_flag("quiet");
    let earlier = if arguments.get_flag("overwrite") {
        Earlier::Overwrite
    } else {
        Earlier::Keep
    };
    agree(start_threads(arguments.get_one("threads").copied()))?;

    let path: &PathBuf = arguments.get_one("case").expect("clap requires CASE");
    let case = agree(Case::load_with(path, &overrides(arguments)))?;
    Ranks::world().compare(&case)?;
    warn(case.warnings());
    let default_folder = Path::new("results").join(case.name());
    let folder = arguments.get_one("out").unwrap_or(&default_folder);

    let stop = agree(Stop::on_signals())?;
    let start = StartOptions {
        resume: arguments.get_flag("resume"),
        seed: arguments.get_one("start-from"),
        earlier,
        quiet,
    };
    let has_checkpoints = !arguments.get_flag("no-checkpoint");
    let run = start.run(&case, folder)?.with_checkpoints(has_checkpoints);
    let run = run.on_checkpoint_failure(|warning| warn(&[warning.into()]));
    let mut progress_line = ProgressLine::start(case.end_time());
    let outcome = run.solve(|progress| {
        if !quiet && is_root() {
            progress_line.update(progress);
        }
        stop.verdict(true)
    });
    let _ = stop.verdict(true);
    progress_line.finish();
    let results = agree(outcome)?;

    warn(&results.summary().warnings[case.warnings().len()..]);
    for text in results.notes().iter().filter(|_| !quiet) {
        note(format!("note: {text}"));
    }
    if arguments.get_flag("timings") {
        note(timings_table(results.summary()));
        ranks::show_traffic();
    }
    agree(show(loads_table(results.summary())))?;
    let (exit, message) = exit_and_message(&results, case.end_time(), folder);
    if !quiet || exit != Exit::Success {
        note(message);
    }
    Ok(exit)
}

/// Every `--set`, followed by `--scheme` as one more, so that `--scheme` takes precedence.
fn overrides(arguments: &ArgMatches) -> Vec<String> {
    let scheme = arguments.get_one::<String>("scheme").map(|name| {
        let (initial, rest) = name.split_at(1);
        let rest = rest.to_lowercase().replace("molecular", "Molecular");
        format!("scheme={}{rest}", initial.to_uppercase())
    });
    arguments
        .get_many("set")
        .into_iter()
        .flatten()
        .cloned()
        .chain(scheme)
        .collect()
}
