//! Applies `--set KEY=VALUE` to a parsed case, before anything is checked.

use crate::gas::given::{AMOUNTS, MOTIONS};
use crate::input::error::{InputError, Span};
use crate::input::literal::{self, Backslashes, Literal, Quoted};
use crate::input::syntax::{self, DEPTH_LIMIT};
use crate::input::value::{Entry, Form, MAP_KEYS, Value};

/// Puts the value of `text`, which is source number `source`, at its dotted path in `root`.
pub fn apply(
    root: &mut Value,
    text: &str,
    source: usize,
    backslashes: Backslashes,
) -> Result<(), InputError> {
    let span = |start, end| Span { source, start, end };
    let malformed = || {
        let remedy = "write it as in `--set flow.knudsen=0.1`";
        InputError::new(
            span(0, text.len()),
            "expected KEY=VALUE, with dots in KEY",
            remedy,
        )
    };
    let (path, written) = text.split_once('=').ok_or_else(malformed)?;
    if path.matches('.').count() >= DEPTH_LIMIT {
        let cause = format!("this key is nested more than {DEPTH_LIMIT} deep");
        return Err(InputError::new(
            span(0, path.len()),
            cause,
            "remove the extra dots",
        ));
    }
    let value_start = path.len() + 1;
    let value = match syntax::parse(text, source, value_start, backslashes) {
        Ok(value) if matches!(value.form, Form::Text(_)) => value,
        // A shell strips the quotes from a path.
        _ if matches!(path.trim(), "mesh" | "r#mesh") && !written.trim_start().starts_with('"') => {
            Value {
                span: span(value_start, text.len()),
                form: Form::Text(written.trim().into()),
            }
        }
        parsed => parsed?,
    };

    let mut target = root;
    // In a map, the keys are the user's own names and stand for no quantities.
    let (mut start, mut is_map) = (0, false);
    while start <= path.len() {
        let rest = &path[start..];
        let Form::Record { entries, .. } = &mut target.form else {
            return Err(InputError::new(
                span(start, path.len()),
                format!(
                    "`{}` has no keys inside it",
                    path[..start].trim_end_matches('.')
                ),
                "set its whole value, as in `--set flow.velocity=[100,0]`",
            ));
        };
        let length = key_length(rest, entries);
        let key = key_name(&rest[..length], entries, backslashes);
        let key = key.as_str();
        if key.is_empty() {
            return Err(malformed());
        }
        if length == rest.len() && !value.is_none() && !is_map {
            entries.retain(|entry| !replaces(key, &entry.key));
        }
        is_map = start == 0 && MAP_KEYS.contains(&key);
        target = slot(entries, key, span(start, start + length));
        start += length + 1;
    }
    *target = value;
    Ok(())
}

/// The key that one part of a dotted path stands for. It may be a string literal or a raw identifier,
/// unless `entries` has a key that is spelt exactly so.
fn key_name(written: &str, entries: &[Entry], backslashes: Backslashes) -> String {
    let written = written.trim();
    let unquoted = written.trim_matches('"');
    if entries.iter().any(|entry| entry.key == unquoted) {
        return unquoted.into();
    }
    match literal::scan(written, backslashes) {
        Quoted::Found(Literal::Text(key), length) if length == written.len() => key,
        _ => written.strip_prefix("r#").unwrap_or(unquoted).into(),
    }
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

/// Whether setting `key` removes `other`, because the two specify the same quantity in different
/// ways.
fn replaces(key: &str, other: &str) -> bool {
    let are_alternatives =
        |keys: &[&str]| key != other && keys.contains(&key) && keys.contains(&other);
    are_alternatives(&AMOUNTS)
        || are_alternatives(&MOTIONS)
        || (key, other) == ("velocity", "angle_of_attack")
}

/// The value of `key` in `entries`. If the key was left out, it is added with an empty record.
fn slot<'a>(entries: &'a mut Vec<Entry>, key: &str, key_span: Span) -> &'a mut Value {
    entries.retain(|entry| entry.key != key || !entry.value.is_none());
    let index = entries
        .iter()
        .position(|entry| entry.key == key)
        .unwrap_or(entries.len());
    if index == entries.len() {
        let form = Form::record(Vec::new());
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
