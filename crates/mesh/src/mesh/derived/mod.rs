//! Meshes that are derived from a user's mesh, because the same flow is solved better on them.

mod draft;
mod outline;
mod pairs;
mod slivers;
mod triangulation;
mod wedge;

pub use draft::Derived;
pub use wedge::Wedge;

use super::{Mesh, PatchId};
use draft::Draft;

/// What [`mend`] has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mended {
    /// The nodes of walls that were left out.
    pub dropped_nodes: usize,
    /// The pairs of triangles that were joined.
    pub joined_pairs: usize,
}

/// A 2-D mesh without the kinds of cell that spoil a wall's loads, if it has any of them.
///
/// Slivers along a wall that is drawn far more finely than the cells beside it are always removed. Stretched
/// triangles are joined into quadrilaterals if they are longer than `shock_thickness`.
pub fn mend(
    mesh: &Mesh,
    is_wall: &dyn Fn(PatchId) -> bool,
    shock_thickness: Option<f64>,
) -> Option<(Derived, Mended)> {
    if mesh.dimension != 2 || !mesh.periodic_pairs.is_empty() {
        return None;
    }
    let mut draft = Draft::of(mesh);
    let mended = Mended {
        dropped_nodes: slivers::remove(&mut draft, mesh, is_wall),
        joined_pairs: shock_thickness.map_or(0, |least| pairs::join(&mut draft, least)),
    };
    if mended.dropped_nodes + mended.joined_pairs == 0 {
        return None;
    }
    Some((draft.finish(mesh, mesh.axisymmetric)?, mended))
}
