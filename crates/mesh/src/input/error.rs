//! Errors in a case, and how they are shown.

use crate::base::sort;
use std::cell::{Cell, RefCell};
use std::fmt::{self, Write};

/// The number of errors that one message spells out.
const MOST_SHOWN: usize = 30;

/// The number of choices that a remedy lists.
const MOST_CHOICES: usize = 50;

/// A cause or a remedy is cut to this many characters. Only quoting the user's text makes one so
/// long.
const LONGEST_TEXT: usize = 5000;

/// The number of characters shown on each side of an error.
const CONTEXT: usize = 80;

/// The reason that a case cannot be solved. It displays as each error's location, cause and remedy.
#[derive(Clone, Debug, thiserror::Error)]
pub struct CaseError {
    /// The errors, in the order of their locations.
    diagnostics: Vec<Diagnostic>,
    /// The number of further errors, beyond [`MOST_SHOWN`].
    omitted: usize,
    /// Whether the operating system caused the error, and not the case.
    pub is_system: bool,
}

impl CaseError {
    /// An error about a whole file, which `cause` names.
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            diagnostics: vec![Diagnostic {
                excerpt: None,
                cause: cause.into(),
                remedy: remedy.into(),
            }],
            omitted: 0,
            is_system: false,
        }
    }
}

impl fmt::Display for CaseError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let shown: Vec<String> = self.diagnostics.iter().map(ToString::to_string).collect();
        formatter.write_str(&shown.join("\n\n"))?;
        match self.omitted {
            0 => Ok(()),
            omitted => write!(formatter, "\n\nand {omitted} more mistakes"),
        }
    }
}

/// An [`InputError`] as the user sees it, which no longer needs its [`Source`].
#[derive(Clone, Debug)]
struct Diagnostic {
    excerpt: Option<Excerpt>,
    cause: String,
    remedy: String,
}

/// The location of an error, and the text around it.
#[derive(Clone, Debug)]
struct Excerpt {
    /// The name of the [`Source`].
    source: String,
    /// The line, counted from 1. The value of a command-line option has no lines.
    line: Option<usize>,
    /// The number of characters on the line before the error.
    column: usize,
    /// The line, cut to [`CONTEXT`] characters on each side of the error's start.
    text: String,
    /// The number of characters to underline.
    width: usize,
}

/// Shows `file:line:column: cause`, the line with carets under the error, and the remedy.
impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { cause, remedy, .. } = self;
        let Some(Excerpt {
            source,
            line,
            column,
            text,
            width,
        }) = &self.excerpt
        else {
            return write!(formatter, "{cause}\n  help: {remedy}");
        };
        let (place, gutter) = match line {
            Some(line) => (
                format!("{source}:{line}:{}", column + 1),
                format!("{line:4}"),
            ),
            None => (source.clone(), " ".repeat(4)),
        };
        write!(
            formatter,
            "{place}: {cause}\n{gutter} | {text}\n{} | {}{}\n  help: {remedy}",
            " ".repeat(gutter.len()),
            " ".repeat(CONTEXT.min(*column)),
            "^".repeat(*width),
        )
    }
}

/// A text that settings come from: the case file, or the value of one command-line option.
#[derive(Clone, Debug)]
pub struct Source {
    /// The name that messages use: the file's path, or an option such as `--set`.
    name: String,
    is_file: bool,
    pub text: String,
}

impl Source {
    pub fn file(name: String, text: String) -> Self {
        Self {
            name,
            is_file: true,
            text,
        }
    }

    /// The value `text` of the command-line option `name`.
    pub fn option(name: &str, text: &str) -> Self {
        Self {
            name: name.into(),
            is_file: false,
            text: text.into(),
        }
    }
}

/// A stretch of bytes in one [`Source`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    /// The number of the source: 0 for the case file, and then each `--set` in turn.
    pub source: usize,
    pub start: usize,
    pub end: usize,
}

/// One error in a case: where it is, what is wrong, and how to correct it.
#[derive(Debug)]
pub struct InputError {
    span: Span,
    cause: String,
    remedy: String,
}

impl InputError {
    pub fn new(span: Span, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            span,
            cause: truncated(cause.into()),
            remedy: truncated(remedy.into()),
        }
    }

    /// Finds the line and the column of the error in its `source`.
    fn locate(self, source: &Source) -> Diagnostic {
        let Span { start, end, .. } = self.span;
        let before = source.text[..start].rsplit('\n').next().unwrap_or_default();
        let after = source.text[start..].split('\n').next().unwrap_or_default();
        let column = before.chars().count();

        let shown = before.chars().skip(column.saturating_sub(CONTEXT));
        let shown: String = shown
            .chain(after.chars().take(CONTEXT))
            .map(|character| {
                if character.is_control() {
                    ' '
                } else {
                    character
                }
            })
            .collect();
        let width = after[..after.len().min(end - start)]
            .chars()
            .count()
            .clamp(1, CONTEXT);
        let line = || source.text[..start].split('\n').count();
        Diagnostic {
            excerpt: Some(Excerpt {
                source: source.name.clone(),
                line: source.is_file.then(line),
                column,
                text: shown.trim_end().into(),
                width,
            }),
            cause: self.cause,
            remedy: self.remedy,
        }
    }
}

