//! The time steps of a transient run, and its output times.

use crate::base::{Vec3, threads};
use crate::gas::{Primitive, Reconstruction};
use crate::gks::{Discretisation, Gks};
use crate::mesh::CellId;
use crate::problem::Transient;

/// In a continuum cell, the fastest molecules that matter are this many √(RT) from the mean.
pub const REACH: f64 = 3.0;

/// `Gks` shortens its step by at most this much to keep the viscous terms stable. Gas that needs
/// more is so rarefied that Navier–Stokes means nothing there, and gets a lower viscosity.
pub const MOST_SHORTENING: f64 = 200.0;

/// About 1/r in an axisymmetric mesh, and otherwise 0.
fn curvature(discr: &Discretisation, cell: CellId) -> f64 {
    let section = discr.domain.sections.get(cell.index());
    section.map_or(0.0, |section| section.area / discr.mesh[cell].volume)
}

/// The volume that molecules of this velocity sweep out of a cell in unit time, over the cell's.
fn emptying(discr: &Discretisation, cell: CellId, velocity: &Vec3) -> f64 {
    let swept = |id: &crate::mesh::FaceId| {
        let face = &discr.domain.faces[id.index()];
        face.area * velocity.dot(&face.normal).abs()
    };
    let swept: f64 = discr.mesh[cell].faces.iter().map(swept).sum();
    0.5 * (swept / discr.mesh[cell].volume + curvature(discr, cell) * velocity.y.abs())
}

/// The least value of 1/`rate` over the cells.
fn shortest(discr: &Discretisation, rate: impl Fn(CellId) -> f64 + Sync) -> f64 {
    let greatest = |cells: std::ops::Range<usize>| {
        cells
            .map(|cell| rate(CellId(cell as u32)))
            .fold(0.0, f64::max)
    };
    1.0 / threads::batches(discr.mesh.cells.len(), greatest)
        .into_iter()
        .fold(0.0, f64::max)
}

/// The time in which molecules of one of these velocities first cross a whole cell. `free_turning` is the
/// fastest rate at which they go from one angle round the axis to the next, times the radius.
pub fn flight_limit(discr: &Discretisation, velocities: &[Vec3], free_turning: f64) -> f64 {
    shortest(discr, |cell| {
        velocities
            .iter()
            .map(|velocity| emptying(discr, cell, velocity))
            .fold(0.0, f64::max)
            + free_turning * curvature(discr, cell)
    })
}

/// The time in which the Maxwellians of these states, or of the boundaries, first cross a whole cell.
pub fn sound_limit(discr: &Discretisation, states: &[Primitive]) -> f64 {
    let rate = |cell: CellId, state: &Primitive| {
        let perimeter = 0.5 * discr.domain.surfaces[cell.index()] / discr.mesh[cell].volume
            + 0.5 * curvature(discr, cell);
        emptying(discr, cell, &state.velocity) + REACH * state.thermal_speed() * perimeter
    };
    let entering = discr
        .boundary_faces()
        .filter_map(|(face, boundary)| Some(1.0 / rate(face.owner, &boundary.properties.state?)));
    entering.fold(
        shortest(discr, |cell| rate(cell, &states[cell.index()])),
        f64::min,
    )
}

/// The longest step that Navier–Stokes can take with its whole viscosity.
pub fn diffusion_limit(discr: &Discretisation, reconstructions: &[Reconstruction]) -> f64 {
    shortest(discr, |cell| {
        let rate = |id: &crate::mesh::FaceId| {
            let face = &discr.domain.faces[id.index()];
            reconstructions[cell.index()].viscosity
                / Gks::stable_diffusion(&discr.gas, face, |cell| &reconstructions[cell.index()])
        };
        discr.mesh[cell].faces.iter().map(rate).fold(0.0, f64::max)
    })
}

/// The physical time.
pub struct Clock {
    transient: Transient,
    pub time: f64,
    /// The output times that have passed, not counting 0.
    outputs: f64,
}

impl Clock {
    /// A clock that shows `time`. An output at that very time has passed.
    pub fn new(transient: Transient, time: f64) -> Self {
        let outputs = transient.write_every.map_or(0.0, |every| time / every);
        Self {
            transient,
            time,
            outputs: (outputs + 1e-9).floor(),
        }
    }

    pub fn is_finished(&self) -> bool {
        self.time >= self.transient.end_time * (1.0 - 1e-12)
    }

    fn next_output(&self) -> f64 {
        let Transient {
            end_time,
            write_every,
            ..
        } = self.transient;
        let next = write_every.map(|every| (self.outputs + 1.0) * every);
        next.filter(|&next| next < end_time * (1.0 - 1e-12))
            .unwrap_or(end_time)
    }

    /// The CFL share of `limit`, shortened so that equal steps reach the next output time.
    pub fn step(&self, limit: f64) -> f64 {
        let left = self.next_output() - self.time;
        left / (left / (self.transient.cfl * limit) - 1e-9).ceil().max(1.0)
    }

    /// Advances the time by a step, and says whether the step ended on an output time.
    pub fn pass(&mut self, step: f64) -> bool {
        let output = self.next_output();
        let arrived = step >= output - self.time;
        self.time = if arrived { output } else { self.time + step };
        self.outputs += f64::from(u8::from(arrived));
        arrived
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_land_exactly_on_each_output_time_and_none_is_a_sliver() {
        for (end_time, expected) in [
            (0.3, vec![0.1, 0.2, 0.3]),
            (0.25, vec![0.1, 0.2, 0.25]),
            (0.04, vec![0.04]),
        ] {
            let transient = Transient {
                end_time,
                cfl: 0.5,
                write_every: Some(0.1),
            };
            let mut clock = Clock::new(transient, 0.0);
            let mut outputs = Vec::new();
            while !clock.is_finished() {
                let step = clock.step(0.0142);
                assert!((0.006..=0.0071).contains(&step), "{step}");
                if clock.pass(step) {
                    outputs.push(clock.time);
                }
                clock = Clock::new(transient, clock.time);
            }
            assert_eq!(outputs, expected);
        }
    }
}
