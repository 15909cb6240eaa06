//! The Boltzmann collision term, as a source on top of Shakhov's.
//!
//! The kinetic equation keeps its implicit relaxation towards f⁺, and gains
//! S = share·(Q(f) − (f⁺ − f)/τ). The share falls to 0 where a step holds many collision times:
//! there f has the Chapman–Enskog form, and both terms give it the same stress and heat flux.

use crate::base::Vec3;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::{Collision, Conserved, GasModel};
use crate::operator::{Operator, Workspace};
use crate::source::{CellDistribution, KineticCell, KineticSource, SourceSetup};
use crate::source::{CellState, Physics, SourceTerm};
use crate::velocity::{Axis, Lattice, Row, SetView, Speeds, TILE, lattice};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// Over this range of Δt/τ, Shakhov's form takes over.
const STIFF: Range<f64> = 1.5..4.0;
/// In a transient, Shakhov's form also takes over as a cell's stress and heat flux fall through this
/// range of [`SourceSetup::large_departure`]. There the two collision terms differ by only a small part
/// of a departure that is already small.
const NEAR_EQUILIBRIUM: Range<f64> = 0.01..0.02;
/// A checkpoint is refused if a spacing or a speed of its lattice differs by more than this factor from
/// what the case would choose.
const FURTHEST: f64 = 8.0;

#[derive(Debug)]
struct BoltzmannTerm;

pub fn select(physics: &Physics) -> Option<Arc<dyn SourceTerm>> {
    (physics.collision == Collision::Boltzmann).then(|| Arc::new(BoltzmannTerm) as _)
}

impl SourceTerm for BoltzmannTerm {
    /// Collisions conserve mass, momentum and energy.
    fn rate(&self, _: &CellState) -> Conserved {
        Conserved::default()
    }

    fn kinetic_source(&self, setup: &SourceSetup) -> Option<Box<dyn KineticSource>> {
        let (lattice, speeds) = (
            lattice(setup.choice, setup.coverage),
            Speeds::of(setup.coverage),
        );
        Some(Box::new(Boltzmann {
            operator: Operator::new(lattice, setup.gas, &speeds),
            lattice,
            speeds,
            places: Vec::new(),
            large_departure: setup.large_departure,
            spare: Mutex::default(),
        }))
    }
}

struct Boltzmann {
    operator: Operator,
    lattice: Lattice,
    speeds: Speeds,
    /// For each lane of each tile, its place in the lattice.
    places: Vec<[u32; TILE]>,
    large_departure: f64,
    /// Scratch space that no thread is using.
    spare: Mutex<Vec<Scratch>>,
}

/// One thread's workspace, with values in the lattice's order.
struct Scratch {
    work: Workspace,
    f: Vec<f64>,
    maxwellian: Vec<f64>,
    target: Vec<f64>,
    last: Vec<f64>,
}

