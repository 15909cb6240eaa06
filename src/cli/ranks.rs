//! Makes all the ranks agree on one message and one exit code.

use super::console::note;
use super::exit::{Exit, Failure};
use augks::Ranks;
use std::path::Path;
use std::time::Duration;

/// A launcher kills all tasks when one fails, so the other ranks wait this long for the first to
/// print its error.
const ROOT_GRACE_PERIOD: Duration = Duration::from_secs(2);

/// Runs `command` on this rank.
pub fn on_each(command: impl FnOnce() -> Exit) -> Exit {
    Ranks::run(command).unwrap_or_else(|error| {
        match error.is_first() {
            true => note(format_args!("error: {error}")),
            false => std::thread::sleep(ROOT_GRACE_PERIOD),
        }
        Exit::BadInput
    })
}

/// Refuses to run on several ranks, unless the command is the `parallel` one or only prints help.
pub fn refuse_other_commands(parallel: &str) -> Result<(), Failure> {
    let (count, command) = (Ranks::world().count(), std::env::args_os().nth(1));
    let command = command.unwrap_or_default().to_string_lossy().into_owned();
    let is_safe = [parallel, "help", ""].contains(&command.as_str()) || command.starts_with('-');
    match count == 1 || is_safe {
        true => Ok(()),
        false => Err(Failure::bad_input(format!(
            "only `augks solve` runs on several ranks. Run `augks {command}` as one task"
        ))),
    }
}

/// Returns `outcome` if every rank has succeeded, and otherwise the first failure. Every rank must
/// call this.
pub fn agree<T>(outcome: Result<T, impl Into<Failure>>) -> Result<T, Failure> {
    let outcome = outcome.map_err(Into::into);
    let own = outcome.as_ref().err().map(|failure| {
        let kind = if failure.exit == Exit::BadInput {
            'i'
        } else {
            's'
        };
        format!("{kind}{}", failure.message)
    });
    let reports = Ranks::world().gather(&own.unwrap_or_default());
    let Some(rank) = reports.iter().position(|report| !report.is_empty()) else {
        return outcome;
    };
    let (kind, message) = reports[rank].split_at(1);
    let message = match rank {
        0 => message.into(),
        _ => format!(
            "on rank {rank}, but not on rank 0: {message}\nEvery rank must see the same files, \
             at the same paths"
        ),
    };
    Err(match kind {
        "i" => Failure::bad_input(message),
        _ => Failure::system(message),
    })
}

/// Checks that every rank has found a checkpoint after the same `iterations` in `folder`, or none.
pub fn agree_on_folder(folder: &Path, iterations: Option<usize>) -> Result<(), Failure> {
    let found = Ranks::world().gather(&format!("{iterations:?}"));
    found.iter().position(|own| *own != found[0]).map_or(Ok(()), |rank| {
        Err(Failure::bad_input(format!(
            "rank {rank} does not see the checkpoint that rank 0 does in {}. Give --out a folder \
             that all the machines share",
            folder.display()
        )))
    })
}

/// Prints how much data the first rank has sent.
pub fn show_traffic() {
    let ranks = Ranks::world();
    let ([bytes, messages], count) = (ranks.traffic(), ranks.count());
    if count > 1 {
        note(format_args!(
            "Rank 0 of {count} sent {bytes} bytes in {messages} messages\n"
        ));
    }
}
