//! Typed views of the parsed tree.
//!
//! Here and in the readers built on it, `None` means that an error has been reported. A reader
//! visits all its keys before it gives up, so that one run finds every error.

use super::commas;
use super::error::{Diagnostics, InputError, Span};
use super::value::{Entry, Form, Value};
use crate::base::{Vec3, short};
use std::collections::HashSet;
use std::ops::RangeInclusive;

/// A value under its key.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub key: &'a str,
    key_span: Span,
    /// The location that [`Item::refuse`] points at.
    span: Span,
    value: &'a Value,
    pub report: &'a Diagnostics,
}

/// The entries of a record, with unknown and repeated keys reported.
pub struct Fields<'a> {
    pub record: Item<'a>,
    items: Vec<Item<'a>>,
    /// The keys that unknown ones seem to be misspellings of.
    misspelt: Vec<&'static str>,
}

impl<'a> Item<'a> {
    pub fn root(value: &'a Value, report: &'a Diagnostics) -> Self {
        Self {
            key: "the case",
            key_span: value.span,
            span: value.span,
            value,
            report,
        }
    }

    /// Reports an error in the value.
    pub fn refuse<T>(self, cause: impl Into<String>, remedy: impl Into<String>) -> Option<T> {
        self.report.add(InputError::new(self.span, cause, remedy));
        None
    }

    /// Reports an error in the key.
    pub fn refuse_key<T>(self, cause: impl Into<String>, remedy: impl Into<String>) -> Option<T> {
        self.at_key().refuse(cause, remedy)
    }

    /// The same item, with every error shown at its key.
    pub fn at_key(self) -> Self {
        Self {
            span: self.key_span,
            ..self
        }
    }

    /// Whether the value came from a `--set`.
    pub fn is_override(self) -> bool {
        self.value.span.source > 0
    }

    fn mistyped<T>(self, expected: &str, remedy: impl Into<String>) -> Option<T> {
        let found = match &self.value.form {
            Form::Number(number) => format!("the number {}", short(*number)),
            Form::Text(text) => format!("the text \"{text}\""),
            Form::List(_) => "a list".into(),
            Form::Tuple { name, .. } => format!("`{name}(...)`"),
            Form::Record {
                name: Some(name), ..
            } => format!("`{name}`"),
            Form::Record { name: None, .. } => "keys without a name before them".into(),
        };
        self.refuse(
            format!("`{}` needs {expected}, but has {found}", self.key),
            remedy,
        )
    }

    /// Reports a record that is written as `Name(a, b)`, without its keys.
    fn lacks_keys<T>(self, name: &str) -> Option<T> {
        self.refuse(
            format!("each value in `{name}(...)` needs its key"),
            "write `key: value`, as in `Wall(temperature: 273)`",
        )
    }

