//! `Wall`: Maxwell's solid surface, at a given temperature.

use crate::base::{Units, Vec3, position};
use crate::boundary::condition::{Adjacent, Boundary, BoundaryCondition, NavierStokes};
use crate::boundary::properties::{Incoming, MassRule, Properties, Reflection};
use crate::boundary::reading::Surroundings;
use crate::boundary::slow::SlowGas;
use crate::gas::given::{MACH_RANGE, plausible, temperature_ratio};
use crate::gas::{Conserved, GasModel, HalfRange, Primitive, Signature, StressAndHeatFlux};
use crate::input::item::Item;
use crate::mesh::Face;
use nalgebra::Matrix3;

/// The Knudsen layer raises Maxwell's coefficients by these shares at a diffuse wall, and by less in
/// proportion to the accommodation. With them the slip, the temperature jump and the thermal creep
/// have the coefficients of Shakhov's equation: 1.018, 1.954 and 1.175.
const SLIP: f64 = 0.1487;
const JUMP: f64 = 0.1759;
const CREEP: f64 = 0.567;

/// The largest part of a wall's velocity that may point through it: about 3 degrees.
const TANGENT_TOLERANCE: f64 = 0.05;

/// A wall that emits a share of the arriving molecules diffusely, and mirrors the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wall {
    /// The Maxwellian that the wall emits, at unit density. Each face slides with the part of this
    /// velocity that lies in the face's plane.
    pub state: Primitive,
    /// The accommodation coefficient σ: the share of the molecules that are emitted diffusely.
    pub accommodation: f64,
}

pub fn read(item: Item, around: &Surroundings, faces: &[Face]) -> Option<Boundary> {
    let fields = item.variant_fields(&["temperature", "velocity", "accommodation"])?;
    let temperature = fields
        .require("temperature", "273")
        .and_then(Item::positive);
    let velocity = fields.or("velocity", Vec3::zeros(), |given| {
        tangential(
            given,
            given.velocity(around.context.dimension)?,
            item.key,
            faces,
        )
    });
    let accommodation = fields.or("accommodation", 1.0, |item| item.within(0.0..=1.0));
    let units = around.units?;
    let temperature = temperature_ratio(item, temperature? / units.temperature)?;
    let velocity = velocity? / units.speed;
    let mach = velocity.norm() / around.flow?.sound_speed();
    plausible(item, "the Mach number of this wall", mach, MACH_RANGE)?;
    let gas = around.context.gas?.scaled(&units);
    Some(Box::new(Wall::new(
        &gas,
        temperature,
        velocity,
        accommodation?,
    )))
}

/// Checks the `velocity` of the wall `name` against its shape.
fn tangential(item: Item, velocity: Vec3, name: &str, faces: &[Face]) -> Option<Vec3> {
    let limit = TANGENT_TOLERANCE * velocity.norm();
    let Some(face) = faces.iter().find(|f| f.normal.dot(&velocity).abs() > limit) else {
        return Some(velocity);
    };
    let dimension = face.nodes.len().min(3);
    let remedy = match dimension {
        1 => "on a 1-D mesh a wall can only slide along y, as in `velocity: [0, 100]`",
        _ => {
            "a wall can only slide in its own plane: give the sliding part a physical group of \
             its own, and a velocity along it. augks has no wall that spins, or that lets gas through"
        }
    };
    let at = position(&face.center, dimension);
    item.refuse(
        format!("the velocity of \"{name}\" is not tangential to its face at {at}"),
        remedy,
    )
}

impl Wall {
    pub fn new(gas: &GasModel, temperature: f64, velocity: Vec3, accommodation: f64) -> Self {
        let state = Primitive {
            density: 1.0,
            velocity,
            temperature,
            scalars: gas.scalars_at(temperature),
        };
        Self {
            state,
            accommodation,
        }
    }

    /// The factor 2σ/(2 − σ) on the exchange of momentum and heat.
    fn exchange(&self) -> f64 {
        2.0 * self.accommodation / (2.0 - self.accommodation)
    }

    /// The factor on a coefficient that the Knudsen layer of a diffuse wall raises by `share`.
    fn knudsen_layer(&self, share: f64) -> f64 {
        1.0 + share * self.accommodation
    }

    /// The Maxwellian that one face emits.
    fn state_at(&self, face: &Face) -> Primitive {
        Primitive {
            velocity: in_plane(self.state.velocity, face),
            ..self.state
        }
    }
}

fn in_plane(vector: Vec3, face: &Face) -> Vec3 {
    vector - vector.dot(&face.normal) * face.normal
}

