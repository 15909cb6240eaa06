//! The entry point of the fuzz target `mesh`, and of the tests of damaged files.

use super::{Across, PatchId, Request, gmsh, periodic};
use std::path::Path;

/// Reads `bytes` as a mesh file. Panics unless they give a valid mesh, or an error with a cause and
/// a remedy.
pub fn read(bytes: &[u8]) {
    let mut mesh = match gmsh::parse(bytes, &Request::default(), &mut Vec::new()) {
        Ok(mesh) => mesh,
        Err(error) => {
            assert!(!error.cause.is_empty() && !error.remedy.is_empty());
            let message = error.in_file(Path::new("fuzz.msh")).to_string();
            assert!(message.len() < 2000, "{message}");
            return;
        }
    };
    if mesh.patches.len() > 1 {
        // Only a panic matters here: two arbitrary patches need not match.
        let _ = periodic::join(&mut mesh, PatchId(0), PatchId(1));
    }
    for cell in &mesh.cells {
        assert!(cell.volume.is_normal() && cell.volume > 0.0, "{cell:?}");
        assert!(cell.center.iter().all(|x| x.is_finite()), "{cell:?}");
        assert_eq!(cell.faces.len(), cell.shape.sides().len());
    }
    for face in &mesh.faces {
        assert!(face.area.is_normal() && face.area > 0.0, "{face:?}");
        assert!((face.normal.norm() - 1.0).abs() < 1e-9, "{face:?}");
        assert!(face.center.iter().all(|x| x.is_finite()), "{face:?}");
        assert_ne!(face.across, Across::Cell(face.owner));
    }
    let on_patches: usize = mesh.patches.iter().map(|patch| patch.faces.len()).sum();
    assert_eq!(mesh.interior_faces + on_patches, mesh.faces.len());
}
