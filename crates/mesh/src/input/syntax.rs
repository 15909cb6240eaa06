//! RON text as a tree in which every value keeps its place.
//!
//! The `ron` crate forgets places once a value is read, and stops at the first bad one. With this
//! tree, `--set` can replace any value and each later check can point at its cause.

use super::error::{Mistake, Span};
use super::quotes::{self, Quoted};

/// The deepest nesting of brackets. A case needs four levels.
pub const DEPTH_LIMIT: usize = 32;

/// A value and its place.
#[derive(Debug)]
pub struct Value {
    pub span: Span,
    pub form: Form,
}

#[derive(Debug)]
pub enum Form {
    Number(f64),
    Text(String),
    /// `[a, b]` or `(a, b)`.
    List(Vec<Value>),
    /// `Name`, `Name(key: value)`, `(key: value)` or `{"key": value}`.
    Record {
        name: Option<String>,
        entries: Vec<Entry>,
    },
}

/// `key: value`.
#[derive(Debug)]
pub struct Entry {
    pub key: String,
    pub key_span: Span,
    pub value: Value,
}

impl Value {
    /// Those of a record. Other values have none.
    pub fn entries(&self) -> &[Entry] {
        match &self.form {
            Form::Record { entries, .. } => entries,
            _ => &[],
        }
    }

    /// Whether this is `None`, which stands for a key that is left out.
    pub fn is_none(&self) -> bool {
        matches!(&self.form, Form::Record { name: Some(name), entries }
            if name == "None" && entries.is_empty())
    }

    /// Text that parses to this value, inside `depth` brackets. The case has a line for each key,
    /// and for each name of a boundary, a region or a probe.
    pub fn written(&self, depth: usize) -> String {
        let write = |value: &Value, is_map: bool| match &value.form {
            Form::Record { entries, .. } if is_map && !entries.is_empty() => {
                let line = |e: &Entry| {
                    format!(
                        "        {}: {},\n",
                        quotes::quote(&e.key),
                        e.value.written(2)
                    )
                };
                format!("{{\n{}    }}", entries.iter().map(line).collect::<String>())
            }
            _ => value.written(depth + 1),
        };
        match &self.form {
            Form::Number(number) => format!("{number:?}").trim_end_matches(".0").into(),
            Form::Text(text) => quotes::quote(text),
            Form::List(values) => {
                let values: Vec<_> = values.iter().map(|value| write(value, false)).collect();
                format!("[{}]", values.join(", "))
            }
            Form::Record { name, entries } => {
                let entry = |Entry { key, value, .. }: &Entry| {
                    let is_map = ["boundaries", "initial", "probes"].contains(&key.as_str());
                    format!("{key}: {}", write(value, is_map))
                };
                let entries: Vec<_> = entries.iter().map(entry).collect();
                match name.as_deref().unwrap_or_default() {
                    _ if depth == 0 => format!("(\n    {},\n)", entries.join(",\n    ")),
                    name if !name.is_empty() && entries.is_empty() => name.into(),
                    name => format!("{name}({})", entries.join(", ")),
                }
            }
        }
    }
}

/// The one value that fills `text` from the byte `start` on.
pub fn parse(text: &str, source: usize, start: usize) -> Result<Value, Mistake> {
    let mut parser = Parser {
        text,
        source,
        at: start,
        depth: 0,
    };
    while parser.eat("#!")? {
        parser.take_while(|character| character != ']');
        parser.expect("]", "write extensions as `#![enable(implicit_some)]`")?;
    }
    if source == 0 && parser.rest().is_empty() {
        let remedy = "write `(mesh: ..., gas: ..., flow: ..., boundaries: ...)`";
        return Err(Mistake::new(
            parser.span_from(parser.at),
            "the case is empty",
            remedy,
        ));
    }
    let value = parser.value()?;
    parser.skip_blanks()?;
    if parser.rest().is_empty() {
        Ok(value)
    } else {
        Err(parser.unexpected(
            "nothing more",
            "remove this, or a bracket that closes too early",
        ))
    }
}

