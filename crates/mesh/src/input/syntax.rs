//! Parses RON text into a tree in which every value keeps its location.
//!
//! The `ron` crate forgets locations once a value is read, and stops at the first bad one. With
//! this tree, `--set` can replace any value and each later check can point at its cause. The
//! literals are decoded by `ron`.

use super::error::{InputError, Span};
use super::literal::{self, Backslashes, Literal, Quoted, is_blank, is_word};
use super::value::{Entry, Form, Value};

/// The deepest nesting of brackets. A case needs four levels.
pub const DEPTH_LIMIT: usize = 32;

/// Parses the single value that fills `text` from the byte `start` on. `source` is the number of
/// that text.
pub fn parse(
    text: &str,
    source: usize,
    start: usize,
    backslashes: Backslashes,
) -> Result<Value, InputError> {
    let mut parser = Parser {
        text,
        source,
        at: start,
        depth: 0,
        backslashes,
    };
    parser.skip_attributes()?;
    if source == 0 && parser.rest().is_empty() {
        let remedy = "write `(mesh: ..., gas: ..., flow: ..., boundaries: ...)`";
        return Err(InputError::new(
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
    backslashes: Backslashes,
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

    fn skip_blanks(&mut self) -> Result<(), InputError> {
        loop {
            self.take_while(is_blank);
            if self.rest().starts_with("//") {
                self.take_while(|character| character != '\n');
            } else if self.rest().starts_with("/*") {
                self.skip_block_comment()?;
            } else {
                return Ok(());
            }
        }
    }

    /// Steps over attributes such as `#![enable(implicit_some)]`. None of them changes how a case is
    /// read, so those that `ron` does not know are skipped too.
    fn skip_attributes(&mut self) -> Result<(), InputError> {
        self.skip_blanks()?;
        if let Some(rest) = literal::after_attributes(self.rest()) {
            self.at = self.text.len() - rest.len();
        }
        while self.eat("#!")? {
            self.take_while(|character| character != ']');
            self.expect("]", "write extensions as `#![enable(implicit_some)]`")?;
        }
        Ok(())
    }

    fn skip_block_comment(&mut self) -> Result<(), InputError> {
        let opening = self.span_from(self.at);
        let mut open = 0;
        loop {
            match self.text.as_bytes()[self.at..] {
                [b'/', b'*', ..] => (open, self.at) = (open + 1, self.at + 2),
                [b'*', b'/', ..] => (open, self.at) = (open - 1, self.at + 2),
                [_, ..] => self.at += 1,
                [] => {
                    return Err(InputError::new(
                        opening,
                        "this comment never ends",
                        "add `*/`",
                    ));
                }
            }
            if open == 0 {
                return Ok(());
            }
        }
    }

    /// Steps over `symbol` if it comes next.
    fn eat(&mut self, symbol: &str) -> Result<bool, InputError> {
        self.skip_blanks()?;
        let found = self.rest().starts_with(symbol);
        self.at += if found { symbol.len() } else { 0 };
        Ok(found)
    }

    fn expect(&mut self, symbol: &str, remedy: &str) -> Result<(), InputError> {
        if self.eat(symbol)? {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{symbol}`"), remedy))
        }
    }

    fn unexpected(&self, expected: &str, remedy: &str) -> InputError {
        let Some(found) = self.rest().chars().next() else {
            let end = self.text.trim_end().len();
            let span = Span {
                source: self.source,
                start: end,
                end,
            };
            return InputError::new(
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
        InputError::new(self.span_from(self.at), cause, remedy)
    }

    fn value(&mut self) -> Result<Value, InputError> {
        self.skip_blanks()?;
        let start = self.at;
        self.depth += 1;
        if self.depth > DEPTH_LIMIT {
            let cause = format!("brackets are nested more than {DEPTH_LIMIT} deep");
            return Err(InputError::new(
                self.span_from(start),
                cause,
                "remove the extra ones",
            ));
        }
        let form = if let Some(literal) = self.quoted()? {
            match literal {
                Literal::Number(number) => Form::Number(number),
                Literal::Text(text) => Form::Text(text),
            }
        } else if self.eat("[")? {
            Form::List(self.values("]")?)
        } else if self.eat("{")? {
            Form::record(self.entries("}")?)
        } else if self.eat("(")? {
            self.parenthesized()?
        } else {
            self.number_or_named()?
        };
        self.depth -= 1;
        let mut span = self.span_from(start);
        // An error in a record as a whole points at its name, or else at its first bracket.
        if let Form::Record {
            name: Some(name), ..
        }
        | Form::Tuple { name, .. } = &form
        {
            let mut prefixes = ["", "r#"].into_iter();
            let prefix =
                prefixes.find(|prefix| self.text[start..].starts_with(&format!("{prefix}{name}")));
            span.end = start + prefix.map_or(1, |prefix| prefix.len() + name.len());
        } else if let Form::Record { .. } = form {
            span.end = start + 1;
        }
        Ok(Value { span, form })
    }

    /// The next word, and whether it is a raw identifier such as `r#key`. The `r#` is left out.
    fn word(&mut self) -> (&'a str, bool) {
        let after_prefix = self.rest().strip_prefix("r#");
        let is_raw = after_prefix.is_some_and(|name| name.starts_with(is_word));
        self.at += if is_raw { 2 } else { 0 };
        (self.take_while(is_word), is_raw)
    }

    /// A number, or a name with what follows it in parentheses.
    fn number_or_named(&mut self) -> Result<Form, InputError> {
        let start = self.at;
        let (word, is_raw) = self.word();
        let span = self.span_from(start);
        if word.is_empty() {
            return Err(self.unexpected("a value", "give a number, a name or a \"quoted text\""));
        }
        let is_name = is_raw
            || literal::is_identifier(word)
            || word.starts_with(char::is_alphabetic) && !word.contains('.');
        let has_brackets = is_name && self.eat("(")?;
        if !has_brackets {
            self.at = span.end;
            return match literal::number(word).filter(|_| !is_raw) {
                Some(number) => Ok(Form::Number(number)),
                None if is_name => Ok(Form::Record {
                    name: Some(word.into()),
                    entries: Vec::new(),
                    has_brackets,
                }),
                None => Err(InputError::new(
                    span,
                    format!("`{word}` is neither a number nor a name"),
                    "write a number without a unit, as in `273` or `1.5e-3`, and a path in \"quotes\"",
                )),
            };
        }
        let entries = match self.parenthesized()? {
            Form::Record { entries, .. } => entries,
            Form::List(mut values) => match &mut values[..] {
                [_] if word == "Some" => return Ok(values.remove(0).form),
                // A newtype round a struct, as in `Inflow(State(mach: 2))`, has the struct's keys.
                [
                    Value {
                        form:
                            Form::Record {
                                entries,
                                has_brackets: true,
                                ..
                            },
                        ..
                    },
                ] => std::mem::take(entries),
                _ => {
                    return Ok(Form::Tuple {
                        name: word.into(),
                        values,
                    });
                }
            },
            other => return Ok(other),
        };
        Ok(Form::Record {
            name: Some(word.into()),
            entries,
            has_brackets,
        })
    }

    /// What follows `(`: a record if it starts with a key, and otherwise a list.
    fn parenthesized(&mut self) -> Result<Form, InputError> {
        self.skip_blanks()?;
        let start = self.at;
        let word = match self.quoted()? {
            Some(_) => None,
            None => Some(self.word().0),
        };
        self.skip_blanks()?;
        let is_record = self.rest().starts_with(':')
            || word == Some("") && !self.rest().starts_with(['(', '[', '{']);
        self.at = start;
        if is_record {
            return Ok(Form::record(self.entries(")")?));
        }
        self.values(")").map(Form::List).map_err(|error| {
            // If the list is invalid and starts with a lower-case word, that word is more likely a key
            // that lacks its colon.
            let may_be_key = word.is_some_and(|word| word.starts_with(char::is_lowercase));
            self.at = start;
            let as_key = may_be_key.then(|| self.entry().err());
            as_key.flatten().unwrap_or(error)
        })
    }

    fn values(&mut self, closing: &str) -> Result<Vec<Value>, InputError> {
        self.separated(closing, false, Self::value)
    }

    fn entries(&mut self, closing: &str) -> Result<Vec<Entry>, InputError> {
        self.separated(closing, true, Self::entry)
    }

    /// Reads comma-separated items, up to `closing`.
    fn separated<T>(
        &mut self,
        closing: &str,
        has_keys: bool,
        item: fn(&mut Self) -> Result<T, InputError>,
    ) -> Result<Vec<T>, InputError> {
        let opening = self.span_from(self.text[..self.at].rfind(['(', '[', '{']).unwrap_or(0));
        let mut items = Vec::new();
        while !self.eat(closing)? {
            if self.rest().is_empty() {
                let span = Span {
                    end: opening.start + 1,
                    ..opening
                };
                let remedy = format!("add the missing `{closing}`");
                return Err(InputError::new(
                    span,
                    "this bracket is never closed",
                    remedy,
                ));
            }
            items.push(item(self)?);
            if self.eat(",")? {
                self.refuse_decimal_comma(has_keys)?;
            } else if !self.rest().is_empty() && !self.rest().starts_with(closing) {
                return Err(self.unexpected(
                    &format!("`,` or `{closing}`"),
                    "look for a missing comma or bracket before this; numbers take no unit",
                ));
            }
        }
        Ok(items)
    }

    /// Refuses the comma just read if it seems to be a decimal comma, as in `key: 0,5` or `[0,05]`.
    /// A list such as `[0,5]` is two numbers.
    fn refuse_decimal_comma(&self, has_keys: bool) -> Result<(), InputError> {
        let is_digit = |character: char| character.is_ascii_digit();
        let before = &self.text[..self.at - 1];
        let is_between_digits = before.ends_with(is_digit) && self.rest().starts_with(is_digit);
        let follows_key = has_keys && before.trim_end_matches(is_word).trim_end().ends_with(':');
        let is_padded = self
            .rest()
            .strip_prefix('0')
            .is_some_and(|s| s.starts_with(is_digit));
        if is_between_digits && (follows_key || is_padded) {
            return Err(InputError::new(
                self.span_from(self.at - 1),
                "this comma is inside a number",
                "write a decimal point, as in `0.01`, and nothing between thousands",
            ));
        }
        Ok(())
    }

    fn entry(&mut self) -> Result<Entry, InputError> {
        let start = self.at;
        let key = match self.quoted()? {
            Some(Literal::Text(key)) => key,
            Some(Literal::Number(number)) => literal::write_number(number),
            None => self.word().0.to_string(),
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

    /// Reads a quoted literal, if one comes next.
    fn quoted(&mut self) -> Result<Option<Literal>, InputError> {
        match literal::scan(self.rest(), self.backslashes) {
            Quoted::Absent => Ok(None),
            Quoted::Unclosed => Err(InputError::new(
                self.span_from(self.at),
                "this text does not end on its line",
                "add the closing `\"`",
            )),
            Quoted::Found(literal, length) => {
                self.at += length;
                Ok(Some(literal))
            }
        }
    }
}
