//! Hints to the processor's caches.

/// Asks for the cache lines of `item`, and does not wait for them.
#[inline(always)]
pub fn prefetch<T>(item: &T) {
    cfg_select! {
        target_arch = "x86_64" => {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            let start = std::ptr::from_ref(item).cast::<i8>();
            for line in 0..size_of::<T>().div_ceil(64) {
                // SAFETY: a prefetch reads nothing that the program can see, and every x86-64 processor has it.
                unsafe { _mm_prefetch::<_MM_HINT_T0>(start.wrapping_add(64 * line)) }
            }
        }
        _ => {
            let _ = item;
        }
    }
}

/// Prefetches the item at `place`, if there is one.
#[inline(always)]
pub fn prefetch_at<T>(items: &[T], place: usize) {
    if let Some(item) = items.get(place) {
        prefetch(item);
    }
}
