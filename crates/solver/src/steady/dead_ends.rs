//! Dead ends: cells that walls and mirrors leave with a single neighbour, as at the tip of a pocket.
//!
//! A large step can leave such a cell cold and sliding along its wall into the corner. No face stops that
//! gas, so the cell gathers mass for ever, while its residual looks ever smaller.

use crate::boundary::StencilRule;
use crate::gas::Primitive;
use crate::gks::Discretisation;
use crate::mesh::CellId;

/// A dead end has collapsed if its temperature is below this share of both its neighbour's and its walls'.
const COLLAPSED: f64 = 0.1;

pub struct DeadEnd {
    cell: usize,
    neighbour: usize,
    /// The temperature of the coldest wall.
    coldest: f64,
}

/// The cells with one neighbour, a wall, and no opening.
pub fn dead_ends(discr: &Discretisation) -> Vec<DeadEnd> {
    let mesh = discr.mesh;
    let dead_end = |cell: CellId| {
        let mut neighbours = mesh.neighbours(cell);
        let (Some(neighbour), None) = (neighbours.next(), neighbours.next()) else {
            return None;
        };
        let mut coldest = f64::INFINITY;
        for &face in mesh[cell]
            .faces
            .iter()
            .filter(|face| face.index() >= mesh.interior_faces)
        {
            let side = discr.boundaries.face(face).properties;
            match side.state {
                Some(wall) if side.is_solid => coldest = coldest.min(wall.temperature),
                _ if side.stencil == StencilRule::Mirror => {}
                _ => return None,
            }
        }
        coldest.is_finite().then_some(DeadEnd {
            cell: cell.index(),
            neighbour: neighbour.index(),
            coldest,
        })
    };
    (0..mesh.cells.len() as u32)
        .map(CellId)
        .filter_map(dead_end)
        .collect()
}

impl DeadEnd {
    /// Gives the cell its neighbour's state, at rest, if it has collapsed.
    pub fn rescue(&self, states: &mut [Primitive]) {
        let beside = states[self.neighbour];
        if states[self.cell].temperature < COLLAPSED * beside.temperature.min(self.coldest) {
            states[self.cell] = Primitive {
                velocity: Default::default(),
                ..beside
            };
        }
    }
}
