//! RON's numbers, strings and names. The `ron` crate decodes and encodes them.
//!
//! A case may also hold two things that RON does not allow: a number in any spelling that Rust
//! parses, and a Windows path whose backslashes are not escaped.

use serde::Deserializer as _;
use serde::de::{Error, Visitor};
use std::fmt;
use unicode_ident::{is_xid_continue, is_xid_start};

/// How to read a string that is both valid RON and a plausible Windows path, as `"meshes\new.msh"` is.
/// Those are the strings with an escape `\n`, `\r`, `\t`, `\0` or `\x41`, and with no invalid escape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backslashes {
    /// The backslashes are part of the text.
    Verbatim,
    /// The backslashes start escapes, as RON has it.
    Escapes,
}

/// The value of a literal.
#[derive(Debug)]
pub enum Literal {
    Number(f64),
    Text(String),
}

/// What a stretch of RON starts with.
pub enum Quoted {
    /// Something other than a quoted literal.
    Absent,
    /// A string whose closing quote is missing.
    Unclosed,
    /// A quoted literal, and its length in bytes with its quotes.
    Found(Literal, usize),
}

/// The value of a `word` that is a number, such as `1.5e-3`, `1_000`, `0x40` or `2f32`.
pub fn number(word: &str) -> Option<f64> {
    match decode(word) {
        // RON's integers have no negative zero.
        Some((Literal::Number(0.0), "")) if word.starts_with('-') => Some(-0.0),
        Some((Literal::Number(number), "")) => Some(number),
        _ => word.trim_end_matches("f64").replace('_', "").parse().ok(),
    }
}

/// Reads a string, a raw string, a character or their byte forms from the start of `rest`.
pub fn scan(rest: &str, backslashes: Backslashes) -> Quoted {
    let unprefixed = rest.strip_prefix('b').unwrap_or(rest);
    let raw = unprefixed.strip_prefix('r');
    let hashes = raw.map_or(0, |raw| raw.len() - raw.trim_start_matches('#').len());
    let body = raw
        .map_or(unprefixed, |raw| &raw[hashes..])
        .strip_prefix('"');
    let found =
        |(literal, after): (Literal, &str)| Quoted::Found(literal, rest.len() - after.len());
    let Some(body) = body else {
        let character = unprefixed.starts_with('\'').then(|| decode(rest));
        return character.flatten().map_or(Quoted::Absent, found);
    };
    let closing = format!("\"{}", "#".repeat(hashes));
    let is_escaped = |at: usize| (at - body[..at].trim_end_matches('\\').len()) % 2 == 1;
    let mut ends = body.match_indices(&closing).map(|(at, _)| at);
    let Some(end) = ends.find(|&at| raw.is_some() || !is_escaped(at)) else {
        return Quoted::Unclosed;
    };
    let (written, after) = (&body[..end], &body[end + closing.len()..]);
    let literal = &rest[..rest.len() - after.len()];
    let decoded = |literal: &str| decode(literal).map(|(value, _)| value);
    if written.contains('\n') {
        // A string may span lines. If no delimiter follows it, though, its closing quote is missing,
        // and the quote that was found opens the next string.
        let next = after.trim_start_matches(is_blank);
        let delimiters = [",", ":", ")", "]", "}", "//", "/*"];
        let is_delimited = next.is_empty() || delimiters.iter().any(|d| next.starts_with(d));
        let value = decoded(literal).filter(|_| is_delimited);
        return value.map_or(Quoted::Unclosed, |value| found((value, after)));
    }
    let value = match backslashes {
        _ if raw.is_some() => decoded(literal),
        Backslashes::Verbatim if may_be_a_path(written) => None,
        _ => decoded(literal).or_else(|| decoded(&without_padding(literal))),
    };
    found((
        value.unwrap_or_else(|| Literal::Text(written.into())),
        after,
    ))
}

