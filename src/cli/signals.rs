//! Stops a run when a signal asks for that.

use super::console::note;
use super::exit::{Exit, Failure};
use augks::Ranks;
use signal_hook::consts;
use std::ffi::c_int;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

/// How often the flag is looked at while a run is being set up, and how long the run then has to reach its first
/// iteration.
const WATCH_PERIOD: Duration = Duration::from_millis(100);
const GRACE_PERIOD: Duration = Duration::from_secs(1);

/// Whether a signal has asked the run to stop.
///
/// A run stops at the end of an iteration, and saves its state. While it is still being set up it has nothing to save,
/// and so the process just ends.
#[derive(Clone, Default)]
pub struct Stop {
    is_asked: Arc<AtomicBool>,
    is_under_way: Arc<AtomicBool>,
}

impl Stop {
    /// Listens for signals, in place of the handlers that would end the process.
    pub fn on_signals() -> Result<Self, Failure> {
        let stop = Self::default();
        let failure = |error| Failure::system(format!("cannot listen for signals: {error}"));
        for signal in signals() {
            signal_hook::flag::register(signal, Arc::clone(&stop.is_asked)).map_err(failure)?;
        }
        // A limit on the size of files then fails a write, as a full disk does.
        #[cfg(unix)]
        signal_hook::flag::register(consts::SIGXFSZ, Arc::default()).map_err(failure)?;
        if Ranks::world().allows_threads() {
            let watched = stop.clone();
            thread::Builder::new()
                .stack_size(1 << 16)
                .spawn(move || watched.watch())
                .map_err(failure)?;
        }
        Ok(stop)
    }

    fn watch(&self) {
        let is_stuck = || self.is_asked() && !self.is_under_way.load(Relaxed);
        loop {
            thread::sleep(WATCH_PERIOD);
            if is_stuck() {
                thread::sleep(GRACE_PERIOD);
                if is_stuck() {
                    note(
                        "Interrupted while the run was being set up, so it has written no new results",
                    );
                    std::process::exit(Exit::Interrupted as i32);
                }
            }
        }
    }

    pub fn is_asked(&self) -> bool {
        self.is_asked.load(Relaxed)
    }

    /// Notes whether a run `is_under_way` or is yet to be set up, and answers whether it is to go on.
    pub fn verdict(&self, is_under_way: bool) -> ControlFlow<()> {
        self.is_under_way.store(is_under_way, Relaxed);
        match self.is_asked() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

#[cfg(not(unix))]
fn signals() -> Vec<c_int> {
    vec![consts::SIGINT, consts::SIGTERM]
}

/// The signals of the keyboard, of a lost terminal and of a batch system. Under `nohup` a lost terminal stays ignored.
#[cfg(unix)]
fn signals() -> Vec<c_int> {
    use consts::{SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    let hangup = Some(SIGHUP).filter(|&signal| !is_ignored(signal));
    [SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU]
        .into_iter()
        .chain(hangup)
        .collect()
}

#[cfg(unix)]
#[expect(
    unsafe_code,
    reason = "only the C library knows how a signal is handled"
)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`. With no new action, the call only writes the present one there.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
