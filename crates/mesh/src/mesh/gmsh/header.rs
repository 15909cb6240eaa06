//! Tells which format a file has.

use super::scanner::{Binary, Scanner, WRITE_AGAIN};
use crate::mesh::error::ReadError;

/// The supported versions of the format.
#[derive(Clone, Copy)]
pub enum Version {
    Two,
    Four,
}

const CONVERT: &str = "convert it with `gmsh old.msh -save -format msh41 -o new.msh`";

/// The bytes that mark each kind of archive, after their offset, and the command that unpacks it.
const ARCHIVES: [(usize, &[u8], &str); 10] = [
    (0, b"\x1f\x8b", "gunzip"),
    (0, b"\x1f\x9d", "uncompress"),
    (0, b"PK\x03\x04", "unzip"),
    (0, b"BZh", "bunzip2"),
    (0, b"\xfd7zXZ", "unxz"),
    (0, b"\x28\xb5\x2f\xfd", "unzstd"),
    (0, b"\x04\x22\x4d\x18", "unlz4"),
    (0, b"7z\xbc\xaf", "7z x"),
    (0, b"Rar!", "unrar x"),
    (257, b"ustar", "tar -xf"),
];

/// Reads `$MeshFormat`, and sets `scanner` to the file's way of storing numbers. The whole file has
/// `length` bytes, of which `scanner` may hold only the first.
pub fn read(scanner: &mut Scanner, length: u64) -> Result<Version, ReadError> {
    let file = scanner.remaining();
    refuse_archive(file)?;
    while scanner
        .open_section()
        .ok_or_else(|| foreign(file, length))?
        != "MeshFormat"
    {}
    let version = match scanner.word::<f64>("a format version")? {
        2.0..3.0 => Version::Two,
        4.1 => Version::Four,
        other => {
            let cause = format!("Gmsh format {other:?} is not read, only 4.1 and 2.2");
            return Err(scanner.error(cause, CONVERT));
        }
    };
    let is_binary = scanner.word::<u8>("0 for text or 1 for binary")? != 0;
    let size_width = scanner.word("the size of a number")?;
    if is_binary {
        scanner.rest_of_line();
        let big_endian = match (scanner.bits(4, false)?, size_width) {
            (1, 4 | 8) => false,
            (0x0100_0000, 4 | 8) => true,
            _ => return Err(scanner.damaged("the header of this binary file is damaged")),
        };
        scanner.binary = Some(Binary {
            big_endian,
            size_width,
        });
    }
    scanner.close_section()?;
    Ok(version)
}

fn refuse_archive(file: &[u8]) -> Result<(), ReadError> {
    let is_marked = |(at, magic, _): &&(usize, &[u8], &str)| {
        file.get(*at..).is_some_and(|rest| rest.starts_with(magic))
    };
    ARCHIVES
        .iter()
        .find(is_marked)
        .map_or(Ok(()), |(.., tool)| {
            Err(ReadError::new(
                "the file is compressed or packed, and augks reads only plain files",
                format!("unpack it with `{tool}`, and give the file that was inside"),
            ))
        })
}

/// Names the format of a file that has no `$MeshFormat`.
fn foreign(file: &[u8], length: u64) -> ReadError {
    const MESH_IT: &str = "`Merge` it in a .geo file, build the gas round it, give that and its \
                           boundaries `Physical` groups, and run `gmsh -3 model.geo`";
    const BOX_IT: &str = "`augks mesh` on it meshes a box of gas round the solid. For another domain, \
                          `Merge` it in a .geo file: `augks template step` prints one to start from";
    const OPEN_IT: &str = "convert it with `gmsh FILE -save -format msh41 -o model.msh`, and check \
                           that its boundaries are in `Physical` groups";
    const EXPORT: &str = "export the mesh in Gmsh's format 4.1 or 2.2, or make it with \
                          `gmsh -2 model.geo -format msh41`";
    // Binary STL has 80 bytes of title, a count of triangles, and 50 bytes for each.
    let is_binary_stl =
        file.len() > 84 && file[80..84] == ((length.saturating_sub(84) / 50) as u32).to_le_bytes();
    let is_hdf = file.starts_with(b"\x89HDF");
    let file = file.trim_ascii_start();
    let start = String::from_utf8_lossy(&file[..file.len().min(2000)]);
    let (format, remedy) = match start.as_ref() {
        "" => return ReadError::new("the file is empty", WRITE_AGAIN),
        text if text.starts_with("$NOD") => ("in Gmsh format 1", CONVERT),
        _ if is_hdf => ("a CGNS or MED mesh", OPEN_IT),
        text if text.starts_with("# vtk") => ("a VTK mesh", OPEN_IT),
        text if text.starts_with("-1") => ("a UNV mesh", OPEN_IT),
        text if text.contains("NDIME") => ("an SU2 mesh", EXPORT),
        text if text.to_lowercase().starts_with("solid") || is_binary_stl => {
            ("an STL surface", MESH_IT)
        }
        text if text.contains("CASCADE Topology") => ("a BREP model", MESH_IT),
        text if text.starts_with("ISO-10303") => ("a STEP model", BOX_IT),
        text if text.starts_with('(') => {
            ("a Fluent mesh, which only shares the ending .msh", EXPORT)
        }
        text if text.starts_with("version https://git-lfs") => (
            "a Git LFS pointer",
            "fetch the mesh itself with `git lfs pull`",
        ),
        text if text.contains("Point(") || text.contains("SetFactory") => (
            "a Gmsh geometry",
            "end its name in .geo, and it will be meshed",
        ),
        _ => ("missing its $MeshFormat section", EXPORT),
    };
    ReadError::new(
        format!("this is not a Gmsh 4.1 or 2.2 mesh: the file is {format}"),
        remedy,
    )
}
