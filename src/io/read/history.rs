//! `history.csv`.

use crate::io::csv::{each_row_of_file, guarded};
use crate::io::history::RUN_COLUMNS;
use crate::results::Summary;
use csv::StringRecord;
use std::path::Path;

/// A column of one boundary.
pub struct Load<'a> {
    pub boundary: &'a str,
    pub column: &'static str,
    /// Not a number where the field is empty.
    pub values: Vec<f64>,
}

/// How a run went, with an entry for each iteration or step.
#[derive(Default)]
pub struct HistoryColumns {
    pub iterations: Vec<f64>,
    pub times: Vec<f64>,
    pub residuals: Vec<f64>,
    pub kinetic_cells: Vec<f64>,
}

impl HistoryColumns {
    /// Reads the rows that led to `summary`, and fills in the values of `loads`. A resumed run that
    /// was killed has left later rows.
    pub fn read(path: &Path, summary: &Summary, loads: &mut [Load]) -> Result<Self, String> {
        let (mut course, mut places) = (Self::default(), None::<Vec<usize>>);
        each_row_of_file(path, &mut |fields| {
            let Some(places) = &places else {
                places = Some(find_columns(fields, loads)?);
                return Ok(());
            };
            let number = |place: usize| match &fields[place] {
                "" => Ok(f64::NAN),
                text => text
                    .parse()
                    .map_err(|_| format!("field {} is not a number", place + 1)),
            };
            let iteration = number(0)?;
            if iteration <= summary.iterations() as f64 {
                course.iterations.push(iteration);
                course.times.push(number(2)?);
                course.residuals.push(number(3)?);
                course.kinetic_cells.push(number(4)?);
                for (load, &place) in loads.iter_mut().zip(places) {
                    load.values.push(number(place)?);
                }
            }
            Ok(())
        })?;
        Ok(course)
    }
}

fn find_columns(header: &StringRecord, loads: &[Load]) -> Result<Vec<usize>, String> {
    if !header.iter().take(RUN_COLUMNS.len()).eq(RUN_COLUMNS) {
        return Err(format!(
            "the header does not begin `{}`",
            RUN_COLUMNS.join(",")
        ));
    }
    let place = |load: &Load| {
        let name = format!("{}.{}", load.boundary, load.column);
        let title = guarded(&name);
        let place = header.iter().position(|own| own == title || own == name);
        place.ok_or_else(|| format!("there is no column `{}`", name.escape_debug()))
    };
    loads.iter().map(place).collect()
}
