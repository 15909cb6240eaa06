//! The memory that this machine has, and whether a case fits in it.

use crate::base::comm::Comm;
use crate::input::item::Item;
use crate::solver::{Need, Problem};
use std::{env, fs};

/// In GB. It replaces what the system says.
const VARIABLE: &str = "AUGKS_MEMORY_GB";

/// A mesh that needs fewer bytes than this is read even if memory is short, so that the error can state what the whole
/// run needs.
const ALWAYS_READ: f64 = 2.5e8;

/// The first number on the line of `file` that starts with `label`.
fn figure(file: &str, label: &str) -> Option<f64> {
    let text = fs::read_to_string(file).ok()?;
    let line = text.lines().find_map(|line| line.strip_prefix(label))?;
    line.split_whitespace().next()?.parse().ok()
}

/// The least limit of this process's control group and those above it, as containers and Slurm set.
fn group_limit() -> Option<f64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let limits = groups.lines().flat_map(|line| {
        let (folder, file, path) = match line.split_once(":memory:") {
            Some((_, path)) => ("/memory", "memory.limit_in_bytes", path),
            None => ("", "memory.max", line.strip_prefix("0::").unwrap_or("")),
        };
        let groups = std::path::Path::new(path).ancestors();
        groups.filter_map(move |group| {
            figure(
                &format!("/sys/fs/cgroup{folder}{}/{file}", group.display()),
                "",
            )
        })
    });
    limits.reduce(f64::min)
}

/// The limit of `ulimit -v`, which each process has to itself.
fn address_space() -> f64 {
    figure("/proc/self/limits", "Max address space").unwrap_or(f64::INFINITY)
}

/// The bytes that the ranks on this machine may take together. They are infinite where the system does not say, as
/// off Linux.
pub fn available(comm: &Comm) -> f64 {
    let given = env::var(VARIABLE)
        .ok()
        .and_then(|text| text.parse::<f64>().ok());
    if let Some(gigabytes) = given.filter(|&gigabytes| gigabytes > 0.0) {
        return 1e9 * gigabytes;
    }
    let limits = [
        figure("/proc/meminfo", "MemTotal:").map(|kilobytes| 1024.0 * kilobytes),
        group_limit(),
    ];
    limits
        .into_iter()
        .flatten()
        .fold(address_space() * comm.local_ranks as f64, f64::min)
}

/// The bytes that this process may take to read a mesh. It never includes address space that is in use, because an
/// allocation past that limit would abort the process.
pub fn for_reading() -> f64 {
    let used = 1024.0 * figure("/proc/self/status", "VmSize:").unwrap_or(0.0);
    available(Comm::serial())
        .max(ALWAYS_READ)
        .min((address_space() - used).max(0.0))
}

/// Refuses a problem that is sure not to fit.
pub fn check(item: Item, problem: &Problem, comm: &Comm) -> Option<()> {
    if Need::surely_fits(problem, comm) {
        return Some(());
    }
    let need = Need::estimate(problem, comm);
    if need.bytes <= problem.memory {
        return Some(());
    }
    let remedy = format!(
        "{}. If more is to be had, say so in the environment variable {VARIABLE}",
        need.remedy(problem)
    );
    item.refuse(need.excess(problem), remedy)
}
