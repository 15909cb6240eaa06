//! Meshing with the `gmsh` program.

use super::log::Log;
use crate::mesh::error::ReadError;
use std::env;
use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};

/// The environment variable that names the program, in place of the `gmsh` on the path.
const VARIABLE: &str = "AUGKS_GMSH";

/// The prefixes of the environment variables that `mpirun` and `srun` set.
const LAUNCHERS: [&str; 5] = ["OMPI_", "ORTE_", "PMI_", "PMIX_", "SLURM_"];

/// Windows itself looks only for the first of these, but pip installs Gmsh as `gmsh.bat`.
const WINDOWS_ENDINGS: [&str; 3] = [".exe", ".bat", ".cmd"];

pub fn chosen() -> Option<OsString> {
    env::var_os(VARIABLE).filter(|program| !program.is_empty())
}

/// The first file that is named as `program` with one of [`WINDOWS_ENDINGS`], in the folders of the search `path`.
fn find_on_windows(program: &OsStr, path: &OsStr) -> Option<OsString> {
    let files = env::split_paths(path).flat_map(|folder| {
        WINDOWS_ENDINGS.map(|ending| {
            let mut file = folder.join(program).into_os_string();
            file.push(ending);
            file
        })
    });
    files.into_iter().find(|file| Path::new(file).is_file())
}

/// Has Gmsh run `geo` and then `epilogue`, mesh the model if it `must_mesh`, and save the mesh as `msh`, which is in a private folder.
pub fn run([geo, epilogue]: [&Path; 2], must_mesh: bool, msh: &Path) -> Result<Log, ReadError> {
    let program = chosen().unwrap_or("gmsh".into());
    let path = env::var_os("PATH").filter(|_| cfg!(windows));
    let program = path
        .and_then(|path| find_on_windows(&program, &path))
        .unwrap_or(program);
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
        .arg(epilogue)
        .args([if must_mesh { "-3" } else { "-0" }, "-o"])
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_batch_file_is_found_and_the_script_beside_it_is_not() {
        let root = tempfile::tempdir().unwrap();
        let path = env::join_paths([&root.path().join("empty"), root.path()]).unwrap();
        std::fs::write(root.path().join("gmsh"), "").unwrap();
        assert_eq!(find_on_windows("gmsh".as_ref(), &path), None);
        let batch = root.path().join("gmsh.bat");
        std::fs::write(&batch, "").unwrap();
        assert_eq!(find_on_windows("gmsh".as_ref(), &path), Some(batch.into()));
    }
}
