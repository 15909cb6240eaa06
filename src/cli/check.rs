//! `augks check`: what a case means, before it is solved.

use super::arguments::{path, path_argument};
use super::console::{show, warn};
use super::exit::{Exit, Failure};
use augks::Case;
use clap::{Arg, ArgAction, ArgMatches, Command};

pub const NAME: &str = "check";

const EXAMPLES: &str = "\
Examples:
  augks check cylinder.ron
  augks check cylinder.ron --set flow.knudsen=0.001";

pub fn command() -> Command {
    Command::new(NAME)
        .about("Check a case, and show its mesh quality, flow numbers and memory")
        .after_help(EXAMPLES)
        .arg(path_argument("CASE", "The case file"))
        .arg(
            Arg::new("set")
                .long("set")
                .value_name("KEY=VALUE")
                .help("Replace a value of the case, as `solve` does")
                .action(ArgAction::Append),
        )
}

pub fn run(arguments: &ArgMatches) -> Result<Exit, Failure> {
    let overrides: Vec<&String> = arguments.get_many("set").unwrap_or_default().collect();
    let case = Case::load_with(path(arguments, "CASE"), &overrides)?;
    warn(case.warnings());
    show(case.describe())
}
