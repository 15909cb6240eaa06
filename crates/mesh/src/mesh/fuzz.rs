//! The entry point of the fuzz target `mesh`, and of the tests of damaged files.

use super::{Across, MeshError, PatchId, Request, gmsh};

/// Reads `bytes` as a mesh file, and panics unless they are refused in words or give a sound mesh.
pub fn read(bytes: &[u8]) {
    let mut mesh = match gmsh::parse(bytes, &Request::default(), &mut Vec::new()) {
        Ok(mesh) => mesh,
        Err(fault) => {
            assert!(!fault.cause.is_empty() && !fault.remedy.is_empty());
            let path = "fuzz.msh".into();
            let message = MeshError { path, fault }.to_string();
            assert!(message.len() < 2000, "{message}");
            return;
        }
    };
    if mesh.patches.len() > 1 {
        // Sides that do not match are no fault of the reader's.
        let _ = mesh.join(PatchId(0), PatchId(1));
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
