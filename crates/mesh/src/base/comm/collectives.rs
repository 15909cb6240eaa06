//! The collective operations, all built on one exchange.

use super::wire::{self, Communicator, Wire};
use std::ops::{AddAssign, Range};
use std::sync::Arc;

/// With more threads than this, a rank does light work sooner than it could receive the answer.
const FEW_THREADS: usize = 4;
/// A light loop with fewer items is not worth its messages.
const FEW_ITEMS: usize = 256;

/// The communicator of a solve, as one of its ranks sees it.
#[derive(Clone)]
pub struct Comm {
    /// None for a rank that is alone.
    communicator: Option<Arc<dyn Communicator>>,
    pub rank: usize,
    pub size: usize,
    /// The number of ranks on this machine, which share its memory.
    pub local_ranks: usize,
    /// The most threads that any rank has.
    pub threads: usize,
}

impl Comm {
    /// A rank that is alone.
    pub fn serial() -> &'static Self {
        static SERIAL: Comm = Comm {
            communicator: None,
            rank: 0,
            size: 1,
            local_ranks: 1,
            threads: 1,
        };
        &SERIAL
    }

    /// The ranks that `communicator` joins, taken to be all on this machine.
    pub fn new(communicator: Arc<dyn Communicator>) -> Self {
        Self {
            rank: communicator.rank(),
            size: communicator.size(),
            local_ranks: communicator.size(),
            threads: 1,
            communicator: Some(communicator),
        }
    }

    /// The same ranks, with [`Self::threads`] counted from their present thread pools.
    pub fn with_threads_counted(&self) -> Self {
        let threads = self.gather(rayon::current_num_threads());
        Self {
            threads: threads.into_iter().fold(1, usize::max),
            ..self.clone()
        }
    }

    /// Whether this is the first rank, which alone writes files.
    pub fn is_root(&self) -> bool {
        self.rank == 0
    }

    /// The ranks that should share a loop over `count` items that each take well under a microsecond.
    pub fn for_light_loop(&self, count: usize) -> &Self {
        match self.threads <= FEW_THREADS && count >= FEW_ITEMS {
            true => self,
            false => Self::serial(),
        }
    }

    /// The part of the numbers below `count` that falls to `rank`.
    pub fn part_of(&self, rank: usize, count: usize) -> Range<usize> {
        rank * count / self.size..(rank + 1) * count / self.size
    }

    /// This rank's part of the numbers below `count`.
    pub fn part(&self, count: usize) -> Range<usize> {
        self.part_of(self.rank, count)
    }

    /// Sends each rank what `outgoing` has for it, and fills `incoming` with what each sends here, in
    /// their order. `counts` gives the number of items from each rank. Every other collective operation
    /// is built on this one.
    pub fn exchange<'a, T: Wire + 'a>(
        &self,
        outgoing: impl Fn(usize) -> &'a [T],
        counts: impl Fn(usize) -> usize,
        incoming: &mut Vec<T>,
    ) {
        if let Some(communicator) = &self.communicator {
            let outgoing: Vec<_> = (0..self.size).map(outgoing).collect();
            let counts: Vec<_> = (0..self.size).map(counts).collect();
            return wire::exchange(&**communicator, &outgoing, &counts, incoming);
        }
        incoming.clear();
        incoming.extend_from_slice(&outgoing(0)[..counts(0)]);
    }

    /// Every rank's `value`.
    pub fn gather<T: Wire>(&self, value: T) -> Vec<T> {
        let mut values = Vec::new();
        self.exchange(|_| std::slice::from_ref(&value), |_| 1, &mut values);
        values
    }

    /// Every rank's `text`.
    pub fn gather_text(&self, text: &str) -> Vec<String> {
        let (lengths, mut bytes) = (self.gather(text.len()), Vec::new());
        self.exchange(|_| text.as_bytes(), |rank| lengths[rank], &mut bytes);
        let mut rest = &bytes[..];
        let next = |&length: &usize| rest.split_off(..length).map(String::from_utf8_lossy);
        lengths.iter().filter_map(next).map(String::from).collect()
    }

    /// Whether `is_so` is true on any rank.
    pub fn any(&self, is_so: bool) -> bool {
        self.gather(u8::from(is_so)).contains(&1)
    }

    /// Turns this rank's [part](Self::part) of a list of `count` items into the whole list.
    pub fn complete<T: Wire>(&self, items: &mut Vec<T>, count: usize) {
        if self.size > 1 {
            let own = items.clone();
            self.exchange(|_| &own, |rank| self.part_of(rank, count).len(), items);
        }
    }

    /// Replaces each of `terms` with its sum over the ranks.
    pub fn sum<T: Wire + AddAssign>(&self, terms: &mut Vec<T>) {
        let count = terms.len();
        if self.size == 1 || count == 0 {
            return;
        }
        let (own, mut parts) = (self.part(count).len(), Vec::new());
        self.exchange(
            |rank| &terms[self.part_of(rank, count)],
            |_| own,
            &mut parts,
        );
        let (sums, rest) = parts.split_at_mut(own);
        for part in rest.chunks(own.max(1)) {
            for (sum, &term) in sums.iter_mut().zip(part) {
                *sum += term;
            }
        }
        self.exchange(|_| sums, |rank| self.part_of(rank, count).len(), terms);
    }

    /// The `items` of the rank `from`, on the root. The other ranks get none.
    pub fn send_to_root<T: Wire>(&self, from: usize, items: Vec<T>) -> Vec<T> {
        if from == 0 {
            return if self.is_root() { items } else { Vec::new() };
        }
        let (count, mut received) = (self.gather(items.len())[from], Vec::new());
        self.exchange(
            |to| &items[..count * usize::from(self.rank == from && to == 0)],
            |rank| count * usize::from(rank == from && self.is_root()),
            &mut received,
        );
        received
    }

    /// Ends every rank at once, after a fault that leaves no way to agree on an end.
    pub fn abort(&self, cause: &str) -> ! {
        match &self.communicator {
            Some(communicator) => communicator.abort(cause),
            None => panic!("{cause}"),
        }
    }
}

impl std::fmt::Debug for Comm {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "rank {} of {}", self.rank, self.size)
    }
}
