//! Mistakes in a case, and how they are shown.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Write};

/// The most mistakes that one message spells out.
const MOST_SHOWN: usize = 30;

/// The most choices that a remedy lists.
const MOST_CHOICES: usize = 50;

/// The most characters of a cause or a remedy. Only a text of the user's can make one so long.
const LONGEST_TEXT: usize = 5000;

/// The most characters shown on each side of a mistake.
const CONTEXT: usize = 80;

/// A case that cannot be solved. It displays as each mistake's place, cause and remedy.
#[derive(Clone, Debug, thiserror::Error)]
pub struct CaseError {
    /// In the order in which the mistakes were written.
    diagnostics: Vec<Diagnostic>,
    /// The number of further mistakes, beyond [`MOST_SHOWN`].
    omitted: usize,
    /// Whether the system refused something, and the case is not to blame.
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

/// A mistake as the user sees it, which no longer needs its [`Source`].
#[derive(Clone, Debug)]
struct Diagnostic {
    excerpt: Option<Excerpt>,
    cause: String,
    remedy: String,
}

/// The place of a mistake, and the text around it.
#[derive(Clone, Debug)]
struct Excerpt {
    /// The name of the [`Source`].
    source: String,
    /// Counted from 1. The value of a command-line option has no lines.
    line: Option<usize>,
    /// The number of characters on the line before the mistake.
    column: usize,
    /// The line, cut to [`CONTEXT`] characters on each side of the mistake's start.
    text: String,
    /// The number of characters to underline.
    width: usize,
}

/// `file:line:column: cause`, the line with carets under the mistake, and the remedy.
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
    /// What messages call it: the file's path, or an option such as `--set`.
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
    /// 0 for the case file, and then each `--set` in turn.
    pub source: usize,
    pub start: usize,
    pub end: usize,
}

/// One thing to mend.
#[derive(Debug)]
pub struct Mistake {
    span: Span,
    cause: String,
    remedy: String,
}

impl Mistake {
    pub fn new(span: Span, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            span,
            cause: abridged(cause.into()),
            remedy: abridged(remedy.into()),
        }
    }

    /// Finds the line and the column of the mistake in its `source`.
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

/// A `text` of at most [`LONGEST_TEXT`] characters and an ellipsis.
fn abridged(text: String) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

/// Gathers mistakes and warnings, so that the user hears of them all at once.
#[derive(Default)]
pub struct Report {
    mistakes: RefCell<Vec<Mistake>>,
    warnings: RefCell<Vec<String>>,
    /// Whether one of the mistakes is the system's.
    pub blames_system: Cell<bool>,
}

impl Report {
    pub fn add(&self, mistake: Mistake) {
        self.mistakes.borrow_mut().push(mistake);
    }

    pub fn warn(&self, warning: impl Into<String>) {
        self.warnings.borrow_mut().push(warning.into());
    }

    /// For an unknown `word`, the likeliest of `choices`, and a remedy that names it and lists them.
    /// The search is slow, so it stops once there are more mistakes than will be shown.
    pub fn suggest<'a>(
        &self,
        word: &str,
        what: &str,
        choices: &[&'a str],
    ) -> (Option<&'a str>, String) {
        let mut all = format!(
            "{what} are `{}`",
            choices[..choices.len().min(MOST_CHOICES)].join("`, `")
        );
        if choices.len() > MOST_CHOICES {
            let _ = write!(all, " and {} more", choices.len() - MOST_CHOICES);
        }
        let is_shown = self.mistakes.borrow().len() < MOST_SHOWN;
        match is_shown.then(|| closest(word, choices)).flatten() {
            Some(best) => (Some(best), format!("did you mean `{best}`? ({all})")),
            None => (None, all),
        }
    }

    pub fn is_clean(&self) -> bool {
        self.mistakes.borrow().is_empty()
    }

    pub fn take_warnings(&self) -> Vec<String> {
        self.warnings.take()
    }

    /// The mistakes in the order in which they were written.
    pub fn into_error(self, sources: &[Source]) -> CaseError {
        let mut mistakes = self.mistakes.into_inner();
        mistakes.sort_by_key(|mistake| mistake.span);
        let omitted = mistakes.len().saturating_sub(MOST_SHOWN);
        let locate = |mistake: Mistake| {
            let source = &sources[mistake.span.source];
            mistake.locate(source)
        };
        CaseError {
            diagnostics: mistakes.into_iter().take(MOST_SHOWN).map(locate).collect(),
            omitted,
            is_system: self.blames_system.get(),
        }
    }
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
    let likeness = |choice: &str| {
        let choice = lowered(choice);
        let is_abbreviated = word.len() > 1 && choice.starts_with(&word)
            || word.len() > 3 && choice.ends_with(&word);
        let floor = if is_abbreviated { 0.6 } else { 0.0 };
        strsim::normalized_damerau_levenshtein(&word, &choice).max(floor)
    };
    let scored = choices.iter().map(|&choice| (likeness(choice), choice));
    let (score, best) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (score >= 0.6).then_some(best)
}
