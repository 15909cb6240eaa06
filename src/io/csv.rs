//! Comma-separated values, written so that no spreadsheet takes a name for a formula.

use crate::base::text::read_start;
use csv::{QuoteStyle, ReaderBuilder, StringRecord, WriterBuilder};
use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

/// A row under construction. Each field is followed by a comma.
#[derive(Clone, Default)]
pub struct Row(String);

impl Row {
    /// Adds `text`, [guarded] and quoted if need be.
    pub fn text(&mut self, text: &str) -> &mut Self {
        // Some spreadsheets also split a row at a semicolon or a tab.
        let style = match text.contains([';', '\t']) {
            true => QuoteStyle::Always,
            false => QuoteStyle::Necessary,
        };
        let mut bytes = Vec::new();
        let mut writer = WriterBuilder::new()
            .quote_style(style)
            .buffer_capacity(64)
            .from_writer(&mut bytes);
        writer
            .write_record([guarded(text)])
            .expect("memory takes any write");
        drop(writer);
        let record = String::from_utf8_lossy(&bytes);
        self.0 += record
            .strip_suffix('\n')
            .filter(|_| !text.is_empty())
            .unwrap_or_default();
        self.blanks(1)
    }

    /// Adds numbers in the shortest form that reads back exactly. One that is not finite leaves its
    /// field empty.
    pub fn numbers(&mut self, numbers: &[f64]) -> &mut Self {
        for &number in numbers {
            // Writing to a string cannot fail.
            let _ = match number {
                0.0 => self.0.write_str("0,"),
                x if (1e-4..1e15).contains(&x.abs()) => write!(self.0, "{x},"),
                x if x.is_finite() => write!(self.0, "{x:e},"),
                _ => self.0.write_char(','),
            };
        }
        self
    }

    /// Adds numbers, with an empty field for each that is missing.
    pub fn optional(&mut self, numbers: &[Option<f64>]) -> &mut Self {
        for number in numbers {
            self.numbers(&[number.unwrap_or(f64::NAN)]);
        }
        self
    }

    /// Adds `count` empty fields.
    pub fn blanks(&mut self, count: usize) -> &mut Self {
        self.0.extend(std::iter::repeat_n(',', count));
        self
    }

    /// Writes the row and its line break.
    pub fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        writeln!(file, "{}", self.line())
    }

    /// The row without its line break.
    pub fn line(&self) -> &str {
        self.0.strip_suffix(',').unwrap_or_default()
    }
}

/// `text`, with a leading apostrophe if a spreadsheet would take it for a formula.
pub fn guarded(text: &str) -> String {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}

/// Takes the fields of one row. The error says what is wrong with them.
pub type Visitor<'a> = dyn FnMut(&StringRecord) -> Result<(), String> + 'a;

/// Calls `visit` with each row of `source`, the header first. A guarding apostrophe stays in its field.
/// The error gives the line, and the cause as a phrase.
pub fn each_row(source: &mut dyn Read, visit: &mut Visitor) -> Result<(), String> {
    let mut reader = ReaderBuilder::new().has_headers(false).from_reader(source);
    let mut row = StringRecord::new();
    loop {
        let line = reader.position().line();
        let outcome = match reader.read_record(&mut row).map_err(csv::Error::into_kind) {
            Ok(false) => return Ok(()),
            Ok(true) => visit(&row),
            Err(csv::ErrorKind::UnequalLengths {
                expected_len, len, ..
            }) => Err(format!("there are {len} fields, not {expected_len}")),
            Err(csv::ErrorKind::Io(error)) => Err(error.to_string()),
            Err(_) => Err("the text is not valid UTF-8".into()),
        };
        outcome.map_err(|cause| format!("in line {line}, {cause}"))?;
    }
}

/// Calls [`each_row`] on the file at `path`, which must not be empty.
pub fn each_row_of_file(path: &Path, visit: &mut Visitor) -> Result<(), String> {
    if read_start(path, 0)?.1 == 0 {
        return Err("it is empty".into());
    }
    each_row(
        &mut File::open(path).map_err(|error| error.to_string())?,
        visit,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        let mut row = Row::default();
        row.text("wall").text("a, \"b\"").text("=1+1");
        assert_eq!(row.0, "wall,\"a, \"\"b\"\"\",'=1+1,");
    }

    #[test]
    fn no_spreadsheet_finds_a_formula_behind_a_space_or_another_separator() {
        let mut row = Row::default();
        row.text(" @SUM(A1)").text("a;=1").text("-x\t+y");
        assert_eq!(row.0, "' @SUM(A1),\"a;=1\",\"'-x\t+y\",");
    }

    #[test]
    fn a_line_splits_into_what_was_written() {
        let mut rows = Vec::new();
        let text = r#"wall,"a, ""b""",,1e-5"#;
        let mut keep = |row: &StringRecord| {
            rows.push(row.clone());
            Ok(())
        };
        each_row(&mut text.as_bytes(), &mut keep).unwrap();
        assert_eq!(rows, [vec!["wall", "a, \"b\"", "", "1e-5"]]);
    }

    #[test]
    fn a_short_row_is_refused_with_its_line() {
        let refusal = each_row(&mut "a,b\n1,2\n3\n".as_bytes(), &mut |_| Ok(()));
        assert_eq!(refusal.unwrap_err(), "in line 3, there are 1 fields, not 2");
    }

    #[test]
    fn a_line_break_is_quoted_and_an_empty_name_is_not() {
        let mut row = Row::default();
        row.text("a\nb").text("c\rd").text("");
        assert_eq!(row.0, "\"a\nb\",\"c\rd\",,");
    }

    #[test]
    fn numbers_are_exact_and_short() {
        let mut row = Row::default();
        row.numbers(&[-0.0, 12.0, 0.1 + 0.2, -6.63e-26, f64::NAN, f64::INFINITY]);
        assert_eq!(row.0, "0,12,0.30000000000000004,-6.63e-26,,,");
    }
}
