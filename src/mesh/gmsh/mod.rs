//! Gmsh's `.msh` formats 4.1 and 2.2, as text or binary.

mod contents;
mod element;
mod header;
mod scanner;
#[cfg(test)]
mod tests;
mod version2;
mod version4;

use super::error::Fault;
use super::{Mesh, MeshError};
use crate::text;
use contents::Contents;
use header::Version;
use scanner::Scanner;
use std::path::Path;

/// The largest file. It keeps every count within 32 bits.
const SIZE_LIMIT_MB: u64 = 4096;

/// Reads and checks a mesh. Remarks for the user are added to `notes`.
pub fn import(path: &Path, notes: &mut Vec<String>) -> Result<Mesh, MeshError> {
    text::read_file(path, SIZE_LIMIT_MB)
        .map_err(|cause| {
            Fault::new(
                format!("cannot read the mesh: {cause}"),
                "check the path, which is relative to the case file's folder; \
                 `gmsh -2 model.geo` makes model.msh",
            )
        })
        .and_then(|bytes| parse(&bytes, notes))
        .map_err(|fault| MeshError {
            path: path.to_path_buf(),
            fault,
        })
}

/// [`import`] without its remarks.
#[cfg(test)]
pub fn read(path: impl AsRef<Path>) -> Result<Mesh, MeshError> {
    import(path.as_ref(), &mut Vec::new())
}

fn parse(bytes: &[u8], notes: &mut Vec<String>) -> Result<Mesh, Fault> {
    let decoded = text::decode_marked(bytes);
    let mut scanner = Scanner::new(decoded.as_deref().map_or(bytes, str::as_bytes));
    let version = header::read(&mut scanner)?;
    let mut contents = Contents::default();
    let mut entities = version4::Entities::default();
    let mut has_elements = false;
    while let Some(section) = scanner.open_section() {
        let (scanner, contents) = (&mut scanner, &mut contents);
        has_elements |= section == "Elements";
        match (version, section.as_str()) {
            (_, "PhysicalNames") => physical_names(scanner, contents)?,
            (Version::Two, "Nodes") => version2::nodes(scanner, contents, false)?,
            (Version::Two, "ParametricNodes") => version2::nodes(scanner, contents, true)?,
            (Version::Two, "Elements") => version2::elements(scanner, contents)?,
            (Version::Four, "Entities") => entities.read(scanner, false)?,
            (Version::Four, "PartitionedEntities") => entities.read(scanner, true)?,
            (Version::Four, "Nodes") => version4::nodes(scanner, contents)?,
            (Version::Four, "Elements") => version4::elements(scanner, contents, &entities)?,
            _ => scanner.skip_to_section_end(),
        }
        scanner.close_section()?;
    }
    if !has_elements {
        return Err(Fault::new(
            "the file has no $Elements section: it is cut short, or was saved before meshing",
            scanner::WRITE_AGAIN,
        ));
    }
    let dimension = contents.dimension();
    let mesh = contents.into_draft(notes).build(notes);
    mesh.map_err(|defect| Fault::of(defect, dimension))
}

/// Lines of `dimension tag "name"`, which are text in a binary file too.
fn physical_names(scanner: &mut Scanner, contents: &mut Contents) -> Result<(), Fault> {
    for _ in 0..scanner.text_count()? {
        let dimension = scanner.word("a dimension")?;
        let tag = scanner.word("a physical number")?;
        let line = text::decode(scanner.rest_of_line());
        contents.name_group(dimension, tag, line.trim().trim_matches('"').trim());
    }
    Ok(())
}
