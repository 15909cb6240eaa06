//! The last line of a report is a checksum, by which augks tells its own reports from the user's
//! files.

use crate::base::text::read_file;
use std::path::Path;

/// The largest file that is checked. No report comes near this size.
const LIMIT_MB: u64 = 256;

fn line(page: &[u8]) -> String {
    format!("<!-- augks report {:08x} -->\n", crc32fast::hash(page))
}

/// `page` with the line of its checksum at the end.
pub fn appended(page: String) -> String {
    let checksum = line(page.as_bytes());
    page + &checksum
}

/// Whether the file at `path` is just as augks wrote it.
pub fn is_intact(path: &Path) -> bool {
    read_file(path, LIMIT_MB).is_ok_and(|bytes| {
        let (page, last_line) = bytes.split_at(bytes.len().saturating_sub(line(&[]).len()));
        last_line == line(page).as_bytes()
    })
}
