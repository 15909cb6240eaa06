//! `history.csv`, which gains a row with each iteration or time step.

use super::csv::Row;
use super::error::{OutputError, at};
use super::folder::{Folder, append_whole};
use super::names::HISTORY_CSV;
use crate::case::Case;
use crate::results::{Loads, Progress};
use crate::solver;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// How long a transient run buffers its rows, because a time step may take less time than a write.
const TRANSIENT_FLUSH_INTERVAL: Duration = Duration::from_millis(200);

pub const RUN_COLUMNS: [&str; 5] = ["iteration", "stage", "time", "residual", "kinetic_cells"];

/// The columns of each boundary, after its name and a dot.
pub const LOAD_COLUMNS: [&str; 10] = [
    "force_x",
    "force_y",
    "force_z",
    "moment_x",
    "moment_y",
    "moment_z",
    "heat",
    "mass_flow",
    "cd",
    "cl",
];

/// Adds the values of the [`LOAD_COLUMNS`] to `row`.
pub fn add_loads(row: &mut Row, loads: &Loads) {
    row.numbers(&loads.force).numbers(&loads.moment);
    row.numbers(&[loads.heat, loads.mass_flow])
        .optional(&[loads.cd, loads.cl]);
}

/// An open `history.csv`.
#[derive(Debug)]
pub struct History {
    file: File,
    path: PathBuf,
    /// Whole rows that are not in the file yet.
    pending: Vec<u8>,
    flushed: Option<Instant>,
    flush_interval: Duration,
}

impl History {
    /// Starts the file with its header.
    pub fn create(folder: &Folder, case: &Case) -> Result<Self, OutputError> {
        let mut header = Row::default();
        for column in RUN_COLUMNS {
            header.text(column);
        }
        for patch in &case.problem.mesh.patches {
            for column in LOAD_COLUMNS {
                header.text(&format!("{}.{column}", patch.name));
            }
        }
        folder.write(HISTORY_CSV, |file| header.write(file))?;
        Self::open(folder, case)
    }

    /// Continues the file after the row of `iteration`. Any later rows are deleted.
    pub fn resume(folder: &Folder, case: &Case, iteration: usize) -> Result<Self, OutputError> {
        let path = folder.path_of(HISTORY_CSV);
        match cut_after(&path, iteration) {
            Ok(0) => Self::create(folder, case),
            Ok(_) => Self::open(folder, case),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Self::create(folder, case),
            Err(error) => Err(at(&path)(error)),
        }
    }

    fn open(folder: &Folder, case: &Case) -> Result<Self, OutputError> {
        let path = folder.path_of(HISTORY_CSV);
        let file = File::options()
            .append(true)
            .open(&path)
            .map_err(at(&path))?;
        Ok(Self {
            file,
            path,
            pending: Vec::new(),
            flushed: None,
            flush_interval: match case.problem.goal {
                solver::Goal::Steady(_) => Duration::ZERO,
                solver::Goal::Transient(_) => TRANSIENT_FLUSH_INTERVAL,
            },
        })
    }

    /// Adds a row. A steady run writes it at once, and a transient run within
    /// [`TRANSIENT_FLUSH_INTERVAL`].
    pub fn record(&mut self, progress: &Progress) -> Result<(), OutputError> {
        let mut row = Row::default();
        row.numbers(&[progress.iteration as f64])
            .text(&progress.stage.to_string());
        row.numbers(&[
            progress.time,
            progress.residual,
            progress.kinetic_cells as f64,
        ]);
        for loads in &progress.loads {
            add_loads(&mut row, loads);
        }
        row.write(&mut self.pending).map_err(at(&self.path))?;
        if self
            .flushed
            .is_none_or(|time| time.elapsed() >= self.flush_interval)
        {
            self.flush()?;
        }
        Ok(())
    }

    /// Writes the buffered rows.
    pub fn flush(&mut self) -> Result<(), OutputError> {
        let rows = std::mem::take(&mut self.pending);
        self.flushed = Some(Instant::now());
        append_whole(&mut self.file, &rows).map_err(at(&self.path))
    }

    /// Waits until the rows that were written are on the disk.
    pub fn sync(&self) -> Result<(), OutputError> {
        self.file.sync_data().map_err(at(&self.path))
    }
}

/// Keeps the whole lines of a history up to the row of `iteration`, and returns their length.
fn cut_after(path: &Path, iteration: usize) -> io::Result<u64> {
    let file = File::options().read(true).write(true).open(path)?;
    let is_later = |line: &[u8]| {
        let first = line.split(|&byte| byte == b',').next().unwrap_or_default();
        let number = String::from_utf8_lossy(first).parse::<usize>();
        number.is_ok_and(|number| number > iteration)
    };
    let (mut lines, mut line, mut length) = (BufReader::new(&file), Vec::new(), 0);
    while lines.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") && !is_later(&line) {
        length += line.len() as u64;
        line.clear();
    }
    file.set_len(length)?;
    Ok(length)
}
