//! The Maxwellian that a `Pressure` face holds.
//!
//! An even pressure across an inlet lets any parallel shear flow in, and without enough viscosity
//! jets then form. So across a fast inlet it is the total pressure that is even, and the set
//! pressure is the mean.

use super::Boundary;
use super::domain::{Domain, Interface, Opposite};
use super::reconstruction::{FaceGas, Profile};
use crate::base::Vec3;
use crate::gas::{Primitive, Variables};

/// The Reynolds number, on the width of an inlet, at which it is half way to being a fast one,
/// and below which it is wholly a slow one.
const FAST: f64 = 500.0;
const SLOW: f64 = 50.0;

/// What a cell beside a `Pressure` boundary knows of the whole of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Inlet {
    /// The set pressure, which tells a cell's inlet from its outlet.
    pressure: f64,
    /// From 0 at a slow inlet to 1 at a fast one.
    fast: f64,
    /// The mean of [`head`].
    head: f64,
}

/// The speed at which a cell's gas enters by a face.
fn entering(face: &Interface, cell: &Variables) -> f64 {
    (-cell.velocity.dot(&face.normal)).max(0.0)
}

/// Its dynamic pressure, over the static one.
fn head(face: &Interface, cell: &Variables) -> f64 {
    let ratio = entering(face, cell).powi(2) / cell.temperature;
    ratio / (1.0 + ratio)
}

/// Sets [`Profile::inlet`] in the cells beside each `Pressure` boundary.
pub(super) fn survey(domain: &Domain, profiles: &mut [Profile]) {
    for patch in &domain.mesh.patches {
        let faces = &domain.faces[patch.faces.clone()];
        let first = faces.iter().find(|face| face.area > 0.0);
        let Some(Opposite::Boundary(Boundary::Pressure(set))) = first.map(|face| face.opposite)
        else {
            continue;
        };
        let (mut area, mut heads, mut flow) = (0.0, 0.0, 0.0);
        let (mut low, mut high) = (Vec3::repeat(f64::INFINITY), Vec3::repeat(f64::NEG_INFINITY));
        for (face, place) in faces.iter().zip(&domain.mesh.faces[patch.faces.clone()]) {
            let cell = &profiles[face.owner.index()].value;
            area += face.area;
            heads += face.area * head(face, cell);
            flow += face.area * entering(face, cell);
            (low, high) = (low.inf(&place.center), high.sup(&place.center));
        }
        let reynolds = set.density * flow * (high - low).norm()
            / (area * domain.gas.viscosity_at(set.temperature));
        let power = ((reynolds - SLOW).max(0.0) / (FAST - SLOW)).powi(4);
        let inlet = Inlet {
            pressure: set.pressure(),
            fast: power / (1.0 + power),
            head: heads / area,
        };
        for face in faces {
            let own = &mut profiles[face.owner.index()].inlet;
            if inlet.fast >= own.fast || inlet.pressure == own.pressure {
                *own = inlet;
            }
        }
    }
}

/// The Maxwellian of a face, given what it is `set` to and the profile of its cell.
///
/// Molecules exchange heat with it at the speed of sound. That is right for rarefied gas and for a
/// fast inlet. Elsewhere its temperature leaves that of the gas only by as much as conduction and
/// inflow call for, so that an outlet lets warm gas out. Its velocity is that of the gas, up to
/// the speed of sound inwards, and is taken from the cell's centre by the same share, which keeps an inlet stable.
pub(super) fn held(
    set: &Primitive,
    face: &Interface,
    at: &FaceGas,
    profile: &Profile,
) -> Primitive {
    let (cell, inlet) = (&profile.value, &profile.inlet);
    let fast = if inlet.pressure == set.pressure() {
        inlet.fast
    } else {
        0.0
    };
    let (gas, speed) = (at.left.variables(), at.left.temperature.sqrt());
    let inflow = (-gas.velocity.dot(&face.normal) / speed).max(0.0);
    let conduction = at.viscosity * speed / (gas.pressure * face.gap);
    let grip = -(-6.0 * inflow - 2.0 * conduction).exp_m1();
    let mut state = Variables {
        pressure: set.pressure() * (1.0 + fast * (inlet.head - head(face, cell))),
        velocity: gas.velocity.lerp(&cell.velocity, grip),
        temperature: gas.temperature + grip * (set.temperature - gas.temperature),
        rotation: gas.rotation + grip * (set.rotation - gas.rotation),
    }
    .primitive();
    let excess = (state.velocity.dot(&face.normal) + state.sound_speed()).min(0.0);
    state.velocity -= excess * face.normal;
    state
}
