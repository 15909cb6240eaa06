//! Runs the loops over velocities, a block of tiles to a thread.

mod saved;

use super::echo::{AtFace, Echoes};
use super::local::Refund;
use super::route::Routes;
use super::sweep::MOST_RECEIVERS;
use super::{Domain, Region, Tally, Terms};
use crate::gas::Conserved;
use crate::velocity::{
    Cpu, Discrete, Division, Isa, Kernel, Precision, Real, Reduced, Row, Sheet, Tile, VelocitySet,
};
use std::mem::take;
use std::sync::{Condvar, Mutex, PoisonError};

/// What to do with each block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task {
    /// Find the residual, update the distribution by it, and tally the result.
    Relax,
    /// Find the residual, add what it does in this time, and tally the result.
    Step(f64),
    /// Find the residual alone.
    #[cfg(feature = "bench")]
    Residual,
}

/// A further rate of change of one cell's h, with a row for each of this rank's tiles.
pub type Source = Option<Box<[Row]>>;

/// The kinetic equation of one iteration or step.
#[derive(Clone, Copy)]
pub struct Equation<'a, const D: usize> {
    pub set: &'a VelocitySet<D>,
    pub division: &'a Division,
    pub region: &'a Region<D>,
    pub terms: &'a Terms<D>,
    /// One for each cell of the mesh, or none at all.
    pub sources: &'a [Source],
    /// For each slot, the mass on a tile that is not worth keeping.
    pub floors: &'a [f64],
    /// Likewise, that which is not worth a pass. With none, every cell works on every tile.
    pub thresholds: &'a [f64],
}

/// One thread's scratch space. Its size is that of one block, not of the whole velocity set.
#[derive(Default)]
pub(super) struct Workspace<const D: usize, const M: usize, T: Real> {
    /// Room for [`Block::values`].
    open: Vec<Vec<Reduced<M, T>>>,
    /// By tile in the block, then by slot.
    pub residuals: Vec<Vec<Reduced<M, T>>>,
    /// Likewise: whether a residual waits to be used.
    pub marked: Vec<Vec<bool>>,
    /// By slot: whether the cell works on the block.
    pub awake: Vec<bool>,
    /// The halo's distributions on the current tile.
    pub halo: Vec<Reduced<M, T>>,
    /// Room for one distribution on it.
    pub sample: Reduced<M, T>,
    /// Likewise for its flux through a side.
    pub flux: Reduced<M, T>,
    /// Room for the flow to each cell that one passes its change to.
    pub flows: [Row<T>; MOST_RECEIVERS],
    /// What arrives at each echo, by tile in the block.
    pub arriving: Vec<AtFace<M>>,
    pub tally: Tally<D>,
}

/// The tiles of a block, with all that is needed to update them.
pub(super) struct Block<'a, const D: usize, const M: usize, T: Real> {
    pub region: &'a Region<D>,
    pub terms: &'a Terms<D>,
    /// Those of `terms`.
    pub targets: &'a [Discrete<D, T>],
    pub collided: &'a [Discrete<D, T>],
    pub sources: &'a [Source],
    floors: &'a [f64],
    pub thresholds: &'a [f64],
    /// What each echo returns in a steady run, on each of this rank's tiles.
    pub returning: &'a [AtFace<M>],
    pub tiles: &'a [Tile<D, T>],
    /// The place of the first of them among this rank's.
    pub first: usize,
    /// Those of all this rank's tiles, if they are to be swept.
    routes: &'a [Routes],
    /// The distribution, by tile and then by slot, and where it is kept between passes.
    pub values: &'a mut [Vec<Reduced<M, T>>],
    sheets: &'a mut [Sheet<M>],
    pub work: &'a mut Workspace<D, M, T>,
    pub task: Task,
}

impl<const D: usize, const M: usize, T: Real> Kernel<T> for Block<'_, D, M, T> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = T>>(mut self, isa: I) {
        for (sheet, values) in self.sheets.iter_mut().zip(&mut *self.values) {
            sheet.open(values);
        }
        self.survey(isa);
        self.residual(isa);
        match self.task {
            Task::Relax => {
                self.sweep(isa, &self.routes[self.first..][..self.tiles.len()]);
                self.tally_free_flight(isa);
            }
            Task::Step(step) => self.advance(isa, step),
            #[cfg(feature = "bench")]
            Task::Residual => {}
        }
        for ((sheet, values), tile) in self.sheets.iter_mut().zip(self.values).zip(self.tiles) {
            sheet.close(isa, values, &tile.weight, self.floors);
        }
    }
}

/// The threads' scratch space, and the tally of their last run.
#[derive(Default)]
pub struct Transport<const D: usize, const M: usize> {
    singles: Vec<Workspace<D, M, f32>>,
    doubles: Vec<Workspace<D, M, f64>>,
    echoes: Echoes<M>,
    pub tally: Tally<D>,
}

impl<const D: usize, const M: usize> Transport<D, M> {
    /// Does `task` to `values`, which holds the distribution on this rank's tiles, by slot.
    ///
    /// Threads take blocks as they come free, but add their tallies in the order of the blocks, so
    /// that the result is the same to the last bit for any number of threads.
    pub fn run(&mut self, cpu: Cpu, task: Task, equation: Equation<D>, values: &mut [Sheet<M>]) {
        let (mut singles, mut doubles) = (take(&mut self.singles), take(&mut self.doubles));
        match equation.terms.precision {
            Precision::Single => {
                self.run_in(&mut singles, cpu, task, equation, values);
                self.singles = singles;
            }
            Precision::Double => {
                drop(singles);
                self.run_in(&mut doubles, cpu, task, equation, values);
                self.doubles = doubles;
            }
        }
    }

