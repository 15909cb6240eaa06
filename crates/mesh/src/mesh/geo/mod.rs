//! From a Gmsh script to a mesh.

mod cache;
#[cfg(feature = "libgmsh")]
mod library;
mod log;
mod program;
mod sources;

use super::error::Fault;
use super::{Mesh, MeshError, Request};
use cache::Entry;
use sources::Sources;
use std::path::Path;
use std::{fs, io};
use tempfile::TempDir;

/// The mesh of the script at `geo`, from the cache if it is there. Remarks are added to `notes`.
pub fn import(geo: &Path, request: &Request, notes: &mut Vec<String>) -> Result<Mesh, MeshError> {
    cached(geo, request, notes).map_err(|fault| fault.in_file(geo))
}

/// Meshes the script at `geo` afresh. Only a sound mesh replaces the file `msh`.
pub fn export(
    geo: &Path,
    msh: &Path,
    request: &Request,
    notes: &mut Vec<String>,
) -> Result<Mesh, MeshError> {
    let in_script = |fault: Fault| fault.in_file(geo);
    let sources = Sources::of(geo).map_err(in_script)?;
    if sources.contains(msh) {
        let cause = format!("it reads {}, which its mesh would replace", msh.display());
        return Err(in_script(Fault::new(cause, "give another name with -o")));
    }
    let made = Made::new(geo, &sources).map_err(in_script)?;
    let mesh = made.read(request, notes).map_err(in_script)?;
    place(&made.file(), msh).map_err(|error| {
        let remedy = "check the permissions and the free space there, or give another path with -o";
        Fault::of_system(format!("cannot write the mesh: {error}"), remedy).in_file(msh)
    })?;
    Ok(mesh)
}

fn cached(geo: &Path, request: &Request, notes: &mut Vec<String>) -> Result<Mesh, Fault> {
    let sources = Sources::of(geo)?;
    let Some(key) = sources.key() else {
        return Made::new(geo, &sources)?.read(request, notes);
    };
    let entry = Entry::open(&key);
    if let Some(mesh) = entry.as_ref().ok().and_then(|e| e.read(request, notes)) {
        return Ok(mesh);
    }
    let made = Made::new(geo, &sources)?;
    let mesh = made.read(request, notes)?;
    // A file that was saved while Gmsh ran leaves it unknown which version was meshed.
    if Sources::of(geo).is_ok_and(|now| now.key() == Some(key))
        && let Err(error) = entry.and_then(|entry| entry.keep(&made.file(), &made.warnings))
    {
        notes.push(format!(
            "The mesh of {} cannot be kept for the next run: {error}. Name a folder that can be \
             written in the environment variable {}.",
            geo.display(),
            cache::VARIABLE
        ));
    }
    Ok(mesh)
}

/// What Gmsh wrote without an error, in a folder that lasts as long as this does.
struct Made {
    folder: TempDir,
    warnings: Vec<String>,
}

impl Made {
    fn new(geo: &Path, sources: &Sources) -> Result<Self, Fault> {
        let folder = TempDir::with_prefix("augks-").map_err(|error| {
            let remedy = "name a folder that can be written in the environment variable TMPDIR";
            Fault::of_system(format!("there is nowhere to mesh it: {error}"), remedy)
        })?;
        let mut made = Self {
            folder,
            warnings: Vec::new(),
        };
        let log = run_gmsh(geo, &made.file(), sources)?;
        made.warnings = log.warnings(geo)?;
        if !made.file().is_file() {
            let remedy = "remove any `Exit` from it, and open it in Gmsh to see what it holds";
            return Err(Fault::new("Gmsh wrote no mesh for it", remedy));
        }
        Ok(made)
    }

    fn file(&self) -> std::path::PathBuf {
        self.folder.path().join("mesh.msh")
    }

    fn read(&self, request: &Request, notes: &mut Vec<String>) -> Result<Mesh, Fault> {
        notes.extend(self.warnings.iter().cloned());
        // A place in a file that is about to go would be taken for one in the script.
        super::import(&self.file(), request, notes).map_err(|MeshError { fault, .. }| {
            Fault::new(format!("in its mesh, {}", fault.cause), fault.remedy)
        })
    }
}

#[cfg(not(feature = "libgmsh"))]
fn run_gmsh(geo: &Path, msh: &Path, _: &Sources) -> Result<log::Log, Fault> {
    program::run(geo, msh)
}

#[cfg(feature = "libgmsh")]
fn run_gmsh(geo: &Path, msh: &Path, sources: &Sources) -> Result<log::Log, Fault> {
    match program::chosen() {
        Some(_) => program::run(geo, msh),
        None if sources.exits => Err(Fault::new(
            "its `Exit` would end augks, which has Gmsh built in",
            "remove that line: augks meshes and saves the model itself",
        )),
        None => library::run(geo, msh),
    }
}

/// Copies the file `from` to `to`, which nobody sees half written.
fn place(from: &Path, to: &Path) -> io::Result<()> {
    let folder = Path::new(".").join(to.parent().unwrap_or(to));
    fs::create_dir_all(&folder)?;
    let beside = TempDir::with_prefix_in(cache::PARTIAL, folder)?;
    let copy = beside.path().join("whole");
    fs::copy(from, &copy)?;
    fs::rename(copy, to)
}
