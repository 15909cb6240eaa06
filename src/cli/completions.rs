//! `augks completions`: a script that teaches a shell the commands and their options.

use super::console::show;
use super::exit::{Exit, Failure};
use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;

pub const NAME: &str = "completions";

const EXAMPLES: &str = "\
Examples:
  source <(augks completions bash)
  augks completions fish > ~/.config/fish/completions/augks.fish";

pub fn command() -> Command {
    let shell = Arg::new("SHELL").help("The shell").required(true);
    Command::new(NAME)
        .about("Print the script of tab completions for a shell")
        .after_help(EXAMPLES)
        .arg(shell.value_parser(value_parser!(Shell)))
}

/// Prints the completions of `root`, which is the whole `augks` command.
pub fn run(arguments: &ArgMatches, mut root: Command) -> Result<Exit, Failure> {
    let shell: &Shell = arguments.get_one("SHELL").expect("clap requires SHELL");
    let mut script = Vec::new();
    clap_complete::generate(*shell, &mut root, "augks", &mut script);
    show(script)
}
