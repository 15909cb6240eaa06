//! When the loops over velocities may run in single precision.
//!
//! That leaves errors of about 1e-7 of the pressure in a flux. The state and the balance of the
//! fluxes are always in double precision, so conservation does not depend on it.

use super::scales::Scales;
use super::{Collision, Goal, Problem, memory};
use crate::gas::Primitive;
use crate::scheme::Domain;
use crate::velocity::Precision;

/// The weakest load or change in a step, as a share of the pressure, that single precision serves.
const WEAKEST: f64 = 1e-4;
/// A steady run with weaker loads goes on in double precision once it is within this of its answer.
const CLOSE: f64 = 1e-5;
/// So does any, if a residual below `SETTLING` has not fallen to `PROGRESS` of itself in `PATIENCE` iterations.
const SETTLING: f64 = 1e-3;
const PROGRESS: f64 = 0.85;
const PATIENCE: usize = 5;

/// With densities, and surfaces of cells, outside this range their products could pass that of an `f32`.
const RANGE: std::ops::Range<f64> = 1e-10..1e10;

pub struct Choice {
    is_single: bool,
    /// The residual at which a steady run leaves single precision.
    until: f64,
    /// The last residual that was progress, and the iterations since.
    mark: f64,
    waited: usize,
}

impl Choice {
    fn new(domain: &Domain, is_single: bool, until: f64) -> Self {
        Self {
            is_single: is_single
                && domain
                    .surfaces
                    .iter()
                    .all(|surface| RANGE.contains(surface)),
            until,
            mark: f64::INFINITY,
            waited: 0,
        }
    }

    pub fn steady(problem: &Problem, domain: &Domain, scales: &Scales) -> Self {
        let until = match weakest_load(scales) < WEAKEST {
            true => CLOSE / scales.disturbance,
            false => 0.0,
        };
        Self::new(domain, memory::packs(problem, scales), until)
    }

    /// `flight` is the step at a CFL number of 1.
    pub fn transient(problem: &Problem, domain: &Domain, scales: &Scales, flight: f64) -> Self {
        let (low, high) = domain.mesh.bounds();
        let change = match problem.goal {
            Goal::Transient(transient) => {
                scales.disturbance * transient.cfl * flight / (high - low).amax()
            }
            Goal::Steady(_) => 0.0,
        };
        let is_strong = !scales.is_undisturbed && weakest_load(scales).min(change) >= WEAKEST;
        Self::new(
            domain,
            is_strong && problem.collision == Collision::Relaxation,
            0.0,
        )
    }

    /// Whether any pass may still be in single precision.
    pub fn is_single(&self) -> bool {
        self.is_single
    }

    /// That of a pass over gas in these states.
    pub fn at(&self, states: &[Primitive]) -> Precision {
        match self.is_single && states.iter().all(|state| RANGE.contains(&state.density)) {
            true => Precision::Single,
            false => Precision::Double,
        }
    }

    /// That of a steady iteration, given the residual of the last.
    pub fn next(&mut self, residual: f64, states: &[Primitive]) -> Precision {
        self.waited += 1;
        let is_first = self.mark == f64::INFINITY;
        if residual > SETTLING || residual < PROGRESS * self.mark {
            // The first residual is that of other equations.
            (self.mark, self.waited) = (if is_first { f64::MAX } else { residual }, 0);
        }
        self.is_single &= self.waited < PATIENCE && (is_first || residual > self.until);
        self.at(states)
    }

    /// Forgets the residuals so far, for new equations.
    pub fn restart(&mut self) {
        self.mark = f64::INFINITY;
    }
}

/// About the heat that friction makes, or the flow through a long channel, over what the molecules carry.
fn weakest_load(scales: &Scales) -> f64 {
    let slenderness = scales.length / scales.channels.reach.max(scales.length);
    scales.disturbance.powi(2) * scales.knudsen.min(slenderness)
}