/// 0 below `range` and 1 above it, with no kink.
fn ramp(value: f64, range: Range<f64>) -> f64 {
    let t = ((value - range.start) / (range.end - range.start)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

impl KineticSource for Boltzmann {
    fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    fn bind(&mut self, set: &dyn SetView) {
        let place = |velocity: &Vec3| self.lattice.place(|axis| velocity[axis]) as u32;
        let of_tile = |lanes: &[(Vec3, f64)]| std::array::from_fn(|lane| place(&lanes[lane].0));
        self.places = set.lanes().chunks(TILE).map(of_tile).collect();
    }

    fn share(&self, cell: &KineticCell) -> f64 {
        let resolved = 1.0 - ramp(cell.step / cell.gas.collision_time(&cell.state), STIFF);
        if cell.is_transient && self.large_departure > 0.0 {
            resolved
                * ramp(
                    cell.stress_heat.size(&cell.state) / self.large_departure,
                    NEAR_EQUILIBRIUM,
                )
        } else {
            resolved
        }
    }

    fn evaluate(&self, cell: &KineticCell, distribution: &CellDistribution) -> Vec<[Row; 2]> {
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = spare().pop();
        let mut scratch = taken.unwrap_or_else(|| self.scratch());
        self.unpack(distribution, &mut scratch);
        self.operator.collide(
            &scratch.f,
            &scratch.maxwellian,
            &cell.state,
            &mut scratch.work,
        );
        let rows = self.find_source(cell, &mut scratch);
        spare().push(scratch);
        rows
    }

    fn transfer(
        &mut self,
        transfer: &mut Transfer,
        gas: &GasModel,
        set: &dyn SetView,
    ) -> Result<(), CheckpointError> {
        let (mut lattice, mut speeds) = (self.lattice, self.speeds);
        for (name, axis) in ["x", "y", "z"].into_iter().zip(&mut lattice.0) {
            let mut numbers = ((axis.count, axis.even), (axis.first, axis.step));
            transfer.value(&format!("lattice.{name}"), &mut numbers)?;
            ((axis.count, axis.even), (axis.first, axis.step)) = numbers;
        }
        transfer.value("lattice.coldest", &mut speeds.coldest)?;
        transfer.value("lattice.reach", &mut speeds.reach)?;
        if transfer.is_loading() {
            CheckpointError::unless(self.could_be(&lattice, &speeds, set), "lattice.x")?;
            (self.lattice, self.speeds) = (lattice, speeds);
            self.operator = Operator::new(lattice, gas, &speeds);
            self.bind(set);
        }
        Ok(())
    }
}

impl Boltzmann {
    fn scratch(&self) -> Scratch {
        let work = self.operator.workspace();
        let [f, maxwellian, target, last] = [(); 4].map(|()| vec![0.0; work.collision.len()]);
        Scratch {
            work,
            f,
            maxwellian,
            target,
            last,
        }
    }

    /// Puts a cell's g, f⁺, f and last S on the lattice.
    fn unpack(&self, distribution: &CellDistribution, scratch: &mut Scratch) {
        let due = distribution.due;
        (distribution.equilibria)(&mut |tile, maxwellian, target| {
            let [stored, last] = &distribution.tiles[tile];
            for (lane, place) in self.places[tile]
                .iter()
                .map(|&place| place as usize)
                .enumerate()
            {
                scratch.maxwellian[place] = maxwellian.0[lane];
                scratch.target[place] = target.0[lane];
                scratch.f[place] = (stored.0[lane] + due * target.0[lane]) / (1.0 + due);
                scratch.last[place] = last.0[lane];
            }
        });
    }

    /// Turns Q into the source. Returns it by tile, with its value at the start of a time step.
    ///
    /// Fast molecules collide more often than 1/τ, and an explicit S would overshoot them. So S follows
    /// its true value with the lag that makes their loss implicit. In a transient it is then extrapolated
    /// to the middle of the step, for the molecules whose collisions the step resolves.
    fn find_source(&self, cell: &KineticCell, scratch: &mut Scratch) -> Vec<[Row; 2]> {
        let (share, state) = (self.share(cell), &cell.state);
        let mut rows = vec![[Row::default(); 2]; self.places.len()];
        let mut pack = |values: &[f64], part: usize| {
            for (rows, places) in rows.iter_mut().zip(&self.places) {
                rows[part].0 = places.map(|place| values[place as usize]);
            }
        };
        let Scratch {
            work,
            f,
            target,
            last,
            ..
        } = scratch;
        let tau = cell.gas.collision_time(state);
        let relaxed = if cell.is_transient {
            -(-cell.step / tau).exp_m1()
        } else {
            1.0
        };
        for (i, term) in work.collision.iter_mut().enumerate() {
            let lag = share * relaxed * (work.frequency[i] * tau - 1.0).max(0.0);
            *term = (share * (*term - (target[i] - f[i]) / tau) + lag * last[i]) / (1.0 + lag);
        }
        if cell.is_transient {
            let step = cell.step;
            let ahead = cell
                .last_step
                .map_or(0.0, |last| (0.5 * step / last).min(1.0));
            pack(&work.collision, 1);
            for (i, term) in work.collision.iter_mut().enumerate() {
                let collisions = step * work.frequency[i].max(1.0 / tau);
                *term += ahead * (*term - last[i]) / (1.0 + 4.0 * collisions * collisions);
            }
        }
        work.projection.conserve(state, &mut work.collision);
        pack(&work.collision, 0);
        rows
    }

    /// Whether a saved lattice matches `set`, and is close enough to the present lattice to replace it.
    fn could_be(&self, lattice: &Lattice, speeds: &Speeds, set: &dyn SetView) -> bool {
        let lanes = set.lanes();
        let is_near = |saved: f64, own: f64| (own / FURTHEST..own * FURTHEST).contains(&saved);
        let holds = |(number, (axis, own)): (usize, (&Axis, &Axis))| {
            let is_on = |u: f64| {
                let point = ((u - axis.first) / axis.step).round();
                (axis.hidden() as f64..axis.count as f64).contains(&point)
            };
            is_near(axis.step, own.step)
                && is_near(axis.count as f64, own.count as f64)
                && axis.count >= 4
                && axis.even == set.even_axes().contains(&number)
                && (!axis.even || axis.count.is_multiple_of(2))
                && lanes.iter().all(|(u, _)| is_on(u[number]))
        };
        let (own, own_speeds) = (&self.lattice, &self.speeds);
        lattice.0.iter().zip(&own.0).enumerate().all(holds)
            && lattice.size() == set.count()
            && is_near(speeds.coldest, own_speeds.coldest)
            && is_near(speeds.reach, own_speeds.reach)
    }
}
