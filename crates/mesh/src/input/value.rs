//! A parsed RON value, with the location of each of its parts, and its standard spelling.

use super::error::Span;
use super::literal;

/// The keys of a case whose values map the user's names to records.
pub const MAP_KEYS: [&str; 3] = ["boundaries", "initial", "probes"];

/// The keys of a case whose values are structs that may be empty.
const OPTIONAL_STRUCT_KEYS: [&str; 2] = ["reference", "adaptation"];

/// A value and its location.
#[derive(Debug)]
pub struct Value {
    pub span: Span,
    pub form: Form,
}

/// The contents of a [`Value`]. `Some(x)` is read as `x`.
#[derive(Debug)]
pub enum Form {
    Number(f64),
    Text(String),
    /// `[a, b]` or `(a, b)`.
    List(Vec<Value>),
    /// `Name(a, b)`.
    Tuple {
        name: String,
        values: Vec<Value>,
    },
    /// `Name`, `Name(key: value)`, `(key: value)` or `{"key": value}`.
    Record {
        name: Option<String>,
        entries: Vec<Entry>,
        /// False for `Name` alone, and true for `Name()`.
        has_brackets: bool,
    },
}

/// `key: value`.
#[derive(Debug)]
pub struct Entry {
    pub key: String,
    pub key_span: Span,
    pub value: Value,
}

impl Form {
    /// A record in brackets, without a name.
    pub fn record(entries: Vec<Entry>) -> Self {
        Self::Record {
            name: None,
            entries,
            has_brackets: true,
        }
    }
}

impl Value {
    /// The entries of a record. Other values have none.
    pub fn entries(&self) -> &[Entry] {
        match &self.form {
            Form::Record { entries, .. } => entries,
            _ => &[],
        }
    }

    /// Whether this is `None`, which stands for a key that is left out.
    pub fn is_none(&self) -> bool {
        matches!(&self.form, Form::Record { name: Some(name), entries, .. }
            if name == "None" && entries.is_empty())
    }

    /// RON text that parses to this value, when it stands inside `depth` brackets.
    ///
    /// A whole case has a line for each key, and for each boundary, region and probe. Sweeps compare
    /// this text with that in earlier results, so its layout must not change. That is why `ron`
    /// writes only the literals.
    pub fn written(&self, depth: usize) -> String {
        let list = |values: &[Value]| {
            let values: Vec<_> = values.iter().map(|v| v.written(depth + 1)).collect();
            values.join(", ")
        };
        match &self.form {
            Form::Number(number) => literal::write_number(*number),
            Form::Text(text) => literal::quote(text),
            Form::List(values) => format!("[{}]", list(values)),
            Form::Tuple { name, values } => {
                format!("{}({})", literal::write_name(name), list(values))
            }
            Form::Record { name, entries, .. } => {
                let entries: Vec<_> = entries.iter().map(|e| e.written(depth + 1)).collect();
                match name.as_deref().map(literal::write_name) {
                    _ if depth == 0 => format!("(\n    {},\n)", entries.join(",\n    ")),
                    Some(name) if entries.is_empty() => name,
                    name => format!("{}({})", name.unwrap_or_default(), entries.join(", ")),
                }
            }
        }
    }
}

impl Entry {
    fn written(&self, depth: usize) -> String {
        let Self { key, value, .. } = self;
        let is_map = MAP_KEYS.contains(&key.as_str());
        let needs_brackets = is_map || OPTIONAL_STRUCT_KEYS.contains(&key.as_str());
        let text = match &value.form {
            Form::Record { entries, .. } if is_map && !entries.is_empty() => {
                let line = |entry: &Entry| {
                    let (name, value) = (literal::quote(&entry.key), entry.value.written(2));
                    format!("        {name}: {value},\n")
                };
                format!("{{\n{}    }}", entries.iter().map(line).collect::<String>())
            }
            Form::Record { entries, .. }
                if needs_brackets && entries.is_empty() && !value.is_none() =>
            {
                "()".into()
            }
            _ => value.written(depth),
        };
        format!("{}: {text}", literal::write_name(key))
    }
}
