//! The entry point of `benches/boltzmann.rs`.

use crate::base::Vec3;
use crate::gas::Primitive;
use crate::operator::Operator;
use crate::velocity::{Axis, Lattice, Speeds};

// The benchmark's own crate is optimised lightly, so transforms that it planned would be unfairly slow.
pub use crate::fft::{Complex64, FftDirection, plan_double};

/// The operator for hard spheres on 32³ points from −6 to 6, as the number of its directions, the
/// size of its transforms, and a function that evaluates it once.
pub fn operator(even: [bool; 3]) -> (usize, [usize; 3], impl FnMut()) {
    let lattice = Lattice(even.map(|even| Axis::centered(32, 0.375, even)));
    let gas = crate::gas::testing::monatomic(1.0, 0.5);
    let speeds = Speeds {
        coldest: 1.0,
        reach: 4.2,
    };
    let state = Primitive {
        density: std::f64::consts::PI.powf(1.5),
        velocity: Vec3::zeros(),
        temperature: 1.0,
        scalars: Default::default(),
    };
    let sample = |stress: f64| -> Vec<f64> {
        let value = |v: Vec3| (-v.norm_squared()).exp() * (1.0 + stress * (v.x * v.x - v.y * v.y));
        lattice.velocities().map(value).collect()
    };
    let (f, maxwellian) = (sample(0.1), sample(0.0));
    let operator = Operator::new(lattice, &gas, &speeds);
    let mut work = operator.workspace();
    let (directions, size) = operator.transforms();
    let evaluate = move || operator.collide(&f, &maxwellian, &state, &mut work);
    (directions, size, evaluate)
}
