//! Standard output and standard error. Of several ranks, only the first prints.

use super::exit::{Exit, Failure};
use augks::Ranks;
use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

/// Whether this rank is the one that prints.
pub fn is_root() -> bool {
    Ranks::world().rank() == 0
}

/// Writes a line to standard error. A failed write is ignored, so that a run continues when its log
/// is closed.
pub fn note(message: impl Display) {
    if is_root() {
        // A single write keeps the line whole where `mpirun` merges it with standard output.
        let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
    }
}

/// Writes a command's result to standard output. A closed pipe, as `head` leaves, is not a failure.
pub fn show(answer: impl AsRef<[u8]>) -> Result<Exit, Failure> {
    if !is_root() {
        return Ok(Exit::Success);
    }
    let mut output = io::stdout();
    match output
        .write_all(answer.as_ref())
        .and_then(|()| output.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::system(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(Exit::Success),
    }
}

/// Writes each of `warnings` to standard error, unless it has been written already.
pub fn warn(warnings: &[String]) {
    static WRITTEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let mut written = WRITTEN.lock().unwrap_or_else(PoisonError::into_inner);
    for warning in warnings
        .iter()
        .filter(|&warning| written.insert(warning.clone()))
    {
        note(format_args!("warning: {warning}"));
    }
}
