//! The Boltzmann collision term, as a source on top of Shakhov's.
//!
//! The kinetic equation keeps its implicit relaxation towards f⁺, and gains
//! S = share·(Q(f) − (f⁺ − f)/τ). The share falls to 0 where a step holds many collision times:
//! there f has the Chapman–Enskog form, and both terms give it the same stress and heat flux.

mod saved;

use super::distributions::Distributions;
use super::{Collision, Problem, Scheme};
use crate::gas::{Expansion, Primitive};
use crate::mesh::CellId;
use crate::scheme::{Domain, Profile, Source};
use crate::velocity::boltzmann::{Lattice, Operator, Speeds, Workspace};
use crate::velocity::{Demand, Discrete, Isa, Kernel, Reduced, Row, TILE, VelocitySet};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Over this range of Δt/τ, Shakhov's form takes over.
const STIFF: Range<f64> = 1.5..4.0;
/// In a transient, AUGKS also leaves it a cell whose stress and heat flux are within this range of
/// the disturbance. The two terms differ by a small part of so small a departure.
const CALM: Range<f64> = 0.01..0.02;

/// The velocity set of a run, and its Boltzmann operator if it has one.
pub fn velocities<const D: usize>(
    problem: &Problem,
    demand: &Demand,
    disturbance: f64,
) -> (VelocitySet<D>, Option<Boltzmann>) {
    if D < 3 || problem.collision != Collision::Boltzmann {
        return (VelocitySet::new(&problem.velocities, demand), None);
    }
    let lattice = Lattice::new(&problem.velocities, demand);
    let set = lattice.set(demand);
    let places = set.tiles.iter().map(|tile| {
        std::array::from_fn(|lane| lattice.place(|axis| tile.velocity[axis].0[lane]) as u32)
    });
    let boltzmann = Boltzmann {
        operator: Operator::new(lattice, &problem.gas, &Speeds::of(demand)),
        grid: (lattice, Speeds::of(demand)),
        places: places.collect(),
        calm: if problem.scheme == Scheme::Augks {
            disturbance
        } else {
            0.0
        },
        history: vec![None; problem.initial.len()],
        last_step: f64::INFINITY,
        spare: Mutex::default(),
    };
    (set, Some(boltzmann))
}

pub struct Boltzmann {
    operator: Operator,
    grid: (Lattice, Speeds),
    /// For each lane of each tile, its place in the lattice.
    places: Vec<[u32; TILE]>,
    /// The unit of [`CALM`].
    calm: f64,
    /// For each cell of a transient run, its S at the start of the last step.
    history: Vec<Source>,
    last_step: f64,
    spare: Mutex<Vec<Scratch>>,
}

/// One thread's memory, in the lattice's order.
struct Scratch {
    work: Workspace,
    f: Vec<f64>,
    maxwellian: Vec<f64>,
    target: Vec<f64>,
    last: Vec<f64>,
}

/// A cell whose source is due.
struct Active<'a> {
    slot: usize,
    share: f64,
    state: Primitive,
    source: &'a mut Source,
    past: &'a mut Source,
}