struct Parser<'a> {
    text: &'a str,
    source: usize,
    at: usize,
    depth: usize,
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || "_.+-".contains(character)
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn span_from(&self, start: usize) -> Span {
        Span {
            source: self.source,
            start,
            end: self.at,
        }
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest
            .find(|character| !keep(character))
            .unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn skip_blanks(&mut self) -> Result<(), Mistake> {
        loop {
            // Besides spaces: byte-order marks, zero-width spaces, and the end-of-file mark of DOS.
            self.take_while(|c| c.is_whitespace() || "\u{feff}\u{200b}\u{1a}".contains(c));
            if self.rest().starts_with("//") {
                self.take_while(|character| character != '\n');
            } else if self.rest().starts_with("/*") {
                self.skip_block_comment()?;
            } else {
                return Ok(());
            }
        }
    }

    fn skip_block_comment(&mut self) -> Result<(), Mistake> {
        let opening = self.span_from(self.at);
        let mut open = 0;
        loop {
            match self.text.as_bytes()[self.at..] {
                [b'/', b'*', ..] => (open, self.at) = (open + 1, self.at + 2),
                [b'*', b'/', ..] => (open, self.at) = (open - 1, self.at + 2),
                [_, ..] => self.at += 1,
                [] => return Err(Mistake::new(opening, "this comment never ends", "add `*/`")),
            }
            if open == 0 {
                return Ok(());
            }
        }
    }

    /// Steps over `symbol` if it comes next.
    fn eat(&mut self, symbol: &str) -> Result<bool, Mistake> {
        self.skip_blanks()?;
        let found = self.rest().starts_with(symbol);
        self.at += if found { symbol.len() } else { 0 };
        Ok(found)
    }

    fn expect(&mut self, symbol: &str, remedy: &str) -> Result<(), Mistake> {
        if self.eat(symbol)? {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{symbol}`"), remedy))
        }
    }

    fn unexpected(&self, expected: &str, remedy: &str) -> Mistake {
        let Some(found) = self.rest().chars().next() else {
            let end = self.text.trim_end().len();
            let span = Span {
                source: self.source,
                start: end,
                end,
            };
            return Mistake::new(
                span,
                format!("expected {expected}, but the text ends"),
                remedy,
            );
        };
        let remedy = match found {
            '#' | '%' => "start a comment with `//`",
            '\'' | '‘' | '’' | '“' | '”' | '„' => {
                "use straight double quotes, as in \"wall\""
            }
            '−' | '–' => "use the keyboard's minus sign, `-`",
            ',' if self.depth == 0 => "write a decimal point, as in `0.01`, and a list in `[...]`",
            '\0'..' ' => "remove the control characters, and save the case as plain text",
            ':' if self.depth == 0 && self.source > 0 => {
                "give each value in full, with no ranges, as in `--vary flow.mach=2,3,4`"
            }
            ':' if self.depth == 0 => "put the whole case in parentheses: `(mesh: ..., gas: ...)`",
            '*' | '/' | '^' | '×' => "give one number, as in `1.5e-3`, and a path in \"quotes\"",
            ';' => "separate entries with commas",
            _ => remedy,
        };
        let cause = format!("expected {expected}, found `{}`", found.escape_debug());
        Mistake::new(self.span_from(self.at), cause, remedy)
    }

    fn value(&mut self) -> Result<Value, Mistake> {
        self.skip_blanks()?;
        let start = self.at;
        self.depth += 1;
        if self.depth > DEPTH_LIMIT {
            let cause = format!("brackets are nested more than {DEPTH_LIMIT} deep");
            return Err(Mistake::new(
                self.span_from(start),
                cause,
                "remove the extra ones",
            ));
        }
        let form = if let Some(text) = self.quoted()? {
            Form::Text(text)
        } else if self.eat("[")? {
            Form::List(self.separated("]", Self::value)?)
        } else if self.eat("{")? {
            Form::Record {
                name: None,
                entries: self.separated("}", Self::entry)?,
            }
        } else if self.eat("(")? {
            self.parenthesized()?
        } else {
            self.word()?
        };
        self.depth -= 1;
        let mut span = self.span_from(start);
        if let Form::Record { name, .. } = &form {
            // Mistakes in a record as a whole point at its first word or bracket.
            let written = name
                .as_ref()
                .filter(|name| self.text[start..].starts_with(*name));
            span.end = start + written.map_or(1, String::len);
        }
        Ok(Value { span, form })
    }

    /// A number, or a name with what follows it in parentheses.
    fn word(&mut self) -> Result<Form, Mistake> {
        let start = self.at;
        let word = self.take_while(is_word);
        let span = self.span_from(start);
        if word.is_empty() {
            return Err(self.unexpected("a value", "give a number, a name or a \"quoted text\""));
        }
        if let Ok(number) = word.trim_end_matches("f64").replace('_', "").parse() {
            return Ok(Form::Number(number));
        }
        if !word.starts_with(char::is_alphabetic) || word.contains('.') {
            return Err(Mistake::new(
                span,
                format!("`{word}` is neither a number nor a name"),
                "write a number without a unit, as in `273` or `1.5e-3`, and a path in \"quotes\"",
            ));
        }
        let name = Some(word.to_string());
        if !self.eat("(")? {
            return Ok(Form::Record {
                name,
                entries: Vec::new(),
            });
        }
        match self.parenthesized()? {
            Form::Record { entries, .. } => Ok(Form::Record { name, entries }),
            Form::List(mut values) if values.len() == 1 => match values.remove(0).form {
                form if word == "Some" => Ok(form),
                Form::Record {
                    name: None,
                    entries,
                } => Ok(Form::Record { name, entries }),
                _ => Err(keys_needed(span, word)),
            },
            _ => Err(keys_needed(span, word)),
        }
    }

    /// What follows `(`: a record if it starts with a key, and otherwise a list.
    fn parenthesized(&mut self) -> Result<Form, Mistake> {
        self.skip_blanks()?;
        let start = self.at;
        let is_record = match self.quoted()? {
            Some(_) => self.eat(":")?,
            None => match self.take_while(is_word) {
                "" => !self.rest().starts_with(['(', '[', '{']),
                word => word.starts_with(char::is_lowercase) || self.eat(":")?,
            },
        };
        // `Some(true)` and `Some(false)` are the only lower-case words that are no keys.
        let is_flag = ["true", "false"].contains(&&self.text[start..self.at]);
        self.at = start;
        Ok(if is_record && !is_flag {
            Form::Record {
                name: None,
                entries: self.separated(")", Self::entry)?,
            }
        } else {
            Form::List(self.separated(")", Self::value)?)
        })
    }

    /// Items with commas between them, up to `closing`.
    fn separated<T>(
        &mut self,
        closing: &str,
        item: fn(&mut Self) -> Result<T, Mistake>,
    ) -> Result<Vec<T>, Mistake> {
        let opening = self.span_from(self.text[..self.at].rfind(['(', '[', '{']).unwrap_or(0));
        let mut items = Vec::new();
        while !self.eat(closing)? {
            if self.rest().is_empty() {
                let span = Span {
                    end: opening.start + 1,
                    ..opening
                };
                let remedy = format!("add the missing `{closing}`");
                return Err(Mistake::new(span, "this bracket is never closed", remedy));
            }
            items.push(item(self)?);
            if self.eat(",")? {
                self.refuse_decimal_comma()?;
            } else if !self.rest().is_empty() && !self.rest().starts_with(closing) {
                return Err(self.unexpected(
                    &format!("`,` or `{closing}`"),
                    "look for a missing comma or bracket before this; numbers take no unit",
                ));
            }
        }
        Ok(items)
    }

    /// After a comma between digits: `key: 0,5`, or `[0,05]`. A list such as `[0,5]` is two numbers.
    fn refuse_decimal_comma(&self) -> Result<(), Mistake> {
        let is_digit = |character: char| character.is_ascii_digit();
        let before = &self.text[..self.at - 1];
        let is_between_digits = before.ends_with(is_digit) && self.rest().starts_with(is_digit);
        let follows_key = before.trim_end_matches(is_word).trim_end().ends_with(':');
        let is_padded = self
            .rest()
            .strip_prefix('0')
            .is_some_and(|s| s.starts_with(is_digit));
        if is_between_digits && (follows_key || is_padded) {
            return Err(Mistake::new(
                self.span_from(self.at - 1),
                "this comma is inside a number",
                "write a decimal point, as in `0.01`, and nothing between thousands",
            ));
        }
        Ok(())
    }

    fn entry(&mut self) -> Result<Entry, Mistake> {
        let start = self.at;
        let key = match self.quoted()? {
            Some(key) => key,
            None => self.take_while(is_word).to_string(),
        };
        if self.at == start {
            return Err(self.unexpected("a key", "look for an extra comma or a wrong bracket"));
        }
        let key_span = self.span_from(start);
        let remedy = match self.text[start..self.at].parse::<f64>() {
            Ok(_) => {
                "a number needs its key. If it continues the one before, write a decimal point"
            }
            Err(_) => "write `key: value`, with \"quotes\" round a name that has spaces",
        };
        self.expect(":", remedy)?;
        Ok(Entry {
            key,
            key_span,
            value: self.value()?,
        })
    }

    /// The text in quotes, if one comes next.
    fn quoted(&mut self) -> Result<Option<String>, Mistake> {
        match quotes::scan(self.rest()) {
            Quoted::Absent => Ok(None),
            Quoted::Unclosed => Err(Mistake::new(
                self.span_from(self.at),
                "this text does not end on its line",
                "add the closing `\"`",
            )),
            Quoted::Text { text, length } => {
                self.at += length;
                Ok(Some(text))
            }
        }
    }
}

fn keys_needed(span: Span, name: &str) -> Mistake {
    let cause = format!("each value in `{name}(...)` needs its key");
    Mistake::new(
        span,
        cause,
        "write `key: value`, as in `Wall(temperature: 273)`",
    )
}
