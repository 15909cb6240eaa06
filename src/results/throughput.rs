//! The flow through the openings of an internal flow, as vacuum engineers state it.

use super::scales::Scales;
use crate::boundary::Properties;
use crate::case::Case;
use crate::solver::Goal;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// One mbar l/s in Pa m³/s.
const MBAR_LITRE: f64 = 0.1;
/// One sccm is 1 cm³ a minute at 273.15 K and 101,325 Pa. This is its pV/T in a second.
const SCCM: f64 = 101_325.0 * 1e-6 / (273.15 * 60.0);

/// The gas that passes through an internal flow. It is per metre of depth in a plane flow, and per square metre in
/// 1-D.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InternalFlow {
    /// The flow through each opening, by name.
    pub openings: BTreeMap<String, Opening>,
    /// The throughput over the difference in pressure, in m³/s. There is one only if the gas outside the openings is
    /// at rest, and has just two pressures.
    pub conductance: Option<f64>,
}

/// The flow out of the gas through one opening.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Opening {
    /// The mass flow times RT, in Pa m³/s.
    pub throughput: f64,
    /// That T, in K: the opening's own, or else that of the opening with the highest pressure.
    pub temperature: f64,
}

impl InternalFlow {
    /// None unless the case has several openings, and either their pressures differ or `flow` is at rest.
    /// `mass_flows` has one value for each patch, in kg/s.
    pub(crate) fn new(case: &Case, mass_flows: impl Iterator<Item = f64>) -> Option<Self> {
        let (problem, si) = (&case.problem, Scales::of(case));
        let patches = problem
            .mesh
            .patches
            .iter()
            .zip(problem.boundary_properties());
        let open: Vec<_> = patches
            .zip(mass_flows)
            .filter(|((_, side), _)| side.is_open())
            .collect();
        let sides = || open.iter().map(|((_, side), _)| side);
        let pressures = || sides().filter_map(|side| side.outside_pressure);
        let (low, high) = (pressures().reduce(f64::min)?, pressures().reduce(f64::max)?);
        if open.len() < 2 || low == high && problem.flow.velocity.norm() > 0.0 {
            return None;
        }
        let supply = sides()
            .find(|side| side.outside_pressure == Some(high))?
            .state;
        let opening = |side: &Properties, mass_flow: f64| {
            let state = side.state.or(supply).unwrap_or(problem.flow);
            Opening {
                throughput: mass_flow * state.pressure() / state.density * si.pressure / si.density,
                temperature: state.temperature * si.temperature,
            }
        };
        let has_conductance = low < high
            && matches!(problem.goal, Goal::Steady(_))
            && sides().all(|side| {
                side.outside_pressure
                    .is_some_and(|own| own == low || own == high)
                    && side.state.is_none_or(|state| state.velocity.norm() == 0.0)
            });
        let entering = open
            .iter()
            .filter(|((_, side), _)| side.outside_pressure == Some(high));
        let throughput: f64 = entering
            .map(|((_, side), flow)| -opening(side, *flow).throughput)
            .sum();
        let openings = open
            .iter()
            .map(|((patch, side), flow)| (patch.name.clone(), opening(side, *flow)));
        Some(Self {
            openings: openings.collect(),
            conductance: has_conductance.then(|| throughput / ((high - low) * si.pressure)),
        })
    }
}

impl Opening {
    /// The throughput in mbar l/s.
    pub fn mbar_litres_per_second(&self) -> f64 {
        self.throughput / MBAR_LITRE
    }

    /// The flow in standard cm³ a minute, which are at 273.15 K and 101,325 Pa.
    pub fn sccm(&self) -> f64 {
        self.throughput / (self.temperature * SCCM)
    }
}
