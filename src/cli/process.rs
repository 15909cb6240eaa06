//! The threads and the signal handlers of the process.

use super::exit::Failure;
use augks::Ranks;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Starts rayon's global pool with `count` threads, or by default with this rank's share of the cores.
pub fn start_threads(count: Option<u16>) -> Result<(), Failure> {
    // To rayon, zero threads means one for each core.
    let count = count.map(usize::from).or(Ranks::world().threads());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count.unwrap_or(0));
    // With this thread in the pool, no loop waits for a hand-over, and fewer heaps hold freed memory.
    pool.use_current_thread().build_global().map_err(|error| {
        Failure::system(format!(
            "cannot start the threads: {error}. Ask for fewer with --threads"
        ))
    })
}

/// A flag that SIGINT and SIGTERM raise, instead of ending the process.
pub fn stop_on_signals() -> Result<Arc<AtomicBool>, Failure> {
    let stop = Arc::new(AtomicBool::new(false));
    let listen = |signal, flag| {
        signal_hook::flag::register(signal, flag)
            .map_err(|error| Failure::system(format!("cannot listen for signals: {error}")))
    };
    for signal in [SIGINT, SIGTERM] {
        listen(signal, Arc::clone(&stop))?;
    }
    // A limit on the size of files then fails a write, as a full disk does.
    #[cfg(unix)]
    listen(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(stop)
}
