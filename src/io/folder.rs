//! The output folder: whose files are in it, what becomes of earlier results, and atomic writes.

use super::error::{OutputError, at};
use super::names::REPORT_HTML;
use super::report_checksum;
use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Component, Path, PathBuf};

/// The manifest lists the files of the last run, one to a line. Only listed files are ever moved or
/// replaced. A run holds a lock on the manifest, which the system releases however the run ends.
const MANIFEST: &str = ".augks-files";

/// The manifest of a sweep's table and plot. It is separate because a sweep may share a folder with
/// a run.
const SWEEP_MANIFEST: &str = ".augks-sweep";

/// The temporary name of a file, until it is complete and is renamed.
const PARTIAL: &str = ".augks-partial";

/// What to do with the results of an earlier run in the same folder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Earlier {
    /// Move them into a new subfolder: `earlier-1`, `earlier-2` and so on.
    #[default]
    Keep,
    /// Delete them.
    Overwrite,
}

/// A folder that this run alone may write to.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    set_aside: Option<PathBuf>,
    /// The files that a resumed run found in the folder, from before it was interrupted.
    inherited: HashSet<String>,
    _locked_manifest: Option<Locked>,
}

/// A locked file, which is unlocked when it is dropped. Closing it would not be enough, because a
/// child process that is just being started also holds it open.
#[derive(Debug)]
struct Locked(File);

impl Drop for Locked {
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

impl Folder {
    /// Creates and locks the folder, clears it of earlier results, and claims `names` in it.
    pub fn open(path: &Path, names: &[String], earlier: Earlier) -> Result<Self, OutputError> {
        Self::open_with(MANIFEST, path, names, earlier)
    }

    /// Does for a sweep what [`Folder::open`] does for a run. The results of a run in the folder
    /// stay as they are.
    pub fn open_for_sweep(
        path: &Path,
        names: &[String],
        earlier: Earlier,
    ) -> Result<Self, OutputError> {
        Self::open_with(SWEEP_MANIFEST, path, names, earlier)
    }

    fn open_with(
        list: &str,
        path: &Path,
        names: &[String],
        earlier: Earlier,
    ) -> Result<Self, OutputError> {
        let (mut manifest, mut ours) = claim(list, path, names, &[])?;
        if list == MANIFEST && report_checksum::is_intact(&path.join(REPORT_HTML)) {
            ours.push(REPORT_HTML.into());
        }
        let set_aside = match earlier {
            Earlier::Keep if !ours.is_empty() => {
                Some(set_aside(list, path, &ours).map_err(at(path))?)
            }
            _ => {
                let remove = |name| fs::remove_file(path.join(name));
                ours.iter().try_for_each(remove).map_err(at(path))?;
                None
            }
        };
        write_manifest(&mut manifest.0, names).map_err(at(&path.join(list)))?;
        Self::after_test_write(path, names, set_aside, manifest)
    }

    /// Locks the folder of a run that is to resume, and adds `names` to its manifest. The file
    /// `proven` is known to be from augks, even if it was copied here without a manifest.
    pub fn reopen(path: &Path, names: &[String], proven: &str) -> Result<Self, OutputError> {
        let (mut manifest, ours) = claim(MANIFEST, path, names, &[proven.into()])?;
        let listed: HashSet<String> = ours.into_iter().collect();
        let unlisted = names.iter().filter(|&name| !listed.contains(name));
        // The manifest is only appended to, so that a failure here cannot drop a file from it.
        let lines: String = unlisted.map(|name| format!("\n{name}")).collect();
        append_whole(&mut manifest.0, (lines + "\n").as_bytes())
            .and_then(|()| manifest.0.sync_all())
            .map_err(at(&path.join(MANIFEST)))?;
        Ok(Self {
            inherited: listed,
            ..Self::after_test_write(path, names, None, manifest)?
        })
    }

    /// Keeps runs out of a folder while its results are read, and changes nothing in it.
    pub fn hold(path: &Path) -> Result<Self, OutputError> {
        // NFS gives an exclusive lock only to a file that is open for writing.
        let list = path.join(MANIFEST);
        let manifest = match File::options().write(true).open(&list) {
            Ok(file) => Some(lock(file, path, File::try_lock)),
            Err(_) => File::open(&list)
                .ok()
                .map(|file| lock(file, path, File::try_lock_shared)),
        };
        Ok(Self {
            path: path.to_owned(),
            set_aside: None,
            inherited: HashSet::new(),
            _locked_manifest: manifest.transpose()?,
        })
    }

    fn after_test_write(
        path: &Path,
        names: &[String],
        set_aside: Option<PathBuf>,
        manifest: Locked,
    ) -> Result<Self, OutputError> {
        for neighbours in names.chunk_by(|a, b| Path::new(a).parent() == Path::new(b).parent()) {
            try_writing_beside(&path.join(&neighbours[0]))?;
        }
        Ok(Self {
            path: path.to_owned(),
            set_aside,
            inherited: HashSet::new(),
            _locked_manifest: Some(manifest),
        })
    }

