//! Gmsh's `.msh` formats 4.1 and 2.2, as text or binary.

mod contents;
mod element;
mod header;
mod limits;
mod node_places;
mod partition;
mod scanner;
#[cfg(test)]
mod tests;
mod version2;
mod version4;

use super::error::ReadError;
use super::{Mesh, MeshError};
use crate::base::text;
use contents::Contents;
use header::Version;
use limits::{SIZE_LIMIT_MB, Size};
use scanner::Scanner;
use std::path::Path;

/// `$MeshFormat` must be within this many bytes of the start of a file.
const HEAD_BYTES: u64 = 1 << 20;

/// The options that a case gives to the mesh reader.
pub struct Request<'a> {
    /// Names or numbers of groups. A boundary face that is in several goes to the first of these.
    pub precedence: Vec<&'a str>,
    /// The memory that the mesh may take, in bytes.
    pub memory: f64,
}

impl Default for Request<'_> {
    fn default() -> Self {
        Self {
            precedence: Vec::new(),
            memory: f64::INFINITY,
        }
    }
}

/// Reads and checks a mesh. Remarks for the user are added to `notes`.
pub fn import(path: &Path, request: &Request, notes: &mut Vec<String>) -> Result<Mesh, MeshError> {
    load(path, request.memory)
        .and_then(|bytes| parse(bytes, request, notes))
        .map_err(|error| error.in_file(path))
}

/// [`import`] without its remarks.
#[cfg(test)]
pub fn read(path: impl AsRef<Path>) -> Result<Mesh, MeshError> {
    import(path.as_ref(), &Request::default(), &mut Vec::new())
}

/// The bytes of a file. A large one is read only if it starts as a mesh does, and fits in `memory`.
fn load(path: &Path, memory: f64) -> Result<Vec<u8>, ReadError> {
    let unreadable =
        |cause, remedy| ReadError::new(format!("cannot read the mesh: {cause}"), remedy);
    let read = |most| {
        text::read_start(path, most).map_err(|cause| {
            let remedy = "check the path, which is relative to the case file's folder; \
                          `gmsh -2 model.geo` makes model.msh";
            unreadable(cause, remedy)
        })
    };
    let (head, length) = read(HEAD_BYTES)?;
    if length <= HEAD_BYTES {
        return Ok(head);
    }
    text::check_length(length, SIZE_LIMIT_MB).map_err(|cause| {
        let remedy = "make a coarser mesh, as with `Mesh.MeshSizeFactor = 2;`, and save no \
                      post-processing views in it";
        unreadable(cause, remedy)
    })?;
    header::read(&mut Scanner::new(&text::unmarked(&head)), length)?;
    let size = Size {
        bytes: length,
        ..Size::default()
    };
    size.check(memory)?;
    Ok(read(length)?.0)
}

/// Parses the bytes of a `file`. They are dropped before the mesh is built, which lowers the peak
/// memory.
pub(super) fn parse(
    file: impl AsRef<[u8]>,
    request: &Request,
    notes: &mut Vec<String>,
) -> Result<Mesh, ReadError> {
    let contents = sections(&text::unmarked(file.as_ref()), request.memory)?;
    drop(file);
    contents.into_mesh(&request.precedence, notes)
}

fn sections(bytes: &[u8], memory: f64) -> Result<Contents, ReadError> {
    let mut scanner = Scanner::new(bytes);
    let version = header::read(&mut scanner, bytes.len() as u64)?;
    let mut contents = Contents::new(memory);
    let mut entities = version4::Entities::default();
    let mut has_elements = false;
    while let Some(section) = scanner.open_section() {
        let (scanner, contents) = (&mut scanner, &mut contents);
        has_elements |= section == "Elements";
        contents.is_partitioned |= section == "PartitionedEntities";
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
        return Err(ReadError::new(
            "the file has no $Elements section: it is cut short, or was saved before meshing",
            scanner::WRITE_AGAIN,
        ));
    }
    Ok(contents)
}

/// Reads `$PhysicalNames`: lines of `dimension tag "name"`, which are text even in a binary file.
fn physical_names(scanner: &mut Scanner, contents: &mut Contents) -> Result<(), ReadError> {
    for _ in 0..scanner.text_count()? {
        let dimension = scanner.word("a dimension")?;
        let tag = scanner.word("a physical number")?;
        let line = text::decode(scanner.rest_of_line());
        contents.name_group(dimension, tag, line.trim().trim_matches('"').trim());
    }
    Ok(())
}
