//! The snapshots of a transient run: `flow/flow_0000.vtu` and so on, indexed by `flow.pvd`.

use super::error::OutputError;
use super::folder::Folder;
use super::names::{self, FLOW_PVD};
use super::write::flow_vtu;
use crate::case::Case;
use crate::solver::{CellField, Goal};
use std::io::{self, Write};

/// The snapshots written so far.
#[derive(Debug)]
pub struct Series<'a> {
    folder: &'a Folder,
    case: &'a Case,
    /// The time of each snapshot, in the case's unit.
    times: Vec<f64>,
}

impl<'a> Series<'a> {
    /// Every file that the series of `case` may come to have, if it has `taken` snapshots already.
    /// A steady case has none.
    pub fn file_names(case: &Case, taken: usize) -> Vec<String> {
        let Goal::Transient(run) = case.problem.goal else {
            return Vec::new();
        };
        let between = run.write_every.map_or(0.0, |every| run.end_time / every);
        let snapshots = (0..taken + between as usize + 2).map(names::of_snapshot);
        snapshots.chain([FLOW_PVD.into()]).collect()
    }

    pub fn new(folder: &'a Folder, case: &'a Case) -> Self {
        Self {
            folder,
            case,
            times: Vec::new(),
        }
    }

    /// Continues after the snapshots at `times`. Any later ones are deleted, and will be written
    /// again.
    pub fn resume(folder: &'a Folder, case: &'a Case, times: &[f64]) -> Result<Self, OutputError> {
        let series = Self {
            times: times.to_vec(),
            ..Self::new(folder, case)
        };
        if !times.is_empty() {
            folder.write(FLOW_PVD, |file| series.write_index(file))?;
            let later = (times.len()..).map(names::of_snapshot);
            for name in later.take_while(|name| folder.had(name)) {
                folder.remove(&name)?;
            }
        }
        Ok(series)
    }

    /// The times of the snapshots so far, in the case's unit.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// Writes the flow at the solver's `time`. The index is written afterwards, so that it lists
    /// only complete files. A run that has started again replaces the snapshots that it passes, and adds none between them.
    pub fn add(&mut self, time: f64, cells: &[CellField]) -> Result<(), OutputError> {
        let time = self.case.units.clock(time);
        let number = self
            .times
            .partition_point(|&earlier| earlier < time * (1.0 - 1e-12));
        if self
            .times
            .get(number)
            .is_some_and(|&later| later > time * (1.0 + 1e-12))
        {
            return Ok(());
        }
        self.folder.write(&names::of_snapshot(number), |file| {
            flow_vtu(file, self.case, cells)
        })?;
        if number == self.times.len() {
            self.times.push(time);
        }
        self.folder.write(FLOW_PVD, |file| self.write_index(file))
    }

    fn write_index(&self, file: &mut dyn Write) -> io::Result<()> {
        writeln!(file, r#"<?xml version="1.0"?>"#)?;
        writeln!(file, r#"<VTKFile type="Collection" version="1.0">"#)?;
        writeln!(file, "  <Collection>")?;
        for (number, time) in self.times.iter().enumerate() {
            let name = names::of_snapshot(number);
            writeln!(file, r#"    <DataSet timestep="{time}" file="{name}"/>"#)?;
        }
        writeln!(file, "  </Collection>\n</VTKFile>")
    }
}
