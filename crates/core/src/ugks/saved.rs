//! The tables of a checkpoint that hold distributions.

use super::reflections::Reflections;
use super::region::Region;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::mesh::{CellId, Mesh};
use crate::velocity::{
    Close, Columns, Cpu, Open, Reduced, Storage, TileStore, VelocityPartition, VelocitySet,
};

/// A distribution of up to this many values takes a few megabytes, and is saved as it is.
const FEW: usize = 500_000;

/// Each velocity's mass is rounded to this many times what a packed store ignores, which is then below a millionth of the
/// cell's mass.
const ROUNDING: f64 = 64.0;

/// Where the distributions of a run lie, in the checkpoint and among the ranks.
pub(super) struct Tables<'a, const D: usize> {
    pub columns: &'a Columns,
    pub set: &'a VelocitySet<D>,
    pub partition: &'a VelocityPartition,
    pub region: &'a Region<D>,
}

impl<const D: usize> Tables<'_, D> {
    /// Saves or loads the distributions of the cells. `floors` is as in `Equation`.
    ///
    /// In a steady run they are only an iterate, so packed ones are rounded,
    /// unless they are few.
    pub fn transfer_values<const M: usize>(
        &self,
        transfer: &mut Transfer,
        cpu: Cpu,
        (values, packed): (&mut [TileStore<M>], bool),
        floors: &[f64],
        is_steady: bool,
    ) -> Result<(), CheckpointError> {
        let saved = match transfer {
            Transfer::Load(saved) => saved,
            Transfer::Save(sink) => {
                let tolerance =
                    |slot: usize| floors.get(slot).map_or(0.0, |floor| ROUNDING * floor);
                let storage = match (
                    packed,
                    is_steady && self.region.cells.len() * self.set.count > FEW,
                ) {
                    (true, true) => Storage::Rounded(&tolerance),
                    (true, false) => Storage::Single,
                    (false, _) => Storage::Double,
                };
                self.columns
                    .save(*sink, self.partition, ("f", storage), |place| {
                        let (cells, store) = (self.region.cells.iter(), &values[place]);
                        cells
                            .enumerate()
                            .map(|(slot, cell)| (cell.0, store.get::<f64>(slot)))
                    });
                return Ok(());
            }
        };
        let slot = |&cell: &u32| self.region.slot(CellId(cell));
        let (homes, mut open): (Vec<_>, _) = (saved.cells.iter().map(slot).collect(), Vec::new());
        let mut stores = self.partition.own().iter().zip(values);
        let outcome = stores.try_for_each(|(&tile, store)| {
            cpu.run::<f64, _>(Open(store, &mut open));
            self.columns
                .load(saved.source, ("f", tile), &homes, &mut open)?;
            let weight = &self.set.tiles[tile].weight;
            cpu.run(Close(store, &mut open, weight, floors));
            Ok(())
        });

        CheckpointError::of_any_rank(&self.partition.comm, outcome)
    }

    /// Saves or loads the distributions that last arrived at the reflecting faces.
    pub fn transfer_arriving<const M: usize>(
        &self,
        transfer: &mut Transfer,
        reflections: &mut Reflections<M>,
        mesh: &Mesh,
    ) -> Result<(), CheckpointError> {
        let (faces, arriving) = (&reflections.faces, &mut reflections.arriving);
        let numbers = faces.iter().map(|face| face.0 - mesh.interior_faces as u32);
        match transfer {
            Transfer::Save(sink) => {
                self.columns.save(
                    *sink,
                    self.partition,
                    ("arriving", Storage::Double),
                    |place| numbers.clone().zip(arriving.iter().map(move |f| f[place])),
                );
                Ok(())
            }
            Transfer::Load(saved) => {
                let mut places = vec![None; saved.faces.len()];
                for (place, number) in numbers.enumerate() {
                    places[number as usize] = Some(place);
                }
                let homes: Vec<_> = saved.faces.iter().map(|&n| places[n as usize]).collect();
                let mut open = vec![Reduced::default(); arriving.len()];
                let mut tiles = self.partition.own().iter().enumerate();
                let outcome = tiles.try_for_each(|(place, &tile)| {
                    self.columns
                        .load(saved.source, ("arriving", tile), &homes, &mut open)?;
                    for (f, values) in arriving.iter_mut().zip(&open) {
                        f[place] = *values;
                    }
                    Ok(())
                });
                CheckpointError::of_any_rank(&self.partition.comm, outcome)
            }
        }
    }
}
