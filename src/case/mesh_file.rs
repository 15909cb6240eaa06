//! The `mesh` key, and the kinds of file that it may name.

use super::memory;
use crate::input::error::closest;
use crate::input::item::Item;
use crate::mesh::{self, Mesh, MeshError, Request, geo};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// The number of files in a folder that a misspelt name is compared with.
const MOST_NEIGHBOURS: usize = 2000;

/// A cache is emptied when another mesh would take it past this many cells, which is about a gigabyte.
const MOST_CACHED_CELLS: usize = 2_000_000;

/// The meshes that have been read, with their warnings, so that the cases of a sweep can share them.
///
/// The key is the file and the order of the boundaries, which decides where a face in several groups goes.
#[derive(Debug, Default)]
pub struct MeshCache(HashMap<(PathBuf, Vec<String>), (Mesh, Vec<String>)>);

impl MeshCache {
    /// Does what [`open`] does, but reads each file only the first time.
    fn open(
        &mut self,
        path: &Path,
        precedence: Vec<&str>,
        notes: &mut Vec<String>,
    ) -> Result<Mesh, MeshError> {
        let key = (
            path.into(),
            precedence.iter().map(|&name| name.into()).collect(),
        );
        if let Some((mesh, warnings)) = self.0.get(&key) {
            notes.extend_from_slice(warnings);
            return Ok(mesh.clone());
        }
        let first_note = notes.len();
        let mesh = open(path, precedence, notes)?;
        let cached: usize = self.0.values().map(|(mesh, _)| mesh.cells.len()).sum();
        if cached + mesh.cells.len() > MOST_CACHED_CELLS {
            self.0.clear();
        }
        self.0
            .insert(key, (mesh.clone(), notes[first_note..].to_vec()));
        Ok(mesh)
    }
}

/// Reads the mesh that `item` names. A face in several groups goes to the first that `boundaries` lists.
pub fn read(
    item: Item,
    boundaries: Option<Item>,
    case_path: &Path,
    cache: Option<&mut MeshCache>,
) -> Option<Mesh> {
    let written = item.text()?.trim().replace('\\', "/");
    let mut path = case_path.with_file_name(&written);
    // A shell may have completed a path on the command line, which is then relative to the working
    // folder.
    if item.is_override() && !path.exists() && Path::new(&written).exists() {
        path = written.into();
    }
    let precedence = boundaries.map_or(Vec::new(), |item| item.names_with("partner"));
    let mut notes = Vec::new();
    let mesh = match cache {
        Some(cache) => cache.open(&path, precedence, &mut notes),
        None => open(&path, precedence, &mut notes),
    };
    notes.into_iter().for_each(|note| item.report.warn(note));
    let refuse = |error: MeshError| {
        item.report.is_system.set(error.is_system());
        item.refuse(error.cause(), error.remedy())
    };
    mesh.map_or_else(refuse, Some)
}

/// The mesh in a `.msh` file, or that of a `.geo`. Remarks for the user are added to `notes`.
pub fn open(
    path: &Path,
    precedence: Vec<&str>,
    notes: &mut Vec<String>,
) -> Result<Mesh, MeshError> {
    let request = request(precedence);
    let mesh = match has_extension(path, "geo") {
        true => geo::import(path, &request, notes),
        false => mesh::import(path, &request, notes),
    };
    mesh.map_err(|error| match if_missing(path) {
        Some(remedy) => error.with_remedy(remedy),
        None => error,
    })
}

/// Meshes `script` into the file `msh`.
pub fn generate(script: &Path, msh: &Path, notes: &mut Vec<String>) -> Result<Mesh, MeshError> {
    let is_script = has_extension(script, "geo") || has_extension(script, "geo_unrolled");
    if script.is_file() && !is_script {
        return Err(MeshError::new(
            script,
            "this is not a Gmsh script, whose name ends in .geo",
            "`augks template` lists scripts to start from, and `augks init` takes a finished .msh",
        ));
    }
    if !has_extension(msh, "msh") || msh.is_dir() {
        let remedy = "give a file whose name ends in .msh";
        return Err(MeshError::new(
            msh,
            "the mesh cannot be written here",
            remedy,
        ));
    }
    geo::export(script, msh, &request(Vec::new()), notes)
}

fn request(precedence: Vec<&str>) -> Request<'_> {
    Request {
        precedence,
        memory: memory::for_reading(),
    }
}

/// If there is no file at `path`, a remedy that the files beside it suggest.
fn if_missing(path: &Path) -> Option<String> {
    if path.exists() {
        return None;
    }
    let geometry = path.with_extension("geo");
    if geometry.is_file() && has_extension(path, "msh") {
        return Some(format!(
            "make it with `augks mesh {}`, or name that .geo itself",
            geometry.display()
        ));
    }
    let folder = Path::new(".").join(path.parent()?).read_dir().ok()?;
    let ending = if has_extension(path, "geo") {
        "geo"
    } else {
        "msh"
    };
    let meshes: Vec<String> = folder
        .take(MOST_NEIGHBOURS)
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .filter(|name| has_extension(Path::new(name), ending))
        .collect();
    fn stem(name: &str) -> &str {
        name.rsplit_once('.').map_or(name, |(stem, _)| stem)
    }
    let stems: Vec<&str> = meshes.iter().map(|name| stem(name)).collect();
    let likely = closest(stem(path.file_name()?.to_str()?), &stems)?;
    let name = meshes.iter().find(|name| stem(name) == likely)?;
    Some(format!("did you mean `{name}`, in the same folder?"))
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
