//! Finds the files that a script reads, and hashes them into the key of its cached mesh.

use super::tokens::Tokens;
use crate::base::text;
use crate::mesh::error::ReadError;
use sha1_smol::Sha1;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

pub const SCRIPT_LIMIT_MB: u64 = 256;

/// Commands that are followed by the name of a file, which is relative to the script's folder.
pub const FILE_COMMANDS: [&str; 6] = [
    "Include",
    "Merge",
    "MergeWithBoundingBox",
    "ShapeFromFile",
    "ListFromFile",
    "FileExists",
];

/// Commands that make a script depend on the environment, or on files that cannot be found from its
/// text.
const EXTERNAL_INPUTS: [&str; 8] = [
    "GetEnv",
    "Today",
    "System",
    "SystemCall",
    "NonBlockingSystemCall",
    "OnelabRun",
    "CommandLine",
    "FileName",
];

/// A script, with all that it includes and merges.
#[derive(Default)]
pub struct Sources {
    /// The canonical paths of the source files that exist.
    files: Vec<PathBuf>,
    digest: Sha1,
    /// Whether the script may have other inputs, as when it computes a file's name.
    has_unknown_inputs: bool,
    /// Whether the script has the command `Exit`.
    pub exits: bool,
    /// Whether the script has the command `Mesh`, after which it may refine or crack its cells.
    pub meshes: bool,
    /// Whether a script is saved in a way that Gmsh cannot read.
    pub needs_transcript: bool,
}

/// Whether the file `name`, which follows `command`, is a script.
pub fn is_script(command: &str, name: &str) -> bool {
    command == "Include" || name.to_lowercase().contains(".geo")
}

/// The bytes of a script as Gmsh needs them: not in UTF-16, without a byte-order mark, and with a line feed at the end
/// of each line.
pub fn legible(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = text::unmarked(bytes).into_owned();
    for at in 0..bytes.len() {
        if bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n') {
            bytes[at] = b'\n';
        }
    }
    // Gmsh silently drops all but the first statement of a last line that has no line feed.
    let last_line = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or(&[]);
    let last_line = String::from_utf8_lossy(last_line);
    let mut after_statement = Tokens(&last_line).skip_while(|&token| token != ";");
    if after_statement.any(|token| token != ";") {
        bytes.push(b'\n');
    }
    bytes
}

impl Sources {
    pub fn of(geo: &Path) -> Result<Self, ReadError> {
        text::read_start(geo, 0).map_err(|cause| {
            let remedy = "check the path, which in a case is relative to the case file's folder; \
                          `augks template` lists scripts to start from";
            ReadError::new(format!("cannot read the geometry: {cause}"), remedy)
        })?;
        let mut sources = Self::default();
        sources.add(geo, true);
        // Gmsh reads the options in `NAME.geo.opt` without being told to.
        let mut options = geo.as_os_str().to_owned();
        options.push(".opt");
        sources.add(Path::new(&options), true);
        // The first release meshed such a script twice, and its meshes may still be in the cache.
        if sources.meshes {
            sources.note(b"meshed once");
        }
        Ok(sources)
    }

    /// The cache key, a hash of all the source files. It is `None` if they alone do not determine
    /// the mesh.
    pub fn key(&self) -> Option<String> {
        (!self.has_unknown_inputs).then(|| self.digest.digest().to_string())
    }

    pub fn contains(&self, path: &Path) -> bool {
        path.canonicalize()
            .is_ok_and(|path| self.files.contains(&path))
    }

    fn add(&mut self, path: &Path, is_script: bool) {
        // A script can read its own path and test whether a file exists, so the hash covers both.
        let full = path.canonicalize().unwrap_or_default();
        self.note(full.as_os_str().as_encoded_bytes());
        if !path.exists() || self.files.contains(&full) {
            return;
        }
        self.files.push(full);
        let known = match is_script {
            true => self.add_script(path),
            false => self.add_data(path),
        };
        self.has_unknown_inputs |= known.is_none();
    }

    fn note(&mut self, bytes: &[u8]) {
        self.digest.update(&(bytes.len() as u64).to_le_bytes());
        self.digest.update(bytes);
    }

    fn add_data(&mut self, path: &Path) -> Option<()> {
        let mut file = path.is_file().then(|| File::open(path))?.ok()?;
        let mut buffer = vec![0; 1 << 16];
        let mut digest = Sha1::new();
        while let length @ 1.. = file.read(&mut buffer).ok()? {
            digest.update(&buffer[..length]);
        }
        self.note(&digest.digest().bytes());
        Some(())
    }

    fn add_script(&mut self, path: &Path) -> Option<()> {
        let bytes = text::read_file(path, SCRIPT_LIMIT_MB).ok()?;
        let script = legible(&bytes);
        self.note(&script);
        self.needs_transcript |= script != bytes;
        let script = String::from_utf8_lossy(&script);
        let mut tokens = Tokens(&script).filter(|&token| token != "(").peekable();
        while let Some(token) = tokens.next() {
            self.exits |= token == "Exit";
            self.meshes |= token == "Mesh"
                && tokens
                    .peek()
                    .is_some_and(|next| next.starts_with(char::is_alphanumeric));
            self.has_unknown_inputs |= EXTERNAL_INPUTS.contains(&token);
            if !FILE_COMMANDS.contains(&token) {
                continue;
            }
            let name = tokens.next().and_then(|name| name.strip_prefix('"'));
            // A name with an escape, or in another encoding than UTF-8, may mean another file to
            // Gmsh.
            match name.filter(|name| !name.contains([char::REPLACEMENT_CHARACTER, '\\'])) {
                Some(name) => {
                    let name = name.trim_end_matches('"');
                    self.add(&path.parent()?.join(name), is_script(token, name));
                }
                None => self.has_unknown_inputs = true,
            }
        }
        Some(())
    }
}
