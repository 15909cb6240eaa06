//! A mesh by itself, before there is a case.

use super::CaseError;
use crate::case::{describe, mesh_file, starter};
use crate::mesh;
use std::fmt;
use std::path::{Path, PathBuf};

/// A checked mesh, in its own units.
///
/// ```no_run
/// let mesh = augks::Mesh::generate("body.geo", "body.msh")?;
/// print!("{}", mesh.describe());
/// std::fs::write("body.ron", mesh.starter_case())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Mesh {
    mesh: mesh::Mesh,
    path: PathBuf,
    warnings: Vec<String>,
}

impl Mesh {
    /// Reads a `.msh` file, or meshes a `.geo` as a case does. A `.geo` is a script, and can run commands.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, CaseError> {
        let path = path.as_ref();
        Self::new(path, |notes| mesh_file::open(path, Vec::new(), notes))
    }

    /// Has Gmsh mesh the script `geo`, and replaces the file `msh` only if the new mesh is valid.
    pub fn generate(geo: impl AsRef<Path>, msh: impl AsRef<Path>) -> Result<Self, CaseError> {
        let (geo, msh) = (geo.as_ref(), msh.as_ref());
        Self::new(msh, |notes| mesh_file::generate(geo, msh, notes))
    }

    fn new(
        path: &Path,
        read: impl FnOnce(&mut Vec<String>) -> Result<mesh::Mesh, mesh::MeshError>,
    ) -> Result<Self, CaseError> {
        let mut warnings = Vec::new();
        Ok(Self {
            mesh: read(&mut warnings).map_err(|error| CaseError(error.into()))?,
            path: path.into(),
            warnings,
        })
    }

    /// Warnings about what is allowed but doubtful in the mesh, in whole sentences.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Describes the cells, their quality and the boundaries, as text for a person to read.
    pub fn describe(&self) -> String {
        describe::mesh(&self.mesh)
    }

    /// A commented case file with a guess at each boundary, to be saved in the current folder.
    pub fn starter_case(&self) -> String {
        starter::write(&self.mesh, &self.path.to_string_lossy())
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Mesh({:?})", self.path)
    }
}
