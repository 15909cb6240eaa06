//! `Periodic`: one side of a periodic pair. The mesh joins the two sides by interior faces.

use crate::boundary::condition::{Adjacent, Boundary, BoundaryCondition, NavierStokes};
use crate::boundary::properties::{Incoming, Properties, StencilRule};
use crate::boundary::reading::Surroundings;
use crate::gas::Conserved;
use crate::input::item::Item;
use crate::mesh::Face;

/// One side of a periodic pair. The mesh joins the two sides by interior faces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Periodic;

pub fn read(item: Item, _: &Surroundings, _: &[Face]) -> Option<Boundary> {
    item.variant_fields(&["partner"])?
        .require("partner", "\"outlet\"")?;
    Some(Box::new(Periodic))
}

impl Periodic {
    /// The name of the other side, in an entry that has been read as periodic.
    pub fn partner(item: Item) -> Option<Item> {
        item.get("partner")
    }
}

impl BoundaryCondition for Periodic {
    fn properties(&self) -> Properties {
        Properties {
            kind: "Periodic",
            stencil: StencilRule::Periodic,
            ..Properties::default()
        }
    }

    fn flux(&self, _: &Face, _: &Adjacent, _: &NavierStokes) -> Conserved {
        Conserved::default()
    }

    fn incoming(&self, _: &Face) -> Incoming {
        Incoming::default()
    }
}
