//! Which rank holds the distributions on each tile of a velocity set.

use super::{STRIP, VelocitySet};
use crate::base::comm::{Comm, Wire};
use crate::base::{sort, threads};
use std::ops::Range;

/// The size of a batch in [`VelocityPartition::across`]: about this many bytes on each rank, but at least
/// `ROWS_PER_THREAD` rows for each thread.
const BATCH_BYTES: usize = 1 << 23;
const ROWS_PER_THREAD: usize = 16;

/// About how many tiles a bundle has. More would save little time, and take memory and leave threads idle.
const BUNDLE: usize = 4;

/// The blocks of a set, dealt to the ranks in rounds. A rank stores data for its own tiles only, and a
/// *place* is a tile's index among those.
#[derive(Clone, Debug)]
pub struct VelocityPartition {
    pub comm: Comm,
    /// The tiles of each rank.
    tiles: Vec<Vec<usize>>,
    /// This rank's blocks in *bundles*, each of which a thread takes at a time. A block is given by its tiles' places.
    pub bundles: Vec<Vec<Range<usize>>>,
}

/// The work on one row of [`VelocityPartition::across`].
type Work<'a, R, A, B, X> = dyn Fn(&R, &[A]) -> (Vec<B>, X) + Sync + 'a;

/// The rank that owns a block: the sum of the digits of `block` in base `ranks`, modulo `ranks`. Each
/// round thus starts at another rank. A set is cut up by halves, so a plain round robin would give one
/// rank the slower half of every last cut.
fn owner(block: usize, ranks: usize) -> usize {
    match (block, ranks) {
        (0, _) | (_, 1) => 0,
        _ => (block + owner(block / ranks, ranks)) % ranks,
    }
}

/// Puts blocks with these numbers of tiles into bundles, each of one strip at most or else of one block.
///
/// The bundles do not depend on the number of threads, because the moments' round-off depends on them. Their number is
/// even where it can be, and their sizes are alike.
fn bundles(sizes: &[usize]) -> Vec<Vec<Range<usize>>> {
    let total: usize = sizes.iter().sum();
    let (mut bundles, mut start) = (Vec::<Vec<Range<usize>>>::new(), 0);
    let mut left = total.div_ceil(BUNDLE).next_multiple_of(2);
    let mut end = 0;
    for &size in sizes {
        match bundles.last_mut() {
            Some(bundle) if start + size <= end => bundle.push(start..start + size),
            _ => {
                let share = (total - start).div_ceil(left.max(1)).next_multiple_of(size);
                (end, left) = (start + share.min(STRIP), left.saturating_sub(1));
                bundles.push(std::iter::once(start..start + size).collect());
            }
        }
        start += size;
    }
    bundles
}

impl VelocityPartition {
    pub fn new<const D: usize>(comm: &Comm, set: &VelocitySet<D>) -> Self {
        let blocks = |rank: usize| {
            let all = set.blocks.iter().cloned().enumerate();
            all.filter_map(move |(block, tiles)| (owner(block, comm.size) == rank).then_some(tiles))
        };
        Self {
            comm: comm.clone(),
            tiles: (0..comm.size)
                .map(|rank| blocks(rank).flatten().collect())
                .collect(),
            bundles: bundles(
                &blocks(comm.rank)
                    .map(|tiles| tiles.len())
                    .collect::<Vec<_>>(),
            ),
        }
    }

    /// This rank's tiles.
    pub fn own(&self) -> &[usize] {
        self.of(self.comm.rank)
    }

    pub fn of(&self, rank: usize) -> &[usize] {
        &self.tiles[rank]
    }

