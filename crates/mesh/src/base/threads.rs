//! Loops shared among the threads. No result depends on how many there are.
//!
//! Every loop goes through one function that is not generic, so that rayon's scheduler is compiled once.

use rayon::prelude::*;
use std::iter::Sum;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// The number of cells that are worth handing to another thread.
pub const BATCH: usize = 512;

/// Calls `task` once with each number below `count`, on the current pool.
fn run(count: usize, task: &(dyn Fn(usize) + Sync)) {
    if count > 1 && rayon::current_num_threads() > 1 {
        (0..count).into_par_iter().for_each(task);
    } else {
        (0..count).for_each(task);
    }
}

/// Calls `task` on each run of `size` numbers below `count`. The runs do not overlap, and cover them all.
#[inline(never)]
fn run_chunks(count: usize, size: usize, task: &(dyn Fn(Range<usize>) + Sync)) {
    run(count.div_ceil(size), &|chunk| {
        task(chunk * size..count.min((chunk + 1) * size))
    });
}

/// The start of a list whose items several threads change, each its own.
struct Shared<T>(*mut T);

// SAFETY: no two threads touch the same item, so each item is only sent to another thread.
unsafe impl<T: Send> Sync for Shared<T> {}

impl<T> Shared<T> {
    /// Empties `list`, and gives its room for `count` items.
    fn room(list: &mut Vec<T>, count: usize) -> Self {
        list.clear();
        list.reserve_exact(count);
        Self(list.as_mut_ptr())
    }

    fn at(&self, place: usize) -> *mut T {
        self.0.wrapping_add(place)
    }
}

/// Calls `change` on each chunk of `size` items, with the places of those items.
pub fn update_chunks<T: Send>(
    items: &mut [T],
    size: usize,
    change: &(dyn Fn(Range<usize>, &mut [T]) + Sync),
) {
    let start = Shared(items.as_mut_ptr());
    run_chunks(items.len(), size, &|places| {
        // SAFETY: the places lie within `items`, which stays borrowed, and no other task has them.
        let chunk = unsafe { std::slice::from_raw_parts_mut(start.at(places.start), places.len()) };
        change(places, chunk);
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
pub fn fill<T: Send>(
    list: &mut Vec<T>,
    numbers: Range<usize>,
    size: usize,
    item: impl Fn(usize) -> T + Sync,
) {
    let room = Shared::room(list, numbers.len());
    run_chunks(numbers.len(), size, &|places| {
        for place in places {
            // SAFETY: the list has room for this place, and no other task has it.
            unsafe { room.at(place).write(item(numbers.start + place)) }
        }
    });
    // SAFETY: every place has been written, or a task has panicked.
    unsafe { list.set_len(numbers.len()) }
}

/// As [`fill`], with the two halves of each item going into two lists.
pub fn fill_two<A: Send, B: Send>(
    first: &mut Vec<A>,
    second: &mut Vec<B>,
    numbers: Range<usize>,
    size: usize,
    item: impl Fn(usize) -> (A, B) + Sync,
) {
    let room = Shared::room(second, numbers.len());
    fill(first, numbers.clone(), size, |number| {
        let (a, b) = item(number);
        // SAFETY: the list has room for this place, and `fill` passes each number once.
        unsafe { room.at(number - numbers.start).write(b) };
        a
    });
    // SAFETY: every place has been written, or a task has panicked.
    unsafe { second.set_len(numbers.len()) }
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

/// A value that numbered tasks change in the order of their numbers, whichever thread ends first.
pub struct InOrder<T> {
    /// The number whose turn it is, or `None` after a panic.
    state: Mutex<(Option<usize>, T)>,
    passed: Condvar,
}

/// A task's place in an [`InOrder`]. If the task panics, the later ones give up waiting for it.
pub struct Turn<'a, T>(&'a InOrder<T>, usize);

impl<T> InOrder<T> {
    pub fn new(value: T) -> Self {
        Self {
            state: Mutex::new((Some(0), value)),
            passed: Condvar::new(),
        }
    }

    /// The turn of the task `number`. Ask for it before the task does any work.
    pub fn turn(&self, number: usize) -> Turn<'_, T> {
        Turn(self, number)
    }

    fn lock(&self) -> MutexGuard<'_, (Option<usize>, T)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Turn<'_, T> {
    /// Waits for the earlier tasks, and makes this one's `change`. After a panic in any task it does nothing.
    pub fn take(self, change: impl FnOnce(&mut T)) {
        let Self(order, number) = self;
        let is_early = |state: &mut (Option<usize>, T)| state.0.is_some_and(|next| next != number);
        let waited = order.passed.wait_while(order.lock(), is_early);
        if let (Some(next), value) = &mut *waited.unwrap_or_else(PoisonError::into_inner) {
            change(value);
            *next += 1;
        }
    }
}

impl<T> Drop for Turn<'_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.lock().0 = None;
        }
        self.0.passed.notify_all();
    }
}

/// Runs two tasks, on two threads if one is free.
pub fn join(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turns_are_taken_in_order_and_a_panic_leaves_no_thread_waiting() {
        for (failing, expected) in [(None, 4), (Some(1), 1)] {
            let order = InOrder::new(Vec::new());
            let task = |number| {
                let turn = order.turn(number);
                assert_ne!(Some(number), failing);
                turn.take(|list| list.push(number));
            };
            let panics = std::thread::scope(|scope| {
                let tasks = [3, 2, 0, 1].map(|number| scope.spawn(move || task(number)));
                tasks
                    .into_iter()
                    .filter_map(|task| task.join().err())
                    .count()
            });
            assert_eq!(panics, usize::from(failing.is_some()));
            let list = &order.lock().1;
            assert!(list.iter().copied().eq(0..list.len()) && list.len() <= expected);
            assert!(failing.is_some() || list.len() == expected);
        }
    }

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
