//! `Inflow` and `Freestream`: an opening to gas in a given state.

use crate::base::Units;
use crate::boundary::condition::{Adjacent, Boundary, BoundaryCondition, NavierStokes, entering};
use crate::boundary::properties::{Incoming, Properties};
use crate::boundary::reading::Surroundings;
use crate::boundary::slow::SlowGas;
use crate::gas::given::{STATE_KEYS, read_state};
use crate::gas::{Conserved, GasModel, Primitive, Signature};
use crate::input::item::Item;
use crate::mesh::Face;
use nalgebra::Matrix3;

/// Molecules enter from the Maxwellian of `state`, and leave freely.
#[derive(Clone, Copy, Debug)]
pub struct Inflow {
    pub state: Primitive,
    /// Whether the case names this boundary `Freestream`.
    pub is_freestream: bool,
}

pub fn read(item: Item, around: &Surroundings, _: &[Face]) -> Option<Boundary> {
    let state = read_state(
        &item.variant_fields(&STATE_KEYS)?,
        around.context,
        around.units,
    )?;
    Some(Box::new(Inflow {
        state,
        is_freestream: false,
    }))
}

pub fn read_freestream(item: Item, around: &Surroundings, _: &[Face]) -> Option<Boundary> {
    item.variant_fields(&[])?;
    Some(Box::new(Inflow {
        state: around.flow?,
        is_freestream: true,
    }))
}

/// Two groups that share faces agree if they have one state, whatever the case calls them.
impl PartialEq for Inflow {
    fn eq(&self, other: &Self) -> bool {
        self.state == other.state
    }
}

impl Inflow {
    pub const KIND: &str = "Inflow";
}

impl BoundaryCondition for Inflow {
    fn properties(&self) -> Properties {
        Properties {
            kind: Self::KIND,
            is_freestream: self.is_freestream,
            state: Some(self.state),
            outside_pressure: Some(self.state.pressure()),
            ..Properties::default()
        }
    }

    fn flux(&self, face: &Face, adjacent: &Adjacent, inside: &NavierStokes) -> Conserved {
        inside.leaving(face, adjacent) - entering(&self.state, face)
    }

    /// Dense gas takes the given velocity and temperature at the face. An excess δp of its pressure pushes
    /// the mass flux δp/√(2RT) out, as it does in the exchange of molecules.
    fn slow_flux(&self, face: &Face, gas: &SlowGas) -> Option<Conserved> {
        let (given, normal) = (&self.state, &face.normal);
        let excess = gas.gauge - given.variables().gauge(gas.datum);
        let push = excess / (given.density * given.probable_speed());
        let held = Primitive {
            velocity: given.velocity + push * normal,
            ..*given
        };
        let mass = held.density * held.velocity.dot(normal);
        let mut crossing = if mass > 0.0 { gas.state } else { held };
        let speed = mass / crossing.density;
        crossing.velocity += (speed - crossing.velocity.dot(normal)) * normal;
        let diffusion = gas
            .stress_heat(&held.variables())
            .flux(&held.velocity, normal);
        Some(
            crossing.gauge_flux(normal, gas.gauge_at(speed)) + diffusion * gas.upstream_share(mass),
        )
    }

    fn incoming(&self, _: &Face) -> Incoming {
        Incoming {
            emit: Some(self.state),
            ..Incoming::default()
        }
    }

    fn turn(&mut self, rotation: &Matrix3<f64>) {
        self.state.velocity = rotation * self.state.velocity;
    }

    fn signature(&self, signature: &mut Signature, gas: &GasModel, units: &Units) {
        signature.add_state(&self.state, gas, units);
    }
}
