//! Reads `history.csv`.

use crate::io::csv::{each_row_of_file, guarded};
use crate::io::history::RUN_COLUMNS;
use crate::results::Summary;
use csv::StringRecord;
use std::path::Path;

/// One column of the loads on one boundary.
pub struct LoadColumn<'a> {
    pub boundary: &'a str,
    pub column: &'static str,
    /// The value in each row, which is NaN where the field is empty.
    pub values: Vec<f64>,
}

/// The columns that every history has, with an entry for each iteration or time step.
#[derive(Default)]
pub struct HistoryColumns {
    pub iterations: Vec<f64>,
    pub times: Vec<f64>,
    pub residuals: Vec<f64>,
    pub kinetic_cells: Vec<f64>,
}

impl HistoryColumns {
    /// Reads the rows up to the last iteration of `summary`, and fills in the values of `loads`.
    /// There may be later rows, if the run was resumed and then killed.
    pub fn read(path: &Path, summary: &Summary, loads: &mut [LoadColumn]) -> Result<Self, String> {
        let (mut history, mut indices) = (Self::default(), None::<Vec<usize>>);
        each_row_of_file(path, &mut |fields| {
            let Some(indices) = &indices else {
                indices = Some(find_columns(fields, loads)?);
                return Ok(());
            };
            let number = |index: usize| match &fields[index] {
                "" => Ok(f64::NAN),
                text => text
                    .parse()
                    .map_err(|_| format!("field {} is not a number", index + 1)),
            };
            let iteration = number(0)?;
            if iteration <= summary.iterations() as f64 {
                history.iterations.push(iteration);
                history.times.push(number(2)?);
                history.residuals.push(number(3)?);
                history.kinetic_cells.push(number(4)?);
                for (load, &index) in loads.iter_mut().zip(indices) {
                    load.values.push(number(index)?);
                }
            }
            Ok(())
        })?;
        Ok(history)
    }
}

fn find_columns(header: &StringRecord, loads: &[LoadColumn]) -> Result<Vec<usize>, String> {
    if !header.iter().take(RUN_COLUMNS.len()).eq(RUN_COLUMNS) {
        return Err(format!(
            "the header does not begin `{}`",
            RUN_COLUMNS.join(",")
        ));
    }
    let index = |load: &LoadColumn| {
        let name = format!("{}.{}", load.boundary, load.column);
        let title = guarded(&name);
        let index = header.iter().position(|own| own == title || own == name);
        index.ok_or_else(|| format!("there is no column `{}`", name.escape_debug()))
    };
    loads.iter().map(index).collect()
}
