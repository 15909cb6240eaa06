//! Rows of comma-separated values.

use std::fmt::Write as _;
use std::io::{self, Write};

/// A row under construction. Each field is followed by a comma.
#[derive(Default)]
pub struct Row(String);

impl Row {
    /// Adds text, quoted if need be. What a spreadsheet would take for a formula gets a leading
    /// apostrophe.
    pub fn text(&mut self, text: &str) -> &mut Self {
        let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
            "'"
        } else {
            ""
        };
        self.0 += &if text.contains([',', '"', '\n', '\r']) {
            format!("\"{guard}{}\"", text.replace('"', "\"\""))
        } else {
            format!("{guard}{text}")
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
        writeln!(file, "{}", self.0.strip_suffix(',').unwrap_or_default())
    }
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
    fn numbers_are_exact_and_short() {
        let mut row = Row::default();
        row.numbers([-0.0, 12.0, 0.1 + 0.2, -6.63e-26, f64::NAN, f64::INFINITY]);
        assert_eq!(row.0, "0,12,0.30000000000000004,-6.63e-26,,,");
    }
}
