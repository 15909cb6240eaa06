//! `Symmetry` and `Axis`: a mirror plane, or the axis of an axisymmetric flow.

use crate::base::position;
use crate::boundary::condition::{Adjacent, Boundary, BoundaryCondition, NavierStokes};
use crate::boundary::properties::{Incoming, Properties, Reflection, StencilRule};
use crate::boundary::reading::Surroundings;
use crate::boundary::slow::SlowGas;
use crate::gas::Conserved;
use crate::input::item::Item;
use crate::mesh::{Face, Mesh};

/// A mirror plane, or the axis of an axisymmetric flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Symmetry;

pub fn read(item: Item, _: &Surroundings, _: &[Face]) -> Option<Boundary> {
    item.variant_fields(&[])?;
    Some(Box::new(Symmetry))
}

pub fn read_axis(item: Item, around: &Surroundings, faces: &[Face]) -> Option<Boundary> {
    let symmetry = read(item, around, faces)?;
    if !around.context.axisymmetric {
        return item.refuse(
            "`Axis` is the axis of an axisymmetric case, and this case is not one",
            "add `axisymmetric: true`, or use `Symmetry` for a mirror plane",
        );
    }
    match around
        .mesh
        .and_then(|mesh| Symmetry::face_off_axis(mesh, faces))
    {
        Some(face) => item.refuse(
            format!(
                "\"{}\" is the `Axis`, but its face at {} is not on y = 0",
                item.key,
                position(&face.center, 2)
            ),
            "the axis is the x axis: move the mesh onto it, or give that curve another condition",
        ),
        None => Some(symmetry),
    }
}

impl Symmetry {
    /// The first of `faces` that does not lie on the x axis.
    pub fn face_off_axis<'a>(mesh: &Mesh, faces: &'a [Face]) -> Option<&'a Face> {
        let tolerance = mesh.axis_tolerance();
        faces.iter().find(|face| !mesh.is_on_axis(face, tolerance))
    }
}

/// Only the normal momentum of a flux crosses a mirror.
fn through_mirror(flux: &Conserved, face: &Face) -> Conserved {
    Conserved {
        momentum: flux.momentum.dot(&face.normal) * face.normal,
        ..Conserved::default()
    }
}

impl BoundaryCondition for Symmetry {
    fn properties(&self) -> Properties {
        Properties {
            kind: "Symmetry",
            stencil: StencilRule::Mirror,
            ..Properties::default()
        }
    }

    fn flux(&self, face: &Face, _: &Adjacent, inside: &NavierStokes) -> Conserved {
        through_mirror(&inside.flux, face)
    }

    fn slow_flux(&self, face: &Face, gas: &SlowGas) -> Option<Conserved> {
        Some(through_mirror(&gas.flux, face))
    }

    fn incoming(&self, _: &Face) -> Incoming {
        Incoming {
            reflect: Reflection::Mirror,
            ..Incoming::default()
        }
    }
}
