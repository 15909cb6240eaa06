//! The parts of a mesh that no gas enters or leaves. The steady equations do not say how much they
//! hold, so they keep what they start with.

use crate::base::Vec3;
use crate::boundary::{MassRule, StencilRule};
use crate::gas::{Conserved, Primitive};
use crate::gks::{Discretisation, Opposite};
use crate::mesh::CellId;
use crate::update::remainder;
use nalgebra::Matrix3;
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Closed {
    pub cells: Vec<usize>,
    held: Conserved,
    /// Whether anything but mirrors and periodic pairs bounds the part. Then only its mass is conserved.
    has_walls: bool,
    /// The projection onto the directions in which the part's mirrors exert a force, so that momentum is
    /// not conserved.
    pushed: Matrix3<f64>,
}

pub fn parts(discr: &Discretisation, states: &[Primitive]) -> Vec<Closed> {
    let mut parts = UnionFind::<u32>::new(states.len() + 1);
    let outside = states.len() as u32;
    for face in &discr.domain.faces {
        match face.opposite {
            Opposite::Cell(other) => parts.union(face.owner.0, other.0),
            Opposite::Boundary(_) => {
                let boundary = discr.boundaries.face(face.id);
                boundary.properties.outside_pressure.is_some()
                    && boundary.incoming.mass == MassRule::Free
                    && parts.union(face.owner.0, outside)
            }
        };
    }
    let mut closed = BTreeMap::<u32, Closed>::new();
    for cell in (0..outside)
        .filter(|&cell| !parts.equiv(cell, outside))
        .map(CellId)
    {
        let part = closed.entry(parts.find(cell.0)).or_default();
        part.cells.push(cell.index());
        part.held += states[cell.index()].conserved() * discr.mesh[cell].volume;
    }
    for (face, boundary) in discr
        .boundary_faces()
        .filter(|(_, boundary)| boundary.properties.stencil != StencilRule::Periodic)
    {
        if let Some(part) = closed.get_mut(&parts.find(face.owner.0)) {
            part.has_walls |= boundary.specular_share() < 1.0;
            let new: Vec3 = face.normal - part.pushed * face.normal;
            if new.norm() > 1e-6 {
                part.pushed += new * new.transpose() / new.norm_squared();
            }
        }
    }
    closed.into_values().collect()
}

/// For each of so many `cells`, the place among `parts` of the one that it is in.
pub fn places(parts: &[Closed], cells: usize) -> Vec<Option<usize>> {
    let mut places = vec![None; cells];
    for (place, part) in parts.iter().enumerate() {
        part.cells
            .iter()
            .for_each(|&cell| places[cell] = Some(place));
    }
    places
}

impl Closed {
    /// The mass that the part holds.
    pub fn mass(&self) -> f64 {
        self.held.mass
    }

    fn content(&self, discr: &Discretisation, states: &[Primitive]) -> Conserved {
        let of = |&cell: &usize| states[cell].conserved() * discr.mesh.cells[cell].volume;
        self.cells
            .iter()
            .map(of)
            .fold(Conserved::default(), |sum, own| sum + own)
    }

    /// Changes every cell alike, so that the part holds what it did.
    pub fn restore(
        &self,
        discr: &Discretisation,
        states: &mut [Primitive],
        remainders: &mut [f64],
    ) {
        let now = self.content(discr, states);
        let mut push = Vec3::zeros();
        if !self.has_walls {
            push = self.held.momentum / self.held.mass - now.momentum / now.mass;
            push -= self.pushed * push;
        }
        let growth = self.held.mass / now.mass;
        for &cell in &self.cells {
            let before = states[cell];
            states[cell].density *= growth;
            states[cell].velocity += push;
            remainders[cell] = remainder(&before, remainders[cell], growth - 1.0, &states[cell]);
        }
        if self.has_walls {
            return;
        }
        let thermal =
            |&cell: &usize| states[cell].internal_energy() * discr.mesh.cells[cell].volume;
        let missing = self.held.energy - self.content(discr, states).energy;
        let warming = (1.0 + missing / self.cells.iter().map(thermal).sum::<f64>()).max(0.5);
        for &cell in &self.cells {
            let before = states[cell];
            states[cell] = before.heated_by(warming);
            remainders[cell] = remainder(&before, remainders[cell], warming - 1.0, &states[cell]);
        }
    }
}
