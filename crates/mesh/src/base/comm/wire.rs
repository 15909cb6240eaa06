//! The one operation that ranks need, and the values that it may carry.

use std::mem::MaybeUninit;

/// The cause to give when ranks no longer make the same exchanges.
pub const OUT_OF_STEP: &str = "the ranks have fallen out of step. Run them all on machines \
                               of one kind, with one build of augks";

/// A byte of a value. It is uninitialised where the value has padding.
pub type Byte = MaybeUninit<u8>;

/// Carries bytes between the ranks of a solve.
///
/// # Safety
///
/// [`Self::exchange`] must not return unless it has filled every buffer of `receive` with just what
/// the other rank sent.
pub unsafe trait Communicator: Send + Sync + std::panic::RefUnwindSafe {
    /// This rank's number, from 0.
    fn rank(&self) -> usize;

    /// The number of ranks.
    fn size(&self) -> usize;

    /// Sends `send[r]` to each rank r, and fills `receive[r]` with what rank r sends here.
    fn exchange(&self, send: &[&[Byte]], receive: &mut [&mut [Byte]]);

    /// Ends every rank at once, after a fault that leaves no way to agree on an end.
    fn abort(&self, cause: &str) -> !;
}

/// A value whose bytes mean the same in every process. [`wire!`](crate::wire) declares a struct so.
///
/// # Safety
///
/// The type must hold numbers alone, and no pointer, reference or handle.
pub unsafe trait Wire: Copy + Send + Sync {}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        // SAFETY: it is a number, or has no contents.
        unsafe impl Wire for $number {}
    )*};
}
numbers!(u8, u32, u64, usize, f32, f64, ());

// SAFETY: each of these holds nothing but `Wire` values.
unsafe impl<T: Wire, const N: usize> Wire for [T; N] {}
unsafe impl<T: Wire> Wire for Option<T> {}
unsafe impl<A: Wire, B: Wire> Wire for (A, B) {}
unsafe impl<T: Wire, const R: usize, const C: usize> Wire for nalgebra::SMatrix<T, R, C> {}

/// Implements [`Wire`] for a struct, and checks at compile time that all its fields are `Wire`.
/// Generic parameters go in square brackets: `wire!([const D: usize] Moments<D> { zeroth, first })`.
#[macro_export]
macro_rules! wire {
    ([$($generics:tt)*] $name:ty { $($field:tt),* $(,)? }) => {
        const _: () = {
            trait EveryFieldIsWire {
                #[allow(dead_code, reason = "it only has to compile")]
                fn check(self);
            }
            impl<$($generics)*> EveryFieldIsWire for $name {
                #[allow(clippy::init_numbered_fields, reason = "one form serves all structs")]
                fn check(self) {
                    fn wire<T: $crate::base::comm::Wire>(field: T) -> T {
                        field
                    }
                    let _ = Self { $($field: wire(self.$field)),* };
                }
            }
            // SAFETY: `check` compiles only if it names every field, and each is `Wire`.
            #[allow(unsafe_code)]
            unsafe impl<$($generics)*> $crate::base::comm::Wire for $name {}
        };
    };
}

/// Sends `outgoing[r]` to each rank r, and fills `incoming` with the `counts[r]` items that each sends
/// here, in the order of the ranks. Every rank must call it with the same `T`.
pub(super) fn exchange<T: Wire>(
    communicator: &dyn Communicator,
    outgoing: &[&[T]],
    counts: &[usize],
    incoming: &mut Vec<T>,
) {
    let total = counts.iter().sum();
    incoming.clear();
    incoming.reserve_exact(total);
    let spare = incoming.spare_capacity_mut().as_mut_ptr().cast::<Byte>();
    // SAFETY: the vector has capacity for `total` items, and any memory is a valid `Byte`.
    let mut spare = unsafe { std::slice::from_raw_parts_mut(spare, total * size_of::<T>()) };
    let (mut send, mut receive) = (Vec::new(), Vec::new());
    for (&items, &count) in outgoing.iter().zip(counts) {
        // SAFETY: these are the bytes of `items`, which stays borrowed.
        send.push(unsafe { std::slice::from_raw_parts(items.as_ptr().cast(), size_of_val(items)) });
        receive.extend(spare.split_off_mut(..count * size_of::<T>()));
    }
    assert!(spare.is_empty() && receive.len() == communicator.size());
    communicator.exchange(&send, &mut receive);
    // SAFETY: the communicator has filled every item with the bytes of a `T` of another rank,
    // which `Wire` says are a `T` here too.
    unsafe { incoming.set_len(total) }
}
