//! A solve on several processes, under `mpirun` or `srun`.

use super::Case;
use super::world::world;
use crate::base::comm::{Comm, Launch};
use crate::io::CaseSignature;
use crate::results::mesh_checksum;
use crate::velocity::Cpu;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::hint::black_box;
use std::sync::OnceLock;

static THREADS: OnceLock<usize> = OnceLock::new();
static ALLOWS_THREADS: OnceLock<bool> = OnceLock::new();

/// The processes that solve together. Without the cargo feature `mpi` there is only ever one.
///
/// Inside [`Ranks::run`], every rank must make the same calls on [`Case`] and [`Run`](crate::Run),
/// from the thread that called it. Each gets the whole result.
#[derive(Clone, Copy, Debug)]
pub struct Ranks(&'static Comm);

/// Why the ranks cannot solve together. Its `Display` gives the cause and a remedy.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct RanksError(String);

impl RanksError {
    /// Whether this process should report the error. All the other processes have the same one.
    pub fn is_first(&self) -> bool {
        // If the launcher does not count its tasks, the first cannot know of the others.
        Launch::detect()
            .is_none_or(|launch| launch.task == 0 || launch.tasks.is_none() && launch.task == 1)
    }
}

impl Ranks {
    /// Joins the other tasks, if a launcher started several, and does `work`. Call it once, and
    /// solve only inside it. A panic ends every rank.
    pub fn run<T>(work: impl FnOnce() -> T) -> Result<T, RanksError> {
        match Launch::detect() {
            Some(launch) => run_on_ranks(launch, work),
            None => Ok(work()),
        }
    }

    /// The ranks that this process belongs to.
    pub fn world() -> Self {
        Self(world())
    }

    /// The number of this rank, counted from 0.
    pub fn rank(self) -> usize {
        self.0.rank
    }

    /// The number of ranks.
    pub fn count(self) -> usize {
        self.0.size
    }

    /// The number of threads that this rank should use, if it shares its cores with other ranks.
    pub fn threads(self) -> Option<usize> {
        if self.allows_threads() {
            THREADS.get().copied()
        } else {
            Some(1)
        }
    }

    /// Whether the process may have more than one thread. It may not if its MPI was built without support for them.
    pub fn allows_threads(self) -> bool {
        ALLOWS_THREADS.get() != Some(&false)
    }

    /// The `text` of every rank, in the order of the ranks. Every rank must call this.
    pub fn gather(self, text: &str) -> Vec<String> {
        self.0.gather_text(text)
    }

    /// The bytes, and the messages, that this rank has sent.
    pub fn traffic(self) -> [u64; 2] {
        #[cfg(feature = "mpi")]
        return crate::base::comm::traffic();
        #[cfg(not(feature = "mpi"))]
        [0; 2]
    }

    /// Checks that every rank has the same case, and would compute it identically to the last bit.
    /// Every rank must call this.
    pub fn compare(self, case: &Case) -> Result<(), RanksError> {
        if self.count() == 1 {
            return Ok(());
        }
        let hashes = self.0.gather([arithmetic_hash(), case_hash(case)]);
        let first_mismatch =
            |part: usize| hashes.iter().position(|hash| hash[part] != hashes[0][part]);
        match (first_mismatch(0), first_mismatch(1)) {
            (Some(rank), _) => Err(RanksError(format!(
                "rank {rank} has another kind of processor, maths library or augks than rank 0, \
                 so their results would differ. Ask for machines of one kind, as with Slurm's \
                 --constraint"
            ))),
            (_, Some(rank)) => Err(RanksError(format!(
                "rank {rank} has read another case or mesh than rank 0. Put them in a folder that \
                 all the machines share, and give every rank the same options"
            ))),
            (None, None) => Ok(()),
        }
    }
}

/// A hash of how this process computes: its version, its instruction set and its maths library.
fn arithmetic_hash() -> u64 {
    let mut hasher = DefaultHasher::new();
    (env!("CARGO_PKG_VERSION"), format!("{:?}", Cpu::best())).hash(&mut hasher);
    for x in (1..4000).map(|step| black_box(f64::from(step) / 331.0)) {
        let values = [(-x).exp(), x.exp_m1(), x.ln(), x.powf(0.81), x.sin()];
        values.map(f64::to_bits).hash(&mut hasher);
    }
    hasher.finish()
}

/// A hash of all that decides the iterations of `case`: its physics, its controls and its mesh.
fn case_hash(case: &Case) -> u64 {
    let (problem, mut hasher) = (&case.0.problem, DefaultHasher::new());
    let controls = format!("{:?}", (problem.goal, problem.adaptation));
    let signature = format!("{:?}", CaseSignature::of(&case.0));
    (signature, controls, mesh_checksum(&problem.mesh)).hash(&mut hasher);
    hasher.finish()
}

fn how_started(launch: Launch) -> String {
    let tasks = launch
        .tasks
        .map_or("several".into(), |tasks| tasks.to_string());
    format!(
        "augks was started as {tasks} tasks (so {} says)",
        launch.variable
    )
}

#[cfg(not(feature = "mpi"))]
fn run_on_ranks<T>(launch: Launch, work: impl FnOnce() -> T) -> Result<T, RanksError> {
    if !launch.has_company() {
        return Ok(work());
    }
    Err(RanksError(format!(
        "{}, but this build has no MPI, and each would \
         run alone. Start one task, which uses all the cores of its machine, or build with \
         `--features mpi`",
        how_started(launch)
    )))
}

#[cfg(feature = "mpi")]
fn run_on_ranks<T>(launch: Launch, work: impl FnOnce() -> T) -> Result<T, RanksError> {
    let (session, mpi) = crate::base::comm::MpiSession::start()
        .ok_or_else(|| RanksError("MPI has been started already. Call Ranks::run once".into()))?;
    let comm = Comm::new(std::sync::Arc::new(mpi));
    if launch.tasks.is_some_and(|tasks| tasks != comm.size) || launch.task >= comm.size {
        return Err(RanksError(format!(
            "{}, but MPI joins {} of them. Use the mpirun \
             of the MPI that augks was built with, or `srun --mpi=pmix`",
            how_started(launch),
            comm.size
        )));
    }
    let like_this = |text: String| {
        let texts = comm.gather_text(&text);
        texts.iter().filter(|&other| *other == text).count()
    };
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let cores = status.lines().find(|line| line.starts_with("Cpus_allowed"));
    let sharers = like_this(session.machine() + cores.unwrap_or(""));
    if sharers > 1 && std::env::var_os("RAYON_NUM_THREADS").is_none() {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        THREADS.get_or_init(|| (cores / sharers).max(1));
    }
    if !session.allows_threads {
        ALLOWS_THREADS.get_or_init(|| false);
    }
    let mut comm = comm.clone();
    comm.local_ranks = like_this(session.machine());
    super::world::establish(comm.clone());
    std::panic::set_hook(Box::new(move |panic| comm.abort(&panic.to_string())));
    Ok(work())
}