/// Whether a string has a backslash that starts none of `\\`, `\"`, `\'` and `\u{...}`.
fn may_be_a_path(written: &str) -> bool {
    let mut escapes = written
        .split(r"\\")
        .flat_map(|part| part.split('\\').skip(1));
    escapes.any(|escape| !escape.starts_with(['"', '\'']) && !escape.starts_with("u{"))
}

/// Removes the leading zeros from each escape such as `\u{000000e9}`, where RON allows six digits.
fn without_padding(literal: &str) -> String {
    let unpadded = |part: &str| {
        let mut pieces = part.split(r"\u{");
        let first = pieces.next().into_iter();
        let rest = pieces.map(|piece| piece.trim_start_matches(['+', '0']));
        first.chain(rest).collect::<Vec<_>>().join(r"\u{")
    };
    let parts: Vec<String> = literal.split(r"\\").map(unpadded).collect();
    parts.join(r"\\")
}

/// Whether a character is white space. Besides RON's and Unicode's, that includes byte-order marks,
/// zero-width spaces and the end-of-file mark of DOS.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || "\u{feff}\u{200b}\u{200e}\u{200f}\u{1a}".contains(character)
}

/// Whether a character can be part of a number or a name.
pub fn is_word(character: char) -> bool {
    character.is_alphanumeric() || is_xid_continue(character) || ".+-".contains(character)
}

/// Whether `word` is a name that RON allows without `r#` before it.
pub fn is_identifier(word: &str) -> bool {
    word.starts_with(|first| first == '_' || is_xid_start(first))
        && word.chars().all(is_xid_continue)
}

/// `text` without the attributes at its start, such as `#![enable(implicit_some)]`, if they are valid.
pub fn after_attributes(text: &str) -> Option<&str> {
    Some(ron::Deserializer::from_str(text).ok()?.remainder())
}

/// A number in its shortest exact spelling. A whole number has no decimal point.
pub fn write_number(number: f64) -> String {
    let text = ron::to_string(&number).expect("RON can write every number");
    text.trim_end_matches(".0").into()
}

/// A key or the name of a struct, with `r#` before it if RON needs that.
pub fn write_name(name: &str) -> String {
    let prefix = if is_identifier(name) { "" } else { "r#" };
    format!("{prefix}{name}")
}

/// The string literal that both RON and [`scan`] read as `text`.
///
/// `ron` escapes the printable ASCII. Apostrophes and accents, which it would escape too, are left
/// readable, and a control character becomes `\u{9}`, since `\t` could be part of a Windows path.
pub fn quote(text: &str) -> String {
    let is_kept = |character| !matches!(character, ' '..='~') || character == '\'';
    let mut quoted = String::from('"');
    for piece in text.split_inclusive(is_kept) {
        let (ascii, last) = piece.split_at(piece.trim_end_matches(is_kept).len());
        let literal = ron::to_string(ascii).expect("RON can write every string");
        quoted += &literal[1..literal.len() - 1];
        match last.chars().next() {
            Some(control) if control.is_control() => quoted.extend(control.escape_unicode()),
            _ => quoted += last,
        }
    }
    quoted + "\""
}

/// The literal at the start of `text` as `ron` reads it, and the text after it.
fn decode(text: &str) -> Option<(Literal, &str)> {
    let mut reader = ron::Deserializer::from_str(text).ok()?;
    let literal = reader.deserialize_any(LiteralVisitor).ok()?;
    Some((literal, reader.remainder()))
}

/// Serde passes narrower numbers and characters on to these methods.
struct LiteralVisitor;

impl Visitor<'_> for LiteralVisitor {
    type Value = Literal;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a number or a string")
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Literal, E> {
        Ok(Literal::Number(number))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Literal, E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Literal, E> {
        self.visit_f64(number as f64)
    }

    fn visit_i128<E: Error>(self, number: i128) -> Result<Literal, E> {
        self.visit_f64(number as f64)
    }

    fn visit_u128<E: Error>(self, number: u128) -> Result<Literal, E> {
        self.visit_f64(number as f64)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Literal, E> {
        Ok(Literal::Text(text.into()))
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Literal, E> {
        self.visit_str(&String::from_utf8_lossy(bytes))
    }
}
