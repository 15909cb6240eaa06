//! The threads of the process.

use super::console::note;
use super::exit::Failure;
use augks::Ranks;

/// Starts rayon's global pool with `count` threads, or by default with this rank's share of the cores.
pub fn start_threads(count: Option<u16>) -> Result<(), Failure> {
    let ranks = Ranks::world();
    if !ranks.allows_threads() && count != Some(1) {
        note(
            "warning: this MPI allows no threads, so each rank uses one. Start a rank for each core, or use an MPI \
              that has MPI_THREAD_FUNNELED.",
        );
    }
    // To rayon, zero threads means one for each core.
    let count = count
        .filter(|_| ranks.allows_threads())
        .map(usize::from)
        .or(ranks.threads());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count.unwrap_or(0));
    // With this thread in the pool, no loop waits for a hand-over, and fewer heaps hold freed memory.
    pool.use_current_thread().build_global().map_err(|error| {
        Failure::system(format!(
            "cannot start the threads: {error}. Ask for fewer with --threads"
        ))
    })
}
