//! The cold core of a plume, and what it asks of the velocity set.
//!
//! Gas that expands into a vacuum cools without limit, and soon becomes narrower than any affordable set. By then
//! nearly all its energy is in its motion, and its loads depend only on its speed and direction. So the set holds the
//! core down to a floor, and below that floor collisions [fade out](crate::gas::GasModel::freezing).

use crate::base::Vec3;
use crate::gas::{Collision, Primitive};
use crate::gks::Discretisation;
use crate::problem::{Goal, Problem};
use crate::scales::Scales;
use crate::velocity::{Coverage, Grazing, VelocityChoice};

/// Only a [drop in pressure](Scales::drop) above this makes a plume.
const DEEP: f64 = 0.99;
/// Over the temperature of the supply: the floor, the temperature below which a plume has a cold core, and that
/// of the warmest gas which counts as part of the core.
const FLOOR: f64 = 0.05;
const COLD: f64 = 0.08;
const WARMEST: f64 = 0.3;
/// Collisions begin to fade at this many times the floor, because dense gas goes on cooling until very few are left.
const FREEZING: f64 = 1.5;
/// The core holds at least this share of its total enthalpy in its motion.
const DIRECTED: f64 = 0.6;
/// The angle from the axis down to which the set resolves a plume.
const NEAR_AXIS: f64 = 0.06;

pub struct Plume {
    /// The states of the core, warmed to the floor.
    core: Vec<Primitive>,
    /// The temperature below which the set cannot hold a Maxwellian well.
    pub freezing: f64,
}

impl Plume {
    /// The cold core among these `states` of a GKS run, if there is one.
    pub fn find(
        problem: &Problem,
        discr: &Discretisation,
        scales: &Scales,
        states: &[Primitive],
    ) -> Option<Self> {
        let (&VelocityChoice::Auto { refinement }, Goal::Steady(_), Collision::Relaxation) =
            (&problem.velocities, problem.goal, problem.collision)
        else {
            return None;
        };
        let supplies = problem
            .boundary_properties()
            .filter(|side| side.is_supply());
        let supply = supplies
            .filter_map(|side| side.state)
            .max_by(|a, b| a.pressure().total_cmp(&b.pressure()))?;
        let (total, enthalpy) = (
            problem.gas.stagnation_temperature(&supply),
            supply.total_enthalpy(),
        );
        // The temperatures of a supply that is cold already are measured from its own.
        let scale = total.min(4.0 * supply.temperature);
        // Navier–Stokes goes on cooling gas that no longer collides, so only the denser cells show a real core.
        let is_cold = |(cell, state): (usize, &Primitive)| {
            state.temperature < COLD * scale
                && discr.gas.mean_free_path(state) < discr.domain.size(cell)
        };
        if scales.drop < DEEP || !states.iter().enumerate().any(is_cold) {
            return None;
        }
        let floor = FLOOR * scale;
        let is_in_core = |state: &&Primitive| {
            state.temperature < WARMEST * total
                && 0.5 * state.velocity.norm_squared() > DIRECTED * enthalpy
        };
        let warmed = |state: &Primitive| Primitive {
            temperature: state.temperature.max(floor),
            velocity: state.velocity.cap_magnitude((2.0 * enthalpy).sqrt()),
            ..*state
        };
        Some(Self {
            core: states.iter().filter(is_in_core).map(warmed).collect(),
            freezing: FREEZING * floor / (refinement * refinement),
        })
    }

    /// Makes `coverage` hold the core. Round an axis, the few molecules that stay near it need finer angles too.
    pub fn add_to(self, coverage: &mut Coverage) {
        coverage.interior.extend(self.core);
        coverage
            .grazing
            .extend(coverage.axisymmetric.then_some(Grazing {
                normal: Vec3::y(),
                axis: Vec3::x(),
                angle: NEAR_AXIS,
            }));
    }
}