/// 0 below `range` and 1 above it, with no kink.
fn ramp(value: f64, range: Range<f64>) -> f64 {
    let t = ((value - range.start) / (range.end - range.start)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

impl Boltzmann {
    /// Finds every cell's source from its distribution, with the terms that `profiles` last prepared.
    pub fn update<const D: usize, const M: usize>(
        &mut self,
        distributions: &mut Distributions<D, M>,
        domain: &Domain,
        profiles: &[Profile],
    ) {
        let mut sources = std::mem::take(&mut distributions.sources);
        sources.resize(profiles.len(), None);
        let mut history = std::mem::take(&mut self.history);
        let mut active = Vec::new();
        for (cell, (source, past)) in (0..).map(CellId).zip(sources.iter_mut().zip(&mut history)) {
            let state = profiles[cell.index()].value.primitive();
            let slot = distributions.region.slot(cell);
            let departure = distributions.deviations[cell.index()].size(&state);
            match slot.map(|slot| (slot, self.share(domain, cell, &state, departure))) {
                Some((slot, share)) if share > 0.0 => active.push(Active {
                    slot,
                    share,
                    state,
                    source,
                    past,
                }),
                _ => (*source, *past) = (None, None),
            }
        }
        let is_transient = domain.step.is_some();
        let read = |cell: &Active, place: usize| {
            let last = if is_transient {
                &cell.past
            } else {
                &cell.source
            };
            [
                distributions.values[place].get::<f64>(cell.slot).0[0],
                last.as_ref().map_or(Row::default(), |last| last[place]),
            ]
        };
        let collide = |cell: &Active, tiles: &[[Row; 2]]| {
            let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
            let taken = spare().pop();
            let mut scratch = taken.unwrap_or_else(|| self.scratch());
            self.unpack(distributions, cell, tiles, &mut scratch);
            self.operator.collide(
                &scratch.f,
                &scratch.maxwellian,
                &cell.state,
                &mut scratch.work,
            );
            let rows = self.find_source(domain, cell, &mut scratch);
            spare().push(scratch);
            (rows, ())
        };
        let write = |cell: &mut Active, rows: Vec<[Row; 2]>, ()| {
            let part = |part: usize| Some(rows.iter().map(|rows| rows[part]).collect());
            *cell.source = part(0);
            if is_transient {
                *cell.past = part(1);
            }
        };
        distributions
            .division
            .across(&mut active, read, collide, write);
        (distributions.sources, self.history) = (sources, history);
        self.last_step = domain.step.unwrap_or(f64::INFINITY);
    }

    fn share(&self, domain: &Domain, cell: CellId, state: &Primitive, departure: f64) -> f64 {
        let tau = domain.gas.collision_time(state);
        match domain.step {
            Some(step) if self.calm > 0.0 => {
                (1.0 - ramp(step / tau, STIFF)) * ramp(departure / self.calm, CALM)
            }
            Some(step) => 1.0 - ramp(step / tau, STIFF),
            None => {
                let faces = domain.mesh[cell].faces.iter();
                let steps = faces.map(|id| domain.faces[id.index()].crossing_time(state));
                1.0 - ramp(steps.fold(0.0, f64::max) / tau, STIFF)
            }
        }
    }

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

    /// Puts a cell's g and f⁺ on the lattice, and its f and last S, which `tiles` hold.
    fn unpack<const D: usize, const M: usize>(
        &self,
        distributions: &Distributions<D, M>,
        &Active {
            slot, ref state, ..
        }: &Active,
        tiles: &[[Row; 2]],
        scratch: &mut Scratch,
    ) {
        let (set, terms) = (&distributions.set, &distributions.terms);
        let maxwellian =
            Discrete::corrected(state, &Expansion::equilibrium(), &terms.fits[slot].0, 1.0);
        let cell = &terms.cells[slot];
        for (distribution, values) in [
            (&maxwellian, &mut scratch.maxwellian),
            (&terms.targets.get()[slot], &mut scratch.target),
        ] {
            distributions.cpu.run(Sample {
                set,
                places: &self.places,
                distribution,
                values,
            });
        }
        for (places, [stored, last]) in self.places.iter().zip(tiles) {
            for (lane, place) in places.iter().map(|&place| place as usize).enumerate() {
                scratch.f[place] =
                    (stored.0[lane] + cell.due * scratch.target[place]) / (1.0 + cell.due);
                scratch.last[place] = last.0[lane];
            }
        }
    }

    /// Turns Q into the source. Gives it by tile, with that at the start of a time step.
    ///
    /// Fast molecules collide more often than 1/τ, and an explicit S would overshoot them. So S
    /// follows its true value with the lag that makes their loss implicit. In a transient it is
    /// then carried on to the middle of the step, for the molecules whose collisions that resolves.
    fn find_source(&self, domain: &Domain, cell: &Active, scratch: &mut Scratch) -> Vec<[Row; 2]> {
        let (share, state) = (cell.share, &cell.state);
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
        let tau = domain.gas.collision_time(state);
        let relaxed = domain.step.map_or(1.0, |step| -(-step / tau).exp_m1());
        for (i, term) in work.collision.iter_mut().enumerate() {
            let lag = share * relaxed * (work.frequency[i] * tau - 1.0).max(0.0);
            *term = (share * (*term - (target[i] - f[i]) / tau) + lag * last[i]) / (1.0 + lag);
        }
        if let Some(step) = domain.step {
            let ahead = if cell.past.is_some() {
                (0.5 * step / self.last_step).min(1.0)
            } else {
                0.0
            };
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
}

/// Evaluates a distribution on the lattice.
struct Sample<'a, const D: usize> {
    set: &'a VelocitySet<D>,
    places: &'a [[u32; TILE]],
    distribution: &'a Discrete<D>,
    values: &'a mut [f64],
}

impl<const D: usize> Kernel for Sample<'_, D> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = f64>>(self, isa: I) {
        let mut reduced = Reduced::<2>::default();
        for (tile, places) in self.set.tiles.iter().zip(self.places) {
            reduced.fill(isa, &tile.velocity, self.distribution);
            for (&place, &value) in places.iter().zip(&reduced.0[0].0) {
                self.values[place as usize] = value;
            }
        }
    }
}
