//! The calls to MPI.

use super::wire::{Byte, Communicator, OUT_OF_STEP};
use mpi::datatype::Equivalence;
use mpi::environment::{self, Threading, Universe};
use mpi::ffi;
use mpi::point_to_point::Status;
use mpi::raw::AsRaw;
use mpi::topology::SimpleCommunicator;
use mpi::traits::Communicator as _;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::{self, ThreadId};

/// The most bytes in a message. MPI counts them in 32 bits.
const LONGEST: usize = 1 << 30;

static BYTES: AtomicU64 = AtomicU64::new(0);
static MESSAGES: AtomicU64 = AtomicU64::new(0);

/// Keeps MPI running until it is dropped.
pub struct MpiSession {
    _universe: Universe,
    /// Whether the process may have other threads than the one that calls MPI.
    pub allows_threads: bool,
}

/// The communicator of all the tasks that MPI has joined.
pub struct Mpi {
    rank: usize,
    size: usize,
    /// The one thread that may call MPI.
    caller: ThreadId,
}

impl MpiSession {
    /// Starts MPI, unless it has been started already. Only this thread may make exchanges.
    pub fn start() -> Option<(Self, Mpi)> {
        let (universe, granted) = mpi::initialize_with_threading(Threading::Funneled)?;
        let world = universe.world();
        let mpi = Mpi {
            rank: world.rank() as usize,
            size: world.size() as usize,
            caller: thread::current().id(),
        };
        Some((
            Self {
                _universe: universe,
                allows_threads: granted != Threading::Single,
            },
            mpi,
        ))
    }

    pub fn machine(&self) -> String {
        environment::processor_name().unwrap_or_default()
    }
}

/// The bytes and the messages that this rank has sent.
pub fn traffic() -> [u64; 2] {
    [BYTES.load(Relaxed), MESSAGES.load(Relaxed)]
}

/// The messages that carry so many bytes. The last is never full, and may be empty.
fn pieces(bytes: usize) -> impl Iterator<Item = Range<usize>> {
    (0..=bytes / LONGEST).map(move |piece| piece * LONGEST..bytes.min((piece + 1) * LONGEST))
}

// SAFETY: `exchange` waits for every piece of every buffer, and aborts if one has another length.
unsafe impl Communicator for Mpi {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    fn abort(&self, cause: &str) -> ! {
        eprintln!("error: on rank {}: {cause}", self.rank);
        if thread::current().id() == self.caller {
            SimpleCommunicator::world().abort(1);
        }
        std::process::exit(1)
    }

    /// Each pair of ranks exchanges a message, even if it is empty. So ranks that fall out of step do
    /// not wait for each other for ever: they find that the lengths differ.
    fn exchange(&self, send: &[&[Byte]], receive: &mut [&mut [Byte]]) {
        assert_eq!(thread::current().id(), self.caller);
        let (world, byte) = (SimpleCommunicator::world(), u8::equivalent_datatype());
        let (communicator, kind) = (world.as_raw(), byte.as_raw());
        assert_eq!(send[self.rank].len(), receive[self.rank].len());
        let (mut requests, mut kept) = (Vec::new(), None);
        for (rank, (&outgoing, place)) in send.iter().zip(receive).enumerate() {
            if rank == self.rank {
                kept = Some((place, outgoing));
                continue;
            }
            let (peer, bytes) = (rank as i32, place.len());
            let start = place.as_mut_ptr().cast::<u8>();
            for piece in pieces(bytes) {
                let (mut request, length) = (MaybeUninit::uninit(), piece.len() as i32);
                // SAFETY: the piece lies in `place`, which nothing touches until the wait below.
                unsafe {
                    let (buffer, handle) = (start.add(piece.start).cast(), request.as_mut_ptr());
                    ffi::MPI_Irecv(buffer, length, kind, peer, 0, communicator, handle);
                    requests.push((request.assume_init(), Some(length)));
                }
            }
            let start = outgoing.as_ptr().cast::<u8>();
            for piece in pieces(size_of_val(outgoing)) {
                let (mut request, length) = (MaybeUninit::uninit(), piece.len() as i32);
                // SAFETY: the piece lies in `outgoing`, which is borrowed until after the wait below.
                unsafe {
                    let (buffer, handle) = (start.add(piece.start).cast(), request.as_mut_ptr());
                    ffi::MPI_Isend(buffer, length, kind, peer, 0, communicator, handle);
                    requests.push((request.assume_init(), None));
                }
                BYTES.fetch_add(piece.len() as u64, Relaxed);
                MESSAGES.fetch_add(1, Relaxed);
            }
        }
        let (place, items) = kept.expect("this rank is one of them");
        place.copy_from_slice(items);
        for (mut request, expected) in requests {
            let mut status = MaybeUninit::zeroed();
            // SAFETY: the request is pending, and the status is plain numbers. Errors end the process.
            let status = unsafe {
                ffi::MPI_Wait(&mut request, status.as_mut_ptr());
                Status::from_raw(status.assume_init())
            };
            if expected.is_some_and(|length| status.count(byte) != length) {
                self.abort(OUT_OF_STEP);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_goes_in_pieces_of_which_the_last_is_short() {
        let lengths = |bytes| pieces(bytes).map(|piece| piece.len()).collect::<Vec<_>>();
        assert_eq!(lengths(0), [0]);
        assert_eq!(lengths(LONGEST), [LONGEST, 0]);
        assert_eq!(lengths(2 * LONGEST + 5), [LONGEST, LONGEST, 5]);
    }
}