    fn run_in<T: Real>(
        &mut self,
        workspaces: &mut Vec<Workspace<D, M, T>>,
        cpu: Cpu,
        task: Task,
        equation: Equation<D>,
        values: &mut [Sheet<M>],
    ) {
        let Equation {
            set,
            division,
            region,
            terms,
            sources,
            floors,
            thresholds,
        } = equation;
        let routes = if task == Task::Relax {
            region.routes(set, division.own())
        } else {
            &[]
        };
        let threads = rayon::current_num_threads().min(division.blocks.len());
        workspaces.resize_with(threads, Workspace::default);
        self.tally.clear(region);
        self.echoes.fit(cpu, equation);
        if !matches!(task, Task::Step(_)) {
            self.echoes.answer(cpu, equation);
        }
        let returning = &self.echoes.returning;
        let (mut rest, mut places) = (values, 0);
        let blocks = division.blocks.iter().filter_map(|tiles| {
            places += tiles.len();
            Some((places - tiles.len(), rest.split_off_mut(..tiles.len())?))
        });
        let queue = Mutex::new(blocks.enumerate());
        let (total, added) = (
            Mutex::new((0, &mut self.tally, &mut self.echoes.arriving)),
            Condvar::new(),
        );
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work_through = |work: &mut Workspace<D, M, T>| {
            work.fit(region, set.largest_block());
            let mut values = take(&mut work.open);
            while let Some((block, (first, sheets))) = next() {
                let size = sheets.len();
                cpu.run(Block {
                    region,
                    terms,
                    targets: terms.targets.get(),
                    collided: terms.collided.get(),
                    sources,
                    returning,
                    tiles: &set.tiles_in()[division.blocks[block].clone()],
                    first,
                    routes,
                    floors,
                    thresholds,
                    values: &mut values,
                    sheets,
                    work,
                    task,
                });

                let total = total.lock().unwrap_or_else(PoisonError::into_inner);
                let mut total = added
                    .wait_while(total, |total| total.0 != block)
                    .unwrap_or_else(PoisonError::into_inner);
                total.1.absorb(&mut work.tally);
                for (all, own) in total.2.iter_mut().zip(&work.arriving) {
                    all[first..first + size].copy_from_slice(&own[..size]);
                }
                total.0 += 1;
                added.notify_all();
            }
            work.open = values;
        };
        // Waking a thread takes as long as some hundred cells on one tile.
        if region.cells.len() * division.own().len() < 500 {
            workspaces.iter_mut().take(1).for_each(work_through);
        } else {
            rayon::scope(|scope| {
                for work in workspaces {
                    scope.spawn(|_| work_through(work));
                }
            });
        }
        self.tally.pool(division.team);
        set.even.iter().for_each(|&axis| self.tally.unfold(axis));
        self.echoes.answer(cpu, equation);
    }

    /// Frees all but the moments of the cells and what the echoes hold.
    pub fn rest(&mut self) {
        (self.singles, self.doubles) = Default::default();
        self.tally.leaving = Vec::new();
    }

    /// As [`Tally::write_fluxes`], with what the echoes return.
    pub fn write_fluxes(
        &self,
        domain: &Domain,
        region: &Region<D>,
        fluxes: &mut [Conserved],
        wall_factors: &mut [f64],
    ) {
        self.tally
            .write_fluxes(domain, region, fluxes, wall_factors);
        for (echo, &flux) in region.echoes.iter().zip(&self.echoes.fluxes) {
            // A mirror returns just what the tally says that it got, whatever the kernels' precision.
            let flux = echo.specular.map_or(flux, |share| {
                let arriving = self.tally.leaving[echo.side].conserved();
                let mut exact = arriving * (-share / domain.faces[echo.face.index()].area);
                exact.momentum += (flux.momentum - exact.momentum).dot(&echo.normal) * echo.normal;
                exact
            });
            fluxes[echo.face.index()] += flux;
        }
    }

    /// After a step, scales what each boundary face emitted in it by `factor` of that face, and
    /// adds what the echoes return.
    pub fn refund(
        &mut self,
        cpu: Cpu,
        step: f64,
        equation: Equation<D>,
        values: &mut [Sheet<M>],
        factor: impl Fn(usize) -> f64,
    ) {
        let refunds = &Refund::all(
            equation.region,
            equation.terms,
            &self.echoes.returning,
            step,
            factor,
        );
        if refunds.is_empty() {
            return;
        }
        let mut paid = match equation.terms.precision {
            Precision::Single => Refund::pay::<f32>(refunds, cpu, equation, values),
            Precision::Double => Refund::pay::<f64>(refunds, cpu, equation, values),
        };
        equation.division.team.sum(&mut paid);
        for (refund, mut content) in refunds.iter().zip(paid) {
            let even = equation.set.even.iter();
            even.for_each(|&axis| content.unfold(axis));
            self.tally.content[refund.slot] += content;
        }
    }
}

impl<const D: usize, const M: usize, T: Real> Workspace<D, M, T> {
    fn fit(&mut self, region: &Region<D>, tiles: usize) {
        self.open.resize_with(tiles, Vec::new);
        self.residuals.resize_with(tiles, Vec::new);
        self.marked.resize_with(tiles, Vec::new);
        for (residuals, marked) in self.residuals.iter_mut().zip(&mut self.marked) {
            residuals.resize(region.cells.len(), Reduced::default());
            marked.resize(region.cells.len(), false);
        }
        self.arriving
            .resize_with(region.echoes.len(), || vec![Reduced::default(); tiles]);
        self.halo.resize(region.halo.len(), Reduced::default());
        self.tally.clear(region);
    }
}
