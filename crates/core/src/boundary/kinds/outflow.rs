//! `Outflow`: an opening with no gradient across it, for gas that leaves faster than sound.

use crate::boundary::condition::{Adjacent, Boundary, BoundaryCondition, NavierStokes};
use crate::boundary::properties::{Incoming, Properties, Reflection, StencilRule};
use crate::boundary::reading::Surroundings;
use crate::boundary::slow::SlowGas;
use crate::gas::Conserved;
use crate::input::item::Item;
use crate::mesh::Face;

/// An opening with no gradient across it, for gas that leaves faster than sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outflow;

pub fn read(item: Item, _: &Surroundings, _: &[Face]) -> Option<Boundary> {
    item.variant_fields(&[])?;
    Some(Box::new(Outflow))
}

impl BoundaryCondition for Outflow {
    fn properties(&self) -> Properties {
        Properties {
            kind: "Outflow",
            stencil: StencilRule::ZeroGradient,
            ..Properties::default()
        }
    }

    fn flux(&self, _: &Face, _: &Adjacent, inside: &NavierStokes) -> Conserved {
        inside.flux
    }

    fn slow_flux(&self, _: &Face, gas: &SlowGas) -> Option<Conserved> {
        Some(gas.flux)
    }

    fn incoming(&self, _: &Face) -> Incoming {
        Incoming {
            reflect: Reflection::Copy,
            ..Incoming::default()
        }
    }
}
