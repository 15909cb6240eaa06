//! The Boltzmann operator in a checkpoint: its lattice, and the sources that lag behind f.

use super::Boltzmann;
use crate::base::checkpoint::{CheckpointError, Transfer};
use crate::distributions::Distributions;
use crate::scheme::{Domain, Source};
use crate::velocity::boltzmann::{Axis, Lattice, Operator, Speeds};
use crate::velocity::{Columns, Division, Reduced, Row, Tile, VelocitySet, is_blank};

/// No saved step or speed is further than this factor from what the same case would choose today.
const FURTHEST: f64 = 8.0;

impl Boltzmann {
    /// `distributions` have been transferred already, and gave `columns`.
    pub fn transfer<const D: usize, const M: usize>(
        &mut self,
        transfer: &mut Transfer,
        domain: &Domain,
        distributions: &mut Distributions<D, M>,
        columns: &Columns,
    ) -> Result<(), CheckpointError> {
        let (mut lattice, mut speeds) = self.grid;
        for (name, axis) in ["x", "y", "z"].into_iter().zip(&mut lattice.0) {
            let mut numbers = ((axis.count, axis.even), (axis.first, axis.step));
            transfer.value(&format!("lattice.{name}"), &mut numbers)?;
            ((axis.count, axis.even), (axis.first, axis.step)) = numbers;
        }
        transfer.value("lattice.coldest", &mut speeds.coldest)?;
        transfer.value("lattice.reach", &mut speeds.reach)?;
        let set = &distributions.set;
        if transfer.is_loading() {
            CheckpointError::unless(self.could_be(&lattice, &speeds, set), "lattice.x")?;
            self.grid = (lattice, speeds);
            self.operator = Operator::new(lattice, &domain.gas, &speeds);
            let place = |tile: &Tile<D>, lane| lattice.place(|axis| tile.at(lane)[axis]) as u32;
            let of_tile = |tile| std::array::from_fn(|lane| place(tile, lane));
            self.places = set.tiles.iter().map(of_tile).collect();
            self.last_step = domain.step.unwrap_or(f64::INFINITY);
        }
        // A time step finds its source anew, from that at the start of the last.
        let sources = match domain.step {
            Some(_) => &mut self.history,
            None => &mut distributions.sources,
        };
        sources.resize(domain.mesh.cells.len(), None);
        transfer_sources(transfer, columns, &distributions.division, sources)
    }

    /// Whether a saved lattice is that of `set`, and fit to replace this one's.
    fn could_be<const D: usize>(
        &self,
        lattice: &Lattice,
        speeds: &Speeds,
        set: &VelocitySet<D>,
    ) -> bool {
        let is_near = |saved: f64, own: f64| (own / FURTHEST..own * FURTHEST).contains(&saved);
        let holds = |(number, (axis, own)): (usize, (&Axis, &Axis))| {
            let is_on = |u: f64| {
                let point = ((u - axis.first) / axis.step).round();
                (axis.hidden() as f64..axis.count as f64).contains(&point)
            };
            is_near(axis.step, own.step)
                && is_near(axis.count as f64, own.count as f64)
                && axis.count >= 4
                && axis.even == set.even.contains(&number)
                && (!axis.even || axis.count.is_multiple_of(2))
                && set.velocities().all(|u| is_on(u[number]))
        };
        let (own, own_speeds) = &self.grid;
        lattice.0.iter().zip(&own.0).enumerate().all(holds)
            && lattice.size() == set.count
            && is_near(speeds.coldest, own_speeds.coldest)
            && is_near(speeds.reach, own_speeds.reach)
    }
}

fn transfer_sources(
    transfer: &mut Transfer,
    columns: &Columns,
    division: &Division,
    sources: &mut [Source],
) -> Result<(), CheckpointError> {
    let saved = match transfer {
        Transfer::Load(saved) => saved,
        Transfer::Save(sink) => {
            columns.save(*sink, division, ("source", false), |place| {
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
    let blank = || vec![Row::default(); division.own().len()].into();
    let mut tiles = division.own().iter().enumerate();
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
    division.team.sum(&mut holders);
    for (source, _) in sources.iter_mut().zip(holders).filter(|cell| cell.1 > 0) {
        source.get_or_insert_with(blank);
    }
    CheckpointError::pool(division.team, outcome)
}
