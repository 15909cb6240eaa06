//! The cache of meshed scripts, in the user's cache folder.

use crate::mesh::{self, Mesh, Request};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};
use tempfile::TempDir;

/// The environment variable that names a folder to use in place of the system's cache folder.
pub const VARIABLE: &str = "AUGKS_CACHE";

/// The prefix of a temporary folder that holds a file until it is completely written.
const PARTIAL: &str = ".augks-partial-";

/// A mesh that has not been used for this long is deleted.
const LIFETIME: Duration = Duration::from_secs(30 * 24 * 3600);

/// The extensions of an entry's files, which are all named by its key.
const ENDINGS: [&str; 3] = ["lock", "warnings", "msh"];
const KEY_LENGTH: usize = 40;

/// The cache entry of one mesh. While it is locked, other runs wait for that mesh and do not make
/// it too.
pub struct Entry {
    mesh: PathBuf,
    lock: File,
}

impl Entry {
    pub fn open(key: &str) -> io::Result<Self> {
        let folder = folder().ok_or(io::Error::other("there is no home folder"))?;
        let mesh = folder.join(key).with_extension("msh");
        let lock = mesh.with_extension("lock");
        // Some network file systems have no locks. Files appear atomically, so that only repeats
        // work. NFS gives a read-only file no exclusive lock.
        let lock = fs::create_dir_all(&folder)
            .and_then(|()| File::create(&lock))
            .inspect(|file| drop(file.lock()))
            .or_else(|error| {
                File::open(&lock)
                    .inspect(|file| drop(file.lock_shared()))
                    .map_err(|_| error)
            })
            .map_err(|error| io::Error::other(format!("{}: {error}", folder.display())))?;
        Ok(Self { mesh, lock })
    }

    /// The cached mesh, if it exists and is valid. Gmsh's warnings about it are added to `notes`
    /// again.
    pub fn read(&self, request: &Request, notes: &mut Vec<String>) -> Option<Mesh> {
        let warnings = fs::read_to_string(self.mesh.with_extension("warnings")).ok()?;
        // Readers need not wait for one another.
        let _ = self.lock.unlock();
        let mut remarks = warnings.lines().map(String::from).collect();
        let mesh = mesh::import(&self.mesh, request, &mut remarks).ok()?;
        notes.append(&mut remarks);
        Some(mesh)
    }

    /// Stores the mesh in `file`, and deletes the entries that have not been used for [`LIFETIME`].
    pub fn keep(self, file: &Path, warnings: &[String]) -> io::Result<()> {
        copy_atomically(file, &self.mesh)?;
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

/// Whether `path` is the lock file of an expired entry. Each use of an entry rewrites its lock
/// file, so the file's modification time is that of the last use.
fn is_stale_lock(path: &Path) -> bool {
    let name = path.file_name().and_then(|name| name.to_str());
    let key = name.and_then(|name| name.strip_suffix(".lock"));
    let is_key = |key: &str| key.len() == KEY_LENGTH && key.bytes().all(|b| b.is_ascii_hexdigit());
    let used = path.metadata().and_then(|metadata| metadata.modified());
    key.is_some_and(is_key) && used.is_ok_and(|used| used + LIFETIME < SystemTime::now())
}

/// Copies the file `from` to `to`, so that no other process sees it half written.
pub fn copy_atomically(from: &Path, to: &Path) -> io::Result<()> {
    let folder = Path::new(".").join(to.parent().unwrap_or(to));
    fs::create_dir_all(&folder)?;
    let beside = TempDir::with_prefix_in(PARTIAL, folder)?;
    let copy = beside.path().join("whole");
    fs::copy(from, &copy)?;
    fs::rename(copy, to)
}
