//! The tables of a checkpoint that hold functions of the velocity for some cells or faces. They are saved
//! and loaded one tile at a time.
//!
//! The saved velocities are cut into *slabs*. For slab N of the table NAME, the section
//! `NAME.N.rows` lists the cells or faces that have anything on it, and `NAME.N` holds their values
//! by row, then by reduced distribution, then by velocity. `NAME.N.rounded` may hold them instead.

use super::rounded::{self, Encoder};
use super::{Reduced, TILE, VelocityPartition, VelocitySet};
use crate::base::checkpoint::{CheckpointError, Numbers, Sink, Source, Transfer};
use crate::base::{Vec3, pair, sort};

/// How far a rebuilt velocity may be from the saved one, relative to the fastest.
const SLACK: f64 = 1e-6;

/// How the values of a table are written.
#[derive(Clone, Copy)]
pub enum Storage<'a> {
    Double,
    Single,
    /// Times their weights, and [rounded](rounded) to a mass that this gives for the index of each row.
    Rounded(&'a dyn Fn(usize) -> f64),
}

/// Where a set's velocities are in the slabs.
pub struct Columns {
    /// The weights of the velocities in each slab.
    weights: Vec<Vec<f64>>,
    /// For each lane of each tile: its slab, and its column in that slab.
    lanes: Vec<[(usize, usize); TILE]>,
}

impl Columns {
    /// Saves the velocities of `set` with a slab for each tile, or finds them among the saved ones.
    pub fn transfer<const D: usize>(
        transfer: &mut Transfer,
        set: &VelocitySet<D>,
    ) -> Result<Self, CheckpointError> {
        let mut nodes = set.nodes();
        let own: Vec<Vec3> = nodes.iter().map(|node| node.0).collect();
        let mut widths: Vec<usize> = set.widths().collect();
        transfer.list("velocities", &mut nodes)?;
        transfer.list("velocities.slabs", &mut widths)?;
        let total = widths.iter().fold(0, |sum, &n| n.saturating_add(sum));
        transfer.validate(|| total == own.len(), "velocities.slabs")?;
        transfer.validate(|| nodes.len() == own.len(), "velocities")?;

        let saved: Vec<Vec3> = nodes.iter().map(|node| node.0).collect();
        let slack = SLACK * own.iter().map(Vec3::amax).fold(0.0, f64::max);
        let twins = pair(&own, &saved, |_| slack).map_err(|_| CheckpointError::of("velocities"))?;
        let slab = |(slab, &width)| (0..width).map(move |column| (slab, column));
        let places: Vec<(usize, usize)> = widths.iter().enumerate().flat_map(slab).collect();
        let mut weights = nodes
            .iter()
            .map(|node| if node.1 > 0.0 { node.1 } else { 1.0 });
        let mut first = 0;
        let of_tile = |width: usize| {
            let twins = &twins[first..first + width];
            first += width;
            std::array::from_fn(|lane| places[twins[lane.min(width - 1)] as usize])
        };
        Ok(Self {
            lanes: set.widths().map(of_tile).collect(),
            weights: widths
                .iter()
                .map(|&width| weights.by_ref().take(width).collect())
                .collect(),
        })
    }

    /// Saves a table, into the root rank's `sink`. For each of this rank's tiles, by its place, `rows`
    /// gives each cell or face with its number.
    pub fn save<const M: usize, I: Iterator<Item = (u32, Reduced<M>)>>(
        &self,
        sink: &mut dyn Sink,
        partition: &VelocityPartition,
        (name, storage): (&str, Storage),
        rows: impl Fn(usize) -> I,
    ) {
        let comm = &partition.comm;
        let places = (0..comm.size).map(|rank| partition.of(rank).len());
        for place in 0..places.max().unwrap_or(0) {
            let own = partition.own().get(place);
            let mut own = own.map(|&tile| Slab::of(rows(place), &self.weights[tile], storage));
            for rank in 0..comm.size {
                let Some(tile) = partition.of(rank).get(place) else {
                    continue;
                };
                let slab = own.take_if(|_| rank == comm.rank).unwrap_or_default();
                let (name, rows) = (format!("{name}.{tile}"), comm.send_to_root(rank, slab.rows));
                sink.put(&format!("{name}.rows"), Numbers::Whole(&rows));
                let singles = comm.send_to_root(rank, slab.singles);
                match storage {
                    Storage::Rounded(_) => {
                        let words = comm.send_to_root(rank, slab.words);
                        match singles.is_empty() {
                            true => sink.put(&format!("{name}.rounded"), Numbers::Whole(&words)),
                            false => sink.put(&name, Numbers::Single(&singles)),
                        }
                    }
                    Storage::Single => sink.put(&name, Numbers::Single(&singles)),
                    Storage::Double => sink.put(
                        &name,
                        Numbers::Double(&comm.send_to_root(rank, slab.doubles)),
                    ),
                }
            }
        }
    }

