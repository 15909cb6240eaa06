//! Takes any bytes through all that reads a checkpoint, for the tests and the fuzzer.

use super::{Archive, Checkpoint};
use crate::case::Case;
use crate::io::Origin;
use crate::solver::{self, Observer, Progress, Start};
use std::io::Cursor;
use std::ops::ControlFlow;
use std::path::Path;

struct Impatient;

impl Observer for Impatient {
    fn iteration(&mut self, _: &Progress) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}

/// Makes the checksum of `bytes` right, and has `case` start from them and resume for one iteration.
/// Says whether it could resume.
pub fn take_up(case: &Case, mut bytes: Vec<u8>) -> bool {
    if let Some((body, checksum)) = bytes.split_last_chunk_mut() {
        *checksum = crc32fast::hash(body).to_le_bytes();
    }
    let Ok(archive) = Archive::read(Path::new("trial"), Cursor::new(bytes)) else {
        return false;
    };
    let _ = Origin::of_archive(case, &archive);
    Checkpoint::new(archive, case).is_ok_and(|checkpoint| {
        let start = Start::Resumed(checkpoint.saved());
        solver::solve_from(&case.problem, start, &mut Impatient, &mut ()).is_ok()
    })
}
