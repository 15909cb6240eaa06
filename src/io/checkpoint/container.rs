//! The bytes of a checkpoint: a header, named sections and a checksum. See `docs/reference/checkpoint.md`.

use crate::base::checkpoint::{AID, CheckpointError, Numbers, Sink, Source};
use bytemuck::Pod;
use crc32fast::Hasher;
use std::collections::HashMap;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

const MAGIC: [u8; 8] = *b"AUGKSCKP";
/// Version 2 adds rounded tables to version 1.
const VERSION: u32 = 2;
const HEADER_BYTES: u64 = 12;
const CHECKSUM_BYTES: u64 = 4;

const MOST_SECTIONS: usize = 1 << 22;
const MOST_SECTION_BYTES: u64 = 1 << 34;
const MOST_TEXT_BYTES: usize = 1 << 24;

/// The number of bytes processed at a time. They stay in the cache between the checksum and the
/// copy.
const CHUNK: usize = 1 << 17;

/// The letter of each kind of section.
const TEXT: u8 = b't';
const WHOLE: u8 = b'u';
const SINGLE: u8 = b'f';
const DOUBLE: u8 = b'd';

/// Why a checkpoint was not finished: it would have held a NaN or an infinity.
#[derive(Debug, thiserror::Error)]
#[error("the state is not finite")]
pub struct NotFinite;

pub struct Writer<'a> {
    file: &'a mut dyn Write,
    pending: Vec<u8>,
    checksum: Hasher,
    outcome: io::Result<()>,
}

impl<'a> Writer<'a> {
    pub fn new(file: &'a mut dyn Write) -> Self {
        Self {
            file,
            pending: [&MAGIC[..], &VERSION.to_le_bytes()].concat(),
            checksum: Hasher::new(),
            outcome: Ok(()),
        }
    }

    pub fn put_text(&mut self, name: &str, text: &str) {
        self.section(name, TEXT, text.as_bytes());
    }

    /// Adds the checksum, or returns the first failure.
    pub fn finish(mut self) -> io::Result<()> {
        self.drain();
        self.outcome?;
        self.file.write_all(&self.checksum.finalize().to_le_bytes())
    }

    fn section<T: Pod>(&mut self, name: &str, kind: u8, items: &[T]) {
        self.pending.push(name.len() as u8);
        self.pending.extend(name.as_bytes());
        self.pending.push(kind);
        self.pending
            .extend((size_of_val(items) as u64).to_le_bytes());
        for chunk in bytemuck::cast_slice::<T, u8>(items).chunks(CHUNK) {
            let start = self.pending.len();
            self.pending.extend_from_slice(chunk);
            if cfg!(target_endian = "big") {
                let numbers = self.pending[start..].chunks_mut(size_of::<T>());
                numbers.for_each(<[u8]>::reverse);
            }
            if self.pending.len() >= CHUNK {
                self.drain();
            }
        }
    }

    fn drain(&mut self) {
        if self.outcome.is_ok() {
            self.checksum.update(&self.pending);
            self.outcome = self.file.write_all(&self.pending);
        }
        self.pending.clear();
    }
}

impl Sink for Writer<'_> {
    fn put(&mut self, name: &str, numbers: Numbers) {
        if !numbers.are_finite() && !name.starts_with(AID) && self.outcome.is_ok() {
            self.outcome = Err(io::Error::other(NotFinite));
        }
        match numbers {
            Numbers::Whole(items) => self.section(name, WHOLE, items),
            Numbers::Single(items) => self.section(name, SINGLE, items),
            Numbers::Double(items) => self.section(name, DOUBLE, items),
        }
    }
}

pub trait Bytes: Read + Seek + Send {}
impl<T: Read + Seek + Send> Bytes for T {}

struct Section {
    kind: u8,
    start: u64,
    bytes: u64,
}

/// Reads sections from a file whose checksum is right. Only the offsets of the sections are kept in
/// memory.
pub struct Reader {
    file: Mutex<BufReader<Box<dyn Bytes>>>,
    sections: HashMap<Vec<u8>, Section>,
}

fn damaged(cause: impl Into<String>) -> CheckpointError {
    CheckpointError::Damaged(cause.into())
}

fn take<const SIZE: usize>(file: &mut impl Read) -> io::Result<[u8; SIZE]> {
    let mut bytes = [0; SIZE];
    file.read_exact(&mut bytes).map(|()| bytes)
}

/// Passes the next `length` bytes of `file` to `visit`, a chunk at a time.
fn stream(file: &mut impl Read, mut length: u64, mut visit: impl FnMut(&[u8])) -> io::Result<()> {
    let mut buffer = vec![0; length.min(CHUNK as u64) as usize];
    while length > 0 {
        let chunk = &mut buffer[..length.min(CHUNK as u64) as usize];
        file.read_exact(chunk)?;
        visit(chunk);
        length -= chunk.len() as u64;
    }
    Ok(())
}

