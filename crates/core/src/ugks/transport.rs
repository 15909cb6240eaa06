//! Runs the loops over velocities, a bundle of tiles to a thread.

use super::equation::Equation;
use super::kernel::{Bundle, Outlets, Strip, Task, Workspace};
use super::moments::TransportMoments;
use super::reflections::Reflections;
use super::reflux::Reflux;
use super::region::Region;
use crate::base::threads;
use crate::gas::Conserved;
use crate::gks::Discretisation;
use crate::velocity::{Cpu, Precision, Real, TileStore};
use std::mem::take;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// The threads' scratch space, and the moments of their last run.
#[derive(Default)]
pub(super) struct Transport<const D: usize, const M: usize> {
    singles: Vec<Workspace<D, M, f32>>,
    doubles: Vec<Workspace<D, M, f64>>,
    pub reflections: Reflections<M>,
    pub moments: TransportMoments<D>,
}

impl<const D: usize, const M: usize> Transport<D, M> {
    /// Does `task` to `values`, which holds the distribution on this rank's tiles, by slot.
    ///
    /// Threads take bundles as they come free, but add their moments in the order of the bundles, so
    /// that the result is the same to the last bit for any number of threads.
    pub fn run(
        &mut self,
        cpu: Cpu,
        task: Task,
        equation: &Equation<D>,
        values: &mut [TileStore<M>],
    ) {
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
        equation: &Equation<D>,
        values: &mut [TileStore<M>],
    ) {
        let Equation {
            set,
            partition,
            region,
            terms,
            source,
            floors,
            thresholds,
        } = equation;
        let sources = source.as_ref().map_or(&[][..], |source| &source.values);
        let outlets = (task == Task::Relax).then(|| Outlets::new(region, terms));
        let sweeps = outlets
            .as_ref()
            .map(|outlets| (region.routes(set, partition.own()), outlets));
        let size = |blocks: &Vec<Range<usize>>| blocks.iter().map(Range::len).sum::<usize>();
        let largest = partition.bundles.iter().map(size).max().unwrap_or(0);
        let mut count = rayon::current_num_threads().min(partition.bundles.len());
        workspaces.resize_with(count, Workspace::default);
        self.moments.clear(region);
        self.reflections.fit(cpu, equation);
        if !matches!(task, Task::Step(_)) {
            self.reflections.reflect(cpu, equation);
        }
        let returning = &self.reflections.returning;
        let mut rest = values;
        let bundles = partition.bundles.iter();
        let bundles =
            bundles.filter_map(|blocks| Some((blocks, rest.split_off_mut(..size(blocks))?)));
        let queue = Mutex::new(bundles.enumerate());
        let total = threads::InOrder::new((&mut self.moments, &mut self.reflections.arriving));
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work_through = |work: &mut Workspace<D, M, T>| {
            work.fit(region, largest, task);
            let mut values = take(&mut work.open);
            while let Some((bundle, (blocks, stores))) = next() {
                let (first, size, turn) = (blocks[0].start, stores.len(), total.turn(bundle));
                let numbers = partition.own()[first..first + size].iter();
                let tiles: &Vec<_> = &numbers.map(|&tile| &set.tiles_in()[tile]).collect();
                let within = |block: &Range<usize>| block.start - first..block.end - first;
                let blocks: &Vec<_> = &blocks.iter().map(within).collect();
                cpu.run(Bundle {
                    region,
                    terms,
                    targets: terms.targets.get(),
                    collided: terms.collided.get(),
                    sources,
                    returning,
                    tiles,
                    blocks,
                    strips: &Strip::all(tiles, blocks),
                    first,
                    sweeps,
                    floors,
                    thresholds,
                    values: &mut values[..size],
                    stores,
                    work,
                    task,
                });
                turn.take(|(moments, arriving)| {
                    moments.absorb(&mut work.moments);
                    for (all, own) in arriving.iter_mut().zip(&work.arriving) {
                        all[first..first + size].copy_from_slice(&own[..size]);
                    }
                });
            }
            work.open = values;
        };
        // Waking a thread costs as much as a few hundred cells on one tile, so small problems use one thread.
        if region.cells.len() * partition.own().len() < 500 {
            count = count.min(1);
        }
        threads::update_chunks(&mut workspaces[..count], 1, &|_, work| {
            work_through(&mut work[0])
        });
        self.moments.sum_over_ranks(&partition.comm);
        set.even.iter().for_each(|&axis| self.moments.unfold(axis));
        self.reflections.reflect(cpu, equation);
    }

    /// Frees all but the moments of the cells and what the reflecting faces hold.
    pub fn release(&mut self) {
        (self.singles, self.doubles) = Default::default();
        self.moments.leaving = Vec::new();
    }

    /// As [`TransportMoments::write_fluxes`], with what the reflecting faces return.
    pub fn write_fluxes(
        &self,
        discr: &Discretisation,
        region: &Region<D>,
        fluxes: &mut [Conserved],
        emission_factors: &mut [f64],
    ) {
        self.moments
            .write_fluxes(discr, region, fluxes, emission_factors);
        for (reflector, &flux) in region.reflecting_faces.iter().zip(&self.reflections.fluxes) {
            // A specular face must return exactly the mass and energy that arrived, whatever the kernels'
            // precision.
            let flux = reflector.specular_share.map_or(flux, |share| {
                let arriving = self.moments.leaving[reflector.side].conserved();
                let mut exact =
                    arriving * (-share / discr.domain.faces[reflector.face.index()].area);
                exact.momentum +=
                    (flux.momentum - exact.momentum).dot(&reflector.normal) * reflector.normal;
                exact
            });
            fluxes[reflector.face.index()] += flux;
        }
    }

    /// After a step, scales what each boundary face emitted in it by `factor` of that face, and
    /// adds what the reflecting faces return.
    pub fn reflux(
        &mut self,
        cpu: Cpu,
        step: f64,
        equation: &Equation<D>,
        values: &mut [TileStore<M>],
        factor: &dyn Fn(usize) -> f64,
    ) {
        let refluxes = &Reflux::all(
            &equation.region,
            &equation.terms,
            &self.reflections.returning,
            step,
            factor,
        );
        if refluxes.is_empty() {
            return;
        }
        let mut added = match equation.terms.precision {
            Precision::Single => Reflux::apply::<f32>(refluxes, cpu, equation, values),
            Precision::Double => Reflux::apply::<f64>(refluxes, cpu, equation, values),
        };
        equation.partition.comm.sum(&mut added);
        for (reflux, mut content) in refluxes.iter().zip(added) {
            let even = equation.set.even.iter();
            even.for_each(|&axis| content.unfold(axis));
            self.moments.content[reflux.slot] += content;
        }
    }
}
