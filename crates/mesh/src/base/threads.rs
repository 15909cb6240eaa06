//! Light loops over the cells, shared among the threads. None depends on how many there are.

use rayon::prelude::*;
use std::iter::Sum;
use std::ops::Range;

/// So many cells are worth handing to another thread.
pub const BATCH: usize = 512;

/// The list of `item` for each number below `count`.
pub fn each<T: Send>(count: usize, item: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    (0..count)
        .into_par_iter()
        .with_min_len(BATCH)
        .map(item)
        .collect()
}

/// Changes each of `items`, given its place.
pub fn update<T: Send>(items: &mut [T], change: impl Fn(usize, &mut T) + Sync) {
    update_batches(items, |places, items| {
        places
            .zip(items)
            .for_each(|(place, item)| change(place, item));
    });
}

/// The same, a batch at a time.
pub fn update_batches<T: Send>(items: &mut [T], change: impl Fn(Range<usize>, &mut [T]) + Sync) {
    let batches = items.par_chunks_mut(BATCH).enumerate();
    batches.for_each(|(batch, items)| change(batch * BATCH..batch * BATCH + items.len(), items));
}

/// What `of` makes of each batch of the numbers below `count`.
pub fn batches<T: Send>(count: usize, of: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    let batch = |batch: usize| of(batch * BATCH..count.min((batch + 1) * BATCH));
    (0..count.div_ceil(BATCH))
        .into_par_iter()
        .map(batch)
        .collect()
}

/// The sum of `term` over the numbers below `count`.
pub fn sum<T: Send + Sum>(count: usize, term: impl Fn(usize) -> T + Sync) -> T {
    batches(count, |batch| batch.map(&term).sum::<T>())
        .into_iter()
        .sum()
}
