//! What a boundary condition needs to read its entry in a case.

use super::condition::Boundary;
use crate::base::Units;
use crate::gas::Primitive;
use crate::gas::given::StateContext;
use crate::input::item::Item;
use crate::mesh::{Face, Mesh};

/// The other keys of the case that a condition may depend on. A part that is `None` had an error of its own.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// The mesh in the file's own units, so that positions in messages match Gmsh's.
    pub mesh: Option<&'a Mesh>,
    pub context: StateContext,
    pub units: Option<Units>,
    /// The free stream, in the solver's units.
    pub flow: Option<Primitive>,
}

/// Reads the entry of a patch that has these faces. It gives `None` after reporting an error.
pub type Reader = fn(Item, &Surroundings, &[Face]) -> Option<Boundary>;
