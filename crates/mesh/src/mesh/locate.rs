//! Finds the cell that holds a point, in a time that grows with the logarithm of the mesh size.

use crate::base::Vec3;
use crate::mesh::{Cell, CellId, Mesh};

/// A point this close to a cell, as a fraction of the cell's extent, counts as inside it.
const MARGIN: f64 = 1e-9;

/// The most cells in a leaf of the tree.
const LEAF_CELLS: usize = 8;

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

    fn holds(&self, point: Vec3) -> bool {
        (self.low - point).max().max((point - self.high).max()) <= self.slack()
    }
}

/// A box round some cells, which are halved until few remain. Halving by count, not by size,
/// keeps the tree shallow on a mesh with thin wall layers.
struct Tree {
    bounds: Bounds,
    contents: Contents,
}

enum Contents {
    Cells(Vec<CellId>),
    Halves(Box<[Tree; 2]>),
}

impl Tree {
    fn new(mesh: &Mesh, cells: &mut [CellId]) -> Self {
        if cells.len() <= LEAF_CELLS {
            let bounds = Bounds::around(cells.iter().flat_map(|&cell| corners(mesh, &mesh[cell])));
            return Self {
                bounds,
                contents: Contents::Cells(cells.to_vec()),
            };
        }
        let centers = Bounds::around(cells.iter().map(|&cell| mesh[cell].center));
        let axis = (centers.high - centers.low).imax();
        let middle = cells.len() / 2;
        cells.select_nth_unstable_by(middle, |&a, &b| {
            mesh[a].center[axis].total_cmp(&mesh[b].center[axis])
        });
        let (lower, upper) = cells.split_at_mut(middle);
        let halves = [Self::new(mesh, lower), Self::new(mesh, upper)];
        let extremes = halves
            .iter()
            .flat_map(|half| [half.bounds.low, half.bounds.high]);
        Self {
            bounds: Bounds::around(extremes),
            contents: Contents::Halves(Box::new(halves)),
        }
    }

    fn find(&self, mesh: &Mesh, point: Vec3) -> Option<CellId> {
        if !self.bounds.holds(point) {
            return None;
        }
        match &self.contents {
            Contents::Cells(cells) => cells.iter().copied().find(|&id| holds(mesh, id, point)),
            Contents::Halves(halves) => halves.iter().find_map(|half| half.find(mesh, point)),
        }
    }
}

/// A search tree over the cells of a mesh.
pub struct Locator<'a> {
    mesh: &'a Mesh,
    tree: Tree,
}

impl<'a> Locator<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let mut cells: Vec<CellId> = (0..mesh.cells.len() as u32).map(CellId).collect();
        Self {
            mesh,
            tree: Tree::new(mesh, &mut cells),
        }
    }

    /// A cell that holds `point`, its edges included. None outside the gas.
    pub fn cell_at(&self, point: Vec3) -> Option<CellId> {
        self.tree.find(self.mesh, point)
    }
}

fn corners<'a>(mesh: &'a Mesh, cell: &'a Cell) -> impl Iterator<Item = Vec3> + Clone + 'a {
    cell.nodes.iter().map(|&node| mesh.nodes[node as usize])
}

/// In a plane: whether `point` is on an edge of the cell, or a ray from it crosses an odd number of edges.
/// This holds for a quadrilateral that is not convex too, and for a line, which is all edge.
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