/// Cuts a `text` that is longer than [`LONGEST_TEXT`] characters, and ends it with an ellipsis.
fn truncated(text: String) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

/// Collects errors and warnings, so that the user hears of them all at once.
#[derive(Default)]
pub struct Diagnostics {
    errors: RefCell<Vec<InputError>>,
    warnings: RefCell<Vec<String>>,
    /// Whether the operating system caused one of the errors.
    pub is_system: Cell<bool>,
    glossary: Option<Glossary>,
}

/// Gives advice on an unknown word whose meaning is plain, from the word and the choices that it is not among.
pub type Glossary = fn(&str, &[&str]) -> Option<Advice>;

/// What to write in place of a word.
pub struct Advice {
    /// The choice that means the same, if there is one.
    pub choice: Option<&'static str>,
    pub remedy: String,
}

impl Diagnostics {
    pub fn with_glossary(glossary: Glossary) -> Self {
        Self {
            glossary: Some(glossary),
            ..Self::default()
        }
    }

    pub fn add(&self, error: InputError) {
        self.errors.borrow_mut().push(error);
    }

    pub fn warn(&self, warning: impl Into<String>) {
        self.warnings.borrow_mut().push(warning.into());
    }

    /// For an unknown `word`, the likeliest of `choices`, and a remedy that names it and lists
    /// them. The search is slow, so it is skipped once there are more errors than will be shown.
    pub fn suggest<'a>(
        &self,
        word: &str,
        what: &str,
        choices: &[&'a str],
    ) -> (Option<&'a str>, String) {
        let all = listed(what, choices);
        let is_shown = self.errors.borrow().len() < MOST_SHOWN;
        match is_shown.then(|| closest(word, choices)).flatten() {
            Some(best) => (Some(best), format!("did you mean `{best}`? ({all})")),
            None => (None, all),
        }
    }

    /// Like [`Self::suggest`], for a word of the notation and not one of the user's own names. The glossary comes first.
    pub fn explain(
        &self,
        word: &str,
        what: &str,
        choices: &[&'static str],
    ) -> (Option<&'static str>, String) {
        match self.advice(word, choices) {
            Some(Advice { choice, remedy }) => {
                (choice, format!("{remedy} ({})", listed(what, choices)))
            }
            None => self.suggest(word, what, choices),
        }
    }

    /// What the glossary says of `word`, which is not among `choices`.
    pub fn advice(&self, word: &str, choices: &[&str]) -> Option<Advice> {
        self.glossary?(word, choices)
    }

    pub fn is_clean(&self) -> bool {
        self.errors.borrow().is_empty()
    }

    /// The number of errors that point at a text with a backslash in it.
    pub fn count_at_backslashes(&self, sources: &[Source]) -> usize {
        let has_backslash =
            |span: Span| sources[span.source].text[span.start..span.end].contains('\\');
        let errors = self.errors.borrow();
        errors
            .iter()
            .filter(|error| has_backslash(error.span))
            .count()
    }

    pub fn take_warnings(&self) -> Vec<String> {
        self.warnings.take()
    }

    /// Combines the errors, in the order of their locations.
    pub fn into_error(self, sources: &[Source]) -> CaseError {
        let mut errors = self.errors.into_inner();
        sort::by_key(&mut errors, |error| error.span.end as u64);
        sort::by_key(&mut errors, |error| error.span.start as u64);
        sort::by_key(&mut errors, |error| error.span.source as u64);
        let omitted = errors.len().saturating_sub(MOST_SHOWN);
        let locate = |error: InputError| {
            let source = &sources[error.span.source];
            error.locate(source)
        };
        CaseError {
            diagnostics: errors.into_iter().take(MOST_SHOWN).map(locate).collect(),
            omitted,
            is_system: self.is_system.get(),
        }
    }
}

/// A phrase that lists the `choices`, which are `what`.
fn listed(what: &str, choices: &[&str]) -> String {
    let mut all = format!(
        "{what} are `{}`",
        choices[..choices.len().min(MOST_CHOICES)].join("`, `")
    );
    if choices.len() > MOST_CHOICES {
        let _ = write!(all, " and {} more", choices.len() - MOST_CHOICES);
    }
    all
}

/// The choice that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, choices: &[&'a str]) -> Option<&'a str> {
    let lowered = |text: &str| -> String {
        text.chars()
            .take(CONTEXT)
            .flat_map(char::to_lowercase)
            .collect()
    };
    let word = lowered(word);
    let similarity = |choice: &str| {
        let choice = lowered(choice);
        let is_abbreviated = word.len() > 1 && choice.starts_with(&word)
            || word.len() > 3 && choice.ends_with(&word);
        let floor = if is_abbreviated { 0.6 } else { 0.0 };
        strsim::normalized_damerau_levenshtein(&word, &choice).max(floor)
    };
    let scored = choices.iter().map(|&choice| (similarity(choice), choice));
    let (score, best) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (score >= 0.6).then_some(best)
}
