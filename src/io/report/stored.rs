//! Reads the result files in a folder, and checks them against each other.

use crate::base::Vec3;
use crate::io::error::OutputError;
use crate::io::folder;
use crate::io::names::{
    FLOW_PVD, FLOW_VTU, HISTORY_CSV, SUMMARY_JSON, SURFACE_CSV, SURFACE_VTU, SWEEP_CSV,
};
use crate::io::read::{self, Cells, Vtu, Walls, read_summary};
use crate::results::Summary;
use crate::results::fields::VELOCITY;
use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// The most snapshots that a report shows.
const MOST_SNAPSHOTS: usize = 6;

pub struct StoredResults<'a> {
    pub folder: &'a Path,
    pub summary: Summary,
    pub walls: Walls,
    pub cells: Cells,
    flow: Vtu,
}

/// Turns a phrase about `file` into an error, for `map_err`.
pub fn damaged_file(file: &Path) -> impl FnOnce(String) -> OutputError {
    move |cause| {
        let path = file.to_owned();
        match path.is_file().then(|| File::open(file)) {
            Some(Err(cause)) if cause.kind() == ErrorKind::PermissionDenied => {
                OutputError::Unreadable { path, cause }
            }
            _ => OutputError::BadResults {
                path,
                cause,
                remedy: "Put back an intact copy, or solve the case again: with --resume, that takes \
                         up the folder's checkpoint",
            },
        }
    }
}

/// The error for a `path` that has no `summary.json`, with the likely reason.
fn without_results(path: &Path) -> OutputError {
    const GIVE: &str = "Give the folder that `augks solve` wrote, such as results/cylinder";
    let has = |name| folder::exists(&path.join(name));
    let (cause, remedy) = if has(HISTORY_CSV) || has(FLOW_VTU) {
        (
            "it has no summary.json, so its run never came to an end",
            "Finish the run with `augks solve --resume`",
        )
    } else if has(SWEEP_CSV) {
        (
            "it holds a sweep, whose plot is sweep.svg",
            "Give the folder of one of its points",
        )
    } else if path.is_dir() {
        ("it has no summary.json", GIVE)
    } else if path.exists() {
        ("it is not a folder", GIVE)
    } else {
        ("there is no such folder", GIVE)
    };
    OutputError::BadResults {
        path: path.to_owned(),
        cause: cause.into(),
        remedy,
    }
}

impl<'a> StoredResults<'a> {
    pub fn read(folder: &'a Path) -> Result<Self, OutputError> {
        let [json, flow_vtu, vtu, csv] =
            [SUMMARY_JSON, FLOW_VTU, SURFACE_VTU, SURFACE_CSV].map(|name| folder.join(name));
        match json.symlink_metadata() {
            Err(cause) if cause.kind() == ErrorKind::PermissionDenied => {
                return Err(OutputError::Unreadable { path: json, cause });
            }
            Err(_) => return Err(without_results(folder)),
            Ok(_) => {}
        }
        let summary = read_summary(folder).map_err(damaged_file(&json))?;
        let mut walls = Walls::read(&vtu, &summary).map_err(damaged_file(&vtu))?;
        walls.name(&csv, &summary).map_err(damaged_file(&csv))?;
        let flow = Vtu::open(&flow_vtu).map_err(damaged_file(&flow_vtu))?;
        let cells = flow.cells().and_then(|cells| matching(cells, &summary));
        Ok(Self {
            cells: cells.map_err(damaged_file(&flow_vtu))?,
            folder,
            summary,
            walls,
            flow,
        })
    }

    pub fn is_transient(&self) -> bool {
        let end_time = self.summary.case.as_ref().and_then(|case| case.end_time);
        end_time.is_some() || self.summary.time > 0.0
    }

    /// Whether the free stream moves, so that the loads have coefficients.
    pub fn has_stream(&self) -> bool {
        self.summary.flow.mach > 0.0
    }

    pub fn is_wall(&self, boundary: &str) -> bool {
        self.walls.each.iter().any(|wall| wall.name == boundary)
    }

    pub fn has_field(&self, name: &str) -> bool {
        self.flow.has(name)
    }

    /// The scalar field `name` of `flow.vtu`.
    pub fn field(&self, name: &str) -> Result<Vec<f64>, OutputError> {
        let values = self.scalars(&self.flow, name);
        values.map_err(damaged_file(&self.folder.join(FLOW_VTU)))
    }

    pub fn velocities(&self) -> Result<Vec<Vec3>, OutputError> {
        let values = self.flow.vectors(VELOCITY.name);
        let values = values.and_then(|values| self.cells.one_per_cell(VELOCITY.name, values));
        values.map_err(damaged_file(&self.folder.join(FLOW_VTU)))
    }

    fn scalars(&self, vtu: &Vtu, name: &str) -> Result<Vec<f64>, String> {
        let values = self.cells.one_per_cell(name, vtu.numbers(name)?)?;
        match values.iter().position(|value| !value.is_finite()) {
            Some(cell) => Err(format!("its `{name}` is not finite in cell {cell}")),
            None => Ok(values),
        }
    }

    /// The times and the files of a few snapshots, evenly spread. Files that the user has deleted
    /// are skipped.
    pub fn snapshots(&self) -> Result<Vec<(f64, PathBuf)>, OutputError> {
        let index = self.folder.join(FLOW_PVD);
        if !self.is_transient() || !folder::exists(&index) {
            return Ok(Vec::new());
        }
        let mut all = read::snapshots(self.folder).map_err(damaged_file(&index))?;
        all.retain(|(time, file)| *time <= self.summary.time && folder::exists(file));
        let shown = all.len().min(MOST_SNAPSHOTS);
        let pick = |index: usize| all[index * (all.len() - 1) / (shown - 1).max(1)].clone();
        Ok((0..shown).map(pick).collect())
    }

    /// The scalar fields `names` of the snapshot in `file`.
    pub fn snapshot<const N: usize>(
        &self,
        file: &Path,
        names: [&str; N],
    ) -> Result<Vec<Vec<f64>>, OutputError> {
        let read = |vtu: Vtu| names.iter().map(|name| self.scalars(&vtu, name)).collect();
        Vtu::open(file).and_then(read).map_err(damaged_file(file))
    }
}

/// Checks that `cells` have the number and the dimension that `summary` gives, and returns them.
fn matching(cells: Cells, summary: &Summary) -> Result<Cells, String> {
    let corners: &[usize] = [&[2][..], &[3, 4], &[4, 5, 6, 8]][summary.dimension - 1];
    let (found, listed) = (cells.count(), summary.cells);
    if found != listed || found == 0 {
        Err(format!(
            "it has {found} cells, and summary.json has {listed}"
        ))
    } else if (0..found).all(|cell| corners.contains(&cells.corners(cell).len())) {
        Ok(cells)
    } else {
        Err(format!(
            "its cells are not those of a {}-D mesh",
            summary.dimension
        ))
    }
}
