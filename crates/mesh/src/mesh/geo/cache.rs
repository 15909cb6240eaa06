//! Meshes that were made before, in the user's cache folder.

use crate::mesh::{self, Mesh, Request};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};

/// Names a folder to use in place of the system's.
pub const VARIABLE: &str = "AUGKS_CACHE";

/// The start of the name of a folder that holds a file until it is whole.
pub const PARTIAL: &str = ".augks-partial-";

/// A mesh that has not been used for this long is deleted.
const LIFETIME: Duration = Duration::from_secs(30 * 24 * 3600);

/// The files of an entry, which are all named by its key.
const ENDINGS: [&str; 3] = ["lock", "warnings", "msh"];
const KEY_LENGTH: usize = 40;

/// The place of one mesh. While it is held, other runs wait for that mesh instead of making it too.
pub struct Entry {
    mesh: PathBuf,
    lock: File,
}

impl Entry {
    pub fn open(key: &str) -> io::Result<Self> {
        let folder = folder().ok_or(io::Error::other("there is no home folder"))?;
        let mesh = folder.join(key).with_extension("msh");
        let lock = mesh.with_extension("lock");
        let lock = fs::create_dir_all(&folder)
            .and_then(|()| File::create(&lock))
            .or_else(|error| File::open(&lock).map_err(|_| error))
            .map_err(|error| io::Error::other(format!("{}: {error}", folder.display())))?;
        // Some network file systems have no locks. Files appear whole, so that only wastes work.
        let _ = lock.lock();
        Ok(Self { mesh, lock })
    }

    /// The mesh, if it is there and sound. Gmsh's warnings about it are added to `notes` again.
    pub fn read(&self, request: &Request, notes: &mut Vec<String>) -> Option<Mesh> {
        let warnings = fs::read_to_string(self.mesh.with_extension("warnings")).ok()?;
        // Readers need not wait for one another.
        let _ = self.lock.unlock();
        let mut remarks = warnings.lines().map(String::from).collect();
        let mesh = mesh::import(&self.mesh, request, &mut remarks).ok()?;
        notes.append(&mut remarks);
        Some(mesh)
    }

    /// Stores the mesh in `file`, and deletes those that have long been out of use.
    pub fn keep(self, file: &Path, warnings: &[String]) -> io::Result<()> {
        super::place(file, &self.mesh)?;
        fs::write(self.mesh.with_extension("warnings"), warnings.join("\n"))?;
        let files = self.mesh.parent().and_then(|folder| folder.read_dir().ok());
        let paths = files.into_iter().flatten().flatten().map(|f| f.path());
        for stale in paths.filter(|path| is_stale_lock(path)) {
            for ending in ENDINGS {
                let _ = fs::remove_file(stale.with_extension(ending));
            }
        }
        Ok(())
    }
}

fn folder() -> Option<PathBuf> {
    let named = |variable| env::var_os(variable).filter(|path| !path.is_empty());
    let named = |variable| named(variable).map(PathBuf::from);
    let system = || {
        let own = named("XDG_CACHE_HOME").or_else(|| named("LOCALAPPDATA"));
        Some(
            own.or_else(|| Some(named("HOME")?.join(".cache")))?
                .join("augks"),
        )
    };
    Some(named(VARIABLE).or_else(system)?.join("meshes"))
}

/// Every use of an entry writes its lock anew, so that has the time of the last.
fn is_stale_lock(path: &Path) -> bool {
    let name = path.file_name().and_then(|name| name.to_str());
    let key = name.and_then(|name| name.strip_suffix(".lock"));
    let is_key = |key: &str| key.len() == KEY_LENGTH && key.bytes().all(|b| b.is_ascii_hexdigit());
    let used = path.metadata().and_then(|metadata| metadata.modified());
    key.is_some_and(is_key) && used.is_ok_and(|used| used + LIFETIME < SystemTime::now())
}
