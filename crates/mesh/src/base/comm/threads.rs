//! Ranks that are threads of one process, so that tests can cover several ranks without MPI.

use super::collectives::Comm;
use super::wire::{Byte, Communicator, OUT_OF_STEP};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};

/// One rank's channels to and from every rank. When a rank panics they close, and the others panic too.
struct Channels {
    rank: usize,
    senders: Vec<Sender<Vec<Byte>>>,
    receivers: Mutex<Vec<Receiver<Vec<Byte>>>>,
}

// SAFETY: `exchange` copies a whole message into each buffer, or panics.
unsafe impl Communicator for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.senders.len()
    }

    fn exchange(&self, send: &[&[Byte]], receive: &mut [&mut [Byte]]) {
        for (sender, bytes) in self.senders.iter().zip(send) {
            // A rank that has ended is noticed below.
            let _ = sender.send(bytes.to_vec());
        }
        let receivers = self
            .receivers
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        for (receiver, buffer) in receivers.iter().zip(receive) {
            match receiver.recv() {
                Ok(bytes) if bytes.len() == buffer.len() => buffer.copy_from_slice(&bytes),
                _ => self.abort(OUT_OF_STEP),
            }
        }
    }

    fn abort(&self, cause: &str) -> ! {
        panic!("on rank {}: {cause}", self.rank)
    }
}

/// Runs `work` on `size` ranks, each a thread, and returns the result of each.
pub fn on_threads<T: Send>(size: usize, work: impl Fn(Comm) -> T + Sync) -> Vec<T> {
    let mut senders = vec![Vec::new(); size];
    let mut receivers_of_one_rank = || -> Vec<_> {
        let connect = |from: &mut Vec<_>| {
            let (sender, receiver) = channel();
            from.push(sender);
            receiver
        };
        senders.iter_mut().map(connect).collect()
    };
    let receivers: Vec<_> = (0..size).map(|_| receivers_of_one_rank()).collect();
    std::thread::scope(|scope| {
        let start = |(rank, (senders, receivers))| {
            let (work, receivers) = (&work, Mutex::new(receivers));
            let channels = Channels {
                rank,
                senders,
                receivers,
            };
            scope.spawn(move || work(Comm::new(Arc::new(channels))))
        };
        let ranks: Vec<_> = senders
            .into_iter()
            .zip(receivers)
            .enumerate()
            .map(start)
            .collect();
        let results = ranks.into_iter().map(|rank| rank.join());
        results
            .map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rank_gets_the_sums_and_the_lists_of_all() {
        for size in 1..5 {
            on_threads(size, |comm| {
                let mut terms: Vec<usize> = (0..7).map(|term| term * (comm.rank + 1)).collect();
                comm.sum(&mut terms);
                assert!(
                    terms
                        .into_iter()
                        .eq((0..7).map(|term| term * size * (size + 1) / 2))
                );

                let mut items: Vec<usize> = comm.part(10).collect();
                comm.complete(&mut items, 10);
                assert!(items.into_iter().eq(0..10));

                let texts = comm.gather_text(&"é".repeat(comm.rank));
                assert!(texts.into_iter().eq((0..size).map(|rank| "é".repeat(rank))));
                assert!(comm.any(comm.rank == size - 1) && !comm.any(false));

                let received = comm.send_to_root(size - 1, vec![comm.rank; 2]);
                assert_eq!(received, vec![size - 1; 2 * usize::from(comm.is_root())]);
            });
        }
    }

    #[test]
    #[should_panic(expected = "out of step")]
    fn ranks_that_make_different_exchanges_stop() {
        on_threads(2, |comm| match comm.rank {
            0 => comm.gather(1u8).len(),
            _ => comm.gather(1u64).len(),
        });
    }
}
