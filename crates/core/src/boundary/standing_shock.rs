//! A normal shock that stands between two `Inflow` boundaries.
//!
//! Nothing in such a flow sets the shock's place, and the least mismatch between the two states
//! would push it out of the mesh. So a steady run fixes the mass flow through both ends. The mass in
//! between is then constant, and the shock stays where the initial state put it.

use super::condition::{Adjacent, Boundary, BoundaryCondition, NavierStokes, entering};
use super::kinds::Inflow;
use super::properties::{Incoming, MassRule, Properties, StencilRule};
use crate::gas::{Conserved, GasModel, Primitive};
use crate::mesh::{Face, Mesh};

/// How far from the Rankine–Hugoniot conditions the two states may be.
const MISMATCH: f64 = 0.02;

/// An `Inflow` whose emission is scaled so that it has a fixed mass flux.
#[derive(Clone, Copy, Debug, PartialEq)]
struct FixedFlow {
    inflow: Inflow,
    /// Where the gas leaves, the mass flux over that of the inflow's state.
    outlet_share: f64,
}

fn leaves(state: &Primitive, face: &Face) -> bool {
    state.velocity.dot(&face.normal) > 0.0
}

impl FixedFlow {
    fn mass_flux(&self, face: &Face) -> f64 {
        let state = &self.inflow.state;
        state.flux(&face.normal).mass
            * if leaves(state, face) {
                self.outlet_share
            } else {
                1.0
            }
    }
}

impl BoundaryCondition for FixedFlow {
    fn properties(&self) -> Properties {
        self.inflow.properties()
    }

    fn flux(&self, face: &Face, adjacent: &Adjacent, inside: &NavierStokes) -> Conserved {
        let (leaving, entering) = (
            inside.leaving(face, adjacent),
            entering(&self.inflow.state, face),
        );
        leaving - entering * ((leaving.mass - self.mass_flux(face)) / entering.mass)
    }

    fn incoming(&self, face: &Face) -> Incoming {
        Incoming {
            mass: MassRule::NetFlux(self.mass_flux(face)),
            ..self.inflow.incoming(face)
        }
    }
}

/// Fixes the mass flux of each `Inflow`, if `conditions` are those of a standing shock.
pub fn hold(mesh: &Mesh, gas: &GasModel, conditions: &mut [Boundary]) {
    let (mut inflows, mut flows) = (Vec::new(), [Conserved::default(); 2]);
    for (condition, patch) in conditions.iter_mut().zip(&mesh.patches) {
        let mut faces = mesh.faces[patch.faces.clone()]
            .iter()
            .filter(|face| face.area > 0.0)
            .peekable();
        let properties = condition.properties();
        if faces.peek().is_none()
            || matches!(
                properties.stencil,
                StencilRule::Mirror | StencilRule::Periodic
            )
        {
            continue;
        }
        let (Some(state), Inflow::KIND) = (properties.state, properties.kind) else {
            return;
        };
        for face in faces {
            let velocity = face.normal * state.velocity.dot(&face.normal);
            let is_supersonic = gas.mach(&Primitive { velocity, ..state }) > 1.0;
            if is_supersonic == leaves(&state, face) {
                return;
            }
            flows[usize::from(!is_supersonic)] += state.flux(&face.normal) * face.area;
        }
        inflows.push((
            condition,
            Inflow {
                state,
                is_freestream: properties.is_freestream,
            },
        ));
    }
    let [entering, leaving] = flows;
    let net = entering + leaving;
    let is_balanced = net.mass.abs() < MISMATCH * leaving.mass
        && net.momentum.norm() < MISMATCH * leaving.momentum.norm()
        && net.energy.abs() < MISMATCH * leaving.energy;
    if is_balanced {
        let outlet_share = -entering.mass / leaving.mass;
        for (condition, inflow) in inflows {
            *condition = Box::new(FixedFlow {
                inflow,
                outlet_share,
            });
        }
    }
}
