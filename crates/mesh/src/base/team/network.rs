//! The calls to MPI.

use super::{Team, Wire};
use mpi::datatype::Equivalence;
use mpi::environment::{self, Threading, Universe};
use mpi::ffi;
use mpi::point_to_point::Status;
use mpi::raw::AsRaw;
use mpi::topology::SimpleCommunicator;
use mpi::traits::Communicator;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::{self, ThreadId};

/// The most bytes in a message. MPI counts them in 32 bits.
const LONGEST: usize = 1 << 30;

static BYTES: AtomicU64 = AtomicU64::new(0);
static MESSAGES: AtomicU64 = AtomicU64::new(0);
static CALLER: std::sync::OnceLock<ThreadId> = std::sync::OnceLock::new();

/// MPI, while it runs.
pub struct Network {
    _universe: Universe,
}

impl Network {
    /// Starts MPI, unless it has been. Only this thread may make exchanges.
    pub fn start() -> Option<(Self, Team)> {
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)?;
        CALLER.get_or_init(|| thread::current().id());
        let world = universe.world();
        let team = Team {
            rank: world.rank() as usize,
            size: world.size() as usize,
            ..Team::ALONE
        };
        let network = Self {
            _universe: universe,
        };
        Some((network, team))
    }

    pub fn machine(&self) -> String {
        environment::processor_name().unwrap_or_default()
    }
}

/// The bytes and the messages that this rank has sent.
pub fn traffic() -> [u64; 2] {
    [BYTES.load(Relaxed), MESSAGES.load(Relaxed)]
}

pub fn abort() {
    if CALLER.get() == Some(&thread::current().id()) {
        SimpleCommunicator::world().abort(1);
    }
}

/// The messages that carry so many bytes. The last is never full, and may be empty.
fn pieces(bytes: usize) -> impl Iterator<Item = Range<usize>> {
    (0..=bytes / LONGEST).map(move |piece| piece * LONGEST..bytes.min((piece + 1) * LONGEST))
}

/// `ranks` has what goes to each rank, and how many items come from it.
///
/// Each pair of ranks exchanges a message, even if it is empty. So ranks that fall out of step do
/// not wait for each other for ever: they find that the lengths differ.
pub fn exchange<T: Wire>(own: usize, ranks: &[(&[T], usize)], incoming: &mut Vec<T>) {
    assert_eq!(CALLER.get(), Some(&thread::current().id()));
    let (world, byte) = (SimpleCommunicator::world(), u8::equivalent_datatype());
    let (communicator, kind) = (world.as_raw(), byte.as_raw());
    let total = ranks.iter().map(|rank| rank.1).sum();
    incoming.clear();
    incoming.reserve_exact(total);
    let mut room = &mut incoming.spare_capacity_mut()[..total];
    let (mut requests, mut kept) = (Vec::new(), None);
    for (rank, &(outgoing, count)) in ranks.iter().enumerate() {
        let place = room.split_off_mut(..count).expect("the counts add up");
        if rank == own {
            assert_eq!(outgoing.len(), count);
            kept = Some((place, outgoing));
            continue;
        }
        let (peer, bytes) = (rank as i32, size_of_val(place));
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
    for (slot, &item) in place.iter_mut().zip(items) {
        slot.write(item);
    }
    for (mut request, expected) in requests {
        let mut status = MaybeUninit::zeroed();
        // SAFETY: the request is pending, and the status is plain numbers. Errors end the process.
        let status = unsafe {
            ffi::MPI_Wait(&mut request, status.as_mut_ptr());
            Status::from_raw(status.assume_init())
        };
        if expected.is_some_and(|length| status.count(byte) != length) {
            Team::world().abort(Team::OUT_OF_STEP);
        }
    }
    // SAFETY: every item has been written, with the bytes of a `T`, which `Wire` says are one here too.
    unsafe { incoming.set_len(total) }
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
