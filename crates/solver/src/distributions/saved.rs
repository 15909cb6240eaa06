//! The distributions in a checkpoint, with their velocity set.

use super::Distributions;
use crate::Problem;
use crate::base::Vec3;
use crate::base::checkpoint::{CheckpointError, Transfer, items};
use crate::log::Log;
use crate::mesh::{CellId, Mesh};
use crate::scheme::{Domain, Equation, Gks, Order};
use crate::velocity::{Columns, Isa, Kernel, Reduced, Row, Sheet, VelocitySet};

/// The most velocities in a checkpoint.
const MOST_VELOCITIES: usize = 1 << 28;

/// Saves `set`, or finds the one that replaces it.
fn transfer_set<const D: usize>(
    transfer: &mut Transfer,
    set: &VelocitySet<D>,
    mesh: &Mesh,
) -> Result<Option<VelocitySet<D>>, CheckpointError> {
    let mut recipe = set.recipe();
    transfer.list("set.generators", &mut recipe.generators)?;
    transfer.list("set.groups", &mut recipe.groups)?;
    transfer.value("set.count", &mut recipe.count)?;
    transfer.list("set.mirrors", &mut recipe.mirrors)?;
    transfer.list("set.even", &mut recipe.even)?;
    for (name, rule) in ["set.x", "set.y", "set.z"]
        .into_iter()
        .zip(&mut recipe.axes)
    {
        transfer.list(name, rule)?;
    }
    let Transfer::Load(saved) = transfer else {
        return Ok(None);
    };
    let listed = items::<(Vec3, f64)>(saved.source, "velocities", 1..=MOST_VELOCITIES)?;
    let set = set.rebuilt(&recipe, mesh, listed.len());
    set.map(Some)
        .ok_or_else(|| CheckpointError::of("set.groups"))
}

impl<const D: usize, const M: usize> Distributions<D, M> {
    /// `log` has been transferred already.
    pub fn transfer(
        &mut self,
        transfer: &mut Transfer,
        problem: &Problem,
        domain: &Domain,
        log: &Log,
    ) -> Result<Columns, CheckpointError> {
        let mut shape = (D, M);
        transfer.value("distribution", &mut shape)?;
        transfer.insist(|| shape == (D, M), "distribution")?;
        let mut kinetic = self.kinetic();
        transfer.cells("cells.kinetic", &mut kinetic)?;
        if let Some(set) = transfer_set(transfer, &self.set, domain.mesh)? {
            *self = Self::new(self.cpu, domain, set, self.packed);
            if let Some(need) = self.excess(problem, &kinetic) {
                return Err(CheckpointError::TooLarge(need.excess(problem)));
            }
        }
        let columns = Columns::transfer(transfer, &self.set)?;
        if transfer.is_loading() {
            let (values, mut gks) = (log.values(), Gks::default());
            gks.reconstruct(domain, &values, Order::Second);
            self.remap(domain, &gks.profiles, &kinetic);
            self.prepare(domain, &gks.profiles, &gks.profiles);
        }
        transfer.cells("cells.deviation", &mut self.deviations)?;
        transfer.cells("cells.deferred", &mut self.deferred)?;
        transfer.cells("cells.growth", &mut self.growth)?;
        transfer.faces("faces.emission", &mut self.emission)?;
        self.restraint.transfer(transfer)?;
        self.transfer_values(transfer, &columns)?;
        if domain.step.is_none() {
            self.transfer_arriving(transfer, &columns, domain.mesh)?;
        }
        Ok(columns)
    }

    /// Whether each cell of the mesh has a distribution.
    pub fn kinetic(&self) -> Vec<bool> {
        let mut kinetic = vec![false; self.deviations.len()];
        for cell in &self.region.cells {
            kinetic[cell.index()] = true;
        }
        kinetic
    }

    fn transfer_values(
        &mut self,
        transfer: &mut Transfer,
        columns: &Columns,
    ) -> Result<(), CheckpointError> {
        let saved = match transfer {
            Transfer::Load(saved) => saved,
            Transfer::Save(sink) => {
                columns.save(*sink, &self.division, ("f", self.packed), |place| {
                    let (cells, sheet) = (self.region.cells.iter(), &self.values[place]);
                    cells
                        .enumerate()
                        .map(|(slot, cell)| (cell.0, sheet.get::<f64>(slot)))
                });
                return Ok(());
            }
        };
        let slot = |&cell: &u32| self.region.slot(CellId(cell));
        let (homes, mut open): (Vec<_>, _) = (saved.cells.iter().map(slot).collect(), Vec::new());
        let mut sheets = self.division.own().iter().zip(&mut self.values);
        let outcome = sheets.try_for_each(|(&tile, sheet)| {
            sheet.open(&mut open);
            columns.load(saved.source, ("f", tile), &homes, &mut open)?;
            let weight = &self.set.tiles[tile].weight;
            self.cpu.run(Close(sheet, &mut open, weight, &self.floors));
            Ok(())
        });
        self.measure();
        CheckpointError::pool(self.division.team, outcome)
    }

    fn transfer_arriving(
        &mut self,
        transfer: &mut Transfer,
        columns: &Columns,
        mesh: &Mesh,
    ) -> Result<(), CheckpointError> {
        let mut is_held = !self.transport.arriving().0.is_empty();
        transfer.value("arriving", &mut is_held)?;
        if !is_held {
            return Ok(());
        }
        if transfer.is_loading() {
            let equation = Equation {
                set: &self.set,
                division: &self.division,
                region: &self.region,
                terms: &self.terms,
                sources: &[],
                floors: &[],
                thresholds: &[],
            };
            self.transport.meet(self.cpu, equation);
        }
        let (faces, arriving) = self.transport.arriving();
        let numbers = faces.iter().map(|face| face.0 - mesh.interior_faces as u32);
        match transfer {
            Transfer::Save(sink) => {
                columns.save(*sink, &self.division, ("arriving", false), |place| {
                    numbers.clone().zip(arriving.iter().map(move |f| f[place]))
                });
                Ok(())
            }
            Transfer::Load(saved) => {
                let mut places = vec![None; saved.faces.len()];
                for (place, number) in numbers.enumerate() {
                    places[number as usize] = Some(place);
                }
                let homes: Vec<_> = saved.faces.iter().map(|&n| places[n as usize]).collect();
                let mut open = vec![Reduced::default(); arriving.len()];
                let mut tiles = self.division.own().iter().enumerate();
                let outcome = tiles.try_for_each(|(place, &tile)| {
                    columns.load(saved.source, ("arriving", tile), &homes, &mut open)?;
                    for (f, values) in arriving.iter_mut().zip(&open) {
                        f[place] = *values;
                    }
                    Ok(())
                });
                CheckpointError::pool(self.division.team, outcome)
            }
        }
    }
}

/// [`Sheet::close`].
struct Close<'a, const M: usize>(
    &'a mut Sheet<M>,
    &'a mut Vec<Reduced<M>>,
    &'a Row,
    &'a [f64],
);

impl<const M: usize> Kernel for Close<'_, M> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa<Real = f64>>(self, isa: I) {
        self.0.close(isa, self.1, self.2, self.3);
    }
}
