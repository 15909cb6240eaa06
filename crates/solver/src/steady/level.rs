//! The level of the pressure in a slow flow that only `Freestream` and `Inflow` boundaries hold.
//!
//! Those boundaries answer a pressure as sound would, and the gas inside answers it 1/Mach times as
//! strongly. Newton's method therefore cannot see an error in the level. This correction sets the level so
//! that as much mass leaves as enters.

use crate::boundary::{BoundaryFace, MassRule};
use crate::gas::{Conserved, Variables};
use crate::gks::{Discretisation, Gks, Opposite};
use crate::mesh::FaceId;
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

/// The relative change in pressure with which the response of a face is measured.
const PROBE: f64 = 1e-7;

/// A connected part of the mesh whose openings all set the velocity of the gas.
#[derive(Default)]
pub struct Level {
    cells: Vec<usize>,
    openings: Vec<FaceId>,
}

pub fn levels(discr: &Discretisation) -> Vec<Level> {
    let cells = discr.mesh.cells.len();
    let mut parts = UnionFind::<u32>::new(cells);
    for face in &discr.domain.faces {
        if let Opposite::Cell(other) = face.opposite {
            parts.union(face.owner.0, other.0);
        }
    }
    let mut levels = BTreeMap::<u32, Level>::new();
    for (face, boundary) in discr.boundary_faces() {
        if boundary.properties.is_open() {
            levels
                .entry(parts.find(face.owner.0))
                .or_default()
                .openings
                .push(face.id);
        }
    }
    levels.retain(|_, level| {
        level.openings.iter().all(|&id| {
            let BoundaryFace {
                properties,
                incoming,
                ..
            } = discr.boundaries.face(id);
            properties.state.is_some()
                && !properties.follows_velocity
                && incoming.mass == MassRule::Free
        })
    });
    for cell in 0..cells {
        if let Some(level) = levels.get_mut(&parts.find(cell as u32)) {
            level.cells.push(cell);
        }
    }
    levels.into_values().collect()
}

impl Level {
    /// Adds the same change in pressure to the `changes` of all its cells. `gks` and `fluxes` are those of
    /// the state before the step.
    pub fn correct(
        &self,
        discr: &Discretisation,
        gks: &Gks,
        fluxes: &[Conserved],
        changes: &mut [Variables],
    ) {
        let (mut outflow, mut response) = (0.0, 0.0);
        for id in &self.openings {
            let face = &discr.domain.faces[id.index()];
            let mut raised = gks.reconstructions[face.owner.index()];
            if raised.slowness.share < 1.0 {
                return;
            }
            raised.value.pressure *= 1.0 + PROBE;
            let mass = fluxes[id.index()].mass;
            let slope = (gks.boundary_flux(discr, face, &raised).mass - mass) / PROBE;
            outflow += face.area * (mass + slope * changes[face.owner.index()].pressure);
            response += face.area * slope;
        }
        for &cell in &self.cells {
            changes[cell].pressure -= outflow / response;
        }
    }
}
