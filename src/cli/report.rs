//! `augks report`: from a folder of results to one page.

use super::arguments::{path, path_argument};
use super::console::show;
use super::exit::{Exit, Failure};
use super::signals::Stop;
use clap::{ArgMatches, Command};

pub const NAME: &str = "report";

const EXAMPLES: &str = "\
The page has the loads, the warnings, the inputs, the convergence, the loads along each wall and
pictures of the flow. It is one file, and needs no network.

Example:
  augks solve cases/cylinder.ron
  augks report results/cylinder

Exit codes:
  0 written, 1 system error, 2 the results are missing or damaged, or a report.html of yours is there";

pub fn command() -> Command {
    Command::new(NAME)
        .about("Write DIR/report.html, a page of the results in DIR")
        .after_help(EXAMPLES)
        .arg(path_argument("DIR", "A folder of results"))
}

pub fn run(arguments: &ArgMatches) -> Result<Exit, Failure> {
    // A report takes seconds at the most, so signals are ignored and no partial file is left.
    let _ = Stop::on_signals()?.verdict(true);
    let file = augks::write_report(path(arguments, "DIR"))?;
    show(format!("{}\n", file.display()))
}
