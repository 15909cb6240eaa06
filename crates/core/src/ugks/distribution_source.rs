//! Applies a [`KineticSource`] to the kinetic cells, and keeps its last values.

use super::cells::KineticCells;
use super::kernel::SourceRows;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::gas::{Primitive, Reconstruction};
use crate::gks::Discretisation;
use crate::mesh::CellId;
use crate::source::{CellDistribution, EquilibriumVisitor, KineticCell, KineticSource};
use crate::velocity::{Columns, Reduced, Row, SetView, Storage, VelocityPartition, is_blank};

/// What the source reads of the distributions, by slot.
pub(super) trait SourceInputs: Sync {
    /// The stored h on one of this rank's tiles, given that tile's place.
    fn stored(&self, slot: usize, place: usize) -> Row;
    /// The deferred collisions of a slot: see [`CellDistribution::due`].
    fn due(&self, slot: usize) -> f64;
    /// Visits the Maxwellian of `state` and the target f⁺ on each tile: see [`CellDistribution::equilibria`].
    fn equilibria(&self, slot: usize, state: &Primitive, visit: &mut EquilibriumVisitor);
}

pub(super) struct DistributionSource {
    source: Box<dyn KineticSource>,
    /// For each cell of the mesh, the source that the next pass applies.
    pub values: Vec<SourceRows>,
    /// For each cell of a transient run, its source at the start of the last step.
    history: Vec<SourceRows>,
    last_step: f64,
}

/// A kinetic cell on which the source acts.
struct Active<'a> {
    slot: usize,
    cell: KineticCell<'a>,
    value: &'a mut SourceRows,
    past: &'a mut SourceRows,
}

impl DistributionSource {
    pub fn new(mut source: Box<dyn KineticSource>, set: &dyn SetView, cells: usize) -> Self {
        source.bind(set);
        Self {
            source,
            values: vec![None; cells],
            history: vec![None; cells],
            last_step: f64::INFINITY,
        }
    }

    /// Finds every cell's source from its distribution.
    pub fn update(
        &mut self,
        discr: &Discretisation,
        reconstructions: &[Reconstruction],
        cells: &KineticCells,
        partition: &VelocityPartition,
        inputs: &dyn SourceInputs,
    ) {
        let (source, is_transient, mut active) = (&*self.source, discr.step.is_some(), Vec::new());
        for (id, (value, past)) in (0..)
            .map(CellId)
            .zip(self.values.iter_mut().zip(&mut self.history))
        {
            let describe = |slot| {
                let state = reconstructions[id.index()].value.primitive();
                let faces = discr.mesh[id].faces.iter();
                let crossings =
                    faces.map(|face| discr.domain.faces[face.index()].crossing_time(&state));
                let cell = KineticCell {
                    gas: &discr.gas,
                    state,
                    stress_heat: &cells.stress_heat[id.index()],
                    step: discr.step.unwrap_or_else(|| crossings.fold(0.0, f64::max)),
                    is_transient,
                    last_step: past.is_some().then_some(self.last_step),
                };
                (source.share(&cell) > 0.0).then_some((slot, cell))
            };
            match cells.slot(id).and_then(describe) {
                Some((slot, cell)) => active.push(Active {
                    slot,
                    cell,
                    value,
                    past,
                }),
                None => (*value, *past) = (None, None),
            }
        }
        let read = |active: &Active, place: usize| {
            let last = if is_transient {
                &active.past
            } else {
                &active.value
            };
            [
                inputs.stored(active.slot, place),
                last.as_ref().map_or(Row::default(), |last| last[place]),
            ]
        };
        let evaluate = |active: &Active, tiles: &[[Row; 2]]| {
            let distribution = CellDistribution {
                tiles,
                due: inputs.due(active.slot),
                equilibria: &|visit| inputs.equilibria(active.slot, &active.cell.state, visit),
            };
            (source.evaluate(&active.cell, &distribution), ())
        };
        let mut write = |active: &mut Active, rows: Vec<[Row; 2]>, ()| {
            let part = |part: usize| Some(rows.iter().map(|rows| rows[part]).collect());
            *active.value = part(0);
            if is_transient {
                *active.past = part(1);
            }
        };
        partition.across(&mut active, &read, &evaluate, &mut write);
        self.last_step = discr.step.unwrap_or(f64::INFINITY);
    }

    /// Saves or loads the source's state and values. `set` must have been transferred already, which gave
    /// `columns`.
    pub fn transfer(
        &mut self,
        transfer: &mut Transfer,
        discr: &Discretisation,
        set: &dyn SetView,
        columns: &Columns,
        partition: &VelocityPartition,
    ) -> Result<(), CheckpointError> {
        self.source.transfer(transfer, &discr.gas, set)?;
        if transfer.is_loading() {
            self.last_step = discr.step.unwrap_or(f64::INFINITY);
        }
        // A time step evaluates its source anew, and needs only the source at the start of the previous step.
        let kept = match discr.step {
            Some(_) => &mut self.history,
            None => &mut self.values,
        };
        transfer_sources(transfer, columns, partition, kept)
    }
}

fn transfer_sources(
    transfer: &mut Transfer,
    columns: &Columns,
    partition: &VelocityPartition,
    sources: &mut [SourceRows],
) -> Result<(), CheckpointError> {
    let saved = match transfer {
        Transfer::Load(saved) => saved,
        Transfer::Save(sink) => {
            columns.save(*sink, partition, ("source", Storage::Double), |place| {
                (0..).zip(&*sources).filter_map(move |(cell, source)| {
                    let mut row = Reduced::<1>::default();
                    row.0[0] = source.as_ref()?[place];
                    Some((cell, row))
                })
            });
            return Ok(());
        }
    };
    let homes: Vec<_> = saved.cells.iter().map(|&n| Some(n as usize)).collect();
    let mut open = vec![Reduced::<1>::default(); sources.len()];
    let blank = || vec![Row::default(); partition.own().len()].into();
    let mut tiles = partition.own().iter().enumerate();
    let outcome = tiles.try_for_each(|(place, &tile)| {
        columns.load(saved.source, ("source", tile), &homes, &mut open)?;
        let loaded = sources.iter_mut().zip(&open);
        for (source, row) in loaded.filter(|(_, row)| !is_blank(row)) {
            source.get_or_insert_with(blank)[place] = row.0[0];
        }
        Ok(())
    });
    // A cell has a source on every rank, or on none.
    let mut holders = sources.iter().map(|own| u32::from(own.is_some())).collect();
    partition.comm.sum(&mut holders);
    for (source, _) in sources.iter_mut().zip(holders).filter(|cell| cell.1 > 0) {
        source.get_or_insert_with(blank);
    }
    CheckpointError::of_any_rank(&partition.comm, outcome)
}
