//! `Pressure`: an opening that holds a pressure, and a temperature where gas enters.
//!
//! Each face holds a Maxwellian, and mirrors the departure from it with the sign changed
//! (anti-bounce-back). So the even moments are the Maxwellian's, while the mass flow, the shear and the
//! heat flux pass through.
//!
//! A uniform pressure across an inlet lets any parallel shear flow in, and without enough viscosity
//! jets then form. So across a fast inlet it is the total pressure that is uniform, and the given
//! pressure is the mean.

use crate::base::{Units, Vec3};
use crate::boundary::condition::{
    Adjacent, Boundary, BoundaryCondition, NavierStokes, PatchSummary, entering,
};
use crate::boundary::properties::{Incoming, Properties, Reflection};
use crate::boundary::reading::Surroundings;
use crate::gas::given::read_state;
use crate::gas::{Conserved, GasModel, HalfRange, Primitive, Signature, Variables};
use crate::input::item::Item;
use crate::mesh::Face;

/// The Reynolds number, on the width of an inlet, at which it is treated half as a fast inlet (uniform
/// total pressure) and half as a slow one (uniform static pressure).
const FAST: f64 = 500.0;
/// Below this Reynolds number an inlet has a uniform static pressure.
const SLOW: f64 = 50.0;

/// An opening to gas at rest with this pressure and temperature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pressure(pub Primitive);

pub fn read(item: Item, around: &Surroundings, _: &[Face]) -> Option<Boundary> {
    let fields = item.variant_fields(&["pressure", "temperature"])?;
    let (pressure, temperature) = (
        fields.require("pressure", "1000"),
        fields.require("temperature", "273"),
    );
    pressure.and(temperature)?;
    Some(Box::new(Pressure(read_state(
        &fields,
        around.context,
        around.units,
    )?)))
}

/// The speed at which a cell's gas enters through a face.
fn inflow_speed(face: &Face, cell: &Variables) -> f64 {
    (-cell.velocity.dot(&face.normal)).max(0.0)
}

/// The dynamic pressure of the gas that enters through a face, over its total pressure.
fn head(face: &Face, cell: &Variables) -> f64 {
    let ratio = inflow_speed(face, cell).powi(2) / cell.probable_speed_squared();
    ratio / (1.0 + ratio)
}

impl BoundaryCondition for Pressure {
    fn properties(&self) -> Properties {
        Properties {
            kind: "Pressure",
            state: Some(self.0),
            follows_velocity: true,
            outside_pressure: Some(self.0.pressure()),
            ..Properties::default()
        }
    }

    /// The excess of the leaving molecules over the held Maxwellian is subtracted from the entering ones,
    /// but never more than they carry. So an outlet chokes, and one that the gas leaves faster than sound
    /// has no effect.
    fn flux(&self, face: &Face, adjacent: &Adjacent, inside: &NavierStokes) -> Conserved {
        let (held, normal) = (self.held(face, adjacent), &face.normal);
        let (leaving, entering) = (inside.leaving(face, adjacent), entering(&held, face));
        let mut excess = leaving - HalfRange::new(&held, normal).flux();
        let ratio = |excess: f64, entering: f64| (excess / entering.max(f64::MIN_POSITIVE)).powi(4);
        let saturation = ratio(excess.mass, entering.mass) + ratio(excess.energy, entering.energy);
        excess.momentum -= 2.0 * excess.momentum.dot(normal) * normal;
        leaving - entering + excess * (1.0 / (1.0 + saturation).sqrt().sqrt())
    }

    fn incoming(&self, _: &Face) -> Incoming {
        Incoming {
            reflect: Reflection::AntiBounceBack,
            ..Incoming::default()
        }
    }

    /// Molecules exchange heat with the held Maxwellian at the speed of sound. That is right for rarefied
    /// gas and for a fast inlet. Elsewhere the Maxwellian's temperature differs from that of the gas only
    /// by as much as conduction and inflow call for, so that an outlet lets warm gas out. Its velocity is
    /// that of the gas, up to the speed of sound inwards. The velocity is blended from the face's value
    /// to the cell's with the same weight as the temperature, which keeps an inlet stable.
    fn held(&self, face: &Face, adjacent: &Adjacent) -> Primitive {
        let (given, cell, [fastness, mean_head]) = (&self.0, adjacent.cell, adjacent.summary);
        let gas = adjacent.gas.left.variables();
        let speed = gas.probable_speed();
        let inflow = inflow_speed(face, &gas) / speed;
        let conduction = adjacent.gas.viscosity * speed / (gas.pressure * adjacent.gap);
        let share = -(-6.0 * inflow - 2.0 * conduction).exp_m1();
        let mut state = Variables {
            pressure: given.pressure() * (1.0 + fastness * (mean_head - head(face, cell))),
            velocity: gas.velocity.lerp(&cell.velocity, share),
            temperature: gas.temperature + share * (given.temperature - gas.temperature),
            scalars: gas.scalars + (given.scalars - gas.scalars) * share,
        }
        .primitive();
        let excess = (state.velocity.dot(&face.normal) + state.sound_speed()).min(0.0);
        state.velocity -= excess * face.normal;
        state
    }

    /// The patch's weight as a fast inlet, from 0 to 1, and the mean of [`head`] over the patch.
    fn summarise(
        &self,
        gas: &GasModel,
        faces: &[Face],
        beside: &dyn Fn(&Face) -> Variables,
    ) -> PatchSummary {
        let (mut area, mut heads, mut flow) = (0.0, 0.0, 0.0);
        let (mut low, mut high) = (Vec3::repeat(f64::INFINITY), Vec3::repeat(f64::NEG_INFINITY));
        for face in faces {
            let cell = &beside(face);
            area += face.area;
            heads += face.area * head(face, cell);
            flow += face.area * inflow_speed(face, cell);
            (low, high) = (low.inf(&face.center), high.sup(&face.center));
        }
        let reynolds = self.0.density * flow * (high - low).norm()
            / (area * gas.viscosity_at(self.0.temperature));
        let power = ((reynolds - SLOW).max(0.0) / (FAST - SLOW)).powi(4);
        [power / (1.0 + power), heads / area]
    }

    fn signature(&self, signature: &mut Signature, gas: &GasModel, units: &Units) {
        signature.add_state(&self.0, gas, units);
    }
}
