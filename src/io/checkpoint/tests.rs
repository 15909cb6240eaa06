//! Tests of the checkpoint reader, on the checkpoints in `tests/data` and on damaged copies of
//! them.

use super::container::{Reader, Writer};
use super::fuzz::try_resume;
use super::*;
use crate::base::checkpoint::{CheckpointError, Numbers, Sink, Source};
use crate::case::Case;
use crate::property::check;
use proptest::prelude::*;
use std::io::Cursor;
use std::ops::Range;
use std::path::Path;

const KEPT: [&str; 4] = ["continuum", "plane", "revolved", "boltzmann"];

fn kept(name: &str) -> (Case, Vec<u8>) {
    let stem = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/checkpoint");
    let path = |extension| stem.join(name).with_extension(extension);
    let case =
        crate::case::load(&path("ron"), &[], None, crate::base::comm::Comm::serial()).unwrap();
    (case, std::fs::read(path("bin")).unwrap())
}

/// The name of each section and the place of its contents, as the manual describes them.
fn sections(bytes: &[u8]) -> Vec<(String, Range<usize>)> {
    let (mut found, mut at) = (Vec::new(), 12);
    while at < bytes.len() - 4 {
        let start = at + usize::from(bytes[at]) + 10;
        let name = String::from_utf8(bytes[at + 1..start - 9].to_vec()).unwrap();
        at = start + u64::from_le_bytes(bytes[start - 8..start].try_into().unwrap()) as usize;
        found.push((name, start..at));
    }
    found
}

fn cause(bytes: &[u8]) -> String {
    match Reader::open(Cursor::new(bytes.to_vec())) {
        Err(CheckpointError::Damaged(cause)) => cause,
        _ => panic!("it was not refused as damaged"),
    }
}

#[test]
fn every_change_of_a_byte_and_every_cut_is_noticed() {
    let (_, mut bytes) = kept("continuum");
    for at in (0..bytes.len()).step_by(3) {
        assert!(!cause(&bytes[..at]).is_empty());
        bytes[at] ^= 1 << (at % 8);
        assert!(!cause(&bytes).is_empty());
        bytes[at] ^= 1 << (at % 8);
    }
}

#[test]
fn a_later_format_asks_for_a_later_release() {
    let (_, mut bytes) = kept("continuum");
    bytes[8] = 3;
    assert!(cause(&bytes).contains("later augks"));
}

#[test]
fn a_lying_count_is_refused_before_anything_is_allocated_for_it() {
    let (case, valid) = kept("plane");
    for (name, contents) in sections(&valid) {
        for lie in [1 << 33, u64::MAX] {
            let mut bytes = valid.clone();
            bytes[contents.start - 8..contents.start].copy_from_slice(&u64::to_le_bytes(lie));
            assert!(cause(&bytes).contains("runs past the end"), "{name}");
        }
        if ["set.groups", "set.count", "velocities.slabs"].contains(&name.as_str()) {
            let mut bytes = valid.clone();
            bytes[contents][..8].copy_from_slice(&1e18f64.to_le_bytes());
            assert!(!try_resume(&case, bytes), "{name}");
        }
    }
}

#[test]
fn aids_may_be_missing_and_unknown_sections_are_passed_over() {
    for name in KEPT {
        let (case, mut bytes) = kept(name);
        for (section, contents) in sections(&bytes) {
            if section.starts_with("aid.") {
                bytes[contents.start - 9 - section.len()] = b'?';
            }
        }
        assert!(try_resume(&case, bytes), "{name}");
    }
}

/// The damage is behind a right checksum, and is spread evenly over the sections.
#[test]
fn a_damaged_file_never_panics() {
    const NUMBERS: [f64; 12] = [
        0.0,
        -1.0,
        0.5,
        1.0,
        3.0,
        33.0,
        1e-300,
        1e9,
        1e300,
        -1e300,
        f64::INFINITY,
        f64::NAN,
    ];

    for name in KEPT {
        let (case, valid) = kept(name);
        let (sections, mut taken) = (sections(&valid), 0);
        // Each edit overwrites one number of a section, or else one byte near that number.
        let byte = prop::option::weighted(0.25, (0..12_usize, any::<u8>()));
        let position = (0..sections.len(), any::<prop::sample::Index>());
        let edit = (position, prop::sample::select(&NUMBERS[..]), byte);
        check(150, prop::collection::vec(edit, 1..=2), |edits| {
            let mut bytes = valid.clone();
            for ((section, position), number, byte) in edits {
                let contents = &sections[section].1;
                let at = contents.start + 8 * position.index((contents.len() / 8).max(1));
                match byte {
                    Some((back, byte)) => bytes[at + 3 - back] = byte,
                    None => bytes[at..]
                        .iter_mut()
                        .zip(number.to_le_bytes())
                        .for_each(|(a, b)| *a = b),
                }
            }
            taken += usize::from(try_resume(&case, bytes));
        });
        assert!((10..140).contains(&taken), "{name}: {taken} were taken up");
    }
}

#[test]
fn numbers_come_back_exactly_and_a_nan_is_never_written() {
    let write = |last: f64| {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        writer.put("whole", Numbers::Whole(&[u32::MAX]));
        writer.put("single", Numbers::Single(&vec![0.1; 100_000]));
        writer.put("double", Numbers::Double(&[0.1, last]));
        writer.finish().map(|()| bytes)
    };
    let reader = Reader::open(Cursor::new(write(-1e-310).unwrap())).unwrap();
    assert_eq!(reader.get("whole", 1).unwrap(), [f64::from(u32::MAX)]);
    let singles = reader.get("single", 100_000).unwrap();
    assert_eq!(singles, vec![f64::from(0.1f32); 100_000]);
    assert_eq!(reader.get("double", 2).unwrap(), [0.1, -1e-310]);
    assert!(reader.get("double", 1).is_err());
    assert!(is_not_finite(&write(f64::NAN).unwrap_err()));
}
