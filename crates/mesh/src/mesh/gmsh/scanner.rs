//! The numbers and sections of a `.msh` file, whether it is text or binary.

use crate::base::Vec3;
use crate::mesh::error::{Location, ReadError};
use std::str::FromStr;

/// The remedy for a damaged file.
pub const WRITE_AGAIN: &str =
    "write the mesh again with `gmsh -2 model.geo -format msh41`, or `-3` for a 3-D model";

/// A section's name is truncated to this many bytes.
const LONGEST_SECTION_NAME: usize = 100;

/// Coordinates past this would overflow the products that geometry needs.
const LARGEST_COORDINATE: f64 = 1e30;

/// How a binary file stores its numbers.
#[derive(Clone, Copy)]
pub struct Binary {
    pub big_endian: bool,
    /// The bytes in a `size_t`: 4 or 8.
    pub size_width: usize,
}

/// A cursor in a file.
pub struct Scanner<'a> {
    bytes: &'a [u8],
    next: usize,
    /// The offset of the token or number last read, which is where an error is reported.
    last: usize,
    section: String,
    pub binary: Option<Binary>,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            next: 0,
            last: 0,
            section: String::new(),
            binary: None,
        }
    }

    pub fn remaining(&self) -> &'a [u8] {
        &self.bytes[self.next..]
    }

    /// An error at the token or number last read.
    pub fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> ReadError {
        let location = match self.binary {
            Some(_) => Location::Byte(self.last),
            None => Location::Line(self.bytes[..self.last].split(|&byte| byte == b'\n').count()),
        };
        ReadError {
            location,
            ..ReadError::new(cause, remedy)
        }
    }

    pub fn damaged(&self, cause: impl Into<String>) -> ReadError {
        self.error(cause, WRITE_AGAIN)
    }

    fn cut_short(&self) -> ReadError {
        self.damaged(format!(
            "the file is cut short: it ends inside ${}",
            self.section
        ))
    }

    fn unexpected(&self, expected: &str, found: &[u8]) -> ReadError {
        if self.remaining().is_empty() {
            return self.cut_short();
        }
        if found.starts_with(b"$End") && !expected.starts_with('$') {
            let section = &self.section;
            return self.damaged(format!(
                "${section} ends before all that it declares is there"
            ));
        }
        let found = found[..found.len().min(40)].escape_ascii();
        self.damaged(format!(
            "expected {expected} in ${}, found `{found}`",
            self.section
        ))
    }

    fn take_while(&mut self, keep: impl Fn(&u8) -> bool) -> &'a [u8] {
        let rest = self.remaining();
        let length = rest.iter().take_while(|byte| keep(byte)).count();
        self.next += length;
        &rest[..length]
    }

    /// The next run of characters that are not blank. It is empty at the end of the file.
    pub fn token(&mut self) -> &'a [u8] {
        self.take_while(u8::is_ascii_whitespace);
        self.last = self.next;
        self.take_while(|byte| !byte.is_ascii_whitespace())
    }

    /// Reads up to the end of the line, and steps over it.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let line = self.take_while(|byte| !b"\r\n".contains(byte));
        for ending in b"\r\n" {
            self.next += usize::from(self.remaining().first() == Some(ending));
        }
        line
    }

    /// Enters the next section and gives its name. Like Gmsh, it skips text between sections.
    pub fn open_section(&mut self) -> Option<String> {
        loop {
            let token = self.token();
            self.rest_of_line();
            if *token.first()? == b'$' {
                let name = &token[1..token.len().min(1 + LONGEST_SECTION_NAME)];
                self.section = String::from_utf8_lossy(name).into_owned();
                return Some(self.section.clone());
            }
        }
    }

    pub fn skip_to_section_end(&mut self) {
        let end = format!("$End{}", self.section);
        while !self.remaining().is_empty() && !self.remaining().starts_with(end.as_bytes()) {
            self.next += 1;
            self.take_while(|&byte| byte != b'$');
        }
    }

    pub fn close_section(&mut self) -> Result<(), ReadError> {
        let end = format!("$End{}", self.section);
        match self.token() {
            token if token == end.as_bytes() => Ok(()),
            token => Err(self.unexpected(&end, token)),
        }
    }

    /// A number that is written as text in every file.
    pub fn word<T: FromStr>(&mut self, expected: &str) -> Result<T, ReadError> {
        let token = self.token();
        let number = str::from_utf8(token)
            .ok()
            .and_then(|token| token.parse().ok());
        number.ok_or_else(|| self.unexpected(expected, token))
    }

    /// An unsigned binary number of `width` bytes.
    pub fn bits(&mut self, width: usize, big_endian: bool) -> Result<u64, ReadError> {
        self.last = self.next;
        let bytes = self
            .remaining()
            .get(..width)
            .ok_or_else(|| self.cut_short())?;
        self.next += width;
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        Ok(if big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        })
    }

    /// A C `int`.
    pub fn int(&mut self) -> Result<i64, ReadError> {
        match self.binary {
            Some(binary) => Ok(i64::from(self.bits(4, binary.big_endian)? as i32)),
            None => self.word("a whole number"),
        }
    }

    /// A C `size_t`.
    pub fn size(&mut self) -> Result<u64, ReadError> {
        match self.binary {
            Some(binary) => self.bits(binary.size_width, binary.big_endian),
            None => self.word("a whole number"),
        }
    }

    /// A C `double`.
    pub fn real(&mut self) -> Result<f64, ReadError> {
        match self.binary {
            Some(binary) => self.bits(8, binary.big_endian).map(f64::from_bits),
            None => self.word("a number"),
        }
    }

    pub fn skip_reals(&mut self, count: usize) -> Result<(), ReadError> {
        (0..count).try_for_each(|_| self.real().map(drop))
    }

    pub fn skip_ints(&mut self, count: usize) -> Result<(), ReadError> {
        (0..count).try_for_each(|_| self.int().map(drop))
    }

    pub fn point(&mut self) -> Result<Vec3, ReadError> {
        let mut point = Vec3::zeros();
        for coordinate in &mut point {
            *coordinate = self.real()?;
            if coordinate.is_nan() || coordinate.abs() > LARGEST_COORDINATE {
                return Err(self.error(
                    format!("a node has the coordinate {coordinate:e}"),
                    "look for a division by zero in a `Point(...)` of the .geo file, and mesh again",
                ));
            }
        }
        Ok(point)
    }

    /// The dimension of an entity, as an `int`.
    pub fn dimension(&mut self) -> Result<usize, ReadError> {
        match self.int()? {
            dimension @ 0..=3 => Ok(dimension as usize),
            other => Err(self.damaged(format!("expected a dimension from 0 to 3, found {other}"))),
        }
    }

    /// A number of entries to come, as a `size_t`.
    pub fn count(&mut self) -> Result<usize, ReadError> {
        let declared = self.size()?;
        self.plausible(declared.into())
    }

    /// A number of entries to come, as an `int`.
    pub fn int_count(&mut self) -> Result<usize, ReadError> {
        let declared = self.int()?;
        self.plausible(declared.into())
    }

    /// A number of entries to come, as a line of text.
    pub fn text_count(&mut self) -> Result<usize, ReadError> {
        let declared = self.word("a count")?;
        if self.binary.is_some() {
            self.rest_of_line();
        }
        self.plausible(declared)
    }

    fn plausible(&self, declared: i128) -> Result<usize, ReadError> {
        let count = usize::try_from(declared)
            .ok()
            .filter(|&n| n <= self.remaining().len());
        count.ok_or_else(|| {
            self.damaged(format!(
                "the file is cut short or damaged: ${} declares {declared} entries, with only {} \
                 bytes left",
                self.section,
                self.remaining().len()
            ))
        })
    }
}
