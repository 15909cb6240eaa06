//! Passes arbitrary bytes through all the code that reads a checkpoint, for the tests and the
//! fuzzer.

use super::file::{Checkpoint, CheckpointFile};
use crate::case::Case;
use crate::io::InitialGuess;
use crate::solver::{self, Observer, Progress, Start};
use std::io::Cursor;
use std::ops::ControlFlow;
use std::path::Path;

struct StopAtOnce;

impl Observer for StopAtOnce {
    fn iteration(&mut self, _: &Progress) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}

/// Corrects the checksum of `bytes`, reads them as an initial guess for `case`, and then resumes
/// from them for one iteration. Returns whether the resume succeeded.
pub fn try_resume(case: &Case, mut bytes: Vec<u8>) -> bool {
    if let Some((body, checksum)) = bytes.split_last_chunk_mut() {
        *checksum = crc32fast::hash(body).to_le_bytes();
    }
    let Ok(file) = CheckpointFile::read(Path::new("trial"), Cursor::new(bytes)) else {
        return false;
    };
    let _ = InitialGuess::of_checkpoint(case, &file);
    Checkpoint::new(file, case).is_ok_and(|checkpoint| {
        let start = Start::Resumed(checkpoint.saved());
        solver::solve_from(
            &case.problem,
            crate::base::comm::Comm::serial(),
            start,
            &mut StopAtOnce,
            &mut (),
        )
        .is_ok()
    })
}
