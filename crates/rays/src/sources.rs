//! What each boundary face emits.

use crate::base::Vec3;
use crate::beam::Beam;
use crate::boundary::{BoundaryFace, StencilRule};
use crate::facet::Space;
use crate::gas::Primitive;
use crate::scene::Scene;
use crate::surface::Kind;
use std::f64::consts::PI;

/// Gas that is faster than this many times √(2RT) is too narrow a beam for the network's rays.
const FAST: f64 = 1.0;

/// What one face sends into the gas.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    Nothing,
    /// A Maxwellian at rest, which is the same beam in every direction.
    Still(Beam),
    Drifting(Primitive),
    /// One of the [fast streams](Sources::streams).
    Stream(usize),
}

pub struct Sources {
    /// The source of each boundary face. A wall's is that of a unit flux of arriving mass.
    pub faces: Vec<Source>,
    /// The uniform Maxwellians that are fast, and so are traced with rays of their own.
    pub streams: Vec<Primitive>,
    /// A uniform Maxwellian that enters slowly, if there is one.
    pub breeze: Option<Primitive>,
    /// 1 for each axis along which gas can move, and 0 for those along which symmetry forbids it.
    pub free_axes: Vec3,
    /// Whether every opening is a far field. Otherwise a stream may spread as a jet does.
    pub is_unbounded: bool,
}

impl Sources {
    /// `flow` is the gas beyond an opening that has no state of its own, if it moves.
    pub fn new(scene: &Scene, faces: &[BoundaryFace], flow: &Primitive) -> Self {
        let (mut streams, mut breeze) = (Vec::<Primitive>::new(), None);
        let mut free_axes = match scene.space {
            Space::Line => Vec3::x(),
            Space::Plane | Space::Revolved => Vec3::new(1.0, 1.0, 0.0),
            Space::Solid => Vec3::repeat(1.0),
        };
        let mut of = |(face, kind): (&BoundaryFace, Kind)| {
            let is_copied = face.properties.stencil == StencilRule::ZeroGradient;
            let beyond = (is_copied && flow.velocity != Vec3::zeros()).then_some(*flow);
            let Some(mut state) = face.properties.state.or(beyond) else {
                return Source::Nothing;
            };
            if kind == Kind::Wall {
                state.density = 2.0 * PI.sqrt() / state.probable_speed();
            }
            free_axes = free_axes.sup(&state.velocity.map(|part| f64::from(part != 0.0)));
            let is_radial = scene.space == Space::Revolved && state.velocity.yz().norm() > 0.0;
            if state.velocity == Vec3::zeros() {
                Source::Still(Beam::of(&state, &Vec3::x()))
            } else if kind == Kind::Wall || is_radial {
                Source::Drifting(state)
            } else if state.velocity.norm() < FAST * state.probable_speed() {
                breeze.get_or_insert(state);
                Source::Drifting(state)
            } else {
                let known = streams.iter().position(|known| *known == state);
                Source::Stream(known.unwrap_or_else(|| {
                    streams.push(state);
                    streams.len() - 1
                }))
            }
        };
        let kinds = scene.surfaces.iter().map(|surface| surface.kind);
        Self {
            faces: faces.iter().zip(kinds).map(&mut of).collect(),
            streams,
            breeze,
            free_axes,
            is_unbounded: scene
                .surfaces
                .iter()
                .all(|surface| !matches!(surface.kind, Kind::Inlet | Kind::Sink)),
        }
    }

    /// What `face` emits along `direction`, but for a fast stream.
    #[inline]
    pub fn beam(&self, face: usize, direction: &Vec3) -> Beam {
        match &self.faces[face] {
            Source::Still(beam) => *beam,
            Source::Drifting(state) => Beam::of(state, direction),
            Source::Nothing | Source::Stream(_) => Beam::default(),
        }
    }
}
