//! Meshing with the `gmsh` program.

use super::log::Log;
use crate::mesh::error::ReadError;
use std::env;
use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};

/// The environment variable that names the program, in place of the `gmsh` on the path.
const VARIABLE: &str = "AUGKS_GMSH";

/// The prefixes of the environment variables that `mpirun` and `srun` set.
const LAUNCHERS: [&str; 5] = ["OMPI_", "ORTE_", "PMI_", "PMIX_", "SLURM_"];

pub fn chosen() -> Option<OsString> {
    env::var_os(VARIABLE).filter(|program| !program.is_empty())
}

/// Has Gmsh mesh `geo` into `msh`, which is in an empty folder.
pub fn run(geo: &Path, msh: &Path) -> Result<Log, ReadError> {
    let program = chosen().unwrap_or("gmsh".into());
    let is_like_an_option = geo.as_os_str().as_encoded_bytes().starts_with(b"-");
    let mut command = Command::new(&program);
    // A Gmsh that was built with MPI would take itself for the rank that starts it.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if LAUNCHERS.iter().any(|start| text.starts_with(start)) {
            command.env_remove(&name);
        }
    }
    let output = command
        .arg(Path::new(if is_like_an_option { "." } else { "" }).join(geo))
        .args(["-3", "-format", "msh41", "-o"])
        .arg(msh)
        // The options that a user once saved in Gmsh's window must not change the mesh.
        .env("GMSH_HOME", msh.parent().unwrap_or(msh))
        .stdin(Stdio::null())
        .output();
    let output = output.map_err(|error| {
        let why = match error.kind() {
            ErrorKind::NotFound => "was not found".to_string(),
            _ => format!("cannot be started: {error}"),
        };
        ReadError::new(
            format!(
                "meshing it takes Gmsh, and the program `{}` {why}",
                program.display()
            ),
            format!(
                "install Gmsh, with `sudo apt install gmsh`, `brew install gmsh` or `pip install \
                 gmsh`, or from https://gmsh.info. If it is not on the PATH, give the program in the \
                 environment variable {VARIABLE}. A .msh file needs no Gmsh"
            ),
        )
    })?;
    let streams = [output.stdout, output.stderr].join(&b'\n');
    Ok(Log {
        text: String::from_utf8_lossy(&streams).into_owned(),
        failure: (!output.status.success()).then(|| output.status.to_string()),
    })
}
