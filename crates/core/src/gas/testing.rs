//! Brute-force velocity integrals, and arbitrary states to try them on.

use super::{
    Conserved, Expansion, GasModel, Gradient, Mode, ModeKind, Primitive, Scalars, Species,
    StressAndHeatFlux, Vhs,
};
use crate::base::Vec3;
use nalgebra::Matrix3;
use std::f64::consts::PI;

/// A gas with rotation, and these Prandtl numbers of translation and of rotation.
pub fn gas(prandtl: f64, mode_prandtl: f64) -> GasModel {
    let rotation = Mode {
        kind: ModeKind::Rotation,
        dof: 2.0,
        collision_number: 5.0,
        prandtl: mode_prandtl,
    };
    GasModel::pure(Species {
        viscosity: Vhs {
            reference: 0.02,
            omega: 0.81,
        },
        prandtl,
        modes: vec![rotation],
    })
}

/// A monatomic gas with μ = viscosity · T^omega and Pr = 2/3.
pub fn monatomic(viscosity: f64, omega: f64) -> GasModel {
    GasModel::pure(Species {
        viscosity: Vhs {
            reference: viscosity,
            omega,
        },
        prandtl: 2.0 / 3.0,
        modes: Vec::new(),
    })
}

/// f at one velocity, and the rotational energy that it carries.
pub type Sample = nalgebra::Vector2<f64>;

pub fn state() -> Primitive {
    Primitive {
        density: 1.3,
        velocity: Vec3::new(0.4, -0.7, 0.2),
        temperature: 1.2,
        scalars: Scalars::splat(0.4),
    }
}

pub fn gradient() -> Gradient {
    Gradient {
        pressure: Vec3::new(0.3, -0.2, 0.5),
        velocity: Matrix3::new(0.2, 0.9, -0.1, -0.4, 0.6, 0.3, 0.7, -0.5, -0.3),
        temperature: Vec3::new(-0.6, 0.4, 0.1),
        scalars: Scalars::splat(Vec3::new(0.2, 0.5, -0.3)),
    }
}

pub fn stress_heat() -> StressAndHeatFlux {
    StressAndHeatFlux::navier_stokes(&gas(2.0 / 3.0, 0.8), 0.1, &gradient())
}

pub fn maxwellian(state: &Primitive, u: &Vec3) -> Sample {
    let exponent = -(u - state.velocity).norm_squared() / state.temperature;
    Sample::new(1.0, state.scalars[0])
        * state.density
        * (PI * state.temperature).powf(-1.5)
        * exponent.exp()
}

pub fn expanded(state: &Primitive, expansion: &Expansion, u: &Vec3) -> Sample {
    let xi = (u - state.velocity) / state.thermal_speed();
    let slope = expansion.linear + expansion.quadratic * xi + expansion.cubic * xi.norm_squared();
    let (g, rotation) = (
        maxwellian(state, u),
        expansion.scalars[0] + expansion.scalar_slopes[0].dot(&xi),
    );
    g * (expansion.constant + slope.dot(&xi)) + Sample::new(0.0, g.x * rotation)
}

const SPACING: f64 = 0.5;

fn axis() -> impl Iterator<Item = f64> {
    (-16..=16).map(|i| f64::from(i) * SPACING)
}

fn sum(along_x: impl Iterator<Item = (f64, f64)>, f: impl Fn(&Vec3) -> Sample) -> Conserved {
    let mut total = Conserved::default();
    for (x, weight) in along_x {
        for u in axis().flat_map(|y| axis().map(move |z| Vec3::new(x, y, z))) {
            let f = f(&u) * (weight * SPACING * SPACING);
            total += Conserved {
                mass: f.x,
                momentum: f.x * u,
                energy: 0.5 * f.x * u.norm_squared() + f.y,
                scalars: Scalars::splat(f.y),
            };
        }
    }
    total
}

/// ∫ ψ f over all velocities.
pub fn integrate(f: impl Fn(&Vec3) -> Sample) -> Conserved {
    sum(axis().map(|x| (x, SPACING)), f)
}

/// ∫ ψ f over u > 0, by Simpson's rule.
pub fn integrate_half(f: impl Fn(&Vec3) -> Sample) -> Conserved {
    let step = 0.025;
    let weight = |i| {
        if i == 0 {
            1.0
        } else {
            f64::from(2 + 2 * (i % 2))
        }
    };
    sum(
        (0..320).map(|i: i32| (f64::from(i) * step, weight(i) * step / 3.0)),
        f,
    )
}

#[track_caller]
pub fn assert_close(found: Conserved, expected: Conserved, tolerance: f64) {
    let error = found - expected;
    let size = error.mass.abs()
        + error.momentum.norm()
        + error.energy.abs()
        + error.scalars.map(f64::abs).sum();
    assert!(size < tolerance, "found {found:?}, expected {expected:?}");
}
