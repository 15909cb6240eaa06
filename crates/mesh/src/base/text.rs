//! Reading files as editors on any system save them.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The bytes of a file of at most `limit_mb` megabytes. The error is a phrase for the user.
pub fn read_file(path: &Path, limit_mb: u64) -> Result<Vec<u8>, String> {
    check_length(read_start(path, 0)?.1, limit_mb)?;
    Ok(read_start(path, limit_mb << 20)?.0)
}

/// Refuses a `length` in bytes that is over `limit_mb` megabytes, with a phrase for the user.
pub fn check_length(length: u64, limit_mb: u64) -> Result<(), String> {
    if length > limit_mb << 20 {
        return Err(format!("it is larger than the limit of {limit_mb} MB"));
    }
    Ok(())
}

/// The first `most` bytes of a file, and its whole length. The error is a phrase for the user.
pub fn read_start(path: &Path, most: u64) -> Result<(Vec<u8>, u64), String> {
    let explain = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_string(),
        _ => error.to_string(),
    };
    let metadata = path.metadata().map_err(explain)?;
    if !metadata.is_file() {
        let kind = if metadata.is_dir() {
            "a folder"
        } else {
            "a device or a pipe"
        };
        return Err(format!("it is {kind}, not a file"));
    }
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(most.min(metadata.len()) as usize)
        .map_err(|_| "there is not enough memory for it")?;
    File::open(path)
        .and_then(|file| file.take(most).read_to_end(&mut bytes))
        .map_err(explain)?;
    Ok((bytes, metadata.len()))
}

/// A file converted to UTF-8 without a byte-order mark, if its first bytes show its encoding. Otherwise
/// it is unchanged.
pub fn unmarked(bytes: &[u8]) -> Cow<'_, [u8]> {
    match decode_marked(bytes) {
        None => Cow::Borrowed(bytes),
        Some(Cow::Borrowed(text)) => Cow::Borrowed(text.as_bytes()),
        Some(Cow::Owned(text)) => Cow::Owned(text.into_bytes()),
    }
}

/// The text of a file whose first bytes show its encoding, by a byte-order mark or as UTF-16.
fn decode_marked(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).or(match bytes {
        [1..=127, 0, _, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, 0, _, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })?;
    Some(
        encoding
            .decode_without_bom_handling(&bytes[mark_length..])
            .0,
    )
}

/// `text` with each line ended by a line feed alone.
pub fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Text in its marked encoding. Without a mark each line is UTF-8, or else Windows-1252, so that a
/// comment pasted from elsewhere cannot change a name on another line.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let decode_line = |line| match str::from_utf8(line) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
    };
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    decode_marked(bytes).unwrap_or_else(|| Cow::Owned(lines.map(decode_line).collect()))
}