    /// Where the earlier results went, if there were any to keep.
    pub fn set_aside(&self) -> Option<&Path> {
        self.set_aside.as_deref()
    }

    /// Whether the run that this one resumes had written the file `name`.
    pub fn had(&self, name: &str) -> bool {
        self.inherited.contains(name)
    }

    /// The path of the file `name`.
    pub fn path_of(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// Writes the file `name` atomically: completely, or not at all.
    pub fn write(
        &self,
        name: &str,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), OutputError> {
        self.write_with(name, true, contents)
    }

    /// Writes the file `name` atomically. If it `is_durable`, this waits for the disk, so that the
    /// file also survives a power cut.
    pub fn write_with(
        &self,
        name: &str,
        is_durable: bool,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), OutputError> {
        let path = self.path_of(name);
        let partial = path.with_file_name(PARTIAL);
        let written = File::create(&partial).and_then(|file| {
            let mut writer = BufWriter::new(file);
            contents(&mut writer)?;
            let file = writer.into_inner()?;
            if is_durable {
                file.sync_all()?;
            }
            fs::rename(&partial, &path)
        });
        if written.is_err() {
            // The first error is the one to report.
            let _ = fs::remove_file(&partial);
        }
        written.map_err(at(&path))
    }

    /// Deletes the file `name`, which this run has claimed, if it is there.
    pub fn remove(&self, name: &str) -> Result<(), OutputError> {
        let path = self.path_of(name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(at(&path)(error)),
            _ => Ok(()),
        }
    }
}

/// Creates and locks a folder. It is refused if one of `names` exists there and is neither in the
/// manifest `list` nor in `proven`. Returns the locked manifest, and the files that it lists.
fn claim(
    list: &str,
    path: &Path,
    names: &[String],
    proven: &[String],
) -> Result<(Locked, Vec<String>), OutputError> {
    if !exists(&path.join(list)) {
        refuse_foreign_files(path, names, proven)?;
    }
    fs::create_dir_all(path).map_err(at(path))?;
    let mut manifest = lock_manifest(list, path)?;
    let ours = read_manifest(&mut manifest.0, path).map_err(at(&path.join(list)))?;
    refuse_foreign_files(path, names, &[&ours, proven].concat())?;
    Ok((manifest, ours))
}

/// Whether a run has ever begun in this folder.
pub fn is_claimed(folder: &Path) -> bool {
    exists(&folder.join(MANIFEST))
}

/// Appends `bytes` to a file. If that fails, as on a full disk, any part that was written is
/// removed.
pub fn append_whole(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    let length = file.seek(io::SeekFrom::End(0))?;
    file.write_all(bytes).inspect_err(|_| {
        let _ = file.set_len(length);
    })
}

/// Whether anything has this name, even a broken link.
pub fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn refuse_foreign_files(
    folder: &Path,
    names: &[String],
    ours: &[String],
) -> Result<(), OutputError> {
    let unclaimed = names.iter().filter(|name| !ours.contains(name));
    match unclaimed
        .map(|name| folder.join(name))
        .find(|path| exists(path))
    {
        Some(path) => Err(OutputError::ForeignFile { path }),
        None => Ok(()),
    }
}

fn lock_manifest(list: &str, folder: &Path) -> Result<Locked, OutputError> {
    let mut options = File::options();
    options.read(true).write(true).create(true).truncate(false);
    lock(
        options.open(folder.join(list)).map_err(at(folder))?,
        folder,
        File::try_lock,
    )
}

fn lock(
    manifest: File,
    folder: &Path,
    how: fn(&File) -> Result<(), TryLockError>,
) -> Result<Locked, OutputError> {
    match how(&manifest) {
        Err(TryLockError::WouldBlock) => Err(OutputError::InUse {
            path: folder.to_owned(),
        }),
        // Some network file systems have no locks, which is no reason to refuse a run.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(Locked(manifest)),
    }
}

/// The listed files that are still there. A line that leads out of the folder is ignored.
fn read_manifest(manifest: &mut File, folder: &Path) -> io::Result<Vec<String>> {
    let mut bytes = Vec::new();
    manifest.read_to_end(&mut bytes)?;
    let inside = |name: &str| {
        Path::new(name)
            .components()
            .all(|part| matches!(part, Component::Normal(_)))
    };
    let mut seen = HashSet::new();
    Ok(String::from_utf8_lossy(&bytes)
        .lines()
        .filter(|name| inside(name) && folder.join(name).is_file() && seen.insert(*name))
        .map(String::from)
        .collect())
}

fn write_manifest(manifest: &mut File, names: &[String]) -> io::Result<()> {
    manifest.set_len(0)?;
    manifest.rewind()?;
    manifest.write_all((names.join("\n") + "\n").as_bytes())?;
    manifest.sync_all()
}

/// Moves `names` into a subfolder that is numbered after all the others.
fn set_aside(list: &str, folder: &Path, names: &[String]) -> io::Result<PathBuf> {
    const PREFIX: &str = "earlier-";
    let number = |entry: fs::DirEntry| {
        entry
            .file_name()
            .to_str()?
            .strip_prefix(PREFIX)?
            .parse::<u32>()
            .ok()
    };
    let last = fs::read_dir(folder)?
        .flatten()
        .filter_map(number)
        .max()
        .unwrap_or(0);
    let aside = folder.join(format!("{PREFIX}{}", u64::from(last) + 1));
    fs::create_dir(&aside)?;
    // A report is recognised by its checksum and not by the manifest, so that one which the user
    // has edited is never moved or replaced.
    let listed = names.strip_suffix(&[REPORT_HTML.into()]).unwrap_or(names);
    write_manifest(&mut File::create(aside.join(list))?, listed)?;
    for name in names {
        let target = aside.join(name);
        fs::create_dir_all(target.parent().unwrap_or(&aside))?;
        fs::rename(folder.join(name), target)?;
    }
    Ok(aside)
}

/// Creates the folder of `file` and writes to it, so that a refusal comes before the solve.
fn try_writing_beside(file: &Path) -> Result<(), OutputError> {
    let folder = file.parent().unwrap_or(file);
    let partial = folder.join(PARTIAL);
    fs::create_dir_all(folder)
        .and_then(|()| fs::write(&partial, "\n"))
        .and_then(|()| fs::remove_file(&partial))
        .map_err(at(folder))
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: [&str; 2] = ["a.csv", "probes/b.csv"];

    fn open(path: &Path, earlier: Earlier) -> Result<Folder, OutputError> {
        Folder::open(path, &NAMES.map(String::from), earlier)
    }

    fn run(path: &Path, earlier: Earlier, text: &str) {
        let folder = open(path, earlier).unwrap();
        for name in NAMES {
            folder
                .write(name, |file| file.write_all(text.as_bytes()))
                .unwrap();
        }
    }

    #[test]
    fn earlier_results_are_numbered_and_other_files_stay() {
        let root = tempfile::tempdir().unwrap();
        let read = |name: &str| fs::read_to_string(root.path().join(name)).unwrap();
        run(root.path(), Earlier::Keep, "first");
        fs::write(root.path().join("probes/measured.csv"), "mine").unwrap();
        run(root.path(), Earlier::Keep, "second");
        run(root.path(), Earlier::Keep, "third");
        run(root.path(), Earlier::Overwrite, "fourth");

        assert_eq!(read("earlier-1/probes/b.csv"), "first");
        assert_eq!(read("earlier-2/a.csv"), "second");
        assert!(!root.path().join("earlier-3").exists());
        assert_eq!(read("a.csv"), "fourth");
        assert_eq!(read("probes/measured.csv"), "mine");
    }

    #[test]
    fn a_foreign_file_with_a_result_name_is_refused_even_when_overwriting() {
        let root = tempfile::tempdir().unwrap();
        fs::write(root.path().join("a.csv"), "mine").unwrap();
        let refusal = open(root.path(), Earlier::Overwrite);
        assert!(matches!(refusal, Err(OutputError::ForeignFile { .. })));
        assert_eq!(fs::read_dir(root.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_manifest_cannot_claim_files_outside_its_folder() {
        let root = tempfile::tempdir().unwrap();
        let (out, outside) = (root.path().join("out"), root.path().join("notes"));
        fs::create_dir(&out).unwrap();
        fs::write(&outside, "mine").unwrap();
        fs::write(
            out.join(MANIFEST),
            format!("../notes\n{}\n", outside.display()),
        )
        .unwrap();
        run(&out, Earlier::Overwrite, "result");
        assert!(outside.exists());
    }

    #[test]
    fn two_runs_cannot_share_a_folder() {
        let root = tempfile::tempdir().unwrap();
        let _first = open(root.path(), Earlier::Keep).unwrap();
        assert!(matches!(
            open(root.path(), Earlier::Keep),
            Err(OutputError::InUse { .. })
        ));
    }

    #[test]
    fn a_failed_write_leaves_no_file() {
        let root = tempfile::tempdir().unwrap();
        let failure = open(root.path(), Earlier::Keep)
            .unwrap()
            .write("a.csv", |file| {
                file.write_all(b"half")?;
                Err(io::ErrorKind::StorageFull.into())
            });
        assert!(failure.unwrap_err().to_string().contains("a.csv"));
        assert!(!root.path().join("a.csv").exists() && !root.path().join(PARTIAL).exists());
    }
}