/// Finds the sections between the header and `end`.
fn index(
    file: &mut BufReader<impl Read + Seek>,
    end: u64,
) -> Result<HashMap<Vec<u8>, Section>, CheckpointError> {
    let (mut sections, mut place) = (HashMap::new(), HEADER_BYTES);
    while place < end {
        let [length] = take(file)?;
        let mut name = vec![0; length.into()];
        file.read_exact(&mut name)?;
        let ([kind], bytes) = (take(file)?, u64::from_le_bytes(take(file)?));
        let start = place + u64::from(length) + 10;
        let fault = if start.saturating_add(bytes) > end {
            Some("runs past the end, so the file is cut short or damaged".into())
        } else if bytes > MOST_SECTION_BYTES {
            Some(format!(
                "is over the limit of {} GB",
                MOST_SECTION_BYTES >> 30
            ))
        } else if sections.len() == MOST_SECTIONS {
            Some(format!("is past the limit of {MOST_SECTIONS} sections"))
        } else {
            let earlier = sections.insert(name, Section { kind, start, bytes });
            earlier.map(|_| String::from("has the name of another, so the file is damaged"))
        };
        if let Some(fault) = fault {
            return Err(damaged(format!("the section at byte {place} {fault}")));
        }
        file.seek_relative(bytes as i64)?;
        place = start + bytes;
    }
    Ok(sections)
}

impl Reader {
    /// Checks the header and the checksum, and indexes the sections. This reads the whole file
    /// once, through a small buffer.
    pub fn open(file: impl Bytes + 'static) -> Result<Self, CheckpointError> {
        let mut file = BufReader::new(Box::new(file) as Box<dyn Bytes>);
        let end = file.seek(SeekFrom::End(0))?.saturating_sub(CHECKSUM_BYTES);
        file.rewind()?;
        if take(&mut file)? != MAGIC {
            return Err(damaged("it is damaged, or not a checkpoint of augks"));
        }
        let version = u32::from_le_bytes(take(&mut file)?);
        if !(1..=VERSION).contains(&version) {
            return Err(damaged(format!(
                "it has format version {version}, and this augks reads up to {VERSION}. Unless it is \
                 damaged, it needs a later augks"
            )));
        }
        let sections = index(&mut file, end)?;
        let mut checksum = Hasher::new();
        file.rewind()?;
        stream(&mut file, end, |chunk| checksum.update(chunk))?;
        if take(&mut file)? != checksum.finalize().to_le_bytes() {
            return Err(damaged("its checksum is wrong, so it is damaged"));
        }
        Ok(Self {
            file: Mutex::new(file),
            sections,
        })
    }

    /// Closes the file. While it is open, its disk space stays in use even after it is replaced.
    pub fn close(&self) {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        *file.get_mut() = Box::new(io::empty());
    }

    pub fn text(&self, name: &str) -> Result<String, CheckpointError> {
        CheckpointError::unless(self.find(name)?.kind == TEXT, name)?;
        let bytes = self.decode(name, MOST_TEXT_BYTES, |[byte]| byte)?;
        String::from_utf8(bytes).map_err(|_| CheckpointError::of(name))
    }

    fn find(&self, name: &str) -> Result<&Section, CheckpointError> {
        let missing = || damaged(format!("it has no section `{name}`"));
        self.sections.get(name.as_bytes()).ok_or_else(missing)
    }

    fn decode<T, const SIZE: usize>(
        &self,
        name: &str,
        most: usize,
        item: impl Fn([u8; SIZE]) -> T,
    ) -> Result<Vec<T>, CheckpointError> {
        let &Section { start, bytes, .. } = self.find(name)?;
        let count = bytes / SIZE as u64;
        CheckpointError::unless(count * SIZE as u64 == bytes && count <= most as u64, name)?;
        let mut items = Vec::new();
        items.try_reserve_exact(count as usize).map_err(|_| {
            CheckpointError::TooLarge(format!("there is no memory for its section `{name}`"))
        })?;
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(start))?;
        stream(&mut *file, bytes, |chunk| {
            items.extend(chunk.as_chunks().0.iter().map(|&bytes| item(bytes)));
        })?;
        Ok(items)
    }
}

impl Source for Reader {
    fn has(&self, name: &str) -> bool {
        self.sections.contains_key(name.as_bytes())
    }

    fn get(&self, name: &str, most: usize) -> Result<Vec<f64>, CheckpointError> {
        let numbers = match self.find(name)?.kind {
            WHOLE => self.decode(name, most, |bytes| u32::from_le_bytes(bytes).into()),
            SINGLE => self.decode(name, most, |bytes| f32::from_le_bytes(bytes).into()),
            DOUBLE => self.decode(name, most, f64::from_le_bytes),
            _ => Err(CheckpointError::of(name)),
        }?;
        let is_aid = name.starts_with(AID);
        let is_allowed = |number: &f64| number.is_finite() || (is_aid && !number.is_nan());
        CheckpointError::unless(numbers.iter().all(is_allowed), name)?;
        Ok(numbers)
    }
}
