//! Tells which format a file has.

use super::scanner::{Binary, Scanner, WRITE_AGAIN};
use crate::mesh::error::Fault;

/// The layouts that are read.
#[derive(Clone, Copy)]
pub enum Version {
    Two,
    Four,
}

const CONVERT: &str = "convert it with `gmsh old.msh -save -format msh41 -o new.msh`";

/// Reads `$MeshFormat`, and sets `scanner` to the file's way of storing numbers.
pub fn read(scanner: &mut Scanner) -> Result<Version, Fault> {
    let file = scanner.remaining();
    while scanner.open_section().ok_or_else(|| foreign(file))? != "MeshFormat" {}
    let version = match scanner.word::<f64>("a format version")? {
        2.0..3.0 => Version::Two,
        4.1 => Version::Four,
        other => {
            let cause = format!("Gmsh format {other:?} is not read, only 4.1 and 2.2");
            return Err(scanner.fault(cause, CONVERT));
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

/// Names the format of a file that has no `$MeshFormat`.
fn foreign(file: &[u8]) -> Fault {
    const MESH_IT: &str = "build a plane surface from it in a .geo file, give it a \
                           `Physical Surface` and `Physical Curve`s, and run `gmsh -2 model.geo`";
    const EXPORT: &str = "export the mesh in Gmsh's format 4.1 or 2.2, or make it with \
                          `gmsh -2 model.geo -format msh41`";
    // Binary STL has 80 bytes of title, a count of triangles, and 50 bytes for each.
    let is_binary_stl =
        file.len() > 84 && file[80..84] == (((file.len() - 84) / 50) as u32).to_le_bytes();
    let file = file.trim_ascii_start();
    let start = String::from_utf8_lossy(&file[..file.len().min(2000)]);
    let (format, remedy) = match start.as_ref() {
        "" => return Fault::new("the file is empty", WRITE_AGAIN),
        text if text.starts_with("$NOD") => ("in Gmsh format 1", CONVERT),
        text if text.starts_with("solid") || is_binary_stl => ("an STL surface", MESH_IT),
        text if text.starts_with("ISO-10303") => ("a STEP model", MESH_IT),
        text if text.starts_with('(') => ("a Fluent mesh", EXPORT),
        text if text.starts_with("version https://git-lfs") => (
            "a Git LFS pointer",
            "fetch the mesh itself with `git lfs pull`",
        ),
        text if text.contains("Point(") || text.contains("SetFactory") => (
            "a Gmsh geometry",
            "mesh it with `gmsh -2 model.geo`, which writes model.msh",
        ),
        _ => ("missing its $MeshFormat section", EXPORT),
    };
    Fault::new(
        format!("this is not a Gmsh 4.1 or 2.2 mesh: the file is {format}"),
        remedy,
    )
}