impl BoundaryCondition for Wall {
    fn properties(&self) -> Properties {
        Properties {
            kind: "Wall",
            is_solid: true,
            state: Some(self.state),
            is_specular: self.accommodation == 0.0,
            ..Properties::default()
        }
    }

    /// Velocity slip with thermal creep, and the temperature jump.
    ///
    /// The arriving molecules carry half of the shear stress and of the heat flux that the wall takes.
    /// So those two are 2σ/(2 − σ) times what the rest of the exchange gives, and need no one-sided gradient.
    fn flux(&self, face: &Face, adjacent: &Adjacent, inside: &NavierStokes) -> Conserved {
        let (state, wall, normal) = (&adjacent.gas.equilibrium, self.state_at(face), &face.normal);
        let knudsen_layer = |share: f64| self.knudsen_layer(share);
        let in_wall_frame = Primitive {
            velocity: in_plane(state.velocity - wall.velocity, face),
            ..*state
        };
        let creep = StressAndHeatFlux::of_heat(
            in_plane(inside.stress_heat.heat_flux, face) * knudsen_layer(CREEP),
        );
        let arriving = HalfRange::new(&in_wall_frame, normal).chapman_enskog_flux(&creep);
        let share = self.exchange();
        let shear = in_plane(arriving.momentum, face) * (share / knudsen_layer(SLIP));
        // A diffuse wall gives each unit of mass the translational energy 2RT.
        let emitted = arriving.mass * wall.probable_speed_squared();
        let heat =
            (arriving.energy - arriving.scalars.sum() - emitted) * (share / knudsen_layer(JUMP));
        // The energy of an internal mode diffuses as momentum does.
        let scalars =
            (arriving.scalars - wall.scalars * arriving.mass) * (share / knudsen_layer(SLIP));
        // Along the normal, the gas rebounds as from a mirror.
        let pressure = (2.0 * HalfRange::new(state, normal).flux().momentum
            + inside.stress_heat.stress * normal)
            .dot(normal);
        Conserved {
            mass: 0.0,
            momentum: shear + pressure * normal,
            energy: heat + scalars.sum() + shear.dot(&wall.velocity),
            scalars,
        }
    }

    /// The same slip and jump, solved together with the gradients that they leave in the cell. The molecules'
    /// exchange with the wall and the diffusion across the cell are two conductances in series.
    fn slow_flux(&self, face: &Face, gas: &SlowGas) -> Option<Conserved> {
        let (wall, normal) = (self.state_at(face), &face.normal);
        let mut stuck = gas.stress_heat(&wall.variables());
        let viscosity = gas.viscosity(wall.temperature);
        let at_rest = Primitive {
            velocity: Vec3::zeros(),
            ..gas.state
        };
        let exchange = self.exchange() * HalfRange::new(&at_rest, normal).flux().mass;
        let in_series =
            |exchange: f64, diffusivity: f64| exchange / (exchange + diffusivity / gas.reach());

        let creep = in_plane(stuck.heat_flux, face)
            * (self.knudsen_layer(CREEP) / (5.0 * at_rest.pressure()));
        let traction = stuck.stress * normal;
        let shear = (in_plane(traction, face) + creep * (viscosity / gas.reach()))
            * in_series(exchange / self.knudsen_layer(SLIP), viscosity);
        let per_degree = wall.probable_speed_squared() / wall.temperature;
        stuck.heat_flux *= in_series(
            exchange * per_degree / self.knudsen_layer(JUMP),
            gas.model.conductivity(viscosity),
        );
        stuck.scalars = gas.model.layout.per_mode(|scalar, mode| {
            stuck.scalars[scalar]
                * in_series(
                    exchange / self.knudsen_layer(SLIP),
                    viscosity / mode.prandtl,
                )
        });
        let mut flux = stuck.flux(&Vec3::zeros(), normal);
        flux.momentum = shear + (gas.gauge_at(0.0) + traction.dot(normal)) * normal;
        flux.energy += shear.dot(&wall.velocity);
        Some(flux)
    }

    fn incoming(&self, face: &Face) -> Incoming {
        Incoming {
            emit: Some(self.state_at(face)),
            mass: MassRule::Returned(self.accommodation),
            reflect: match self.accommodation {
                1.0 => Reflection::None,
                diffuse => Reflection::Specular(1.0 - diffuse),
            },
        }
    }

    fn turn(&mut self, rotation: &Matrix3<f64>) {
        self.state.velocity = rotation * self.state.velocity;
    }

    fn signature(&self, signature: &mut Signature, gas: &GasModel, units: &Units) {
        signature.add("accommodation", [self.accommodation]);
        signature.add_maxwellian(&self.state, gas, units);
    }
}
