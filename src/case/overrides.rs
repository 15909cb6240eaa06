//! Applies `--set KEY=VALUE` to a parsed case, before anything is checked.

use super::state::{AMOUNTS, MOTIONS};
use crate::input::error::{Mistake, Span};
use crate::input::syntax::{self, DEPTH_LIMIT, Entry, Form, Value};

/// Puts the value of `text`, which is source number `source`, at its dotted path in `root`.
pub fn apply(root: &mut Value, text: &str, source: usize) -> Result<(), Mistake> {
    let span = |start, end| Span { source, start, end };
    let malformed = || {
        let remedy = "write it as in `--set flow.knudsen=0.1`";
        Mistake::new(
            span(0, text.len()),
            "expected KEY=VALUE, with dots in KEY",
            remedy,
        )
    };
    let (path, written) = text.split_once('=').ok_or_else(malformed)?;
    if path.matches('.').count() >= DEPTH_LIMIT {
        let cause = format!("this key is nested more than {DEPTH_LIMIT} deep");
        return Err(Mistake::new(
            span(0, path.len()),
            cause,
            "remove the extra dots",
        ));
    }
    let value_start = path.len() + 1;
    // A shell strips the quotes from a path.
    let value = if path.trim() == "mesh" && !written.trim_start().starts_with('"') {
        Value {
            span: span(value_start, text.len()),
            form: Form::Text(written.trim().into()),
        }
    } else {
        syntax::parse(text, source, value_start)?
    };

    let mut target = root;
    let mut start = 0;
    while start <= path.len() {
        let rest = &path[start..];
        let Form::Record { entries, .. } = &mut target.form else {
            return Err(Mistake::new(
                span(start, path.len()),
                format!(
                    "`{}` has no keys inside it",
                    path[..start].trim_end_matches('.')
                ),
                "set its whole value, as in `--set flow.velocity=[100,0]`",
            ));
        };
        let length = key_length(rest, entries);
        let key = rest[..length].trim().trim_matches('"');
        if key.is_empty() {
            return Err(malformed());
        }
        if length == rest.len() && !value.is_none() {
            entries.retain(|entry| !replaces(key, &entry.key));
        }
        target = slot(entries, key, span(start, start + length));
        start += length + 1;
    }
    *target = value;
    Ok(())
}

/// The length of the first key in `path`. A key that is in `entries` may contain dots.
fn key_length(path: &str, entries: &[Entry]) -> usize {
    let ends = || {
        path.match_indices('.')
            .map(|(end, _)| end)
            .chain([path.len()])
    };
    let is_key = |&end: &usize| {
        entries
            .iter()
            .any(|e| e.key == path[..end].trim_matches('"'))
    };
    ends().find(is_key).or(ends().next()).unwrap_or(path.len())
}

/// Whether setting `key` takes the place of `other`, which says the same thing in another way.
fn replaces(key: &str, other: &str) -> bool {
    let are_rivals = |keys: &[&str]| key != other && keys.contains(&key) && keys.contains(&other);
    are_rivals(&AMOUNTS) || are_rivals(&MOTIONS) || (key, other) == ("velocity", "angle_of_attack")
}

/// The value of `key`, which starts as an empty record if it was left out.
fn slot<'a>(entries: &'a mut Vec<Entry>, key: &str, key_span: Span) -> &'a mut Value {
    entries.retain(|entry| entry.key != key || !entry.value.is_none());
    let index = entries
        .iter()
        .position(|entry| entry.key == key)
        .unwrap_or(entries.len());
    if index == entries.len() {
        let form = Form::Record {
            name: None,
            entries: Vec::new(),
        };
        entries.push(Entry {
            key: key.into(),
            key_span,
            value: Value {
                span: key_span,
                form,
            },
        });
    }
    &mut entries[index].value
}
