//! The processes that share a solve, and all that passes between them.
//!
//! Every rank runs the same solver on the same macroscopic state, so all come to each exchange in
//! the same order. Sums are taken in the order of the ranks, and are the same to the last bit on all.

mod launch;
#[cfg(feature = "mpi")]
#[expect(unsafe_code, reason = "MPI sends and receives bytes through pointers")]
mod network;

pub use launch::Launch;
#[cfg(feature = "mpi")]
pub use network::{Network, traffic};

use std::ops::{AddAssign, Range};
use std::sync::OnceLock;

/// With more threads than this, a rank does light work sooner than it could receive the answer.
const FEW_THREADS: usize = 4;
/// A light loop with fewer items is not worth its messages.
const FEW_ITEMS: usize = 256;

static WORLD: OnceLock<Team> = OnceLock::new();

/// Numbers, and nothing that points anywhere: its bytes mean the same in every process.
pub trait Wire: Copy + Send + Sync {}

impl Wire for u8 {}
impl Wire for u32 {}
impl Wire for u64 {}
impl Wire for usize {}
impl Wire for f32 {}
impl Wire for f64 {}
impl Wire for () {}
impl<const N: usize> Wire for nalgebra::SVector<f64, N> {}
impl<T: Wire, const N: usize> Wire for [T; N] {}
impl<A: Wire, B: Wire> Wire for (A, B) {}

/// This process's place among those of a solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Team {
    pub rank: usize,
    pub size: usize,
    /// The ranks on this machine, which share its memory.
    pub neighbours: usize,
    /// The most threads that any rank has.
    pub threads: usize,
}

impl Team {
    pub const ALONE: Self = Self {
        rank: 0,
        size: 1,
        neighbours: 1,
        threads: 1,
    };

    pub const OUT_OF_STEP: &str = "the ranks have fallen out of step. Run them all on machines \
        of one kind, with one build of augks";

    /// That of this process.
    pub fn world() -> Self {
        WORLD.get().copied().unwrap_or(Self::ALONE)
    }

    /// Makes it that of this process, for good.
    #[cfg(feature = "mpi")]
    pub fn establish(self) {
        WORLD.get_or_init(|| self);
    }

    /// The same, knowing the threads that the ranks have now.
    pub fn mustered(self) -> Self {
        let threads = self.gather(rayon::current_num_threads());
        Self {
            threads: threads.into_iter().fold(1, usize::max),
            ..self
        }
    }

    /// Whether this is the rank that writes.
    pub fn leads(self) -> bool {
        self.rank == 0
    }

    /// The team for a loop over `count` items that each take well under a microsecond.
    pub fn for_light(self, count: usize) -> Self {
        match self.threads <= FEW_THREADS && count >= FEW_ITEMS {
            true => self,
            false => Self::ALONE,
        }
    }

    /// The part of the numbers below `count` that is that `rank`'s.
    pub fn part_of(self, rank: usize, count: usize) -> Range<usize> {
        rank * count / self.size..(rank + 1) * count / self.size
    }

    /// This rank's part of the numbers below `count`.
    pub fn part(self, count: usize) -> Range<usize> {
        self.part_of(self.rank, count)
    }

    /// Sends each rank what `outgoing` has for it, and fills `incoming` with what each sends here,
    /// in their order. `counts` says how much that is. Every other exchange is made of this one.
    pub fn exchange<'a, T: Wire + 'a>(
        self,
        outgoing: impl Fn(usize) -> &'a [T],
        counts: impl Fn(usize) -> usize,
        incoming: &mut Vec<T>,
    ) {
        #[cfg(feature = "mpi")]
        if self.size > 1 {
            let ranks = (0..self.size).map(|rank| (outgoing(rank), counts(rank)));
            return network::exchange(self.rank, &ranks.collect::<Vec<_>>(), incoming);
        }
        incoming.clear();
        incoming.extend_from_slice(&outgoing(0)[..counts(0)]);
    }

    /// Every rank's `value`.
    pub fn gather<T: Wire>(self, value: T) -> Vec<T> {
        let mut values = Vec::new();
        self.exchange(|_| std::slice::from_ref(&value), |_| 1, &mut values);
        values
    }

    /// Every rank's `text`.
    pub fn gather_text(self, text: &str) -> Vec<String> {
        let (lengths, mut bytes) = (self.gather(text.len()), Vec::new());
        self.exchange(|_| text.as_bytes(), |rank| lengths[rank], &mut bytes);
        let mut rest = &bytes[..];
        let next = |&length: &usize| rest.split_off(..length).map(String::from_utf8_lossy);
        lengths.iter().filter_map(next).map(String::from).collect()
    }

    /// Whether it is so on any rank.
    pub fn any(self, is_so: bool) -> bool {
        self.gather(u8::from(is_so)).contains(&1)
    }

    /// Turns this rank's [part](Self::part) of a list of `count` items into the whole list.
    pub fn complete<T: Wire>(self, items: &mut Vec<T>, count: usize) {
        if self.size > 1 {
            let own = items.clone();
            self.exchange(|_| &own, |rank| self.part_of(rank, count).len(), items);
        }
    }

    /// Replaces each of `terms` with its sum over the ranks.
    pub fn sum<T: Wire + AddAssign>(self, terms: &mut Vec<T>) {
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

    /// The `items` of the rank `from`, on the leader. The other ranks get none.
    pub fn hand_in<T: Wire>(self, from: usize, items: Vec<T>) -> Vec<T> {
        if from == 0 {
            return if self.leads() { items } else { Vec::new() };
        }
        let (count, mut received) = (self.gather(items.len())[from], Vec::new());
        self.exchange(
            |to| &items[..count * usize::from(self.rank == from && to == 0)],
            |rank| count * usize::from(rank == from && self.leads()),
            &mut received,
        );
        received
    }

    /// Ends every rank at once. It is for faults that leave no way to agree on an end.
    pub fn abort(self, cause: &str) -> ! {
        eprintln!("error: on rank {}: {cause}", self.rank);
        #[cfg(feature = "mpi")]
        network::abort();
        std::process::exit(1)
    }
}
