//! Rows of comma-separated values.

use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::{self, Write};

/// A row under construction. Each field is followed by a comma.
#[derive(Default)]
pub struct Row(String);

impl Row {
    /// Adds text, [guarded] and quoted if need be.
    pub fn text(&mut self, text: &str) -> &mut Self {
        let text = guarded(text);
        // Some spreadsheets also split at a semicolon or a tab.
        self.0 += &if text.contains([',', ';', '\t', '"', '\n', '\r']) {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text
        };
        self.0.push(',');
        self
    }

    /// Adds numbers in the shortest form that reads back exactly. One that is missing or not
    /// finite leaves its field empty.
    pub fn numbers<T: Into<Option<f64>>>(
        &mut self,
        numbers: impl IntoIterator<Item = T>,
    ) -> &mut Self {
        for number in numbers {
            // Writing to a string cannot fail.
            let _ = match number.into() {
                Some(0.0) => self.0.write_str("0,"),
                Some(x) if (1e-4..1e15).contains(&x.abs()) => write!(self.0, "{x},"),
                Some(x) if x.is_finite() => write!(self.0, "{x:e},"),
                _ => self.0.write_char(','),
            };
        }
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

/// The fields of a line that a [`Row`] wrote. Any guard stays.
pub fn split(line: &str) -> impl Iterator<Item = Cow<'_, str>> {
    let mut is_quoted = false;
    let fields = line.split(move |character| {
        is_quoted ^= character == '"';
        character == ',' && !is_quoted
    });
    fields.map(|field| {
        let inside = field
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        inside.map_or(field.into(), |text| text.replace("\"\"", "\"").into())
    })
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
        let fields: Vec<_> = split(r#"wall,"a, ""b""",,1e-5"#).collect();
        assert_eq!(fields, ["wall", "a, \"b\"", "", "1e-5"]);
    }

    #[test]
    fn numbers_are_exact_and_short() {
        let mut row = Row::default();
        row.numbers([-0.0, 12.0, 0.1 + 0.2, -6.63e-26, f64::NAN, f64::INFINITY]);
        assert_eq!(row.0, "0,12,0.30000000000000004,-6.63e-26,,,");
    }
}
