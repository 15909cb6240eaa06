//! A normal shock that stands between two `Inflow` boundaries.
//!
//! Nothing in such a flow sets the shock's place, and the least mismatch between the two states
//! would push it out of the mesh. So a steady run meters the gas through both ends. The mass in
//! between is then constant, and the shock stays where the initial state put it.

use super::{Boundary, Domain, Opposite};
use crate::gas::Primitive;

/// How far from the Rankine–Hugoniot conditions the two states may be.
const MISMATCH: f64 = 0.02;

impl Domain<'_> {
    /// Sets [`super::Interface::metered`], if the boundaries are those of a standing shock.
    pub fn hold_a_standing_shock(&mut self) {
        let mut ends: [Vec<(usize, Primitive)>; 2] = Default::default();
        for (id, face) in self.faces.iter().enumerate() {
            match face.opposite {
                Opposite::Cell(_) | Opposite::Boundary(Boundary::Symmetry | Boundary::Periodic) => {
                }
                Opposite::Boundary(Boundary::Inflow(state)) => {
                    ends[usize::from(state.velocity.dot(&face.normal) > 0.0)].push((id, state));
                }
                Opposite::Boundary(_) => return,
            }
        }
        let flow = |&(id, state): &(usize, Primitive)| {
            state.flux(&self.faces[id].normal) * self.faces[id].area
        };
        let [entering, leaving] = ends.each_ref().map(|end| {
            end.iter()
                .map(flow)
                .fold(Default::default(), |sum: crate::gas::Conserved, flow| {
                    sum + flow
                })
        });
        let supersonic = |&(id, state): &(usize, Primitive)| {
            let velocity = self.faces[id].normal * state.velocity.dot(&self.faces[id].normal);
            self.gas.mach(&Primitive { velocity, ..state }) > 1.0
        };
        let net = entering + leaving;
        let balanced = net.mass.abs() < MISMATCH * leaving.mass
            && net.momentum.norm() < MISMATCH * leaving.momentum.norm()
            && net.energy.abs() < MISMATCH * leaving.energy;
        if !balanced || !ends[0].iter().all(supersonic) || ends[1].iter().any(supersonic) {
            return;
        }
        for (end, share) in ends.iter().zip([1.0, -entering.mass / leaving.mass]) {
            for (id, state) in end {
                let face = &mut self.faces[*id];
                face.metered = Some(share * state.flux(&face.normal).mass);
            }
        }
    }
}
