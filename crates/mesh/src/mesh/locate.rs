//! Finds the cell that holds a point, in a time that grows with the logarithm of the mesh size.

use crate::base::{BoxTree, Vec3};
use crate::mesh::{Cell, CellId, Mesh};

/// A point this close to a cell, as a fraction of the cell's extent, counts as inside it.
const MARGIN: f64 = 1e-9;

/// A box with sides along the axes.
#[derive(Clone, Copy)]
struct Bounds {
    low: Vec3,
    high: Vec3,
}

impl Bounds {
    const EMPTY: Self = Self {
        low: Vec3::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        high: Vec3::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    fn around(points: impl Iterator<Item = Vec3>) -> Self {
        points.fold(Self::EMPTY, |bounds, point| Self {
            low: bounds.low.inf(&point),
            high: bounds.high.sup(&point),
        })
    }

    /// The distance that is lost in noise and round-off, in a box of this size and place.
    fn slack(&self) -> f64 {
        MARGIN * (self.high - self.low).max()
            + 8.0 * f64::EPSILON * self.low.amax().max(self.high.amax())
    }
}

/// A search tree over the cells of a mesh.
pub struct Locator<'a> {
    mesh: &'a Mesh,
    tree: BoxTree,
}

impl<'a> Locator<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let widened = |cell: &Cell| {
            let bounds = Bounds::around(corners(mesh, cell));
            let slack = Vec3::repeat(bounds.slack());
            (bounds.low - slack, bounds.high + slack)
        };
        let boxes: Vec<_> = mesh.cells.iter().map(widened).collect();
        Self {
            mesh,
            tree: BoxTree::new(&boxes),
        }
    }

    /// A cell that holds `point`, its edges included. None outside the gas.
    ///
    /// On a face between cells it is the one whose centre has the least x + y + z, so that a line of
    /// points along a line of the mesh keeps to one side of it.
    pub fn cell_at(&self, point: Vec3) -> Option<CellId> {
        let candidates = self.tree.containing(&point).into_iter().map(CellId);
        let rank = |cell: &CellId| self.mesh[*cell].center.sum();
        candidates
            .filter(|&cell| holds(self.mesh, cell, point))
            .min_by(|a, b| rank(a).total_cmp(&rank(b)).then(a.cmp(b)))
    }
}

fn corners<'a>(mesh: &'a Mesh, cell: &'a Cell) -> impl Iterator<Item = Vec3> + Clone + 'a {
    cell.nodes.iter().map(|&node| mesh.nodes[node as usize])
}

/// Whether `cell` holds `point`. In a plane, the point must be on an edge, or a ray from it must cross
/// an odd number of edges. That test also works for a concave quadrilateral, and for a 1-D cell.
fn holds(mesh: &Mesh, cell: CellId, point: Vec3) -> bool {
    let corners = corners(mesh, &mesh[cell]);
    let slack = Bounds::around(corners.clone()).slack();
    if mesh.dimension == 3 {
        return mesh.solid_holds(&mesh[cell], point, slack);
    }
    let mut inside = false;
    for (start, end) in corners.clone().zip(corners.cycle().skip(1)) {
        let (edge, offset) = (end - start, point - start);
        let nearest = edge * (offset.dot(&edge) / edge.norm_squared()).clamp(0.0, 1.0);
        if (offset - nearest).norm() <= slack {
            return true;
        }
        if (start.y > point.y) != (end.y > point.y) && offset.x < edge.x * offset.y / edge.y {
            inside = !inside;
        }
    }
    inside
}
