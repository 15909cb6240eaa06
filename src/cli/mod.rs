//! The command line: arguments, progress, messages and exit codes. It uses only the public library.

mod arguments;
mod check;
mod completions;
mod console;
mod example;
mod exit;
mod files;
mod init;
mod mesh;
mod outcome;
mod process;
mod progress;
mod ranks;
mod report;
mod signals;
mod solve;
mod start;
mod sweep;
mod sweep_log;
mod table;
mod template;

use clap::{ArgMatches, Command};
use console::{is_root, note};
use exit::{Exit, Failure};

const EXAMPLES: &str = "\
To see a first flow:
  augks example cylinder
  augks solve cylinder.ron

From your own geometry:
  augks template body > body.geo
  augks init body.geo > body.ron
  augks check body.ron
  augks solve body.ron";

/// Gives a command's name, arguments and help.
type Definition = fn() -> Command;
type Action = fn(&ArgMatches) -> Result<Exit, Failure>;

/// The commands in the order of a typical workflow, which is also their order in the help.
const COMMANDS: [(Definition, Action); 9] = [
    (example::command, example::run),
    (template::command, template::run),
    (mesh::command, mesh::run),
    (init::command, init::run),
    (check::command, check::run),
    (solve::command, solve::run),
    (sweep::command, sweep::run),
    (report::command, report::run),
    (completions::command, |arguments| {
        completions::run(arguments, command())
    }),
];

/// Runs the command that the arguments ask for.
pub fn run() -> Exit {
    ranks::on_each(|| {
        dispatch().unwrap_or_else(|failure| {
            note(format_args!("error: {}", failure.message));
            failure.exit
        })
    })
}

fn command() -> Command {
    Command::new("augks")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(COMMANDS.map(|(definition, _)| definition()))
}

fn dispatch() -> Result<Exit, Failure> {
    ranks::refuse_other_commands(solve::NAME)?;
    match command().try_get_matches() {
        Ok(matches) => {
            let chosen = COMMANDS.iter().find_map(|(definition, action)| {
                Some((action, matches.subcommand_matches(definition().get_name())?))
            });
            let (action, arguments) = chosen.expect("clap requires one of the commands");
            action(arguments)
        }
        // This is also how clap answers --help and --version.
        Err(message) => {
            if is_root() {
                let _ = message.print();
            }
            Ok(if message.use_stderr() {
                Exit::BadInput
            } else {
                Exit::Success
            })
        }
    }
}