    /// The values of a list or a tuple. A tuple may have a name such as `Vec3` or `Point`. Any other
    /// name, such as `Polar`, suggests another meaning than components.
    fn values(self) -> Option<&'a [Value]> {
        match &self.value.form {
            Form::List(values) => Some(values),
            Form::Tuple { name, values }
                if name.starts_with("Vec") || name.starts_with("Point") =>
            {
                Some(values)
            }
            _ => None,
        }
    }

    pub fn number(self) -> Option<f64> {
        let has_unit = |text: &str| {
            text.trim().parse::<f64>().is_err()
                && text.starts_with(|first: char| first.is_ascii_digit() || first == '-')
        };
        match &self.value.form {
            Form::Number(number) if number.is_finite() => Some(*number),
            Form::Text(text) if has_unit(text) => self.mistyped(
                "a finite number",
                "augks reads no units or formulas. Give one number in SI units (K, Pa, m, s, kg), unquoted",
            ),
            Form::Record { name: Some(name), .. } | Form::Tuple { name, .. } => {
                let advice = self.report.advice(name, &[self.key]);
                self.mistyped("a finite number", advice.map_or("write it as in `273` or `1.5e-3`".into(), |advice| advice.remedy))
            }
            _ => self.mistyped(
                "a finite number",
                "write it as in `273` or `1.5e-3`, unquoted",
            ),
        }
    }

    pub fn positive(self) -> Option<f64> {
        let number = self.number()?;
        if number > 0.0 {
            return Some(number);
        }
        let remedy = match self.key {
            "temperature" | "rotational_temperature" => {
                "give an absolute temperature: 0 °C is 273.15"
            }
            "pressure" => "give an absolute pressure, not a gauge pressure",
            _ => "give a value above 0",
        };
        self.refuse(
            format!("`{}` must be positive, but is {}", self.key, short(number)),
            remedy,
        )
    }

    pub fn within(self, range: RangeInclusive<f64>) -> Option<f64> {
        let number = self.number()?;
        if range.contains(&number) {
            return Some(number);
        }
        let (low, high) = (short(*range.start()), short(*range.end()));
        let remedy = match range.end().is_finite() {
            true => format!("give a value from {low} to {high}"),
            false => format!("give {low} or more"),
        };
        self.refuse(
            format!("`{}` is out of range at {}", self.key, short(number)),
            remedy,
        )
    }

    /// A whole number, which may be written as `1e4`.
    pub fn count(self, range: RangeInclusive<usize>) -> Option<usize> {
        let number = self.within(*range.start() as f64..=*range.end() as f64)?;
        if number.fract() != 0.0 {
            let remedy = format!("round it, to {}", number.round());
            return self.refuse(format!("`{}` must be a whole number", self.key), remedy);
        }
        Some(number as usize)
    }

    pub fn text(self) -> Option<&'a str> {
        match &self.value.form {
            Form::Text(text) => Some(text),
            _ => self.mistyped("a text", "put it in \"double quotes\""),
        }
    }

    /// A list, with `read` applied to each of its values.
    pub fn list<T>(self, read: impl Fn(Item<'a>) -> Option<T>) -> Option<Vec<T>> {
        match self.values() {
            Some(values) => all(values.iter().map(|value| {
                read(Item {
                    value,
                    span: value.span,
                    ..self
                })
            })),
            None => self.mistyped("a list", "give one number for each axis, as in `[40, 20]`"),
        }
    }

    /// A vector of one to three numbers, whose components beyond `dimension` must be zero.
    pub fn vector(self, dimension: usize) -> Option<Vec3> {
        self.components(dimension, dimension)
    }

    /// A [`Item::vector`] that may also point along y on a 1-D mesh.
    pub fn velocity(self, dimension: usize) -> Option<Vec3> {
        self.components(dimension.max(2), dimension)
    }

    /// A vector along the first `axes`, on a mesh of this `dimension`.
    fn components(self, axes: usize, dimension: usize) -> Option<Vec3> {
        let numbers = self.list(Item::number)?;
        if !(1..=3).contains(&numbers.len()) {
            let cause = format!(
                "`{}` has {} numbers, not one to three",
                self.key,
                numbers.len()
            );
            return self.refuse(cause, "write it as in `[1.5, 0]`, with points for decimals");
        }
        let doubt = commas::inside_a_number(self.values()?, self.key == "velocity");
        if let Some(axis) = (axes..numbers.len()).find(|&axis| numbers[axis] != 0.0) {
            let (key, axis) = (self.key, AXES[axis]);
            let cause = format!("`{key}` has a {axis} component, but the mesh is {dimension}-D");
            let remedy = match (doubt, self.key) {
                (Some(meant), _) => {
                    format!("if you mean {meant}, write that: decimals take a point")
                }
                (None, "velocity") if dimension == 2 => {
                    "augks has no swirl, and no flow out of the plane of a 2-D \
                    mesh. Leave that component out, or use a 3-D mesh"
                        .into()
                }
                (None, _) => {
                    "leave that component out, or use a mesh that has that direction".into()
                }
            };
            return self.refuse(cause, remedy);
        }
        if let Some(meant) = doubt {
            self.report.warn(format!(
                "`{}` is read as {} numbers. If you mean {meant}, write that: a number has no decimal comma, and \
                 nothing between its thousands.",
                self.key,
                ["two", "three"][numbers.len() - 2]
            ));
        }
        Some(Vec3::from_fn(|axis, _| {
            numbers.get(axis).copied().unwrap_or(0.0)
        }))
    }

    /// The name before the parentheses, which must be one of `choices`.
    pub fn variant(self, choices: &[&'static str]) -> Option<&'static str> {
        let remedy = |word| self.report.explain(word, "the choices", choices).1;
        match &self.value.form {
            Form::Record {
                name: Some(name), ..
            } => {
                let known = choices.iter().copied().find(|known| known == name);
                let cause = || format!("`{name}` is not a choice for `{}`", self.key);
                known.or_else(|| self.refuse(cause(), remedy(name)))
            }
            Form::Tuple { name, .. } => self.lacks_keys(name),
            Form::Text(text) => self.mistyped("a name without quotes", remedy(text)),
            _ => self.mistyped("a name", remedy("")),
        }
    }

    /// Like [`Item::variant`], but keys with no name before them mean the first choice.
    pub fn variant_or_first(self, choices: &[&'static str]) -> Option<&'static str> {
        match self.value.form {
            Form::Record { name: None, .. } => Some(choices[0]),
            _ => self.variant(choices),
        }
    }

    /// Whether this is a record with no name before it, and one of `keys` in it.
    pub fn is_nameless_with(self, keys: &[&str]) -> bool {
        matches!(&self.value.form, Form::Record { name: None, entries, .. }
            if entries.iter().any(|entry| keys.contains(&entry.key.as_str())))
    }

    /// The value under `key` in this record. Nothing is checked or reported.
    pub fn get(self, key: &str) -> Option<Self> {
        let entry = self.value.entries().iter().find(|entry| entry.key == key)?;
        Some(Item {
            key: &entry.key,
            key_span: entry.key_span,
            span: entry.value.span,
            value: &entry.value,
            report: self.report,
        })
    }

    /// Whether this is the variant `wanted`.
    pub fn is_named(self, wanted: &str) -> bool {
        matches!(&self.value.form, Form::Record { name: Some(name), .. } if name == wanted)
    }

    /// A variant that takes no keys.
    pub fn word(self, choices: &[&'static str]) -> Option<&'static str> {
        let word = self.variant(choices)?;
        self.variant_fields(&[]).map(|_| word)
    }

    /// The entries of `{"name": value}`.
    pub fn entries(self) -> Option<Vec<Item<'a>>> {
        let is_record = |entry: &Entry| matches!(entry.value.form, Form::Record { .. });
        match &self.value.form {
            // A named record of numbers is one boundary or probe that lacks its map.
            Form::Record {
                name,
                entries,
                has_brackets: true,
            } if name.is_none() || entries.iter().all(is_record) => Some(self.distinct(entries)),
            _ => self.mistyped("names and values", "write it as `{\"name\": value, ...}`"),
        }
    }

    /// The names of `{"name": value}` in turn, each followed by any text under `key` in its value.
    /// No errors are reported.
    pub fn names_with(self, key: &str) -> Vec<&'a str> {
        let mut names = Vec::new();
        for entry in self.value.entries() {
            if !entry.value.is_none() {
                names.push(entry.key.as_str());
            }
            for inner in entry.value.entries() {
                if let (true, Form::Text(text)) = (inner.key == key, &inner.value.form) {
                    names.push(text);
                }
            }
        }
        names
    }

    /// The entries of `(key: value)`, where RON allows a name before the parentheses.
    pub fn fields(self, keys: &[&'static str]) -> Option<Fields<'a>> {
        match &self.value.form {
            Form::Record {
                has_brackets: true, ..
            } => self.variant_fields(keys),
            Form::Tuple { name, .. } => self.lacks_keys(name),
            _ => self.mistyped("keys in parentheses", format!("write `({}: ...)`", keys[0])),
        }
    }

    /// The entries of a value whose [`Item::variant`] is known.
    pub fn variant_fields(self, keys: &[&'static str]) -> Option<Fields<'a>> {
        let Form::Record { name, entries, .. } = &self.value.form else {
            return self.mistyped("a name", "write it as `Name(key: value)`");
        };
        let (items, unknown): (Vec<_>, Vec<_>) = self
            .distinct(entries)
            .into_iter()
            .partition(|item| keys.contains(&item.key));
        let mut misspelt = Vec::new();
        for item in &unknown {
            let (likely, choices) = self.report.explain(item.key, "the keys here", keys);
            misspelt.extend(likely);
            let remedy = match (keys, name) {
                ([], Some(name)) => format!("`{name}` takes no keys"),
                _ => choices,
            };
            item.refuse_key::<()>(format!("unknown key `{}`", item.key), remedy);
        }
        Some(Fields {
            record: self,
            items,
            misspelt,
        })
    }

    /// The entries that are not `None`, with any repeat reported.
    fn distinct(self, entries: &'a [Entry]) -> Vec<Item<'a>> {
        let mut seen = HashSet::new();
        let item = |entry: &'a Entry| {
            let Entry { key, value, .. } = entry;
            let item = Item {
                key,
                key_span: entry.key_span,
                span: value.span,
                value,
                report: self.report,
            };
            if !seen.insert(key) {
                return item.refuse_key(format!("`{key}` is given twice"), "remove one of the two");
            }
            (!value.is_none()).then_some(item)
        };
        entries.iter().filter_map(item).collect()
    }
}

impl<'a> Fields<'a> {
    /// The item under `key`, if it is given. Its absence is not an error.
    pub fn get(&self, key: &str) -> Option<Item<'a>> {
        self.items.iter().copied().find(|item| item.key == key)
    }

    /// The item under `key`. If it is missing, an error shows `example` as the value to add.
    pub fn require(&self, key: &str, example: &str) -> Option<Item<'a>> {
        self.get(key).or_else(|| {
            if self.misspelt.contains(&key) {
                return None;
            }
            let remedy = format!("add it, as in `{key}: {example}`");
            self.record
                .refuse(format!("the key `{key}` is missing"), remedy)
        })
    }

    /// What `read` makes of the item under `key`, or `default` if there is none.
    pub fn or<T>(
        &self,
        key: &str,
        default: T,
        read: impl FnOnce(Item<'a>) -> Option<T>,
    ) -> Option<T> {
        self.get(key).map_or(Some(default), read)
    }

    /// Whether a misspelt key has been reported, which explains a missing one.
    pub fn has_misspelling(&self) -> bool {
        !self.misspelt.is_empty()
    }
}

/// The names of the axes.
pub const AXES: [&str; 3] = ["x", "y", "z"];

/// All the results, if none failed. Unlike `collect`, it continues after a failure, so that later
/// errors are reported too.
pub fn all<T>(results: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    let results: Vec<_> = results.collect();
    results.into_iter().collect()
}
