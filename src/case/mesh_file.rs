//! The `mesh` key, and the kinds of file that it may name.

use super::memory;
use crate::input::error::closest;
use crate::input::item::Item;
use crate::mesh::{self, Mesh, MeshError, Request, geo};
use std::path::Path;

/// The most files of a folder that a misspelt name is compared with.
const MOST_NEIGHBOURS: usize = 2000;

/// Reads the mesh that `item` names. A face in several groups goes to the first that `boundaries` lists.
pub fn read(item: Item, boundaries: Option<Item>, case_path: &Path) -> Option<Mesh> {
    let written = item.text()?.trim().replace('\\', "/");
    let mut path = case_path.with_file_name(&written);
    // A path on the command line may well have been completed by the shell.
    if item.is_override() && !path.exists() && Path::new(&written).exists() {
        path = written.into();
    }
    let precedence = boundaries.map_or(Vec::new(), |item| item.names_with("partner"));
    let mut notes = Vec::new();
    let mesh = open(&path, precedence, &mut notes);
    notes.into_iter().for_each(|note| item.report.warn(note));
    let refuse = |error: MeshError| {
        item.report.blames_system.set(error.is_system());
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
        memory: memory::available(),
    }
}

/// What the files beside `path` suggest, if there is nothing at it.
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
