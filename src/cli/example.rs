//! `augks example`: the shipped cases, built into the binary.

use super::console::show;
use super::exit::{Exit, Failure};
use super::files;
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, ArgMatches, Command, value_parser};
use std::fs;
use std::path::{Path, PathBuf};

pub const NAME: &str = "example";

const USAGE: &str = "\
Examples:
  augks example
  augks example cylinder
  augks example nozzle work/nozzle";

/// A case of `cases/`, with the files of `meshes/` that have its name.
struct Example {
    name: &'static str,
    subject: &'static str,
    case: &'static str,
    geo: &'static str,
    msh: &'static [u8],
}

macro_rules! examples {
    ($($name:literal: $subject:literal,)*) => {
        &[$(Example {
            name: $name,
            subject: $subject,
            case: include_str!(concat!("../../cases/", $name, ".ron")),
            geo: include_str!(concat!("../../meshes/", $name, ".geo")),
            msh: include_bytes!(concat!("../../meshes/", $name, ".msh")),
        }),*]
    };
}

static EXAMPLES: &[Example] = examples! {
    "aerofoil": "a NACA 0012 at Mach 3 and 10 degrees, in rarefied nitrogen",
    "cavity": "the lid-driven cavity at Kn 0.075",
    "chamber": "a pumped vacuum chamber with a leak; axisymmetric",
    "cone": "a 70 degree re-entry cone at Mach 20; axisymmetric",
    "cylinder": "a cylinder in argon at Mach 5 and Kn 0.01; the one to start with",
    "elbow": "the conductance of a mitred elbow in molecular flow; 3-D",
    "intake": "an intake that collects gas in orbit; axisymmetric",
    "jet": "gas bursting through a nozzle in a closed box; transient",
    "microchannel": "argon driven through a channel 1 micrometre high",
    "nozzle": "a plane nozzle firing into vacuum",
    "paper-cylinder": "the cylinder of the method's paper, at Kn 0.001",
    "plume": "a thruster's plume on a distant plate; axisymmetric",
    "rayleigh": "gas over a plate that starts to slide; 1-D, transient",
    "satellite": "a small satellite at 130 km; 3-D",
    "sod": "Sod's shock tube, with the Boltzmann operator; 1-D, transient",
    "sphere": "a sphere at Mach 3 and Kn 0.1; 3-D",
    "sphere-axisymmetric": "the same sphere from its section; axisymmetric",
    "thruster": "a conical cold-gas thruster; axisymmetric",
};

impl Example {
    /// The name and the contents of each file of the example, for one flat folder. The case comes
    /// first.
    fn files(&self) -> Vec<(String, Vec<u8>)> {
        let name = self.name;
        let case = self.case.replace("\"../meshes/", "\"");
        let mut files = vec![
            (format!("{name}.ron"), case.into()),
            (format!("{name}.msh"), self.msh.into()),
        ];
        let is_included = |other: &&Self| self.geo.contains(&format!("\"{}.geo\"", other.name));
        for script in [self]
            .into_iter()
            .chain(EXAMPLES.iter().filter(is_included))
        {
            files.push((format!("{}.geo", script.name), script.geo.into()));
        }
        files
    }
}

pub fn command() -> Command {
    let names = EXAMPLES.iter().map(|e| PossibleValue::new(e.name));
    Command::new(NAME)
        .about("List the built-in examples, or write one out with its mesh")
        .after_help(USAGE)
        .args([
            Arg::new("NAME")
                .help("The example to write")
                .hide_possible_values(true)
                .value_parser(PossibleValuesParser::new(names)),
            Arg::new("DIR")
                .help("The folder for its files [default: the current one]")
                .value_parser(value_parser!(PathBuf)),
        ])
}

pub fn run(arguments: &ArgMatches) -> Result<Exit, Failure> {
    let wanted = arguments.get_one::<String>("NAME").map(String::as_str);
    let Some(example) = EXAMPLES.iter().find(|e| Some(e.name) == wanted) else {
        let line = |e: &Example| format!("{:<21}{}\n", e.name, e.subject);
        return show(EXAMPLES.iter().map(line).collect::<String>());
    };
    let folder = arguments
        .get_one("DIR")
        .map_or(Path::new(""), PathBuf::as_path);
    let files = example.files().into_iter();
    let files: Vec<_> = files
        .map(|(name, bytes)| (folder.join(name), bytes))
        .collect();

    let (present, absent): (Vec<_>, Vec<_>) = files
        .iter()
        .partition(|(path, _)| path.symlink_metadata().is_ok());
    if let Some((path, _)) = present.iter().find(|(path, bytes)| !holds(path, bytes)) {
        return Err(Failure::bad_input(format!(
            "{} is already there and differs from the example's, so nothing was written\n  help: \
             move it away, or give another folder, as in `augks example {} fresh`",
            path.display(),
            example.name
        )));
    }
    for (path, bytes) in absent {
        files::create(path, bytes)?;
    }
    let names: Vec<_> = files.iter().map(|(p, _)| p.display().to_string()).collect();
    show(format!(
        "The example is in {}. To solve it, run:\n\n  augks solve {}\n",
        names.join(", "),
        files::for_shell(&files[0].0)
    ))
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
    let has_length = path.metadata().is_ok_and(|m| m.len() == bytes.len() as u64);
    has_length && fs::read(path).is_ok_and(|found| found == bytes)
}
