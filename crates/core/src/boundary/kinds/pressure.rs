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
use crate::boundary::condition::{Adjacent, Boundary, BoundaryCondition, NavierStokes, entering};
use crate::boundary::properties::{Incoming, PatchSummary, Properties, Reflection};
use crate::boundary::reading::Surroundings;
use crate::boundary::slow::SlowGas;
use crate::gas::given::read_state;
use crate::gas::{
    Conserved, GasModel, HalfRange, Primitive, Signature, StressAndHeatFlux, Variables,
};
use crate::input::item::Item;
use crate::mesh::{Face, Mesh};
use nalgebra::Matrix3;

/// The Reynolds number, on the width of an inlet, at which it is treated half as a fast inlet (uniform
/// total pressure) and half as a slow one (uniform static pressure).
const FAST: f64 = 500.0;
/// Below this Reynolds number an inlet has a uniform static pressure.
const SLOW: f64 = 50.0;

/// An opening that holds a pressure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pressure {
    /// Gas at rest, with the given pressure and temperature.
    pub state: Primitive,
    /// The velocity of the case's `flow`. Entering gas has the part of it that lies along the face.
    pub stream: Vec3,
}

pub fn read(item: Item, around: &Surroundings, _: &[Face]) -> Option<Boundary> {
    let fields = item.variant_fields(&["pressure", "temperature"])?;
    let (pressure, temperature) = (
        fields.require("pressure", "1000"),
        fields.require("temperature", "273"),
    );
    pressure.and(temperature)?;
    Some(Box::new(Pressure {
        state: read_state(&fields, around.context, around.units)?,
        stream: around.flow?.velocity,
    }))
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

/// The share by which the static pressure at a face exceeds the mean of its patch.
fn suction(face: &Face, cell: &Variables, [fastness, mean_head, _]: PatchSummary) -> f64 {
    fastness * (mean_head - head(face, cell))
}

impl Pressure {
    /// How far a velocity departs from the stream's, along a face.
    fn swerve(&self, face: &Face, velocity: &Vec3) -> Vec3 {
        let departure = velocity - self.stream;
        departure - departure.dot(&face.normal) * face.normal
    }
}

impl BoundaryCondition for Pressure {
    fn properties(&self) -> Properties {
        Properties {
            kind: "Pressure",
            state: Some(self.state),
            follows_velocity: true,
            outside_pressure: Some(self.state.pressure()),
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

    /// The face holds the normal stress. Entering gas has the given temperature, and moves along the face as
    /// the stream does. The velocity has no gradient along the normal, which lets a developed flow pass
    /// unchanged.
    fn slow_flux(&self, face: &Face, gas: &SlowGas) -> Option<Conserved> {
        let (given, normal) = (self.state.variables(), &face.normal);
        let gauge = given.gauge(gas.datum) + given.pressure * suction(face, gas.cell, gas.summary);
        // A velocity that is extrapolated against the stream would make a fast inlet unstable.
        let (at_face, along) = (
            gas.state.velocity.dot(normal),
            gas.gradient.velocity.tr_mul(normal),
        );
        let extrapolated = along.dot(normal)
            * gas.depth
            * (1.0 - gas.upstream_share(-gas.state.density * at_face));
        let speed = at_face - extrapolated + (gas.gauge - gauge) / gas.pressure_impedance;
        let mut crossing = if speed > 0.0 {
            gas.state
        } else {
            Primitive {
                velocity: self.stream,
                ..self.state
            }
        };
        crossing.velocity += (speed - crossing.velocity.dot(normal)) * normal;
        let heat = StressAndHeatFlux {
            stress: Default::default(),
            ..gas.stress_heat(&given)
        };
        let mut flux = crossing.gauge_flux(normal, gauge);
        flux += heat.flux(&crossing.velocity, normal) * gas.upstream_share(flux.mass);
        // The more squarely gas crosses the patch, the more firmly its direction is held.
        let [_, _, squareness] = gas.summary;
        let held = self.swerve(face, &gas.linear.velocity) * (squareness / gas.reach());
        let viscosity = gas.viscosity(gas.state.temperature);
        let shear = (along.dot(normal) * normal - along + held) * viscosity;
        flux.momentum += shear;
        flux.energy += shear.dot(&crossing.velocity);
        Some(flux)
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
    /// to the cell's with the same weight as the temperature, which keeps an inlet stable. Gas that enters
    /// fast moves along the face as the stream does, because nothing else would set its direction.
    fn held(&self, face: &Face, adjacent: &Adjacent) -> Primitive {
        let (given, cell) = (&self.state, adjacent.cell);
        let gas = adjacent.gas.left.variables();
        let speed = gas.probable_speed();
        let inflow = inflow_speed(face, &gas) / speed;
        let conduction = adjacent.gas.viscosity * speed / (gas.pressure * adjacent.gap);
        let share = -(-6.0 * inflow - 2.0 * conduction).exp_m1();
        let velocity = gas.velocity.lerp(&cell.velocity, share);
        let mut state = Variables {
            pressure: given.pressure() * (1.0 + suction(face, cell, adjacent.summary)),
            remainder: 0.0,
            velocity: velocity + (-6.0 * inflow).exp_m1() * self.swerve(face, &velocity),
            temperature: gas.temperature + share * (given.temperature - gas.temperature),
            scalars: gas.scalars + (given.scalars - gas.scalars) * share,
        }
        .primitive();
        let excess = (state.velocity.dot(&face.normal) + state.sound_speed()).min(0.0);
        state.velocity -= excess * face.normal;
        state
    }

    /// The patch's weight as a fast inlet, from 0 to 1, the mean of [`head`] over the patch, and how squarely
    /// the gas crosses it, from 0 to 1.
    fn summarise(
        &self,
        gas: &GasModel,
        mesh: &Mesh,
        faces: &[Face],
        beside: &dyn Fn(&Face) -> Variables,
    ) -> PatchSummary {
        let (mut area, mut heads, mut flow) = (0.0, 0.0, 0.0);
        let (mut across, mut along) = (0.0, f64::MIN_POSITIVE);
        let (mut low, mut high) = (Vec3::repeat(f64::INFINITY), Vec3::repeat(f64::NEG_INFINITY));
        for face in faces {
            let cell = &beside(face);
            area += face.area;
            heads += face.area * head(face, cell);
            flow += face.area * inflow_speed(face, cell);
            across += face.area * cell.velocity.dot(&face.normal).powi(2);
            along += face.area * self.swerve(face, &cell.velocity).norm_squared();
            for node in face.nodes.iter().map(|&node| &mesh.nodes[node as usize]) {
                (low, high) = (low.inf(node), high.sup(node));
            }
        }
        if mesh.axisymmetric && low.y == 0.0 {
            low.y = -high.y;
        }
        let reynolds = self.state.density * flow * (high - low).norm()
            / (area * gas.viscosity_at(self.state.temperature));
        let power = ((reynolds - SLOW).max(0.0) / (FAST - SLOW)).powi(4);
        [
            power / (1.0 + power),
            heads / area,
            across / (across + along),
        ]
    }

    fn turn(&mut self, rotation: &Matrix3<f64>) {
        self.stream = rotation * self.stream;
    }

    fn signature(&self, signature: &mut Signature, gas: &GasModel, units: &Units) {
        signature.add_state(&self.state, gas, units);
    }
}
