//! `Vacuum`: an opening through which molecules leave, and none enter.

use crate::boundary::condition::{Adjacent, Boundary, BoundaryCondition, NavierStokes};
use crate::boundary::properties::{Incoming, Properties};
use crate::boundary::reading::Surroundings;
use crate::gas::Conserved;
use crate::input::item::Item;
use crate::mesh::Face;

/// An opening through which molecules leave, and none enter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vacuum;

pub fn read(item: Item, _: &Surroundings, _: &[Face]) -> Option<Boundary> {
    item.variant_fields(&[])?;
    Some(Box::new(Vacuum))
}

impl BoundaryCondition for Vacuum {
    fn properties(&self) -> Properties {
        Properties {
            kind: "Vacuum",
            outside_pressure: Some(0.0),
            ..Properties::default()
        }
    }

    fn flux(&self, face: &Face, adjacent: &Adjacent, inside: &NavierStokes) -> Conserved {
        inside.leaving(face, adjacent)
    }

    fn incoming(&self, _: &Face) -> Incoming {
        Incoming::default()
    }
}
