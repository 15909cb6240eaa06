//! `augks template`: Gmsh scripts to start from.

use super::console::show;
use super::exit::{Exit, Failure};
use clap::{Arg, ArgMatches, Command};

pub const NAME: &str = "template";

const EXAMPLES: &str = "\
Examples:
  augks template
  augks template body > body.geo";

const STEP: &str = include_str!("../../templates/step.geo");

/// The name, the subject and the text of each template.
const TEMPLATES: [(&str, &str, &str); 3] = [
    (
        "body",
        "a plane or axisymmetric body in a far field, with a wall layer",
        include_str!("../../templates/body.geo"),
    ),
    (
        "nozzle",
        "a converging-diverging nozzle and its plume",
        include_str!("../../templates/nozzle.geo"),
    ),
    ("step", "a solid from a STEP file, in a box of gas", STEP),
];

pub fn command() -> Command {
    let name = Arg::new("NAME").help("The template to print");
    Command::new(NAME)
        .about("List the built-in .geo templates, or print one")
        .after_help(EXAMPLES)
        .arg(name.value_parser(TEMPLATES.map(|(name, ..)| name)))
}

pub fn run(arguments: &ArgMatches) -> Result<Exit, Failure> {
    let wanted = arguments.get_one::<String>("NAME").map(String::as_str);
    match TEMPLATES.iter().find(|(name, ..)| Some(*name) == wanted) {
        Some((.., text)) => show(text),
        None => {
            let lines = TEMPLATES.map(|(name, subject, _)| format!("{name:<8}{subject}\n"));
            show(lines.concat())
        }
    }
}

/// The template `step`, for the solid in the file `name`.
pub fn around_solid(name: &str) -> String {
    STEP.replace("\"part.step\"", &format!("\"{name}\""))
}
