//! The list of boundary conditions.

mod inflow;
mod outflow;
mod periodic;
mod pressure;
mod symmetry;
mod vacuum;
mod wall;

pub use inflow::Inflow;
pub use outflow::Outflow;
pub use periodic::Periodic;
pub use pressure::Pressure;
pub use symmetry::Symmetry;
pub use vacuum::Vacuum;
pub use wall::Wall;

use super::condition::Boundary;
use super::reading::{Reader, Surroundings};
use crate::input::item::Item;
use crate::mesh::Face;

/// Each name that a case may give a boundary, with the function that reads its keys.
const KINDS: &[(&str, Reader)] = &[
    ("Wall", wall::read),
    ("Freestream", inflow::read_freestream),
    ("Inflow", inflow::read),
    ("Pressure", pressure::read),
    ("Outflow", outflow::read),
    ("Vacuum", vacuum::read),
    ("Symmetry", symmetry::read),
    ("Axis", symmetry::read_axis),
    ("Periodic", periodic::read),
];

/// Reads the condition of a patch that has these `faces`. It gives `None` after reporting an error.
pub fn read(item: Item, around: &Surroundings, faces: &[Face]) -> Option<Boundary> {
    let names: Vec<_> = KINDS.iter().map(|kind| kind.0).collect();
    let name = item.variant(&names)?;
    let (_, read) = KINDS.iter().find(|kind| kind.0 == name)?;
    read(item, around, faces)
}
