//! From a Gmsh script to a mesh.

mod cache;
#[cfg(feature = "libgmsh")]
mod library;
mod log;
mod program;
mod sources;
mod tokens;
mod transcript;

use super::error::ReadError;
use super::{Mesh, MeshError, Request};
use cache::Entry;
use sources::Sources;
use std::fs;
use std::path::Path;
use tempfile::TempDir;
use transcript::Transcript;

/// Gmsh runs this after the user's script, which may have chosen a format for another program.
const OUTPUT_OPTIONS: &str =
    "Mesh.Format = 1; Mesh.MshFileVersion = 4.1; Mesh.PartitionSplitMeshFiles = 0;\n";

/// Meshes the model unless it has cells of its highest dimension already. Meshing them again would undo what a script
/// has done to them.
const MESH_IF_UNMESHED: &str = "\
augks_volumes[] = Volume{:}; augks_surfaces[] = Surface{:};
augks_solid_cells = Mesh.NbTetrahedra + Mesh.NbPyramids + Mesh.NbPrisms + Mesh.NbHexahedra;
augks_plane_cells = Mesh.NbTriangles + Mesh.NbQuadrangles;
If (!(#augks_volumes[] ? augks_solid_cells : #augks_surfaces[] ? augks_plane_cells : Mesh.NbNodes))
  Mesh 3;
EndIf
";

/// The mesh of the script at `geo`, from the cache if it is there. Remarks are added to `notes`.
pub fn import(geo: &Path, request: &Request, notes: &mut Vec<String>) -> Result<Mesh, MeshError> {
    cached(geo, request, notes).map_err(|error| error.in_file(geo))
}

/// Meshes the script at `geo` without the cache. The file `msh` is replaced only by a valid mesh.
pub fn export(
    geo: &Path,
    msh: &Path,
    request: &Request,
    notes: &mut Vec<String>,
) -> Result<Mesh, MeshError> {
    let in_script = |error: ReadError| error.in_file(geo);
    let sources = Sources::of(geo).map_err(in_script)?;
    if sources.contains(msh) {
        let cause = format!("it reads {}, which its mesh would replace", msh.display());
        return Err(in_script(ReadError::new(
            cause,
            "give another name with -o",
        )));
    }
    let output = GmshOutput::new(geo, &sources).map_err(in_script)?;
    let mesh = output.read(request, notes).map_err(in_script)?;
    cache::copy_atomically(&output.file(), msh).map_err(|error| {
        let remedy = "check the permissions and the free space there, or give another path with -o";
        ReadError::of_system(format!("cannot write the mesh: {error}"), remedy).in_file(msh)
    })?;
    Ok(mesh)
}

fn cached(geo: &Path, request: &Request, notes: &mut Vec<String>) -> Result<Mesh, ReadError> {
    let sources = Sources::of(geo)?;
    let Some(key) = sources.key() else {
        return GmshOutput::new(geo, &sources)?.read(request, notes);
    };
    let entry = Entry::open(&key);
    if let Some(mesh) = entry.as_ref().ok().and_then(|e| e.read(request, notes)) {
        return Ok(mesh);
    }
    let output = GmshOutput::new(geo, &sources)?;
    let mesh = output.read(request, notes)?;
    // If a source changed while Gmsh ran, the mesh may be of either version, so it is not cached.
    if Sources::of(geo).is_ok_and(|now| now.key() == Some(key))
        && let Err(error) = entry.and_then(|entry| entry.keep(&output.file(), &output.warnings))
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

/// The mesh file of a successful run of Gmsh, in a temporary folder that is deleted on drop.
struct GmshOutput {
    folder: TempDir,
    warnings: Vec<String>,
}

impl GmshOutput {
    fn new(geo: &Path, sources: &Sources) -> Result<Self, ReadError> {
        let folder = TempDir::with_prefix("augks-").map_err(ReadError::of_temporary_folder)?;
        let mut transcript = Transcript::default();
        let script = match sources.needs_transcript {
            true => transcript.add(geo, folder.path())?,
            false => geo.into(),
        };
        let epilogue = folder.path().join("epilogue.geo");
        let meshing = if sources.meshes { MESH_IF_UNMESHED } else { "" };
        fs::write(&epilogue, [OUTPUT_OPTIONS, meshing].concat())
            .map_err(ReadError::of_temporary_folder)?;
        let mut output = Self {
            folder,
            warnings: Vec::new(),
        };
        let mut log = run_gmsh([&script, &epilogue], &output.file(), sources)?;
        log.text = transcript.restore_names(log.text);
        output.warnings = log.warnings(geo)?;
        if !output.file().is_file() {
            let remedy = "remove any `Exit` from it, and open it in Gmsh to see what it holds";
            return Err(ReadError::new("Gmsh wrote no mesh for it", remedy));
        }
        Ok(output)
    }

    fn file(&self) -> std::path::PathBuf {
        self.folder.path().join("mesh.msh")
    }

    fn read(&self, request: &Request, notes: &mut Vec<String>) -> Result<Mesh, ReadError> {
        notes.extend(self.warnings.iter().cloned());
        // Drop the line number: it is of the temporary file, and would be taken for one in the
        // script.
        super::import(&self.file(), request, notes).map_err(|MeshError { detail, .. }| {
            ReadError::new(format!("in its mesh, {}", detail.cause), detail.remedy)
        })
    }
}

#[cfg(not(feature = "libgmsh"))]
fn run_gmsh(scripts: [&Path; 2], msh: &Path, sources: &Sources) -> Result<log::Log, ReadError> {
    program::run(scripts, !sources.meshes, msh)
}

#[cfg(feature = "libgmsh")]
fn run_gmsh(scripts: [&Path; 2], msh: &Path, sources: &Sources) -> Result<log::Log, ReadError> {
    match program::chosen() {
        Some(_) => program::run(scripts, !sources.meshes, msh),
        None if sources.exits => Err(ReadError::new(
            "its `Exit` would end augks, which has Gmsh built in",
            "remove that line: augks meshes and saves the model itself",
        )),
        None => library::run(scripts, !sources.meshes, msh),
    }
}
