//! What a boundary condition declares about itself, as plain data.

use crate::base::Vec3;
use crate::gas::{Primitive, Variables};

/// How far the normal of a mirror may be from an axis, for the velocity set to be its own image.
const AXIS_TOLERANCE: f64 = 1e-6;

/// The numbers that a condition's [summary](super::BoundaryCondition::summarise) holds.
/// Each condition gives them its own meaning.
pub type PatchSummary = [f64; 3];

/// How the gradients and the face states of a cell treat its boundary face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StencilRule {
    /// They use only the gas inside the mesh, because the gas at the face does not take the boundary's state.
    #[default]
    OneSided,
    /// The cell's mirror image lies beyond the face.
    Mirror,
    /// The gradient along the normal is zero.
    ZeroGradient,
    /// The mesh joins the face to another, and that interior face carries the flux.
    Periodic,
}

/// What the rest of the solver needs to know of a condition as a whole.
#[derive(Clone, Copy, Debug, Default)]
pub struct Properties {
    /// The name of the condition's kind. Checkpoints record it, so it must never change.
    pub kind: &'static str,
    /// Whether the patch is the surface of a body, whose loads are reported face by face.
    pub is_solid: bool,
    /// Whether the patch stands for the undisturbed gas far from a body.
    pub is_freestream: bool,
    /// The Maxwellian that the condition sends into the gas. A solid's has unit density.
    pub state: Option<Primitive>,
    /// Whether the entering gas takes the velocity of the gas inside, and not that of `state`.
    pub follows_velocity: bool,
    /// The pressure outside, if gas can pass there and the condition sets it.
    pub outside_pressure: Option<f64>,
    pub stencil: StencilRule,
    /// Whether every molecule rebounds as from a mirror, so that `state` is never emitted.
    pub is_specular: bool,
}

impl Properties {
    /// The Maxwellian that really enters the gas, which the velocity set must cover.
    pub fn emitted(&self) -> Option<Primitive> {
        self.state.filter(|_| !self.is_specular)
    }

    /// Whether gas can leave the mesh through the patch.
    pub fn is_open(&self) -> bool {
        self.outside_pressure.is_some() || self.stencil == StencilRule::ZeroGradient
    }

    /// Whether gas can enter the mesh through the patch.
    pub fn is_supply(&self) -> bool {
        self.is_open() && self.outside_pressure != Some(0.0)
    }

    /// The state that the condition imposes next to the gas `beside` it, if any. Each variable that the
    /// condition leaves free keeps its value in `beside`.
    pub fn imposed(&self, beside: &Variables) -> Option<Variables> {
        let state = match self.state {
            Some(state) => state.variables(),
            None => self.outside_pressure.and(Some(*beside))?,
        };
        Some(Variables {
            pressure: self.outside_pressure.unwrap_or(beside.pressure),
            velocity: if self.follows_velocity {
                beside.velocity
            } else {
                state.velocity
            },
            ..state
        })
    }
}

/// The molecules that enter a kinetic cell through one face. By default there are none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Incoming {
    /// The Maxwellian that the face emits.
    pub emit: Option<Primitive>,
    /// What sets the density of the emitted Maxwellian.
    pub mass: MassRule,
    /// How the face reflects the molecules that arrive at it.
    pub reflect: Reflection,
}

impl Incoming {
    /// The axis along which a face with this normal mirrors the whole velocity set onto itself.
    pub fn mirror_axis(&self, normal: &Vec3) -> Option<usize> {
        normal_axis(normal).filter(|_| self.reflect == Reflection::Mirror)
    }
}

/// What sets the density of the Maxwellian that a face emits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum MassRule {
    /// The Maxwellian has its own density.
    #[default]
    Free,
    /// The face emits this share of the mass that arrives at it.
    Returned(f64),
    /// The emission is scaled so that the net mass flux out of the gas, per area, has this value.
    NetFlux(f64),
}

/// How the entering molecules depend, velocity by velocity, on those that arrive.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Reflection {
    #[default]
    None,
    /// All the arriving molecules are mirrored. Where the face is normal to an axis, the velocity set is
    /// made symmetric so that this is exact.
    Mirror,
    /// This share of the arriving molecules is mirrored, by interpolation in the velocity set.
    Specular(f64),
    /// The cell's own distribution enters.
    Copy,
    /// A [held](super::BoundaryCondition::held) Maxwellian enters, less the mirror image of what the
    /// arriving molecules have in excess of it. Lattice Boltzmann methods call this anti-bounce-back.
    AntiBounceBack,
}

impl Reflection {
    /// The share of the arriving molecules that rebound as from a mirror.
    pub fn specular_share(self) -> f64 {
        match self {
            Self::Mirror => 1.0,
            Self::Specular(share) => share,
            Self::None | Self::Copy | Self::AntiBounceBack => 0.0,
        }
    }
}

/// The axis that a unit normal lies along, if there is one.
pub fn normal_axis(normal: &Vec3) -> Option<usize> {
    let parts = normal.iter().filter(|part| part.abs() > AXIS_TOLERANCE);
    (parts.count() == 1).then(|| normal.iamax())
}