    /// Loads one tile of a table. `homes` says where in `values` each saved cell or face goes, if
    /// anywhere. The rest of `values` become zero.
    pub fn load<const M: usize>(
        &self,
        source: &dyn Source,
        (name, tile): (&str, usize),
        homes: &[Option<usize>],
        values: &mut [Reduced<M>],
    ) -> Result<(), CheckpointError> {
        values.fill(Reduced::default());
        let lanes = &self.lanes[tile];
        let mut slabs = lanes.map(|(slab, _)| slab).to_vec();
        sort::by_key(&mut slabs, |&slab| slab as u64);
        slabs.dedup();
        for slab in slabs {
            let (name, width) = (format!("{name}.{slab}"), self.weights[slab].len());
            let rows = source.get(&format!("{name}.rows"), homes.len())?;
            let compact = format!("{name}.rounded");
            let numbers = match source.has(&compact) {
                true => {
                    let words = source.get(&compact, rows.len() * rounded::most_words(M))?;
                    let masses = rounded::decode(&words, rows.len(), M, width)
                        .ok_or_else(|| CheckpointError::of(&compact))?;
                    masses
                        .iter()
                        .zip(self.weights[slab].iter().cycle())
                        .map(|(mass, weight)| mass / weight)
                        .collect()
                }
                false => source.get(&name, rows.len() * M * width)?,
            };
            CheckpointError::unless(numbers.len() == rows.len() * M * width, &name)?;
            for (&row, numbers) in rows.iter().zip(numbers.chunks_exact(M * width)) {
                let Some(home) = *homes
                    .get(row as usize)
                    .ok_or_else(|| CheckpointError::of(&name))?
                else {
                    continue;
                };
                for (part, numbers) in values[home].0.iter_mut().zip(numbers.chunks_exact(width)) {
                    for (value, &(own, column)) in part.0.iter_mut().zip(lanes) {
                        if own == slab {
                            *value = numbers[column];
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// The sections of one slab. Its values are in one of the last three lists.
#[derive(Default)]
struct Slab {
    rows: Vec<u32>,
    words: Vec<u32>,
    singles: Vec<f32>,
    doubles: Vec<f64>,
}

impl Slab {
    fn of<const M: usize>(
        rows: impl Iterator<Item = (u32, Reduced<M>)>,
        weights: &[f64],
        storage: Storage,
    ) -> Self {
        let (mut slab, mut encoder, width) = (Self::default(), Encoder::default(), weights.len());
        for (index, (number, values)) in rows
            .enumerate()
            .filter(|(_, (_, values))| !is_blank(values))
        {
            slab.rows.push(number);
            let parts = values.0.iter().flat_map(|part| &part.0[..width]);
            match storage {
                // A value that is not finite is written as it is, so that the sink refuses the checkpoint.
                Storage::Rounded(_) if !parts.clone().sum::<f64>().is_finite() => {
                    slab.singles = vec![f32::NAN]
                }
                Storage::Rounded(tolerance) => {
                    let mut masses = values;
                    for part in &mut masses.0 {
                        part.0
                            .iter_mut()
                            .zip(weights)
                            .for_each(|(value, weight)| *value *= weight);
                    }
                    encoder.add(&masses, width, tolerance(index));
                }
                Storage::Single => slab.singles.extend(parts.map(|&value| value as f32)),
                Storage::Double => slab.doubles.extend(parts),
            }
        }
        slab.words = encoder.finish();
        slab
    }
}

/// Whether all of `values` are zero.
pub fn is_blank<const M: usize>(values: &Reduced<M>) -> bool {
    let is_zero = |row: &[f64; TILE]| row.iter().fold(true, |all, &value| all & (value == 0.0));
    values.0.iter().all(|part| is_zero(&part.0))
}
