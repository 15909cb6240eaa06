//! Writes new files for the user, and quotes their paths for a shell.

use super::exit::Failure;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

/// Writes a new file completely, or not at all. It never replaces an existing file.
pub fn create(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    let written = folder.and_then(|()| {
        File::create_new(path)?
            .write_all(contents)
            .inspect_err(|_| drop(fs::remove_file(path)))
    });
    written.map_err(|error| {
        Failure::system(format!(
            "cannot write {}: {error}. Check the permissions and the free space there, or choose \
             another folder",
            path.display()
        ))
    })
}

/// A path as it must be typed for a command to get it.
pub fn for_shell(path: &Path) -> String {
    let mut text = path.display().to_string();
    if text.starts_with('-') {
        text.insert_str(0, "./");
    }
    let is_plain = |character: char| {
        character.is_alphanumeric()
            || std::path::is_separator(character)
            || "._-+:".contains(character)
    };
    match text.chars().all(is_plain) {
        true => text,
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
