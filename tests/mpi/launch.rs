//! Starts ranks on this machine, over shared memory.

use crate::support::{Outcome, Sandbox};
use serde_json::Value;
use std::fs::File;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::Duration;

pub const AUGKS: &str = env!("CARGO_BIN_EXE_augks");
pub const SOLVE: [&str; 4] = ["solve", "case.ron", "--out", "out"];

/// A job is polled at this interval, and has hung if it has not ended after [`MOST_POLLS`] polls.
const POLL_INTERVAL: Duration = Duration::from_millis(20);
const MOST_POLLS: usize = 15_000;

/// Ranks busy-wait, so only one job runs at a time.
static LOCK: Mutex<()> = Mutex::new(());

pub struct Job<'a> {
    pub mpirun: Child,
    sandbox: &'a Sandbox,
    _lock: MutexGuard<'static, ()>,
}

impl<'a> Job<'a> {
    /// Starts `mpirun` with these `arguments`.
    pub fn start(sandbox: &'a Sandbox, arguments: &[&str]) -> Self {
        let _lock = LOCK.lock().unwrap_or_else(PoisonError::into_inner);
        let log = |name| File::create(sandbox.path(name)).unwrap();
        let mpirun = Command::new("mpirun")
            .args(["--oversubscribe", "--bind-to", "none"])
            .args(arguments)
            .envs([
                ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
                ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
                ("OMPI_MCA_pml", "ob1"),
                ("OMPI_MCA_btl", "^tcp,openib,ofi,uct"),
                ("OMPI_MCA_btl_vader_single_copy_mechanism", "none"),
                ("OMPI_MCA_oob_tcp_if_include", "lo"),
                ("OMPI_MCA_mpi_yield_when_idle", "1"),
            ])
            .current_dir(sandbox.path("."))
            .stdin(Stdio::null())
            .stdout(log("stdout"))
            .stderr(log("stderr"))
            .spawn()
            .expect("these tests need Open MPI's mpirun");
        Self {
            mpirun,
            sandbox,
            _lock,
        }
    }

    pub fn wait_until(&mut self, mut has_happened: impl FnMut(&mut Child) -> bool) {
        let has_happened = (0..MOST_POLLS).any(|_| {
            sleep(POLL_INTERVAL);
            has_happened(&mut self.mpirun)
        });
        assert!(has_happened, "it hangs:\n{}", self.sandbox.read("stderr"));
    }

    pub fn finish(mut self) -> Outcome {
        self.wait_until(|mpirun| mpirun.try_wait().unwrap().is_some());
        Outcome {
            code: self.mpirun.wait().unwrap().code(),
            stdout: self.sandbox.read("stdout"),
            stderr: self.sandbox.read("stderr"),
        }
    }
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        if self.mpirun.try_wait().is_ok_and(|status| status.is_none()) {
            signal("TERM", &self.mpirun.id().to_string());
            let _ = self.mpirun.wait();
        }
    }
}

pub fn signal(name: &str, process: &str) {
    let script = format!("kill -{name} {process}");
    let _ = Command::new("sh").args(["-c", &script]).status();
}

/// Runs the binary on the given number of ranks.
pub fn run(sandbox: &Sandbox, ranks: usize, arguments: &[&str]) -> Outcome {
    let ranks = ranks.to_string();
    Job::start(sandbox, &[&["-n", &ranks, AUGKS], arguments].concat()).finish()
}

/// The arguments that solve `case.ron` into `out`, with these settings and one more option.
pub fn solving<'a>(settings: &[&'a str], option: &'a str) -> Vec<&'a str> {
    let settings = settings.iter().flat_map(|&setting| ["--set", setting]);
    SOLVE.into_iter().chain(settings).chain([option]).collect()
}

/// Solves the case, asserts that it converges, and returns the summary.
#[track_caller]
pub fn solve(sandbox: &Sandbox, ranks: usize, settings: &[&str], option: &str) -> Value {
    run(sandbox, ranks, &solving(settings, option)).exits(0);
    sandbox.summary("out")
}
