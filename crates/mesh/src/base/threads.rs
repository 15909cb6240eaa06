//! Loops shared among the threads. No result depends on how many there are.
//!
//! Every loop goes through one function that is not generic, so that rayon's scheduler is compiled once.

use rayon::prelude::*;
use std::iter::Sum;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// The number of cells that are worth handing to another thread.
pub const BATCH: usize = 512;

/// Calls `task` once with each number below `count`, on the current pool.
pub fn run(count: usize, task: &(dyn Fn(usize) + Sync)) {
    if count > 1 && rayon::current_num_threads() > 1 {
        (0..count).into_par_iter().for_each(task);
    } else {
        (0..count).for_each(task);
    }
}

/// Calls `change` on each chunk of `size` items, with the places of those items.
pub fn update_chunks<T: Send>(
    items: &mut [T],
    size: usize,
    change: &(dyn Fn(Range<usize>, &mut [T]) + Sync),
) {
    let chunks: Vec<_> = items.chunks_mut(size).map(Mutex::new).collect();
    run(chunks.len(), &|chunk| {
        let mut items = chunks[chunk].lock().unwrap_or_else(PoisonError::into_inner);
        change(chunk * size..chunk * size + items.len(), &mut items);
    });
}

/// Changes each of `items`, given its place.
pub fn update<T: Send>(items: &mut [T], change: impl Fn(usize, &mut T) + Sync) {
    update_chunks(items, BATCH, &|places, items| {
        for (place, item) in places.zip(items) {
            change(place, item);
        }
    });
}

/// Makes `list` hold `item` of each number in `numbers`. A thread takes `size` of them at a time.
#[expect(
    unsafe_code,
    reason = "threads fill the list in place, without clearing it first"
)]
pub fn fill<T: Send>(
    list: &mut Vec<T>,
    numbers: Range<usize>,
    size: usize,
    item: impl Fn(usize) -> T + Sync,
) {
    update_chunks(spare(list, numbers.len()), size, &|places, slots| {
        for (place, slot) in places.zip(slots) {
            slot.write(item(numbers.start + place));
        }
    });
    // SAFETY: `update_chunks` has visited every slot, or has panicked.
    unsafe { list.set_len(numbers.len()) }
}

/// As [`fill`], with the two halves of each item going into two lists.
#[expect(
    unsafe_code,
    reason = "threads fill the lists in place, without clearing them first"
)]
pub fn fill_two<A: Send, B: Send>(
    first: &mut Vec<A>,
    second: &mut Vec<B>,
    numbers: Range<usize>,
    size: usize,
    item: impl Fn(usize) -> (A, B) + Sync,
) {
    let firsts = spare(first, numbers.len()).chunks_mut(size);
    let mut chunks: Vec<_> = firsts
        .zip(spare(second, numbers.len()).chunks_mut(size))
        .collect();
    update_chunks(&mut chunks, 1, &|chunk, slots| {
        let (firsts, seconds) = &mut slots[0];
        for (number, (first, second)) in
            (numbers.start + chunk.start * size..).zip(firsts.iter_mut().zip(&mut **seconds))
        {
            let (a, b) = item(number);
            first.write(a);
            second.write(b);
        }
    });
    // SAFETY: `update_chunks` has visited every slot of both lists, or has panicked.
    unsafe {
        first.set_len(numbers.len());
        second.set_len(numbers.len());
    }
}

/// Empties `list`, and returns its spare capacity for `count` items.
fn spare<T>(list: &mut Vec<T>, count: usize) -> &mut [MaybeUninit<T>] {
    list.clear();
    list.reserve_exact(count);
    &mut list.spare_capacity_mut()[..count]
}

/// The list of `item` of each number below `count`, for items that take well under a microsecond.
pub fn each<T: Send>(count: usize, item: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut list = Vec::new();
    fill(&mut list, 0..count, BATCH, item);
    list
}

/// The list of `item` of each number below `count`, for items that are each worth a thread.
pub fn each_heavy<T: Send>(count: usize, item: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    each_by(count, 1, item)
}

/// The list of `item` of each number below `count`, where `size` of them are worth a thread.
pub fn each_by<T: Send>(count: usize, size: usize, item: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    let mut list = Vec::new();
    fill(&mut list, 0..count, size, item);
    list
}

/// What `of` makes of each [batch](BATCH) of the numbers below `count`.
pub fn batches<T: Send>(count: usize, of: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    each_heavy(count.div_ceil(BATCH), &|batch| {
        of(batch * BATCH..count.min((batch + 1) * BATCH))
    })
}

/// The sum of `term` over the numbers below `count`.
pub fn sum<T: Send + Sum>(count: usize, term: impl Fn(usize) -> T + Sync) -> T {
    batches(count, |batch| batch.map(&term).sum::<T>())
        .into_iter()
        .sum()
}

/// Runs two tasks, on two threads if one is free.
pub fn join(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_is_made_once_and_in_its_place() {
        let mut list = vec![String::from("stale")];
        for (numbers, size) in [(3..3, 4), (5..6, 1), (2..1000, 7), (0..1024, BATCH)] {
            fill(&mut list, numbers.clone(), size, |number| {
                number.to_string()
            });
            assert!(
                list.iter()
                    .cloned()
                    .eq(numbers.clone().map(|number| number.to_string()))
            );
            let (mut same, mut doubles) = (Vec::new(), vec![9]);
            fill_two(&mut same, &mut doubles, numbers.clone(), size, |number| {
                (number, 2 * number)
            });
            assert!(same.into_iter().eq(numbers.clone()));
            assert!(doubles.into_iter().eq(numbers.map(|number| 2 * number)));
        }
        assert_eq!(sum(2001, |number| number), 1000 * 2001);
    }
}
