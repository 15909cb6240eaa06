//! Takes the error of the velocity set out of a nearly free-molecular answer.
//!
//! The set carries molecules along a few directions only. That error is plain where none collide: it is the
//! difference between the set's answer and that of the rays. Molecules that rarely collide have nearly the same
//! error, so the difference is added to their answer, and fades out as collisions take over.

use super::collisionless::Collisionless;
use super::effect::NEGLIGIBLE;
use crate::base::Vec3;
use crate::gas::Conserved;
use crate::gks::Discretisation;
use crate::problem::Problem;
use crate::solution::{CellField, Solution};
use nalgebra::Matrix3;

/// A calibration, and a blend, fade out as the [effect of collisions](super::collision_effect) rises to these.
const SPENT: f64 = 2.0;
const BLENDED: f64 = 0.01;
/// The most by which a face or a cell raises the correction, where collisions bring it more molecules.
const MOST_GAIN: f64 = 1.5;

/// How the set's answer without collisions is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// By a second solve. Beams and ducts need it, because their error can be large.
    Calibration,
    /// The answer with collisions stands for it, so the result is a blend of that and the rays' answer. This serves a
    /// body in a stream and a closed vessel, whose error is small.
    Blend,
}

impl Method {
    pub fn of(problem: &Problem) -> Self {
        let mut sides = problem.boundary_properties();
        match sides.any(|side| side.outside_pressure.is_some() && !side.is_freestream) {
            true => Self::Calibration,
            false => Self::Blend,
        }
    }

    /// The correction fades in between these values of [`rarity`](super::rarity).
    pub fn rarities(self) -> [f64; 2] {
        match self {
            Self::Calibration => [1.0, 3.0],
            Self::Blend => [5.0, 15.0],
        }
    }
}

/// Rises smoothly from 0 to 1 as the logarithm of `value` goes from that of `start` to that of `end`.
fn smooth_step(value: f64, [start, end]: [f64; 2]) -> f64 {
    let rise = ((value / start).ln() / (end / start).ln()).clamp(0.0, 1.0);
    rise * rise * (3.0 - 2.0 * rise)
}

/// The flow of the rays, and how much of their difference from the set is added.
pub struct Correction {
    pub free: Collisionless,
    pub method: Method,
    pub weight: f64,
    /// The [effect of collisions](super::collision_effect) on the flow.
    pub effect: f64,
}

/// The moments of a cell's gas about u = 0, which add up as its molecules do.
fn moments(field: &CellField) -> (Conserved, Matrix3<f64>, Vec3) {
    let (state, velocity) = (&field.state, &field.state.velocity);
    (
        state.conserved(),
        field.stress + state.density * velocity * velocity.transpose(),
        field.heat_flux
            + field.stress * velocity
            + state.density * state.total_enthalpy() * velocity,
    )
}

/// `field` with `factor` times the difference between `exact` and `discrete` added.
fn corrected(field: &CellField, factor: f64, [exact, discrete]: [&CellField; 2]) -> CellField {
    let [own, exact_moments, discrete] = [field, exact, discrete].map(moments);
    let state = (own.0 + (exact_moments.0 - discrete.0) * factor).primitive();
    if !state.is_valid() || state.scalars.any_is_negative() {
        let mut state = exact.state;
        state.density =
            (own.0.mass + (state.density - discrete.0.mass) * factor).max(factor * state.density);
        return CellField { state, ..*field };
    }
    let velocity = &state.velocity;
    let mut stress = own.1 + (exact_moments.1 - discrete.1) * factor
        - state.density * velocity * velocity.transpose();
    stress -= Matrix3::from_diagonal_element(stress.trace() / 3.0);
    let energy_flux = own.2 + (exact_moments.2 - discrete.2) * factor;
    CellField {
        state,
        stress,
        heat_flux: energy_flux
            - stress * velocity
            - state.density * state.total_enthalpy() * velocity,
        ..*field
    }
}

impl Correction {
    /// None if collisions have such an `effect` that the `free` flow is of no use, even as a start.
    pub fn new(free: Collisionless, method: Method, rarity: f64, effect: f64) -> Option<Self> {
        let fall = match method {
            Method::Calibration => (1.0 - (effect / SPENT).powi(2)).powi(2),
            Method::Blend => smooth_step(effect, [BLENDED, NEGLIGIBLE]),
        };
        (effect < SPENT).then(|| Self {
            free,
            method,
            weight: smooth_step(rarity, method.rarities()) * fall,
            effect,
        })
    }

    /// Corrects `solution`, given the `discrete` answer of the same set without collisions.
    ///
    /// Each face and each cell scales the difference by its share of the collisionless molecules. So a beam that
    /// collisions have thinned loses all its ray effects, and no density turns negative.
    pub fn apply(&self, discr: &Discretisation, discrete: &Solution, solution: &mut Solution) {
        let factor = |own: f64, discrete: f64| {
            self.weight * (own / discrete.max(f64::MIN_POSITIVE)).clamp(0.0, MOST_GAIN)
        };
        let mut exact = discrete.cells.clone();
        self.free.describe(&mut exact);
        for (cell, field) in solution.cells.iter_mut().enumerate() {
            exact[cell].state = self.free.flow.cells[cell].state;
            let discrete = &discrete.cells[cell];
            *field = corrected(
                field,
                factor(field.state.density, discrete.state.density),
                [&exact[cell], discrete],
            );
        }

        let (fluxes, flow) = (&mut solution.boundary_fluxes, &self.free.flow);
        let mut changes = Vec::new();
        for (place, (face, _)) in discr.boundary_faces().enumerate() {
            let factor = factor(solution.incident[place], discrete.incident[place]);
            solution.incident[place] += factor * (flow.incident[place] - discrete.incident[place]);
            let mut error = flow.fluxes[place] - discrete.boundary_fluxes.gauge[place];
            error.momentum -= discrete.boundary_fluxes.datum * face.normal;
            changes.push((face.area, error, factor));
        }
        // The differences balance, but no longer once each has its own factor. What that adds is taken back from the
        // faces, in proportion to their differences.
        let (mut surplus, mut size) = (Conserved::default(), [f64::MIN_POSITIVE; 2]);
        for &(area, error, factor) in &changes {
            surplus += error * (area * (factor - self.weight));
            size[0] += (area * factor * error.mass).abs();
            size[1] += (area * factor * error.energy).abs();
        }
        for (flux, (_, error, factor)) in fluxes.gauge.iter_mut().zip(changes) {
            *flux += error * factor;
            flux.mass -= surplus.mass * (factor * error.mass).abs() / size[0];
            flux.energy -= surplus.energy * (factor * error.energy).abs() / size[1];
        }
    }
}
