//! `augks mesh`: from a Gmsh script or a CAD solid to a checked mesh.

use super::arguments::{path, path_argument};
use super::console::{note, show, warn};
use super::exit::{Exit, Failure};
use super::{files, template};
use augks::Mesh;
use clap::{Arg, ArgMatches, Command, value_parser};
use std::fs;
use std::path::{Path, PathBuf};

pub const NAME: &str = "mesh";

const EXAMPLES: &str = "\
Examples:
  augks mesh body.geo
  augks mesh body.geo -o meshes/fine.msh
  augks mesh part.step

A .geo file is a script that can run commands: mesh only those that you trust.";

const SOLIDS: [&str; 2] = ["step", "stp"];

pub fn command() -> Command {
    let geometry = "A .geo script, or a STEP solid to put in a box of gas";
    Command::new(NAME)
        .about("Mesh a geometry with Gmsh and check the result")
        .after_help(EXAMPLES)
        .arg(path_argument("GEO", geometry))
        .arg(
            Arg::new("output")
                .short('o')
                .long("output")
                .value_name("MSH")
                .help("The mesh to write [default: GEO, ending in .msh]")
                .value_parser(value_parser!(PathBuf)),
        )
}

pub fn run(arguments: &ArgMatches) -> Result<Exit, Failure> {
    let geometry = path(arguments, "GEO");
    let beside = geometry.with_extension("msh");
    let msh = arguments.get_one("output").unwrap_or(&beside);
    let ending = geometry.extension().unwrap_or_default();
    let is_solid = SOLIDS.iter().any(|own| ending.eq_ignore_ascii_case(own));
    let mesh = match is_solid && geometry.is_file() {
        true => mesh_around_solid(geometry, msh)?,
        false => Mesh::generate(geometry, msh)?,
    };
    warn(mesh.warnings());
    show(mesh.describe())?;
    note(format_args!(
        "Wrote {}. For a first case, run: augks init {} > case.ron",
        msh.display(),
        files::for_shell(msh)
    ));
    Ok(Exit::Success)
}

/// Meshes the gas round a `solid`, using the script beside it. If there is none, it is first
/// written from the template `step`.
fn mesh_around_solid(solid: &Path, msh: &Path) -> Result<Mesh, Failure> {
    let geo = solid.with_extension("geo");
    let name = solid.file_name().and_then(|name| name.to_str());
    let Some(name) = name.filter(|name| !name.contains(['"', '\\', '\n'])) else {
        return Err(Failure::bad_input(format!(
            "{}: a Gmsh script cannot name this file\n  help: rename it, with plain letters",
            solid.display()
        )));
    };
    if geo.symlink_metadata().is_ok() {
        let script = fs::read(&geo).unwrap_or_default();
        if !String::from_utf8_lossy(&script).contains(&format!("\"{name}\"")) {
            return Err(Failure::bad_input(format!(
                "{} is where the script for {name} goes, and is about something else\n  help: rename \
                 one of the two, or start a script with `augks template step > other.geo`",
                geo.display()
            )));
        }
        note(format_args!("Meshing by {}", geo.display()));
        return Ok(Mesh::generate(geo, msh)?);
    }
    files::create(&geo, template::around_solid(name).as_bytes())?;
    let mesh = Mesh::generate(&geo, msh).map_err(|error| {
        let _ = fs::remove_file(&geo);
        let mut failure = Failure::from(error);
        failure.message += &format!(
            "\n  note: that script was the template, and is not kept. To edit it, run: augks \
             template step > {}",
            files::for_shell(&geo)
        );
        failure
    })?;
    note(format_args!(
        "Wrote {}, which puts the solid in a box. Edit it to change the box and the cells",
        geo.display()
    ));
    Ok(mesh)
}
