//! `augks init`: a first case for a mesh.

use super::arguments::{path, path_argument};
use super::console::{note, show, warn};
use super::exit::{Exit, Failure};
use augks::Mesh;
use clap::{ArgMatches, Command};

pub const NAME: &str = "init";

const EXAMPLES: &str = "\
Examples:
  augks init body.msh > body.ron
  augks init body.geo > body.ron";

pub fn command() -> Command {
    Command::new(NAME)
        .about("Print a commented case file with this mesh's boundary names")
        .after_help(EXAMPLES)
        .arg(path_argument("MESH", "A .msh file, or a .geo script"))
}

pub fn run(arguments: &ArgMatches) -> Result<Exit, Failure> {
    let mesh = Mesh::load(path(arguments, "MESH"))?;
    warn(mesh.warnings());
    let case = mesh.starter_case();
    if let doubts @ 1.. = case.matches("// Doubtful guess:").count() {
        note(format_args!(
            "note: {doubts} of the conditions may be wrong. The case marks each as a doubtful guess."
        ));
    }
    show(case)
}