    /// Which of some `rows` this rank works on in [`Self::across`].
    pub fn assigned<'a, R>(&self, rows: &'a [R]) -> impl Iterator<Item = &'a R> + use<'a, R> {
        rows.iter().skip(self.comm.rank).step_by(self.comm.size)
    }

    /// Does work that needs all the tiles of a cell or a face, for each of `rows`.
    ///
    /// `read` gives a row's item on the tile at a place. One rank collects the items of all the tiles,
    /// and `work` turns them into an answer for each tile and one for the whole row. `write` receives the
    /// answers for this rank's tiles, by place, and the answer for the row.
    pub fn across<R: Sync, A: Wire, B: Wire, X: Wire>(
        &self,
        rows: &mut [R],
        read: &(dyn Fn(&R, usize) -> A + Sync),
        work: &Work<R, A, B, X>,
        write: &mut dyn FnMut(&mut R, Vec<B>, X),
    ) {
        let (comm, places) = (&self.comm, self.own().len());
        let tiles: usize = self.tiles.iter().map(Vec::len).sum();
        let each = BATCH_BYTES / (tiles * (size_of::<A>() + size_of::<B>()));
        for rows in rows.chunks_mut(comm.size * each.max(ROWS_PER_THREAD * comm.threads)) {
            let of_row = |row: usize| -> Vec<A> {
                (0..places).map(|place| read(&rows[row], place)).collect()
            };
            let answers = match comm.size {
                1 => threads::each_by(rows.len(), 1 + 100 / tiles, &|row| {
                    work(&rows[row], &of_row(row))
                }),
                _ => self.pass_round(rows, threads::each_heavy(rows.len(), &of_row), work),
            };
            for (row, (answers, answer)) in rows.iter_mut().zip(answers) {
                write(row, answers, answer);
            }
        }
    }

    /// One batch of [`Self::across`], with each row's `items` by place.
    fn pass_round<R: Sync, A: Wire, B: Wire, X: Wire>(
        &self,
        rows: &[R],
        items: Vec<Vec<A>>,
        work: &Work<R, A, B, X>,
    ) -> Vec<(Vec<B>, X)> {
        let (comm, places) = (&self.comm, self.own().len());
        let assigned = |rank: usize| (rank..rows.len()).step_by(comm.size);
        let own: Vec<&R> = self.assigned(rows).collect();

        let for_rank = |rank| {
            assigned(rank)
                .flat_map(|row| &items[row])
                .copied()
                .collect()
        };
        let outgoing: Vec<Vec<A>> = (0..comm.size).map(for_rank).collect();
        let (counts, mut incoming) = (|rank| own.len() * self.of(rank).len(), Vec::new());
        comm.exchange(|rank| &outgoing[rank], counts, &mut incoming);
        drop((items, outgoing));

        // For each tile: where its items start in `incoming`, and the step from row to row.
        let (mut homes, mut start) = (Vec::new(), 0);
        for (rank, tiles) in self.tiles.iter().enumerate() {
            homes.extend(
                (start..)
                    .zip(tiles)
                    .map(|(at, &tile)| (tile, at, tiles.len())),
            );
            start += counts(rank);
        }
        sort::by_key(&mut homes, |home| home.0 as u64);
        let answer = |number: usize| {
            let whole = homes
                .iter()
                .map(|&(_, at, step)| incoming[at + number * step]);
            work(own[number], &whole.collect::<Vec<_>>())
        };
        let (by_tile, by_row): (Vec<Vec<B>>, Vec<X>) =
            threads::each_heavy(own.len(), &answer).into_iter().unzip();

        let for_rank = |tiles: &Vec<usize>| {
            let rows = by_tile.iter();
            rows.flat_map(|row| tiles.iter().map(|&tile| row[tile]))
                .collect()
        };
        let outgoing: Vec<Vec<B>> = self.tiles.iter().map(for_rank).collect();
        let (mut answers, mut totals) = (Vec::new(), Vec::new());
        let counts = |rank| assigned(rank).len() * places;
        comm.exchange(|rank| &outgoing[rank], counts, &mut answers);
        comm.exchange(|_| &by_row, |rank| assigned(rank).len(), &mut totals);

        let mut order: Vec<(usize, usize)> = (0..comm.size).flat_map(assigned).zip(0..).collect();
        sort::by_key(&mut order, |place| place.0 as u64);
        let of_row =
            |(_, at): (usize, usize)| (answers[at * places..][..places].to_vec(), totals[at]);
        order.into_iter().map(of_row).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bundles_hold_every_block_in_order_and_overfill_no_strip() {
        for sizes in [
            vec![1; 57],
            vec![2; 7],
            vec![8; 3],
            vec![24, 12, 8, 4, 4, 4],
            vec![1],
            vec![],
        ] {
            let bundles = bundles(&sizes);
            let blocks = bundles.concat();
            assert!(blocks.iter().map(Range::len).eq(sizes.iter().copied()));
            assert!(blocks.windows(2).all(|pair| pair[0].end == pair[1].start));
            let tiles = |bundle: &Vec<Range<usize>>| bundle.iter().map(Range::len).sum::<usize>();
            assert!(
                bundles
                    .iter()
                    .all(|bundle| bundle.len() == 1 || tiles(bundle) <= STRIP)
            );
        }
        assert_eq!(bundles(&[1; 57]).len(), 16);
    }

    #[test]
    fn each_round_gives_every_rank_a_block() {
        let deal = |blocks: Range<usize>, ranks| blocks.map(|block| owner(block, ranks)).collect();
        assert_eq!(deal(0..8, 2), vec![0, 1, 1, 0, 1, 0, 0, 1]);
        for (ranks, round) in (1..7).flat_map(|ranks| (0..60).map(move |round| (ranks, round))) {
            let mut owners: Vec<usize> = deal(round * ranks..(round + 1) * ranks, ranks);
            owners.sort_unstable();
            assert!(owners.into_iter().eq(0..ranks));
        }
    }
}
