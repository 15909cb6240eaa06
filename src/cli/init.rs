//! `augks init`: a first case for a mesh.

use super::arguments::{path, path_argument};
use super::console::{show, warn};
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
    show(mesh.starter_case())
}
